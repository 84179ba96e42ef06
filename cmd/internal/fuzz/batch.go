package fuzz

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"

	"golang.org/x/sync/errgroup"

	"github.com/vm2go/vm2go/backend"
	"github.com/vm2go/vm2go/backend/toolchain"
	"github.com/vm2go/vm2go/cmd/internal/check"
	"github.com/vm2go/vm2go/cmd/internal/driver"
	"github.com/vm2go/vm2go/frontend"
	"github.com/vm2go/vm2go/frontend/guest"
)

// The limits are a safety net, for the odd program that has broken its own loop.
const (
	stepLimit = 500_000
	// The evaluator runs each program many times, so it stops sooner.
	fastStepLimit = 10_000
	frameLimit    = 3
	memoryLimit   = 64 << 20
)

// A result is what checking one program showed.
type result struct {
	// invalid is set if the source does not assemble, as happens while shrinking.
	invalid error
	// problem is empty if the engines agree.
	problem string
	stayed  bool
	// stoppedAt is the step limit, if the program reached it.
	stoppedAt uint64
	executed  [256]bool

	c    *check.Case
	want *check.Outcome
	unit *backend.Unit
}

// binary returns the file that a program is checked as, if that is not its source.
func (s subject) binary() ([]byte, error) {
	if !s.Stripped && s.Damage == nil {
		return nil, nil
	}
	g, diagnostics := driver.Parse(s.Name, []byte(s.Source), s.Options)
	if g == nil {
		return nil, diagnostics
	}
	if s.Stripped {
		g.SetDebug("", nil, nil)
	}
	whole := frontend.Write(g.Program)
	if s.Damage == nil {
		return whole, nil
	}
	damaged := slices.Clone(whole)
	for _, edit := range s.Damage {
		copy(damaged[min(edit.At, len(damaged)):], edit.Bytes)
	}
	if g, _ = driver.Parse(binaryName, damaged, s.Options); g == nil {
		return whole, nil
	}
	return damaged, nil
}

const binaryName = "program"

func (f *Fuzzer) load(s subject) (*driver.Guest, error) {
	name := binaryName
	data, err := s.binary()
	if err != nil {
		return nil, err
	}
	if data == nil {
		name, data = s.Name, []byte(s.Source)
	}
	g, diagnostics := driver.Parse(name, data, s.Options)
	if g == nil {
		return nil, diagnostics
	}
	g.Plain = f.Plain
	return g.Tampered(f.tamper), nil
}

// prepare interprets and translates a program. In a fast run, that checks it too.
func (f *Fuzzer) prepare(s subject, r *result) error {
	g, err := f.load(s)
	if r.invalid = err; err != nil {
		return nil
	}
	r.c = &check.Case{Guest: g, Args: s.Args, Stdin: []byte(s.Stdin), Frames: frameLimit, MaxMemory: memoryLimit}
	r.c.Observe = func(pc uint64) {
		if pc < uint64(len(g.Image.Bytes)) {
			r.executed[g.Image.Bytes[pc]] = true
		}
	}
	r.want, g, err = r.c.Reference(f.stepLimit())
	if errors.As(err, new(*check.Refusal)) {
		return nil // A damaged header has left no room for the arguments.
	}
	if err != nil {
		return err
	}
	r.stoppedAt = g.Image.MaxSteps
	// Emitted packages poll, so some programs do too.
	opts := guest.LiftOptions{Poll: s.seed%16 == 0 || !f.target().Preemptive()}
	if f.Fast {
		return r.evaluate(g, opts)
	}
	if r.unit, err = g.Translate(opts); err != nil {
		r.problem = err.Error()
	}
	return nil
}

func (f *Fuzzer) stepLimit() uint64 {
	if f.Fast {
		return fastStepLimit
	}
	return stepLimit
}

func inParallel(count int, do func(i int) error) error {
	var group errgroup.Group
	group.SetLimit(runtime.NumCPU())
	for i := range count {
		group.Go(func() error { return do(i) })
	}
	return group.Wait()
}

func (f *Fuzzer) checkBatch(ctx context.Context, batch []subject) ([]result, error) {
	results := make([]result, len(batch))
	if err := inParallel(len(batch), func(i int) error { return f.prepare(batch[i], &results[i]) }); err != nil {
		return nil, err
	}
	var translated []*result
	for i := range results {
		if results[i].unit != nil {
			translated = append(translated, &results[i])
		}
	}
	return results, f.buildAndCompare(ctx, translated)
}

// buildAndCompare builds the programs as one executable. If Go rejects that, it halves them to find the ones at fault.
func (f *Fuzzer) buildAndCompare(ctx context.Context, results []*result) (err error) {
	if len(results) == 0 {
		return nil
	}
	units := make([]*backend.Unit, len(results))
	for i, r := range results {
		units[i] = r.unit
	}
	module, err := backend.Batch(units)
	if err != nil {
		return err
	}
	executable, err := toolchain.Build(ctx, module, f.target())
	switch half := len(results) / 2; {
	case errors.Is(err, toolchain.ErrRejected) && half == 0:
		results[0].problem = err.Error()
		return nil
	case errors.Is(err, toolchain.ErrRejected):
		return errors.Join(f.buildAndCompare(ctx, results[:half]), f.buildAndCompare(ctx, results[half:]))
	case err != nil:
		return err
	}

	dir, err := os.MkdirTemp("", "vm2go-fuzz-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	path := filepath.Join(dir, "batch"+f.target().Suffix())
	if err := toolchain.WriteExecutable(path, executable); err != nil {
		return err
	}
	return inParallel(len(results), func(i int) error {
		r := results[i]
		got, err := r.c.Execute(ctx, slices.Concat(f.emulator.command, []string{path, strconv.Itoa(i)}), 0, r.want)
		if err != nil {
			return fmt.Errorf("cannot run a generated program: %w", err)
		}
		if differences := check.Compare(r.want, got); differences != nil {
			r.problem = differences[0].String()
		}
		r.stayed = got.State.Interpreted == 0
		return nil
	})
}
