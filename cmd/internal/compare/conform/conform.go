// Package conform holds another VM to ours on generated programs, or saves such programs as a suite for its author.
package conform

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/vm2go/vm2go/cmd/internal/compare/check"
	"github.com/vm2go/vm2go/cmd/internal/machine/all"
	"github.com/vm2go/vm2go/cmd/internal/machine/probe"
	"github.com/vm2go/vm2go/cmd/internal/run/driver"
	"github.com/vm2go/vm2go/cmd/internal/words"
	"github.com/vm2go/vm2go/frontend/guest"
	"golang.org/x/sync/errgroup"
)

const (
	probesInAProgram = 12
	// A run ends early at so many findings, or at so many programs that hang, which each take a whole timeout.
	mostFindings = 20
	mostHangs    = 3
)

// A Tester says which programs to try.
type Tester struct {
	// Machines are taken in turn.
	Machines []string
	probe.Request
	Seed uint64
	// Count and Time end the run, unless they are 0.
	Count int
	Time  time.Duration
	Other *check.Other
	// Progress, if not nil, is told of the summary as it grows.
	Progress func(*Summary)
}

// program returns the run's program with a number, from 0.
func (t *Tester) program(number, probes int) (probe.Program, error) {
	machine := t.Machines[number%len(t.Machines)]
	p := all.Named(machine).Prober().New(t.Request, rand.NewPCG(t.Seed, uint64(number)).Uint64(), number/len(t.Machines)*probes, probes)
	if p.Probes == nil {
		return p, fmt.Errorf("--without leaves programs for %s no way to print their state", machine)
	}
	return p, nil
}

// A trial is a program, and what came of it here and there.
type trial struct {
	probe.Program
	c           *check.Case
	ours        *check.Outcome
	theirs      *check.Foreign
	differences []check.Difference
	// opcodes holds those that were executed.
	opcodes [256]bool
}

// interpret runs a program on our side only.
func (t *Tester) interpret(p probe.Program) (*trial, error) {
	source, input := p.Text()
	g, diagnostics := driver.Parse("program"+p.Extension, []byte(source), guest.Options{Machine: p.Machine, Original: t.Original})
	if g == nil {
		return nil, fmt.Errorf("internal error: a generated program does not assemble: %w", diagnostics)
	}
	r := &trial{Program: p}
	r.c = &check.Case{Guest: g, Stdin: []byte(input), Observe: func(pc uint64) {
		if pc < uint64(len(g.Image.Bytes)) {
			r.opcodes[g.Image.Bytes[pc]] = true
		}
	}}
	var err error
	r.ours, _, err = r.c.Reference(check.DefaultSteps)
	return r, err
}

func (t *Tester) try(ctx context.Context, p probe.Program) (*trial, error) {
	r, err := t.interpret(p)
	if err == nil {
		r.theirs, err = r.c.RunOther(ctx, t.Other, r.ours)
	}
	if err != nil {
		return nil, err
	}
	r.differences = r.theirs.Compare(r.ours)
	return r, nil
}

func (r *trial) hung() bool { return errors.Is(r.theirs.Trouble, check.ErrHung) }

// Run tries programs until the count or the time is used up, or ctx ends.
func (t *Tester) Run(ctx context.Context) (*Summary, error) {
	s := &Summary{started: time.Now(), causes: map[string]*Finding{}, opcodes: map[string]*[256]bool{}}
	// If it cannot run a program that only ends, every other would say the same.
	for _, machine := range t.Machines {
		empty, err := t.try(ctx, all.Named(machine).Prober().New(t.Request, 0, 0, 0))
		if err != nil {
			return s, err
		}
		if empty.differences != nil {
			s.Stopped = "the other VM cannot run a program for " + machine + " that does nothing"
			s.Findings = []*Finding{{trial: empty, Cause: "any program", Programs: 1}}
			if len(t.Machines) > 1 {
				s.Stopped += "; name its machine with --machine"
			}
			return s, nil
		}
	}
	for s.Stopped == "" && (t.Count == 0 || s.Programs < t.Count) && (t.Time == 0 || time.Since(s.started) < t.Time) {
		if err := t.runBatch(ctx, s); err != nil {
			return s, err
		}
		if t.Progress != nil {
			t.Progress(s)
		}
	}
	return s, nil
}

// runBatch tries some programs at once, and then looks into their differences in order, so that a seed always gives the same findings.
func (t *Tester) runBatch(ctx context.Context, s *Summary) error {
	trials := make([]*trial, runtime.NumCPU())
	if t.Count != 0 {
		trials = trials[:min(len(trials), t.Count-s.Programs)]
	}
	var workers errgroup.Group
	for i := range trials {
		workers.Go(func() error {
			p, err := t.program(s.Programs+i, probesInAProgram)
			if err == nil {
				trials[i], err = t.try(ctx, p)
			}
			return err
		})
	}
	if err := workers.Wait(); err != nil {
		return err
	}
	for _, r := range trials {
		if s.count(r); r.differences == nil || s.Stopped != "" {
			continue
		}
		s.Differing++
		if err := t.explain(ctx, s, r); err != nil {
			return err
		}
		if r.hung() {
			s.hangs++
		}
		if s.hangs == mostHangs {
			s.Stopped = "stopped, since the other VM keeps hanging; leave out what it hangs on with --without"
		} else if len(s.Findings) >= mostFindings {
			s.Stopped = fmt.Sprintf("stopped at %d findings", len(s.Findings))
		}
	}
	return nil
}

// A Summary is what a run has seen.
type Summary struct {
	Programs, Differing int
	Findings            []*Finding
	// Stopped says why the run ended early, or is empty.
	Stopped string

	started time.Time
	// causes gives the finding that explains each cause, by machine and cause.
	causes  map[string]*Finding
	opcodes map[string]*[256]bool
	hangs   int
}

func (s *Summary) count(r *trial) {
	s.Programs++
	if s.opcodes[r.Machine] == nil {
		s.opcodes[r.Machine] = new([256]bool)
	}
	for opcode, executed := range r.opcodes {
		s.opcodes[r.Machine][opcode] = s.opcodes[r.Machine][opcode] || executed
	}
}

// Coverage gives a line for each machine.
func (s *Summary) Coverage() string {
	var out strings.Builder
	for _, machine := range slices.Sorted(maps.Keys(s.opcodes)) {
		opcodes := slices.Clone(all.Named(machine).Opcodes)
		total := len(opcodes)
		covered := slices.DeleteFunc(opcodes, func(opcode byte) bool { return !s.opcodes[machine][opcode] })
		fmt.Fprintf(&out, "%-10s opcode coverage %d of %d\n", machine+":", len(covered), total)
	}
	return out.String()
}

// Line sums the run up in one line.
func (s *Summary) Line() string {
	return fmt.Sprintf("%s in %.1fs, %d with a difference, from %s",
		words.Count(s.Programs, "program"), time.Since(s.started).Seconds(), s.Differing, words.Count(len(s.Findings), "cause"))
}
