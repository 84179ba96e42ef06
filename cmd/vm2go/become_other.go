//go:build !unix

package main

import (
	"os"
	"os/signal"
)

// become runs an executable and ends with its status. Ctrl-C reaches both processes, and is left to that one.
func become(path string, argv, env []string) error {
	left := make(chan os.Signal, 1)
	signal.Notify(left, os.Interrupt)
	defer signal.Stop(left)
	child, err := os.StartProcess(path, argv, &os.ProcAttr{Env: env, Files: []*os.File{os.Stdin, os.Stdout, os.Stderr}})
	if err != nil {
		return err
	}
	state, err := child.Wait()
	if err != nil {
		return err
	}
	return exitStatus(state.ExitCode())
}
