package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/vm2go/vm2go/cmd/internal/check"
	"github.com/vm2go/vm2go/cmd/internal/driver"
	"github.com/vm2go/vm2go/cmd/internal/grade"
	"github.com/vm2go/vm2go/cmd/internal/progress"
	"github.com/vm2go/vm2go/cmd/internal/words"
	"github.com/vm2go/vm2go/runtime/host"
	"github.com/vm2go/vm2go/runtime/process"
)

func newTest() *cobra.Command {
	g := &grade.Grader{Limits: grade.DefaultLimits}
	command := &cobra.Command{
		Use:   "test [flags] FILE|FOLDER...",
		Short: "Run programs on cases with expected results",
		Long: fmt.Sprintf(`Test runs each program on each case. A case is NAME.out or NAME.ans, the expected output.
Beside it may be NAME.in, NAME.args, NAME.status, NAME.png, NAME.state and a folder NAME.files.
Without --cases, sum.asm has the cases beside it called sum, sum.1, sum-big and so on.
A run may take %d instructions. The status is 0 if all pass, and 1 if any fails.`, check.DefaultSteps),
		Example: `  vm2go test --update --cases cases solution.asm
  vm2go test --cases cases --format csv submissions > marks.csv`,
		Args: needsFile(true),
	}
	l := newTranslator(command)
	flags := command.Flags()
	flags.StringVar(&g.Cases, "cases", "", "the `DIR` of cases for every program")
	flags.BoolVar(&g.Update, "update", false, "write the expected files from a program that is known to be right")
	flags.BoolVar(&g.Exact, "exact", false, "compare bytes: line ends, trailing spaces and encodings matter")
	flags.BoolVar(&g.Sanitize, "sanitize", false, "fail a run at its first mistake, as run --sanitize finds them")
	format := flags.String("format", "text", "the `FORMAT` of the results: "+strings.Join(grade.FormatNames(), ", "))
	memory := flags.String("max-memory", "64MiB", "the most memory that a run may ask for, as a `SIZE`")
	outputSize := flags.String("max-output", "1MiB", "the most that a run may print, as a `SIZE`, or twice what is expected")
	flags.DurationVar(&g.Limits.Sleep, "max-sleep", g.Limits.Sleep, "the `TIME` that a run may sleep without a frame; sleeps are skipped")
	flags.DurationVar(&g.Limits.Time, "timeout", g.Limits.Time, "the `TIME` that a run may take beyond its instructions")
	flags.Var(positive{&g.Limits.Frames}, "frames", "end a run, with status 0, after `N` frames")
	offer(command, "format", grade.FormatNames()...)

	command.RunE = func(command *cobra.Command, args []string) (err error) {
		var most uint64
		if g.Limits.Memory, err = process.ParseSize(*memory); err == nil {
			most, err = process.ParseSize(*outputSize)
		}
		switch {
		case !slices.Contains(grade.FormatNames(), *format):
			err = fmt.Errorf("--format %q: want one of %s", *format, strings.Join(grade.FormatNames(), ", "))
		case g.Limits.Sleep <= 0 || g.Limits.Time <= 0:
			err = errors.New("--max-sleep and --timeout must be more than 0")
		case slices.Contains(args, driver.Stdin):
			err = errors.New("a program must be a file, since cases go by its name")
		}
		if err = cmp.Or(err, l.validate()); err != nil {
			return misuse(command, err)
		}
		g.Limits.Output = int(min(most, 1<<30))
		g.Options = l.Options
		g.Options.MaxSteps = cmp.Or(l.MaxSteps, check.DefaultSteps)
		for _, path := range args {
			if _, err := os.Stat(path); err != nil {
				return fmt.Errorf("%s: %w", path, host.Cause(err))
			}
		}
		paths, err := programsIn(args, grade.FilesSuffix)
		if err != nil {
			return err
		}
		return interruptibly(func(ctx context.Context) error { return runGrader(ctx, g, paths, *format) })
	}
	return command
}

func runGrader(ctx context.Context, g *grade.Grader, paths []string, format string) error {
	line := progress.Start(os.Stderr)
	g.Progress = func(done, all int) { line.Set(fmt.Sprintf("%d of %d runs", done, all)) }
	g.Note = func(text string) { fmt.Fprintln(os.Stderr, "vm2go: note:", host.Printable(text)) }
	programs, err := g.Run(ctx, paths)
	if line.Stop(); err != nil {
		return err
	}
	all := slices.Concat(programs...)
	failures := grade.Failures(all)
	text := "updated " + words.Count(len(all), "case") + "\n"
	if !g.Update || failures > 0 || format != "text" {
		text, err = grade.Report(format, programs)
	}
	if err = cmp.Or(err, output(text)); err == nil && failures > 0 {
		return exitStatus(process.StatusFault)
	}
	return err
}
