package grade

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"strings"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/vm2go/vm2go/cmd/internal/classroom/handin"
)

// A Mark is how one student did.
type Mark struct {
	Student, ID string
	Late        bool
	Exercises   []ExerciseMark
}

// An ExerciseMark is how a student did on one exercise.
type ExerciseMark struct {
	// File is the one that was marked, and Remark names any others that could have been.
	Name, File, Remark string
	// Share is what each result is worth.
	Share   float64
	Results []Result
}

func rounded(points float64) float64 { return math.Round(points*100) / 100 }

func (e *ExerciseMark) points() (score, most float64) {
	return e.Share * float64(len(e.Results)-Failures(e.Results)), e.Share * float64(len(e.Results))
}

func (m *Mark) points() (score, most float64) {
	for _, e := range m.Exercises {
		own, of := e.points()
		score += own
		most += of
	}
	return rounded(score), rounded(most)
}

// Mark marks each student. What goes wrong for one is that student's reason, and no error.
func (g *Grader) Mark(ctx context.Context, a *Assignment, students []*handin.Student) ([]Mark, error) {
	marks := make([]Mark, len(students))
	var done atomic.Int64
	var workers errgroup.Group
	workers.SetLimit(runtime.NumCPU())
	for i, student := range students {
		workers.Go(func() error {
			if ctx.Err() == nil {
				marks[i] = g.markStudent(ctx, a, student)
				g.Progress(int(done.Add(1)), len(students))
			}
			return ctx.Err()
		})
	}
	return marks, workers.Wait()
}

func (g *Grader) markStudent(ctx context.Context, a *Assignment, student *handin.Student) Mark {
	m := Mark{Student: student.Name, ID: student.ID, Late: student.Late}
	var candidates []*candidate
	unread := attempt(func() error {
		candidates = g.candidates(student.Files())
		return nil
	})
	for _, e := range a.exercises {
		mark := ExerciseMark{Name: e.Name, Share: e.share()}
		s := &submission{Grader: g}
		chosen, remark := a.choose(e, candidates)
		s.loading.Do(func() {
			switch {
			case unread != "":
				s.refusal.Reason = unread
			case chosen == nil:
				s.refusal.Reason = remark
			default:
				mark.File, mark.Remark, s.path = chosen.Path, remark, chosen.Path
				if s.adopt(chosen.guest, chosen.diagnostics); s.guest != nil {
					s.refusal.Reason = forbidden(s.guest, e.Forbid)
				}
			}
		})
		for i, c := range e.checks {
			mark.Results = append(mark.Results, s.check(ctx, c, i))
		}
		m.Exercises = append(m.Exercises, mark)
	}
	return m
}

// check is grade with no error, and with nothing that would give away a hidden case.
func (s *submission) check(ctx context.Context, c *Case, index int) (r Result) {
	if problem := attempt(func() (err error) {
		r, err = s.grade(ctx, c)
		return err
	}); problem != "" {
		r = Result{File: s.path, Case: c.Name, Reason: problem}
		s.Note(s.path + " " + problem)
	}
	if r.hidden = c.hidden; r.hidden {
		r.Case = fmt.Sprintf("check %d (hidden)", index+1)
		if !r.Passed && !r.refused {
			r.Reason, r.Detail = "fails a hidden check", ""
		}
	}
	return r
}

func attempt(work func() error) (problem string) {
	const prefix = "could not be marked, which may not be the student's fault: "
	defer func() {
		if failure := recover(); failure != nil {
			problem = fmt.Sprint(prefix, failure)
		}
	}()
	if err := work(); err != nil {
		return prefix + strings.Join(strings.Fields(err.Error()), " ")
	}
	return ""
}
