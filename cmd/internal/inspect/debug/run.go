package debug

import (
	"io"
	"math"

	"github.com/vm2go/vm2go/cmd/internal/inspect/watch"
	"github.com/vm2go/vm2go/cmd/internal/machine"
	"github.com/vm2go/vm2go/cmd/internal/run/driver"
	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/host"
)

// A run is a guest that can go backwards as well as forwards.
type run struct {
	*watch.Recorder
	guest   *engine.Guest
	history history
	log     externalLog
	// furthest is the number of steps whose output has been written. While they are taken again, muted is set.
	furthest uint64
	muted    bool
	// last is how the run ended at the furthest step, if an external instruction ended it.
	last           error
	stoppedAtStart bool
}

// checkpointInterval is about a millisecond of running.
const checkpointInterval = 20_000

func newRun(g *driver.Guest, opts host.Options) (*run, error) {
	r := new(run)
	opts.Stdout = mutable{r, opts.Stdout}
	opts.Stderr = mutable{r, opts.Stderr}
	opts.MaxFrames = math.MaxUint64 // Counting frames skips the guest's sleeps.
	program := watch.Program(g, func(recorder *watch.Recorder) func() {
		r.Recorder = recorder
		return recorder.Execute
	})
	var err error
	if r.guest, err = program.Load(host.New(opts), 0); err != nil {
		return nil, err
	}
	r.history = history{r: r.Recorder, interval: checkpointInterval}
	r.history.take(0)
	return r, nil
}

// A mutable drops what the guest has written before.
type mutable struct {
	r      *run
	stream io.Writer
}

func (m mutable) Write(p []byte) (int, error) {
	if m.r.muted || m.stream == nil {
		return len(p), nil
	}
	return m.stream.Write(p)
}

// prepare decodes the next instruction.
func (r *run) prepare() { r.Decode(r.Core.PC, &r.Next) }

// execute executes the instruction that has been prepared.
func (r *run) execute() {
	if again := r.Steps < r.furthest; again != r.muted {
		r.Core.Flush()
		r.muted = again
	}
	if r.history.due() {
		r.history.take(r.log.at)
	}
	r.history.save(r.Next.Writes, r.Next.Action == machine.Shrink)
	switch {
	case !r.Next.External:
		r.Execute()
	case r.muted && r.Steps+1 == r.furthest && r.last != nil:
		r.Steps++
		r.Core.Check(r.last)
	default:
		if r.log.execute(r.Recorder); r.Core.Ended() {
			r.last = r.end()
		}
	}
	r.furthest = max(r.furthest, r.Steps)
}

func (r *run) step() {
	r.prepare()
	r.execute()
}

// end returns how a run that has ended did so, as [engine.Guest.Run] does.
func (r *run) end() error { return r.guest.Run() }

// rewind goes back to the last checkpoint at or before a step.
func (r *run) rewind(step uint64) {
	c, undoneEdit := r.history.rewind(step)
	r.log.at = c.logged
	if undoneEdit < r.furthest {
		r.furthest = undoneEdit
		r.last = nil
	}
}

// goTo puts the run at an earlier step.
func (r *run) goTo(step uint64) {
	r.rewind(step)
	for r.Steps < step && !r.Core.Ended() {
		r.step()
	}
}

// edit makes a change that the run would not have made. What was to come may now differ, so it counts as new.
func (r *run) edit(cells engine.Span, change func()) {
	r.history.take(r.log.at)
	r.history.save(cells, false)
	change()
	r.history.take(r.log.at)
	r.history.last().edited = true
	r.forgetFuture()
}

func (r *run) forgetFuture() {
	r.furthest = r.Steps
	r.last = nil
}
