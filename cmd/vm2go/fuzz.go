package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/vm2go/vm2go/cmd/internal/conform"
	"github.com/vm2go/vm2go/cmd/internal/fuzz"
	"github.com/vm2go/vm2go/cmd/internal/probe"
	"github.com/vm2go/vm2go/cmd/internal/progress"
	"github.com/vm2go/vm2go/frontend"
	"github.com/vm2go/vm2go/runtime/process"
)

func newFuzz() *cobra.Command {
	const defaultCount = 200
	command := &cobra.Command{
		Use:   "fuzz [flags]",
		Short: "Check generated programs on both engines",
		Long: `Fuzz generates programs and checks them, many to one go build. A program on which the
engines differ is shrunk and saved as a testscript fixture, and the status is 1.
The same seed gives the same programs.
With --fast it builds nothing: it evaluates the IR after each pass, names the first
pass that is wrong, and only tries what it finds with a real build.
With --against, another VM is the second engine, on programs that use only what the
manuals define. --save writes such programs, with their output, as a suite for vm2go test.`,
		Example: `  vm2go fuzz --time 1m
  vm2go fuzz --fast --machine blackbox --seed 1 --count 100000
  vm2go fuzz --machine x366 --against './myvm {}' --without MALLOC,FREE -o findings`,
		Args: cobra.NoArgs,
	}
	var f fuzz.Fuzzer
	var count uint64
	machine := command.Flags().String("machine", "", "one machine's `NAME`, or blackbox for all its revisions (default: all)")
	command.Flags().Uint64Var(&f.Seed, "seed", 0, "the first program's seed, `S` (default: random)")
	command.Flags().Var(positive{&count}, "count", fmt.Sprintf("check `N` programs (default %d, or no limit with --time)", defaultCount))
	command.Flags().DurationVar(&f.Time, "time", 0, "start no batch after this `TIME`")
	command.Flags().BoolVar(&f.Fast, "fast", false, "evaluate the IR after each pass, in place of go build")
	command.Flags().BoolVar(&f.Plain, "plain", false, "check plain translations, not optimised ones")
	dir := command.Flags().StringP("output", "o", ".", "the `DIR` to save findings in")
	newOther := addAgainst(command)
	suite := command.Flags().String("save", "", "write the programs into `DIR` as a conformance suite, and check nothing")
	without := command.Flags().StringSlice("without", nil, "with --against or --save, leave out these `INSTRUCTIONS` or syscalls")
	original := command.Flags().Bool("original", false, "with --against or --save, expect what the original VM does where it departs from its manual")
	offer(command, "machine", append(frontend.Machines(), "blackbox")...)

	command.RunE = func(command *cobra.Command, _ []string) error {
		f.Machines = slices.DeleteFunc(frontend.Machines(), func(name string) bool {
			return *machine != "" && name != *machine && name[:len(name)-1] != *machine
		})
		if len(f.Machines) == 0 || f.Time < 0 {
			return misuse(command, fmt.Errorf("want a --time that is not negative, and a --machine among blackbox, %s", strings.Join(frontend.Machines(), ", ")))
		}
		if !command.Flags().Changed("seed") {
			f.Seed = uint64(rand.Uint32())
		}
		if f.Count = int(min(count, 1<<30)); f.Count == 0 && f.Time == 0 {
			f.Count = defaultCount
		}
		other, err := newOther()
		if err != nil {
			return err
		}
		t := &conform.Tester{Machines: f.Machines, Seed: f.Seed, Count: f.Count, Time: f.Time, Other: other}
		t.Original = *original
		t.Without, err = probe.ParseWithout(*without)
		switch foreign := other != nil || *suite != ""; {
		case !foreign && (*original || *without != nil):
			err = errors.New("--original and --without need --against or --save")
		case foreign && (f.Fast || f.Plain), *suite != "" && (other != nil || f.Time != 0):
			err = errors.New("--against, --save, and --fast or --plain, each go without the others; --save takes a --count, not a --time")
		}
		if err != nil {
			return misuse(command, err)
		}
		if err := output(fmt.Sprintf("seed %d\n", f.Seed)); err != nil {
			return err
		}
		return interruptibly(func(ctx context.Context) error {
			switch {
			case *suite != "":
				return saveSuite(ctx, t, *suite)
			case other != nil:
				return runAgainst(ctx, t, *dir)
			}
			return runFuzzer(ctx, &f, *dir)
		})
	}
	return command
}

func runFuzzer(ctx context.Context, f *fuzz.Fuzzer, dir string) error {
	// A batch is small and short-lived, so collecting it often, here and in the compiler, only costs time.
	const gcPercent = 400
	debug.SetGCPercent(gcPercent)
	if err := os.Setenv("GOGC", strconv.Itoa(gcPercent)); err != nil {
		return err
	}
	line := progress.Start(os.Stderr)
	line.Set("checking the first batch")
	f.Progress = func(s *fuzz.Summary) { line.Set(s.Line()) }
	summary, err := f.Run(ctx)
	line.Stop()
	if err != nil && ctx.Err() == nil {
		return err
	}
	if err := output(summary.String()); err != nil {
		return err
	}
	for _, finding := range summary.Findings {
		if err := reportFinding(ctx, f, finding, dir); err != nil {
			return err
		}
	}
	if summary.Findings != nil {
		return exitStatus(process.StatusFault)
	}
	return ctx.Err()
}

// reportFinding shrinks and saves a finding. If that is interrupted, it saves the smallest program so far.
func reportFinding(ctx context.Context, f *fuzz.Fuzzer, finding fuzz.Finding, dir string) error {
	line := progress.Start(os.Stderr)
	line.Set("shrinking a finding")
	finding, failure := f.Shrink(ctx, finding)
	text := fmt.Sprintf("DIFF program %d: %s\n", finding.Number, finding.Problem)
	if f.Fast && failure == nil {
		line.Set("building a finding")
		var verdict string
		if verdict, failure = f.Confirm(ctx, finding); failure == nil {
			text += "     " + verdict + "\n"
		}
	}
	line.Stop()
	path, err := finding.Save(dir)
	if err == nil {
		err = output(text + "     saved as " + path + "\n")
	}
	if ctx.Err() != nil {
		return err
	}
	return errors.Join(err, failure)
}
