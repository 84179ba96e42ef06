// Package grade runs programs that are not trusted on cases with expected results, and reports how they did.
package grade

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"runtime"
	"slices"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/vm2go/vm2go/frontend/guest"
)

// Limits bound each run. Steps are in the guest's options.
type Limits struct {
	Memory, Frames uint64
	Output         int
	Sleep, Time    time.Duration
}

// DefaultLimits are generous for a right program, and soon end a wrong one. The sizes are the caller's to give.
var DefaultLimits = Limits{Frames: 1000, Sleep: 10 * time.Second, Time: 10 * time.Second}

// A Grader says how programs are run.
type Grader struct {
	Options guest.Options
	Limits  Limits
	// Cases is the folder of cases for all programs. If it is empty, each has those beside it.
	Cases           string
	Exact, Sanitize bool
	// Update writes what a program gives as what its cases expect.
	Update bool
	// Progress, if not nil, is told how many runs or students are done. It may be called from any goroutine.
	Progress func(done, all int)
	// Note is told of what is worth a word, but is no result.
	Note func(text string)

	caseBytes int
}

// A Result is how one program did on one case.
type Result struct {
	File, Case string
	Passed     bool
	// Reason is one line, and Detail more. Both are empty if it passed.
	Reason, Detail string
	Instructions   uint64

	// refused is set if the program was not run at all.
	refused, hidden bool
}

// ErrNoCase ends a run that would test nothing.
var ErrNoCase = errors.New("there is no case: one is a file NAME.out or NAME.ans, in --cases DIR or named after its program and beside it")

// Run returns the results of each program that has cases, in order.
func (g *Grader) Run(ctx context.Context, paths []string) ([][]Result, error) {
	submissions, err := g.pair(paths)
	if err != nil {
		return nil, err
	}
	results := make([][]Result, len(submissions))
	all := 0
	for i, s := range submissions {
		results[i] = make([]Result, len(s.cases))
		all += len(s.cases)
	}
	var done atomic.Int64
	workers, ctx := errgroup.WithContext(ctx)
	workers.SetLimit(runtime.NumCPU())
	for i, s := range submissions {
		submissions[i] = nil // A finished program need not stay in memory.
		for j, c := range s.cases {
			workers.Go(func() (err error) {
				if ctx.Err() == nil {
					results[i][j], err = s.grade(ctx, c)
				}
				if g.Progress != nil {
					g.Progress(int(done.Add(1)), all)
				}
				return cmp.Or(ctx.Err(), err)
			})
		}
	}
	return results, workers.Wait()
}

// pair gives each program its cases.
func (g *Grader) pair(paths []string) (submissions []*submission, err error) {
	var shared []*Case
	if g.Cases != "" {
		if g.Update && len(paths) > 1 {
			return nil, errors.New("--update with --cases takes one program: the one that is known to be right")
		}
		if shared, err = g.casesIn(g.Cases, paths[0]); err != nil {
			return nil, err
		}
	}
	folders := map[string]*folder{}
	var without []string
	for _, path := range paths {
		cases := shared
		if dir := filepath.Dir(path); g.Cases == "" {
			if folders[dir] == nil {
				if folders[dir], err = readFolder(dir); err != nil {
					return nil, err
				}
			}
			if cases, err = g.load(dir, folders[dir].casesOf(stemOf(path)), path); err != nil {
				return nil, err
			}
		}
		if cases == nil {
			without = append(without, path)
		} else {
			submissions = append(submissions, &submission{Grader: g, path: path, cases: cases})
		}
	}
	if submissions == nil {
		return nil, ErrNoCase
	}
	for _, path := range without {
		g.Note(fmt.Sprintf("%s has no case, and is left out", path))
	}
	return submissions, nil
}

// WithoutBinariesOfSources leaves out each binary whose source has the same name, so that a program counts once.
func WithoutBinariesOfSources(paths []string) []string {
	isBinary := func(path string) bool {
		data, _ := readLimited(path, guest.MaxFileSize) // It is reported when it is loaded.
		return slices.Contains(decode(data), 0)
	}
	sources := map[string]bool{}
	for _, path := range paths {
		sources[stemOf(path)] = sources[stemOf(path)] || !isBinary(path)
	}
	return slices.DeleteFunc(slices.Clone(paths), func(path string) bool { return sources[stemOf(path)] && isBinary(path) })
}
