package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/vm2go/vm2go/backend"
	"github.com/vm2go/vm2go/cmd/internal/inspect/sanitize"
	"github.com/vm2go/vm2go/cmd/internal/inspect/watch"
	"github.com/vm2go/vm2go/cmd/internal/run/driver"
	"github.com/vm2go/vm2go/runtime/browser"
	"github.com/vm2go/vm2go/runtime/display"
	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/host"
	"github.com/vm2go/vm2go/runtime/process"
	"github.com/vm2go/vm2go/runtime/record"
	"github.com/vm2go/vm2go/runtime/terminal"
)

func newRun() *cobra.Command {
	command := &cobra.Command{
		Use:   "run [flags] FILE [INPUT...]",
		Short: "Translate, build and run a program",
		Long: `Run translates a program, builds it and runs it. The executable is cached, so a
second run starts at once. Flags end at FILE; all that follows is the guest's input.`,
		Example: `  vm2go run primes.asm 200
  vm2go run --interp --max-steps 1000000 loop.bbx
  vm2go run --frames 120 --screenshot demo.gif --display none plasma.asm`,
		Args: needsFile(true),
	}
	command.Flags().SetInterspersed(false)
	l := newCompiler(command)
	interpreted := command.Flags().Bool("interp", false, "use the interpreter, which needs no Go")
	sanitized := command.Flags().Bool("sanitize", false, "interpret, and stop at the first mistake with the stack, the heap or a buffer")
	addSettings(command)
	offer(command, "display", process.Displays...)

	command.RunE = func(command *cobra.Command, args []string) error {
		flags := givenFlags(command)
		if !*sanitized {
			flags["advice"] = sanitize.Advice
		}
		settings, err := process.ReadSettings(flags)
		if err != nil {
			return err
		}
		if l.lean && settings.FinalState != "" {
			return process.ErrLeanState
		}
		if l.lean && (*interpreted || *sanitized) {
			return errors.New("--lean is a translation, and --interp and --sanitize make none: run the program without --lean")
		}
		g, err := l.load(args[0])
		if err != nil {
			return err
		}
		if *sanitized {
			report(g.Unportable)
			return exitStatus(interpret(g, watch.Program(g, sanitize.Attach(os.Stderr)), settings, args[1:]))
		}
		g.Polls = settings.FinalState != "" && settings.Timeout > 0
		if !*interpreted {
			err = g.OrPlainly(func() error { return runNative(g, settings, flags, args[1:]) })
			if errors.As(err, new(exitStatus)) || errors.As(err, new(*engine.Declined)) || driver.IsOurFault(err) && driver.Strict() {
				return err
			}
			// Whatever keeps an executable from being built or started, the program can still run.
			reason := strings.Join(strings.Fields(err.Error()), " ")
			fmt.Fprintf(os.Stderr, "vm2go: note: interpreting, because %.400s\n", host.Printable(reason))
		}
		return exitStatus(interpret(g, g.Interpreter(nil), settings, args[1:]))
	}
	return command
}

// interpret runs a guest in this process, as its executable would run, and returns the status.
func interpret(g *driver.Guest, program engine.Loader, settings process.Settings, args []string) int {
	executable := process.Executable{Program: program}
	if (settings.LiveDisplay() != "" || settings.Records()) && g.Draws() {
		executable.Record = record.New
	}
	if executable.Record != nil || settings.Display == "browser" {
		executable.Displays = map[string]display.Opener{"terminal": terminal.Open, "browser": browser.Open}
	}
	return executable.Run(settings, args)
}

func runNative(g *driver.Guest, settings process.Settings, flags map[string]string, args []string) error {
	// Linking the web server takes longer than all the rest of a build, so it waits until it is asked for.
	opts := backend.ModuleOptions{Displays: []string{"terminal"}}
	if settings.Display == "browser" {
		opts.Displays = driver.AllDisplays
		opts.Console = true
	}
	var path string
	err := interruptibly(func(ctx context.Context) (err error) {
		path, err = g.Executable(ctx, opts)
		return err
	})
	if err != nil {
		return err
	}
	return become(path, append([]string{g.Stem()}, args...), process.Environment(flags))
}
