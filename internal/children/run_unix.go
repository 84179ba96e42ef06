//go:build unix

package children

import (
	"os/exec"
	"syscall"
)

// Run runs a command that has a context, in a process group of its own.
func Run(command *exec.Cmd) error {
	// The group's leader waits on a pipe that only this process holds, so it acts even after a SIGKILL.
	keeper := exec.Command("/bin/sh", "-c", "read line; kill -9 0")
	keeper.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	group := 0
	if _, err := keeper.StdinPipe(); err == nil && keeper.Start() == nil {
		group = keeper.Process.Pid
		defer func() { _ = keeper.Wait() }() // It is killed.
	}
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pgid: group}
	command.Cancel = func() error {
		switch {
		case group != 0:
			return syscall.Kill(-group, syscall.SIGKILL)
		case command.Process != nil:
			return syscall.Kill(-command.Process.Pid, syscall.SIGKILL)
		}
		return nil
	}
	defer func() { _ = command.Cancel() }() // The group may be empty by now.
	return command.Run()
}
