// Vm2go translates programs for small virtual machines to Go, ahead of time.
// Run "vm2go help" for its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/vm2go/vm2go/cmd/internal/machine/all"
	"github.com/vm2go/vm2go/frontend/diag"
	"github.com/vm2go/vm2go/runtime/display"
	"github.com/vm2go/vm2go/runtime/host"
	"github.com/vm2go/vm2go/runtime/process"
)

func main() { os.Exit(execute()) }

// An exitStatus ends the command with a status, after all has been said.
type exitStatus int

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

func execute() int {
	err := newRoot().Execute()
	var status exitStatus
	switch {
	case err == nil:
		return 0
	case errors.As(err, &status):
		return int(status)
	}
	complain(err)
	return process.StatusRefused
}

// complain shows an error on standard error.
func complain(err error) {
	var diagnostics diag.List
	if errors.As(err, &diagnostics) {
		report(diagnostics)
		return
	}
	lines := strings.Split(strings.TrimSpace(err.Error()), "\n")
	for i, line := range lines {
		lines[i] = host.Printable(strings.ReplaceAll(line, "\t", "  "))
	}
	fmt.Fprintln(os.Stderr, "vm2go:", strings.Join(lines, "\n"))
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "vm2go",
		Short: "Translate " + all.Titles() + " programs to Go, and run them as native code",
		Long: "vm2go translates programs for " + all.Titles() + ` to Go.
A FILE is a source or a binary, or - for standard input.

Exit status: 0 the guest halted; 1 it faulted, or a check found a difference;
2 the input or the call was refused; 124 a limit was reached; 125 --lean declined to go on.`,
		Example: `  vm2go run primes.asm 200
  vm2go build game.asm -o game
  vm2go check examples/`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetFlagErrorFunc(misuse)
	cobra.EnableCommandSorting = false
	root.AddCommand(newRun(), newDebug(), newTrace(), newBuild(), newEmit(), newAsm(), newDisasm(), newIR(),
		newTest(), newGrade(), newCheck(), newFuzz(), newBench(), newClean(), newVersion())
	return root
}

func misuse(command *cobra.Command, err error) error {
	return fmt.Errorf("%w\nusage: %s (see %s --help)", err, command.UseLine(), command.CommandPath())
}

// report shows diagnostics on standard error.
func report(diagnostics diag.List) {
	colour := display.IsTerminal(os.Stderr) && os.Getenv("NO_COLOR") == "" && !display.IsDumb()
	if colour {
		defer display.EnableEscapes(os.Stderr)()
	}
	fmt.Fprint(os.Stderr, diagnostics.Format(colour))
}

// interruptibly runs a job that a signal cancels, so that it can remove its temporary
// files. The command then ends with that signal's status, whatever the job returns.
func interruptibly(job func(context.Context) error) error {
	ctx, stop := process.Interruptible()
	err := job(ctx)
	stop()
	if cause := context.Cause(ctx); !errors.Is(cause, context.Canceled) {
		status, _ := process.Describe(cause)
		return exitStatus(status)
	}
	return err
}

// output writes a command's result to standard output.
func output(text string) error {
	if _, err := os.Stdout.WriteString(text); err != nil {
		return fmt.Errorf("cannot write to standard output: %w", host.Cause(err))
	}
	return nil
}
