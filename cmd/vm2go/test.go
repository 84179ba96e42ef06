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

	"github.com/vm2go/vm2go/cmd/internal/classroom/grade"
	"github.com/vm2go/vm2go/cmd/internal/compare/check"
	"github.com/vm2go/vm2go/cmd/internal/progress"
	"github.com/vm2go/vm2go/cmd/internal/run/driver"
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
	flags := command.Flags()
	flags.StringVar(&g.Cases, "cases", "", "the `DIR` of cases for every program")
	flags.BoolVar(&g.Update, "update", false, "write the expected files from a program that is known to be right")
	format, settle := graderFlags(command, g)

	command.RunE = func(command *cobra.Command, args []string) error {
		if slices.Contains(args, driver.Stdin) {
			return misuse(command, errors.New("a program must be a file, since cases go by its name"))
		}
		if err := settle(); err != nil {
			return misuse(command, err)
		}
		args = expandWildcards(args)
		for _, path := range args {
			if _, err := os.Stat(path); err != nil {
				return fmt.Errorf("%s: %w", path, host.Cause(err))
			}
		}
		paths, err := programsIn(args, func(path string) {
			if !grade.IsCaseFile(path) {
				g.Note(path + " is passed over, since its extension is no program's; vm2go grade looks further")
			}
		}, grade.FilesSuffix)
		if errors.Is(err, errNoProgram) && *format == "gradescope" {
			text, reportErr := grade.Report(*format, nil)
			return cmp.Or(reportErr, output(text), err)
		} else if err != nil {
			return err
		}
		if *format == "gradescope" {
			paths = grade.WithoutBinariesOfSources(paths)
		}
		return interruptibly(func(ctx context.Context) error { return runGrader(ctx, g, paths, *format) })
	}
	return command
}

// graderFlags adds the flags that test and grade share. Settle checks them, and gives them to the grader.
func graderFlags(command *cobra.Command, g *grade.Grader) (format *string, settle func() error) {
	l := newTranslator(command)
	flags := command.Flags()
	flags.BoolVar(&g.Exact, "exact", false, "compare bytes: line ends, trailing spaces and encodings matter")
	flags.BoolVar(&g.Sanitize, "sanitize", false, "fail a run at its first mistake, as run --sanitize finds them")
	flags.BoolVar(&l.Portable, "portable", false, portableUsage)
	format = flags.String("format", "text", "the `FORMAT` of the results: "+strings.Join(grade.FormatNames(), ", "))
	memory := flags.String("max-memory", "64MiB", "the most memory that a run may ask for, as a `SIZE`")
	outputSize := flags.String("max-output", "1MiB", "the most that a run may print, as a `SIZE`, or twice what is expected")
	flags.DurationVar(&g.Limits.Sleep, "max-sleep", g.Limits.Sleep, "the `TIME` that a run may sleep without a frame; sleeps are skipped")
	flags.DurationVar(&g.Limits.Time, "timeout", g.Limits.Time, "the `TIME` that a run may take beyond its instructions")
	flags.Var(positive{&g.Limits.Frames}, "frames", "end a run, with status 0, after `N` frames")
	offer(command, "format", grade.FormatNames()...)

	g.Note = func(text string) { fmt.Fprintln(os.Stderr, "vm2go: note:", host.Printable(text)) }
	return format, func() (err error) {
		var most uint64
		if g.Limits.Memory, err = process.ParseSize(*memory); err == nil {
			most, err = process.ParseSize(*outputSize)
		}
		switch {
		case !slices.Contains(grade.FormatNames(), *format):
			err = fmt.Errorf("--format %q: want one of %s", *format, strings.Join(grade.FormatNames(), ", "))
		case g.Limits.Sleep <= 0 || g.Limits.Time <= 0:
			err = errors.New("--max-sleep and --timeout must be more than 0")
		}
		g.Limits.Output = int(min(most, 1<<30))
		err = cmp.Or(err, l.validate())
		g.Options = l.Options
		g.Options.Confined = true
		g.Options.MaxSteps = cmp.Or(l.MaxSteps, check.DefaultSteps)
		return err
	}
}

func runGrader(ctx context.Context, g *grade.Grader, paths []string, format string) error {
	line := progress.Start(os.Stderr)
	g.Progress = func(done, all int) { line.Set(fmt.Sprintf("%d of %d runs", done, all)) }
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
