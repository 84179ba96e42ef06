// Package fuzz checks generated programs in batches, and shrinks those on which
// the engines differ.
package fuzz

import (
	"cmp"
	"context"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/vm2go/vm2go/backend"
	"github.com/vm2go/vm2go/backend/toolchain"
	"github.com/vm2go/vm2go/cmd/internal/machine/all"
	"github.com/vm2go/vm2go/cmd/internal/machine/generate"
	"github.com/vm2go/vm2go/cmd/internal/run/driver"
	"golang.org/x/sync/errgroup"
)

const (
	batchSize = 100
	// mostFindings ends a run early: one miscompilation fails many programs, and shrinking is slow.
	mostFindings = 3
)

// A Fuzzer says which programs to check.
type Fuzzer struct {
	// Machines are taken in turn.
	Machines []string
	// Seed is the first program's. Each seed leads to the next.
	Seed uint64
	// Count and Time end the run, unless they are 0.
	Count int
	Time  time.Duration
	// Fast evaluates the IR after each pass, in place of building the Go.
	Fast bool
	// Plain and Lean check the translations that --plain and --lean make.
	Plain, Lean bool
	// Progress, if not nil, sees the summary after each batch.
	Progress func(*Summary)

	// Only this package's tests can set these. Tamper plants a miscompilation in the IR, and tamperGo one in the Go.
	tamper   driver.Tamper
	tamperGo func(backend.Files)
	emulator emulator
}

// An emulator runs the executables of another system.
type emulator struct {
	target  toolchain.Target
	command []string
}

func (f *Fuzzer) target() toolchain.Target { return cmp.Or(f.emulator.target, toolchain.Native) }

// A subject is one generated program.
type subject struct {
	generate.Program
	seed uint64
}

// A Finding is a program on which the engines differ.
type Finding struct {
	subject
	// Problem is the first difference.
	Problem string
	// Number counts the run's programs, up to and including this one.
	Number      int
	plain, lean bool
	// stoppedAt is the step limit that the program was compared at, or 0.
	stoppedAt uint64
}

// Run checks programs until the count or the time is used up, or ctx ends.
func (f *Fuzzer) Run(ctx context.Context) (*Summary, error) {
	summary := &Summary{started: time.Now(), byMachine: map[string]*tally{}, machines: f.Machines, lean: f.Lean}
	var mu sync.Mutex
	seed, made := f.Seed, 0
	// nextBatch returns the seeds of some programs, and how many came before them.
	nextBatch := func() (seeds []uint64, first int) {
		mu.Lock()
		defer mu.Unlock()
		if f.Time != 0 && made > 0 && time.Since(summary.started) >= f.Time || len(summary.Findings) >= mostFindings {
			return nil, made
		}
		for first = made; len(seeds) < batchSize && (f.Count == 0 || made < f.Count); made++ {
			seeds = append(seeds, seed)
			seed = nextSeed(seed)
		}
		return seeds, first
	}
	// A second batch fills the time in which the first links and runs.
	workers, ctx := errgroup.WithContext(ctx)
	for range min(runtime.NumCPU(), 2) {
		workers.Go(func() error {
			for seeds, first := nextBatch(); seeds != nil; seeds, first = nextBatch() {
				batch := make([]subject, len(seeds))
				for i, seed := range seeds {
					batch[i] = subject{f.generate(f.Machines[(first+i)%len(f.Machines)], seed), seed}
				}
				results, err := f.checkBatch(ctx, batch)
				if err = cmp.Or(err, ctx.Err()); err != nil {
					return err
				}
				mu.Lock()
				for i, r := range results {
					summary.add(Finding{subject: batch[i], Number: first + i + 1, plain: f.Plain, lean: f.Lean, stoppedAt: r.stoppedAt}, r)
				}
				if f.Progress != nil {
					f.Progress(summary)
				}
				mu.Unlock()
			}
			return nil
		})
	}
	err := workers.Wait()
	slices.SortFunc(summary.Findings, func(a, b Finding) int { return a.Number - b.Number })
	summary.Findings = summary.Findings[:min(len(summary.Findings), mostFindings)]
	return summary, err
}

func (f *Fuzzer) generate(machine string, seed uint64) generate.Program {
	if f.Lean {
		return all.Named(machine).Generator().NewLean(seed)
	}
	return all.Named(machine).Generator().New(seed)
}

func nextSeed(seed uint64) uint64 { return rand.NewPCG(seed, 0).Uint64() }
