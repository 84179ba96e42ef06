package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/vm2go/vm2go/backend/toolchain"
	"github.com/vm2go/vm2go/cmd/internal/progress"
	"github.com/vm2go/vm2go/cmd/internal/run/bench"
	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/host"
	"github.com/vm2go/vm2go/runtime/process"
)

func newBench() *cobra.Command {
	command := &cobra.Command{
		Use:   "bench [flags] FILE [INPUT...]",
		Short: "Time a program on both engines, and show its hot spots",
		Long: fmt.Sprintf(`Bench times the interpreter and the executable, and shows the hottest loops and lines
from a CPU profile, with what holds each loop back.
The guest's output is discarded, its standard input is replayed,
its sleeps are skipped, and it works on private copies of its files. Unless the flags
say otherwise, a run ends after %d frames or %d instructions.`, bench.DefaultFrames, uint64(bench.DefaultSteps)),
		Example: `  vm2go bench primes.asm 5000
  vm2go bench --native --vs before.asm after.asm
  vm2go bench --format go --count 10 primes.asm 5000 > new.txt
  vm2go bench --frames 60 --profile cpu.prof plasma.asm && go tool pprof -list . cpu.prof`,
		Args: needsFile(true),
	}
	command.Flags().SetInterspersed(false)
	l := newCompiler(command)
	count := uint64(3)
	command.Flags().Var(positive{&count}, "count", "time `N` runs of each engine")
	format := command.Flags().String("format", "text", "`FORMAT` of the timings: text, or go for benchstat")
	profile := command.Flags().String("profile", "", "keep the CPU profile in `FILE`, for go tool pprof")
	stdin := command.Flags().String("stdin", "", "the `FILE` that is the guest's standard input (default: this one's)")
	name := command.Flags().String("name", "", "the program's `NAME` in the results, so that benchstat compares two files (default: the file's)")
	native := command.Flags().Bool("native", false, "time only the executable, and leave the interpreter out")
	versus := command.Flags().String("vs", "", "time this other `FILE` in turn, on the same input, and compare the two")
	addSettings(command, "dir", "max-memory", "frames")
	offer(command, "format", "text", "go")

	command.RunE = func(command *cobra.Command, args []string) error {
		if *format != "text" && *format != "go" {
			return fmt.Errorf("--format %q: want text or go", *format)
		}
		if *versus != "" && *profile != "" {
			return misuse(command, errors.New("--profile is of one program, and --vs times two"))
		}
		settings, err := process.ReadSettings(givenFlags(command))
		if err = cmp.Or(err, toolchain.Find(), process.Replaceable(*profile, "a profile", process.StartsWith("\x1F\x8B"))); err != nil {
			return err
		}
		b := &bench.Benchmark{
			Name: *name, Args: args[1:], Input: bench.NewInput(os.Stdin), NativeOnly: *native, Count: int(min(count, 1<<30)),
			MaxMemory: settings.MaxMemory, Frames: cmp.Or(settings.Frames, bench.DefaultFrames),
		}
		b.Files.Dir = settings.Dir
		if b.Guest, err = l.load(args[0]); err != nil {
			return err
		}
		if *stdin != "" {
			input, err := readInput(*stdin)
			if err != nil {
				return err
			}
			b.Input = bench.NewInput(bytes.NewReader(input))
		}
		other := *b
		if *versus != "" {
			if other.Guest, err = l.load(*versus); err != nil {
				return err
			}
		}
		var text string
		err = interruptibly(func(ctx context.Context) (err error) {
			line := progress.Start(os.Stderr)
			defer line.Stop()
			b.Progress = line.Set
			b.Announce = func(text string) { line.Say("vm2go: note: " + host.Printable(text)) }
			other.Progress, other.Announce = b.Progress, b.Announce
			if *versus != "" {
				text, err = compare(ctx, b, &other, *format == "go", !command.Flags().Changed("count"))
			} else {
				text, err = measure(ctx, b, *format == "go", *profile)
			}
			return err
		})
		if failure := new(bench.Failure); errors.As(err, &failure) {
			fmt.Fprintln(os.Stderr, failure.Message)
			return exitStatus(failure.Status)
		}
		var fault *engine.Fault
		var limit *host.Limit
		if errors.As(err, &fault) || errors.As(err, &limit) {
			status, message := process.Describe(err)
			fmt.Fprintln(os.Stderr, message)
			return exitStatus(status)
		}
		return cmp.Or(err, output(text))
	}
	return command
}

func measure(ctx context.Context, b *bench.Benchmark, goFormat bool, profilePath string) (string, error) {
	result, err := b.Run(ctx)
	if err != nil {
		return "", err
	}
	if goFormat && profilePath == "" {
		return result.GoFormat(), nil
	}
	samples, err := b.Profile(ctx, result)
	if err != nil {
		return "", err
	}
	if profilePath != "" {
		var file bytes.Buffer
		if err = samples.Write(&file); err == nil {
			err = process.WriteFile(profilePath, file.Bytes(), 0o666)
		}
	}
	if goFormat || err != nil {
		return result.GoFormat(), err
	}
	hotSpots, err := b.HotSpots(result, samples)
	return result.String() + hotSpots, err
}

func compare(ctx context.Context, first, second *bench.Benchmark, goFormat, settle bool) (string, error) {
	second.Name = ""
	if first.Name == "" && first.Guest.Stem() == second.Guest.Stem() || !goFormat {
		first.Name, second.Name = cmp.Or(first.Name, first.Guest.Path), second.Guest.Path
	}
	comparison, err := bench.Compare(ctx, first, second, settle)
	if err != nil {
		return "", err
	}
	if goFormat {
		return comparison.First.GoFormat() + comparison.Second.GoFormat(), nil
	}
	return comparison.String(), nil
}
