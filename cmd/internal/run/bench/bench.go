// Package bench times a guest on the interpreter and as an executable, compares
// two guests, and finds a guest's hot spots with a CPU profile.
package bench

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"time"

	"github.com/vm2go/vm2go/backend"
	"github.com/vm2go/vm2go/cmd/internal/run/driver"
	"github.com/vm2go/vm2go/cmd/internal/run/sandbox"
)

// The limits for a guest that never ends.
const (
	DefaultSteps  = 5_000_000_000
	DefaultFrames = 60
	// NativeTimeout stands in for the limit on steps where nothing counts them.
	NativeTimeout = time.Minute
)

// A Benchmark is a guest and how to run it.
type Benchmark struct {
	Guest *driver.Guest
	// Name, unless it is empty, stands for the file's name in the results.
	Name      string
	Args      []string
	Input     *Input
	Files     sandbox.Files
	MaxMemory uint64
	Frames    uint64
	Count     int
	// NativeOnly leaves the interpreter out.
	NativeOnly bool
	// Progress is told what is going on, and Announce what the user should know even if nobody watches.
	Progress, Announce func(string)
}

// A Result is the timings of both engines, or of the executable alone.
type Result struct {
	Name, Machine string
	// Instructions is 0 if they were not counted.
	Instructions uint64
	// Limit names the limit that ended each run, if one did.
	Limit               string
	Interpreter, Native []time.Duration

	status int
	// output is a checksum of what the guest prints.
	output     [sha256.Size]byte
	native     *driver.Guest
	executable string
}

// A Failure is the end of an executable that has faulted or reached a limit.
type Failure struct {
	Status  int
	Message string
}

func (f *Failure) Error() string { return f.Message }

// Run times the guest. A guest that faults gives its [*engine.Fault] as the error, or a [*Failure].
func (b *Benchmark) Run(ctx context.Context) (*Result, error) {
	r, err := b.prepare(ctx)
	for run := 0; run < b.Count && err == nil; run++ {
		err = b.round(ctx, r, run)
	}
	return r, err
}

// prepare builds the guest, and makes the first run, which reads the input and may wait for it.
func (b *Benchmark) prepare(ctx context.Context) (*Result, error) {
	r := &Result{Name: cmp.Or(b.Name, b.Guest.Stem()), Machine: b.Guest.Machine, native: b.Guest}
	if !b.NativeOnly {
		if err := b.interpret(ctx, r, b.Input.live(), 0); err != nil {
			return nil, err
		}
		if b.Input.replay().Len() > 0 {
			r.Interpreter = nil
		}
	}
	if r.native.Lean && r.native.Image.MaxSteps != 0 {
		return nil, errors.New("the program does not end, and a lean translation cannot count its steps: pass --frames, or bench it without --lean")
	}
	b.Progress("building " + r.Name)
	err := r.native.OrPlainly(func() (err error) {
		r.executable, err = r.native.Executable(ctx, backend.ModuleOptions{Displays: driver.AllDisplays})
		return err
	})
	if err == nil && b.NativeOnly {
		err = b.tryNatively(ctx, r)
	}
	return r, err
}

// round times each engine once. They take turns, so that a busy moment slows both.
func (b *Benchmark) round(ctx context.Context, r *Result, run int) error {
	if !b.NativeOnly && len(r.Interpreter) == run {
		if err := b.interpret(ctx, r, b.Input.replay(), run); err != nil {
			return err
		}
	}
	b.Progress(fmt.Sprintf("timing %s, run %d", r.Name, run+1))
	took, err := b.execute(ctx, r, r.executable)
	r.Native = append(r.Native, took)
	return err
}
