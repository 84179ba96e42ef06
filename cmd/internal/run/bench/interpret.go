package bench

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/vm2go/vm2go/backend"
	"github.com/vm2go/vm2go/cmd/internal/words"
	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/host"
	"github.com/vm2go/vm2go/runtime/process"
)

// slice is the number of steps between two reports of progress.
const slice = 20_000_000

// interpret times one run on the interpreter.
func (b *Benchmark) interpret(ctx context.Context, r *Result, stdin io.Reader, run int) error {
	limit := cmp.Or(b.Guest.Image.MaxSteps, DefaultSteps)
	return b.Files.Serve(func(dir string, beforeOpen func(string)) error {
		started := time.Now()
		opts, output := b.hostOptions(stdin, dir, beforeOpen), sha256.New()
		opts.Stdout = output
		h := host.New(opts)
		guest, err := b.Guest.Counted(min(limit, slice)).Interpreter(nil).Load(h, 0)
		if err != nil {
			return err
		}
		defer context.AfterFunc(ctx, func() { h.Stop(ctx.Err()) })()
		b.Progress("interpreting " + r.Name)
		end := guest.Run()
		for host.IsStepLimit(end) && guest.Interpreted() < limit {
			paused := time.Now()
			b.follow(ctx, r, run, guest.Interpreted(), paused.Sub(started))
			started = started.Add(time.Since(paused))
			guest.Extend(min(limit-guest.Interpreted(), slice))
			end = guest.Run()
		}
		err = h.Close()
		r.Interpreter, r.Instructions = append(r.Interpreter, time.Since(started)), guest.Interpreted()
		output.Sum(r.output[:0])
		r.status, _ = process.Describe(end)
		switch {
		case errors.As(end, new(host.Status)):
			return err
		case host.IsStepLimit(end):
			r.Limit, r.native = "--max-steps; the executable counts its steps, which costs time", b.Guest.Counted(limit)
			return err
		case h.Frames() == b.Frames:
			r.Limit = fmt.Sprintf("--frames %d", b.Frames)
		}
		return errors.Join(end, err)
	})
}

// follow shows how far a run has come. The first that takes a while has an executable count its steps, to say how long all will take.
func (b *Benchmark) follow(ctx context.Context, r *Result, run int, steps uint64, took time.Duration) {
	const noticeable, worthANote = time.Second, 5 * time.Second
	if r.Instructions == 0 && took > noticeable {
		b.Progress("counting the instructions of " + r.Name)
		r.Instructions = max(b.countSteps(ctx), steps)
		runs := b.Count + min(b.Input.replay().Len(), 1)
		if total := time.Duration(float64(took) * float64(r.Instructions) / float64(steps) * float64(runs)); total > worthANote {
			b.Announce(fmt.Sprintf("interpreting %s will take about %v, for %s of %d instructions; --native leaves the interpreter out",
				r.Name, total.Round(time.Second), words.Count(runs, "run"), r.Instructions))
		}
	}
	if r.Instructions > 0 {
		b.Progress(fmt.Sprintf("interpreting %s, run %d: %d%%", r.Name, run+1, min(100*steps/r.Instructions, 100)))
	}
}

// countSteps returns the steps of a whole run, or 0 if that fails. It only serves an estimate.
func (b *Benchmark) countSteps(ctx context.Context) (steps uint64) {
	counted := b.Guest.Counted(cmp.Or(b.Guest.Image.MaxSteps, DefaultSteps))
	counted.Lean = false
	executable, err := counted.Executable(ctx, backend.ModuleOptions{})
	if err != nil {
		return 0
	}
	_ = b.Files.Use(func(dir string) error {
		settings := b.settings(dir)
		settings.StateFile = filepath.Join(filepath.Dir(dir), "state")
		_, _ = b.runLive(ctx, executable, settings, io.Discard) // However it ends, it leaves its state.
		data, _ := os.ReadFile(settings.StateFile)
		state, err := engine.DecodeState(data)
		if err == nil {
			steps = state.Steps
		}
		return err
	})
	return steps
}

func (b *Benchmark) hostOptions(stdin io.Reader, dir string, beforeOpen func(string)) host.Options {
	return host.Options{Args: b.Args, Stdin: stdin, Dir: dir, BeforeOpen: beforeOpen, MaxMemory: b.MaxMemory, MaxFrames: b.Frames}
}
