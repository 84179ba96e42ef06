package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/signal"

	"github.com/spf13/cobra"

	"github.com/vm2go/vm2go/cmd/internal/inspect/debug"
	"github.com/vm2go/vm2go/cmd/internal/inspect/trace"
	"github.com/vm2go/vm2go/cmd/internal/inspect/watch"
	"github.com/vm2go/vm2go/cmd/internal/run/driver"
	"github.com/vm2go/vm2go/runtime/display"
	"github.com/vm2go/vm2go/runtime/host"
	"github.com/vm2go/vm2go/runtime/process"
)

func newTrace() *cobra.Command {
	command := &cobra.Command{
		Use:   "trace [flags] FILE [INPUT...]",
		Short: "Run a program, and print each instruction with what it changed",
		Long: `Trace interprets a program, and writes a line for each instruction to standard error.
A POINT is a step such as 500, a label, a line such as :12 or loop.asm:12, or an 0xaddress.
Flags end at FILE; all that follows is the guest's input.`,
		Example: `  vm2go trace gcd.asm
  vm2go trace --calls --to 2000 hanoi.asm 3
  vm2go trace --json --from sort -o trace.jsonl sort.asm`,
		Args: needsFile(true),
	}
	command.Flags().SetInterspersed(false)
	l := newTranslator(command)
	tracer := &trace.Tracer{Out: os.Stderr, Interleaved: true}
	path := command.Flags().StringP("output", "o", "", "write the trace to `F`, or to standard output for -")
	from := command.Flags().String("from", "", "start when the run first reaches this `POINT`")
	to := command.Flags().String("to", "", "stop tracing after this `POINT`")
	command.Flags().BoolVar(&tracer.Calls, "calls", false, "show only calls and returns")
	command.Flags().BoolVar(&tracer.JSON, "json", false, "write a JSON object for each instruction, one a line")
	addSettings(command)

	command.RunE = func(command *cobra.Command, args []string) error {
		settings, err := process.ReadSettings(givenFlags(command))
		if err != nil {
			return err
		}
		g, err := l.load(args[0])
		if err != nil {
			return err
		}
		listing := watch.NewListing(g)
		if tracer.From, err = trace.ParsePoint(listing, *from); err != nil {
			return fmt.Errorf("--from: %w", err)
		}
		if tracer.To, err = trace.ParsePoint(listing, *to); err != nil {
			return fmt.Errorf("--to: %w", err)
		}
		if settings.Display == "auto" {
			settings.Display = "none" // The trace would scroll a picture away.
		}
		return runTraced(g, tracer, *path, settings, args[1:])
	}
	return command
}

func runTraced(g *driver.Guest, tracer *trace.Tracer, path string, settings process.Settings, args []string) error {
	finish := tracer.Flush
	if path == "-" {
		tracer.Out = os.Stdout
	} else if path != "" {
		if err := process.Replaceable(path, "a trace", trace.IsTrace); err != nil {
			return err
		}
		draft, err := process.NewDraft(path, 0o666)
		if err != nil {
			return err
		}
		tracer.Out = draft
		tracer.Interleaved = false
		finish = func() error { return cmp.Or(tracer.Flush(), draft.Commit()) }
	}
	status := interpret(g, watch.Program(g, tracer.Attach), settings, args)
	if err := finish(); err != nil && status == 0 {
		complain(err)
		status = process.StatusFault
	}
	return exitStatus(status)
}

func newDebug() *cobra.Command {
	command := &cobra.Command{
		Use:   "debug [flags] FILE [INPUT...]",
		Short: "Step through a program, forwards and backwards",
		Long: `Debug stops before a program's first instruction and takes commands; help lists them.
They come from the terminal, or from a pipe as a script. When the guest reads, its
input is asked for, unless --stdin gives it. Flags end at FILE.`,
		Example: `  vm2go debug gcd.asm
  printf 'watch total\ncontinue\n' | vm2go debug --stdin numbers.txt sum.asm`,
		Args: needsFile(true),
	}
	command.Flags().SetInterspersed(false)
	l := newTranslator(command)
	stdin := command.Flags().String("stdin", "", "the `FILE` that is the guest's standard input")
	addSettings(command, "dir", "max-memory", "env", "seed")

	command.RunE = func(command *cobra.Command, args []string) error {
		if args[0] == driver.Stdin || *stdin == driver.Stdin {
			return misuse(command, errors.New("standard input is for the debugger's commands: name a file"))
		}
		settings, err := process.ReadSettings(givenFlags(command))
		if err != nil {
			return err
		}
		s := &debug.Session{
			Console: debug.NewConsole(os.Stdin, os.Stdout),
			Options: host.Options{Args: args[1:], Stdout: os.Stdout, Stderr: os.Stderr, Dir: settings.Dir, MaxMemory: settings.MaxMemory},
		}
		s.Options.Env, s.Options.Seed, s.Options.Unseeded = settings.Variables(), settings.Seed, !settings.Seeded
		s.Options.Unbuffered = display.IsTerminal(os.Stdout)
		if *stdin != "" {
			input, err := readInput(*stdin)
			if err != nil {
				return err
			}
			s.Options.Stdin = bytes.NewReader(input)
		}
		if s.Guest, err = l.load(args[0]); err != nil {
			return err
		}
		interrupts := make(chan os.Signal, 1)
		signal.Notify(interrupts, os.Interrupt)
		go func() {
			for range interrupts {
				s.Interrupt()
			}
		}()
		return s.Run()
	}
	return command
}
