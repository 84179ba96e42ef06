// Package watch runs a guest on the reference interpreter, one instruction at a time, and says what each
// does in terms that all machines share. The trace, the debugger and the sanitizer are built on it.
package watch

import (
	"fmt"
	"math"

	"github.com/vm2go/vm2go/cmd/internal/machine"
	"github.com/vm2go/vm2go/cmd/internal/run/driver"
	"github.com/vm2go/vm2go/runtime/engine"
)

// A Recorder is one run.
type Recorder struct {
	machine.CPU
	*Listing
	Traits  machine.Traits
	Machine engine.Accessible
	Core    *engine.Core

	// Next is the instruction that Execute is about to execute, or has just executed.
	Next machine.Instruction
	// Steps counts the calls of Execute.
	Steps uint64
	// Stored covers what the last of them has stored, but for what it has drawn.
	Stored engine.Span
	// Calls is the innermost call that has not returned, or nil.
	Calls *Frame

	step          func(engine.Machine)
	depthRegister string
}

// A Frame is a call that was really made. It never changes, so a checkpoint can share it.
type Frame struct {
	// Site is the call's address, Target what it called, and Slot where it left its return address.
	Site, Target, ReturnTo, Slot uint64
	Depth                        int
	Outer                        *Frame
}

// Program returns the guest as a program whose every step is up to a tool. Attach is given the
// recorder of a run, and returns what takes a step: it must call Execute once, or end the run.
func Program(g *driver.Guest, attach func(*Recorder) (step func())) engine.Loader {
	program := g.Interpreted()
	inner := program
	var r *Recorder
	var step func()
	program.New = func(core engine.Core) (engine.Machine, error) {
		m, err := inner.New(core)
		if err == nil {
			r = newRecorder(g, m.(engine.Accessible), inner.Step)
			step = attach(r)
		}
		return m, err
	}
	program.Step = func(engine.Machine) {
		r.Decode(r.Core.PC, &r.Next)
		step()
	}
	return &program
}

func newRecorder(g *driver.Guest, m engine.Accessible, step func(engine.Machine)) *Recorder {
	r := &Recorder{Listing: NewListing(g), Machine: m, Core: m.Shared(), step: step}
	r.CPU = g.Kind.Watch(m)
	r.Traits = r.CPU.Traits()
	if r.Traits.HiddenCalls {
		r.depthRegister = m.Convention().Stack[0]
	}
	// A syscall stores its text byte by byte, and PUSHA from the top down.
	r.Core.OnStore = func(addr, size uint64) {
		if r.Stored.End == 0 {
			r.Stored.Start = addr
		}
		r.Stored = engine.Span{Start: min(r.Stored.Start, addr), End: max(r.Stored.End, addr+size)}
	}
	return r
}

// Execute executes the instruction Next.
func (r *Recorder) Execute() {
	r.Steps++
	r.Stored = engine.Span{}
	in := &r.Next
	if r.Traits.HiddenCalls {
		r.executeHidden(in)
		return
	}
	r.step(r.Machine)
	if r.Traits.CellBytes > 1 && in.To.Place == machine.InMemory && !r.Core.Ended() {
		r.Stored = in.Writes // Such memory holds no code, so its machine tells nobody of a store.
	}
	switch {
	case r.Core.Ended():
	case in.Action == machine.Call:
		// A call that has been abandoned had its return address where this one has.
		r.leaveCallsBelow(in.To.Value + 1)
		r.Calls = &Frame{Site: in.Address, Target: r.Core.PC, ReturnTo: in.Next, Slot: in.To.Value, Depth: r.Depth() + 1, Outer: r.Calls}
	case in.Action == machine.Return, in.Stops && r.Calls != nil && r.Core.PC == r.Calls.ReturnTo:
		r.leaveCallsBelow(r.Register(r.Traits.SP))
	}
}

// executeHidden is for a machine whose every return goes to its call. A fault there may go to a handler instead.
func (r *Recorder) executeHidden(in *machine.Instruction) {
	depth := func() uint64 {
		n, _ := r.Machine.Register(r.depthRegister) // The machine has named it.
		return n
	}
	before := depth()
	r.step(r.Machine)
	switch after := depth(); {
	case after > before:
		r.Calls = &Frame{Site: in.Address, Target: r.Core.PC, ReturnTo: in.Next, Depth: r.Depth() + 1, Outer: r.Calls}
	case after < before:
		r.Calls = r.Calls.Outer
	case in.To.Place == machine.InMemory && !r.Core.Ended() && r.Core.PC == in.Next:
		r.Stored = in.Writes
	}
}

// Skip counts Next as executed, and goes on to the instruction after it.
func (r *Recorder) Skip() {
	r.Steps++
	r.Stored = engine.Span{}
	r.Core.Tick()
	r.Core.Jump(r.Next.Address, r.Next.Next)
}

func (r *Recorder) leaveCallsBelow(addr uint64) {
	for r.Calls != nil && r.Calls.Slot < addr {
		r.Calls = r.Calls.Outer
	}
}

// Depth counts the calls in progress.
func (r *Recorder) Depth() int { return r.Calls.count() }

func (f *Frame) count() int {
	if f == nil {
		return 0
	}
	return f.Depth
}

// Read returns as many of some cells as there are, as bytes.
func (r *Recorder) Read(addr, cells uint64) []byte {
	if addr > math.MaxInt64/r.Traits.CellBytes {
		return nil
	}
	data := make([]byte, cells*r.Traits.CellBytes)
	n, _ := r.Machine.ReadAt(data, int64(addr*r.Traits.CellBytes)) // The count says how far memory goes.
	return data[:n]
}

// Load returns the number in up to a word's cells, and whether they all exist.
func (r *Recorder) Load(addr, cells uint64) (n uint64, ok bool) {
	data := r.Read(addr, cells)
	return r.Number(data), uint64(len(data)) == cells*r.Traits.CellBytes
}

// Number returns the number that up to a word's bytes hold.
func (r *Recorder) Number(data []byte) (n uint64) {
	for i, b := range data {
		if r.Traits.BigEndian {
			n = n<<8 | uint64(b)
		} else {
			n |= uint64(b) << (8 * i)
		}
	}
	return n & r.Traits.Mask()
}

// Backtrace describes the calls in progress, innermost first, with runs of one call on one line.
func (r *Recorder) Backtrace(most int) (lines []string) {
	for call := r.Calls; call != nil; {
		if len(lines) == most {
			return append(lines, fmt.Sprintf("and %d more calls", call.Depth))
		}
		first := call
		for call != nil && call.Site == first.Site && call.Target == first.Target {
			call = call.Outer
		}
		line := fmt.Sprintf("in %s, called from %s", r.Symbols.Describe(first.Target), r.Position(first.Site))
		if times := first.Depth - call.count(); times > 1 {
			line += fmt.Sprintf(" (%d times)", times)
		}
		lines = append(lines, line)
	}
	return lines
}
