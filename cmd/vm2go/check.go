package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/vm2go/vm2go/backend/toolchain"
	"github.com/vm2go/vm2go/cmd/internal/compare/check"
	"github.com/vm2go/vm2go/cmd/internal/run/driver"
	"github.com/vm2go/vm2go/runtime/process"
)

func newCheck() *cobra.Command {
	command := &cobra.Command{
		Use:   "check [flags] FILE...",
		Short: "Run programs on both engines and compare everything",
		Long: fmt.Sprintf(`Check runs each program, or each one in a folder, on the interpreter and as the
executable that build would ship. It compares output, exit status, fault, files,
every frame, and final registers and memory, and bisects any difference.
The guest works on private copies of its files. One that never ends is compared
after %d instructions or %d frames.`, check.DefaultSteps, check.DefaultFrames),
		Example: `  vm2go check primes.asm --input 200
  vm2go check --stdin moves.txt --json game.asm
  vm2go check --against 'python3 emulator.py {}' examples/`,
		Args: needsFile(true),
	}
	l := newCompiler(command)
	input := command.Flags().StringArray("input", nil, "an `ARGUMENT` for the guest; repeat it for more")
	stdin := command.Flags().String("stdin", "", "the `FILE` that is the guest's standard input, or - for this one's")
	asJSON := command.Flags().Bool("json", false, "print a JSON object for each program, one a line")
	newOther := addAgainst(command)
	addSettings(command, "dir", "max-memory", "frames")

	command.RunE = func(command *cobra.Command, args []string) error {
		settings, err := process.ReadSettings(givenFlags(command))
		other, otherErr := newOther()
		if err = cmp.Or(err, otherErr, l.validate()); err != nil {
			return err
		}
		if other != nil && l.lean {
			return misuse(command, errors.New("--against checks another VM, and --lean a translation: choose one"))
		}
		template := check.Case{Args: *input, MaxMemory: settings.MaxMemory, Frames: cmp.Or(settings.Frames, check.DefaultFrames)}
		template.Files.Dir = settings.Dir
		if template.Stdin, err = readInput(*stdin); err != nil {
			return err
		}
		paths, err := programsIn(expandWildcards(args), func(string) {})
		if err != nil {
			return err
		}
		return interruptibly(func(ctx context.Context) error { return checkAll(ctx, l, template, other, paths, *asJSON) })
	}
	return command
}

// addAgainst adds the flags for another VM, and returns what gives that VM, or nil.
func addAgainst(command *cobra.Command) func() (*check.Other, error) {
	against := command.Flags().String("against", "", "make another VM's `COMMAND` the second engine: {} is the program's binary, {source} its source")
	timeout := command.Flags().Duration("timeout", 10*time.Second, "with --against, the `TIME` that the other VM may take for a program")
	return func() (*check.Other, error) {
		switch given := command.Flags().Changed; {
		case !given("against") && given("timeout"), *timeout <= 0:
			return nil, misuse(command, errors.New("--timeout needs --against, and a time above 0"))
		case !given("against"):
			return nil, nil
		}
		return check.NewOther(*against, *timeout)
	}
}

func checkAll(ctx context.Context, l *loader, template check.Case, other *check.Other, paths []string, asJSON bool) error {
	var differs, refused bool
	for _, path := range paths {
		c := template
		var result *check.Report
		var err error
		if c.Guest, err = l.load(path); err == nil && other != nil {
			result, err = c.RunAgainst(ctx, other)
		} else if err == nil {
			result, err = c.Run(ctx)
		}
		if ctx.Err() != nil || errors.Is(err, toolchain.ErrUnusable) || errors.Is(err, check.ErrCannotStart) {
			return cmp.Or(ctx.Err(), err)
		}
		if err != nil {
			complain(err)
			result = &check.Report{File: path, Error: err.Error()}
		}
		differs, refused = differs || result.Failed(), refused || err != nil

		text := result.String()
		if asJSON {
			encoded, err := json.Marshal(result)
			if text = string(encoded) + "\n"; err != nil {
				return err
			}
		}
		if err := output(text); err != nil {
			return err
		}
	}
	switch {
	case differs:
		return exitStatus(process.StatusFault)
	case refused:
		return exitStatus(process.StatusRefused)
	}
	return nil
}

// readInput reads what is to be replayed as a guest's standard input.
func readInput(path string) ([]byte, error) {
	const most = 256 << 20
	if path == "" {
		return nil, nil
	}
	file := os.Stdin
	if path != driver.Stdin {
		var err error
		if file, err = os.Open(path); err != nil {
			return nil, fmt.Errorf("--stdin: %w", err)
		}
	}
	data, err := io.ReadAll(io.LimitReader(file, most+1))
	if len(data) > most {
		return nil, fmt.Errorf("the guest's standard input is larger than the limit of %d MiB", most>>20)
	}
	return data, errors.Join(err, file.Close())
}
