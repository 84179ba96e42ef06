package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"runtime/debug"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/vm2go/vm2go/cmd/internal/compare/conform"
	"github.com/vm2go/vm2go/cmd/internal/compare/fuzz"
	"github.com/vm2go/vm2go/cmd/internal/machine/all"
	"github.com/vm2go/vm2go/cmd/internal/machine/probe"
	"github.com/vm2go/vm2go/cmd/internal/progress"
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
  vm2go fuzz --fast --seed 1 --count 100000
  vm2go fuzz --machine NAME --against './myvm {}' --without MALLOC,FREE -o findings`,
		Args: cobra.NoArgs,
	}
	var f fuzz.Fuzzer
	var count uint64
	machine := command.Flags().String("machine", "", "one machine's `NAME` or its start, which may stand for all its revisions (default: all)")
	command.Flags().Uint64Var(&f.Seed, "seed", 0, "the first program's seed, `S` (default: random)")
	command.Flags().Var(positive{&count}, "count", fmt.Sprintf("check `N` programs (default %d, or no limit with --time)", defaultCount))
	command.Flags().DurationVar(&f.Time, "time", 0, "start no batch after this `TIME`")
	command.Flags().BoolVar(&f.Fast, "fast", false, "evaluate the IR after each pass, in place of go build")
	command.Flags().BoolVar(&f.Plain, "plain", false, "check plain translations, not optimised ones")
	command.Flags().BoolVar(&f.Lean, "lean", false, "check lean translations, which may decline a program but not differ")
	dir := command.Flags().StringP("output", "o", ".", "the `DIR` to save findings in")
	newOther := addAgainst(command)
	suite := command.Flags().String("save", "", "write the programs into `DIR` as a conformance suite, and check nothing")
	without := command.Flags().StringSlice("without", nil, "with --against or --save, leave out these `INSTRUCTIONS` or syscalls")
	original := command.Flags().Bool("original", false, "with --against or --save, expect what the original VM does where it departs from its manual")
	offer(command, "machine", all.Choices()...)

	command.RunE = func(command *cobra.Command, _ []string) error {
		var err error
		if f.Machines, err = machinesNamed(*machine); err != nil {
			return misuse(command, err)
		}
		if f.Time < 0 {
			return misuse(command, errors.New("--time cannot be negative"))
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
		t.Without, err = probe.ParseWithout(*without, all.Instructions())
		switch foreign := other != nil || *suite != ""; {
		case !foreign && (*original || *without != nil):
			err = errors.New("--original and --without need --against or --save")
		case foreign && (f.Fast || f.Plain || f.Lean), f.Plain && f.Lean, *suite != "" && (other != nil || f.Time != 0):
			err = errors.New("--against, --save, --plain and --lean each go without the others, and the first two without --fast; --save takes a --count, not a --time")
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

// machinesNamed returns the machines whose names start so: all of them for "", and else one, or the revisions of one.
func machinesNamed(start string) (named []string, err error) {
	families := map[string]bool{}
	for _, m := range all.Machines {
		if strings.HasPrefix(m.Name, strings.ToLower(start)) {
			named, families[m.Family()] = append(named, m.Name), true
		}
	}
	switch {
	case named == nil:
		return nil, fmt.Errorf("--machine %q: want one of %s", start, strings.Join(all.Choices(), ", "))
	case start != "" && len(families) > 1:
		return nil, fmt.Errorf("--machine %q is ambiguous: it starts %s", start, strings.Join(named, ", "))
	}
	return named, nil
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
