package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/vm2go/vm2go/cmd/internal/classroom/grade"
	"github.com/vm2go/vm2go/cmd/internal/classroom/handin"
	"github.com/vm2go/vm2go/cmd/internal/progress"
)

func newGrade() *cobra.Command {
	g := &grade.Grader{Limits: grade.DefaultLimits}
	command := &cobra.Command{
		Use:   "grade [flags] ASSIGNMENT SUBMISSIONS",
		Short: "Mark a class, with one row for each student",
		Long: `Grade marks what a class has handed in. ASSIGNMENT is a folder of cases, as test takes them,
or a folder with assignment.toml. SUBMISSIONS is a folder or a zip, as the platform gives it.
With --format gradescope it is one student's hand-in. The status is 0 whatever the marks are.`,
		Example: `  vm2go grade cases submissions.zip
  vm2go grade --format csv --feedback feedback homework submissions > marks.csv`,
		Args: func(command *cobra.Command, args []string) error {
			if len(args) != 2 {
				return misuse(command, errors.New("give an assignment's folder, and then the submissions"))
			}
			return nil
		},
	}
	feedback := command.Flags().String("feedback", "", "write a file for each student into `DIR`")
	format, settle := graderFlags(command, g)

	command.RunE = func(command *cobra.Command, args []string) error {
		if err := settle(); err != nil {
			return misuse(command, err)
		}
		assignment, err := g.ReadAssignment(args[0])
		if err != nil {
			return err
		}
		var class *handin.Class
		if *format == "gradescope" {
			class, err = handin.OpenOne(args[1])
		} else {
			class, err = handin.Open(args[1], assignment.Files())
		}
		if err != nil {
			return err
		}
		defer func() { _ = class.Close() }() // It was only read.
		for _, name := range class.PassedOver {
			g.Note(name + " is no student's, and is passed over")
		}
		if class.Students == nil {
			return fmt.Errorf("%s holds no submission", args[1])
		}
		return interruptibly(func(ctx context.Context) error {
			line := progress.Start(os.Stderr)
			g.Progress = func(done, all int) { line.Set(fmt.Sprintf("%d of %d students", done, all)) }
			marks, err := g.Mark(ctx, assignment, class.Students)
			if line.Stop(); err != nil {
				return err
			}
			text, err := grade.ReportMarks(*format, marks)
			if err = cmp.Or(err, output(text)); err != nil || *feedback == "" {
				return err
			}
			return grade.WriteFeedback(*feedback, marks)
		})
	}
	return command
}
