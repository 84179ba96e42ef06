package sanitize

import (
	"github.com/vm2go/vm2go/cmd/internal/inspect/watch"
	"github.com/vm2go/vm2go/cmd/internal/machine"
	"github.com/vm2go/vm2go/runtime/engine"
)

// frames watches a machine with a heap of slots, and frames that are not cleared.
type frames struct {
	*slots
	// writers holds the store that each frame slot last had, and whether that was in its present frame.
	writers map[uint64]slotWriter
}

type slotWriter struct {
	at    uint64
	stale bool
}

func newFrames(r *watch.Recorder) *frames {
	f := &frames{slots: newSlots(r), writers: map[uint64]slotWriter{}}
	f.capacity = r.Traits.SP
	return f
}

func (f *frames) step() {
	in := &f.Next
	for _, o := range [...]*machine.Operand{&in.X, &in.Y, &in.To} {
		switch {
		case o.Place != machine.InMemory || f.Core.StepsLeft == 0 || in.Action == machine.Pop || o == &in.To && in.Action == machine.Push:
		case o.Value < f.Traits.Code:
			f.checkFreed(o.Value)
		case o == &in.To && o.Value >= f.Traits.Frames:
			f.writers[o.Value] = slotWriter{at: in.Address}
		default:
			f.checkStale(o.Value)
		}
	}
	if in.Action == machine.Call {
		f.enter(in.Writes)
	}
	if in.Action == machine.Move {
		f.execute() // Its slots have been checked above.
	} else {
		f.slots.step()
	}
}

func (f *frames) enter(frame engine.Span) {
	const largestFollowed = 1 << 12
	for addr := frame.Start; addr < min(frame.End, frame.Start+largestFollowed); addr++ {
		if w, written := f.writers[addr]; written {
			f.writers[addr] = slotWriter{at: w.at, stale: true}
		}
	}
}

// checkStale allows a slot that no frame has used, since that is 0.
func (f *frames) checkStale(addr uint64) {
	if w := f.writers[addr]; w.stale {
		f.report("this reads "+f.Address(addr)+" before this call has written it", "a new frame is not cleared: store to a slot before you read it",
			cause{at: w.at, what: "it holds what an earlier call left here"})
	}
}
