package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/vm2go/vm2go/cmd/internal/compare/conform"
	"github.com/vm2go/vm2go/cmd/internal/progress"
	"github.com/vm2go/vm2go/cmd/internal/words"
	"github.com/vm2go/vm2go/runtime/process"
)

func saveSuite(ctx context.Context, t *conform.Tester, dir string) error {
	t.SelfContained = true
	summary, err := t.SaveSuite(ctx, dir)
	if err != nil {
		return err
	}
	return output(summary.Coverage() + "saved " + words.Count(summary.Programs, "program") + " in " + dir + "\n")
}

// runAgainst saves what it has found even if it is interrupted.
func runAgainst(ctx context.Context, t *conform.Tester, dir string) error {
	line := progress.Start(os.Stderr)
	t.Progress = func(s *conform.Summary) { line.Set(s.Line()) }
	summary, failure := t.Run(ctx)
	if line.Stop(); failure != nil && summary.Programs == 0 {
		return failure
	}
	text := summary.Coverage() + summary.Line() + "\n"
	for _, f := range summary.Findings {
		path, err := f.Save(dir)
		text += fmt.Sprintf("DIFF %s, %s: in %s", f.Machine, f.Cause, words.Count(f.Programs, "program"))
		if f.Instructions != nil {
			text += ", involving " + strings.Join(f.Instructions, ", ")
		}
		if text += "\n     " + f.Problem() + "\n"; err == nil {
			text += "     saved as " + path + "\n"
		}
		failure = errors.Join(failure, err)
	}
	if summary.Stopped != "" {
		text += summary.Stopped + "\n"
	}
	if err := errors.Join(output(text), failure); err != nil || summary.Findings == nil {
		return err
	}
	return exitStatus(process.StatusFault)
}
