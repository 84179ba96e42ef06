// Package bench times a guest on the interpreter and as an executable, and finds
// its hot spots with a CPU profile.
package bench

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"time"

	"github.com/vm2go/vm2go/backend"
	"github.com/vm2go/vm2go/cmd/internal/driver"
	"github.com/vm2go/vm2go/cmd/internal/sandbox"
	"github.com/vm2go/vm2go/runtime/host"
	"github.com/vm2go/vm2go/runtime/process"
)

// The limits for a guest that never ends.
const (
	DefaultSteps  = 5_000_000_000
	DefaultFrames = 60
)

// A Benchmark is a guest and how to run it.
type Benchmark struct {
	Guest *driver.Guest
	// Name, unless it is empty, stands for the file's name in the results.
	Name string
	Args []string
	// Stdin is read as far as the guest wants in the first run, and that is replayed in the others.
	Stdin     io.Reader
	Files     sandbox.Files
	MaxMemory uint64
	Frames    uint64
	Count     int
	// Progress is told what is going on.
	Progress func(string)

	input bytes.Buffer
}

// A Result is the timings of both engines.
type Result struct {
	Name, Machine string
	Instructions  uint64
	// Limit names the limit that ended each run, if one did.
	Limit               string
	Interpreter, Native []time.Duration

	status int
	native *driver.Guest
}

// Run times the guest. A guest that faults gives its [*engine.Fault] as the error.
func (b *Benchmark) Run(ctx context.Context) (*Result, error) {
	r := &Result{Name: cmp.Or(b.Name, b.Guest.Stem()), Machine: b.Guest.Machine, native: b.Guest}
	b.Progress("interpreting, run 1 (--max-steps or --frames would shorten it)")
	if err := b.interpret(ctx, r, io.TeeReader(b.Stdin, &b.input)); err != nil {
		return nil, err
	}
	if b.input.Len() > 0 {
		r.Interpreter = nil // That run may have waited for its input.
	}
	b.Progress("building")
	var executable string
	err := r.native.OrPlainly(func() (err error) {
		executable, err = r.native.Executable(ctx, backend.ModuleOptions{Displays: driver.AllDisplays})
		return err
	})
	if err != nil {
		return nil, err
	}
	// The engines take turns, so that a busy moment slows both.
	for run := range b.Count {
		b.Progress(fmt.Sprintf("timing, run %d of %d", run+1, b.Count))
		if len(r.Interpreter) == run {
			err = b.interpret(ctx, r, bytes.NewReader(b.input.Bytes()))
		}
		if err != nil {
			return nil, err
		}
		took, err := b.execute(ctx, r, executable)
		if err != nil {
			return nil, err
		}
		r.Native = append(r.Native, took)
	}
	return r, nil
}

func (b *Benchmark) interpret(ctx context.Context, r *Result, stdin io.Reader) error {
	counted := b.Guest
	if counted.Image.MaxSteps == 0 {
		counted = counted.Counted(DefaultSteps)
	}
	return b.Files.Serve(func(dir string, beforeOpen func(string)) error {
		started := time.Now()
		h := host.New(b.hostOptions(stdin, dir, beforeOpen))
		guest, err := counted.Interpreter(nil).Load(h, 0)
		if err != nil {
			return err
		}
		defer context.AfterFunc(ctx, func() { h.Stop(ctx.Err()) })()
		end := guest.Run()
		err = h.Close()
		r.Interpreter, r.Instructions = append(r.Interpreter, time.Since(started)), guest.Interpreted()
		switch r.status, _ = process.Describe(end); {
		case host.IsStepLimit(end):
			r.Limit, r.native = "--max-steps; the executable counts its steps, which costs time", counted
			return err
		case h.Frames() == b.Frames:
			r.Limit = fmt.Sprintf("--frames %d", b.Frames)
		}
		return errors.Join(end, err)
	})
}

func (b *Benchmark) hostOptions(stdin io.Reader, dir string, beforeOpen func(string)) host.Options {
	return host.Options{Args: b.Args, Stdin: stdin, Dir: dir, BeforeOpen: beforeOpen, MaxMemory: b.MaxMemory, MaxFrames: b.Frames}
}

// execute times one whole process.
func (b *Benchmark) execute(ctx context.Context, r *Result, executable string, env ...string) (took time.Duration, err error) {
	err = b.Files.Use(func(dir string) error {
		settings := process.Settings{Dir: dir, MaxMemory: b.MaxMemory, Frames: b.Frames}
		child := exec.CommandContext(ctx, executable, b.Args...)
		child.Stdin, child.Env = bytes.NewReader(b.input.Bytes()), append(settings.Unattended(), env...)
		started := time.Now()
		err := child.Run()
		switch took = time.Since(started); {
		case ctx.Err() != nil || child.ProcessState == nil:
			return errors.Join(ctx.Err(), err)
		case child.ProcessState.ExitCode() != r.status:
			return fmt.Errorf("the executable ended with %v, and the interpreter with status %d; try vm2go check", child.ProcessState, r.status)
		}
		return nil
	})
	return took, err
}
