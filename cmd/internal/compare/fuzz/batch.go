package fuzz

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"

	"golang.org/x/sync/errgroup"

	"github.com/vm2go/vm2go/backend"
	"github.com/vm2go/vm2go/backend/toolchain"
	"github.com/vm2go/vm2go/cmd/internal/compare/check"
	"github.com/vm2go/vm2go/cmd/internal/run/driver"
	"github.com/vm2go/vm2go/frontend"
	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/internal/scratch"
	"github.com/vm2go/vm2go/runtime/engine"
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
	// verdict is that on a lean translation, and ending its last message.
	verdict check.Verdict
	ending  string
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
	g.Plain, g.Lean = f.Plain, f.Lean
	// Half of the lean programs are checked in the form that emit writes.
	g.Readable = f.Lean && s.readable()
	g.NoLineDirectives = g.Readable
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
	if f.Lean && r.want.AtStepLimit() {
		r.verdict = check.Unended
		return nil
	}
	r.stoppedAt = g.Image.MaxSteps
	// Emitted packages poll, so some programs do too.
	opts := guest.LiftOptions{Poll: s.seed%16 == 0 || !f.target().Preemptive()}
	if f.Fast {
		return r.evaluate(g, opts)
	}
	if r.unit, err = g.Translate(opts); errors.As(err, new(*engine.Declined)) {
		r.verdict = check.Declined
	} else if err != nil {
		r.problem = err.Error()
	}
	return nil
}

func (s subject) readable() bool { return s.seed>>4%2 == 0 }

// compare notes what a translation has done, and returns the first difference that counts, or "".
func (r *result) compare(got *check.Outcome) string {
	var differences []check.Difference
	if r.c.Guest.Lean {
		r.verdict, differences = check.Judge(r.want, got)
		r.ending = got.Ending
	} else {
		differences = check.Compare(r.want, got)
		r.stayed = got.State.Interpreted == 0
	}
	if differences == nil {
		return ""
	}
	return differences[0].String()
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
	if f.tamperGo != nil {
		f.tamperGo(module)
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

	dir, remove, err := scratch.New("fuzz")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, remove()) }()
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
		r.problem = r.compare(got)
		return nil
	})
}
