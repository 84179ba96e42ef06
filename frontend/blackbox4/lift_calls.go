package blackbox4

import (
	"github.com/vm2go/vm2go/frontend/internal/flow"
	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/runtime/blackbox4"
)

const tooDeep = "TooDeep: " + blackbox4.TooDeep

// need takes the room that the calls in progress and their frames have, in slots.
var need = &ir.HostFunc{Name: "Need"}

// withinCells leaves a call or a slot that is not in the cells to the interpreter.
func (l *lifter) withinCells(cond *ir.Value) {
	if l.Lean() {
		l.EndUnless(cond, ir.Declines, tooDeep)
	} else {
		l.Guard(cond)
	}
}

// inFrames tests that a frame's base is not below the cells for frames. It is never above them.
func (l *lifter) inFrames(frame *ir.Value) *ir.Value {
	return l.Binary(ir.LeS, l.quad(blackbox4.MostCalls), frame)
}

// frameSlot returns a slot of a frame, which grows down from its base.
func (l *lifter) frameSlot(frame, index *ir.Value) place {
	addr := l.Binary(ir.Sub, l.Immediate(ir.Sub, frame, 1), index)
	l.Check(l.stack, ir.OnStack, addr, 1)
	if l.Lean() {
		return l.cell(l.stack, ir.Anywhere, addr) // It has no stack that the passes know of.
	}
	return l.cell(l.stack, ir.OnStack, addr)
}

// entered starts a function, and returns its return address.
func (l *lifter) entered(e *flow.Emitter) *ir.Value {
	l.Emitter = e
	size, known := l.frames[l.PC]
	if known && l.Called() {
		l.Set(l.frameSize, l.quad(size))
	}
	l.Check(l.stack, ir.OnStack, l.Get(l.frame), 0)
	if l.written != nil {
		l.need(l.Binary(ir.Add, l.Get(l.depth), l.Get(l.frameSize)))
	}
	if l.Called() {
		return nil
	}
	// Go code has made the call, or else the guest has come here in some other way.
	if known {
		l.Guard(l.Immediate(ir.Eq, l.Get(l.frameSize), size))
	}
	l.Guard(l.Immediate(ir.LtU, l.Immediate(ir.Sub, l.Get(l.depth), 1), blackbox4.MostCalls))
	return l.Immediate(ir.And, l.lastCall(), 1<<blackbox4.SizeShift-1)
}

// lastCall loads the innermost call, which must be in the cells.
func (l *lifter) lastCall() *ir.Value {
	index := l.Immediate(ir.And, l.Immediate(ir.Sub, l.Get(l.depth), 1), blackbox4.MostCalls-1)
	return l.Read(l.calls, ir.OffStack, ir.U64, index)
}

// popCall takes the innermost call off, and returns its return address.
func (l *lifter) popCall() *ir.Value {
	call := l.lastCall()
	size := l.Immediate(ir.Shr, call, blackbox4.SizeShift)
	l.Set(l.frameSize, size)
	l.Set(l.frame, l.Binary(ir.Add, l.Get(l.frame), size))
	l.Set(l.depth, l.Immediate(ir.Sub, l.Get(l.depth), 1))
	return l.Immediate(ir.And, call, 1<<blackbox4.SizeShift-1)
}

func (l *lifter) call(target, size uint64) {
	if target >= uint64(len(l.image.Bytes)) {
		l.fail(blackbox4.BadTarget)
		return
	}
	// The callee cannot change these, so there is no need to load them again.
	kept := []*ir.Reg{l.frame, l.frameSize, l.depth}
	for slot, r := range l.locals {
		if l.written[l.PC].has(uint64(slot)) {
			kept = append(kept, r)
		}
	}
	before := make([]*ir.Value, len(kept))
	for i, r := range kept {
		before[i] = l.Get(r)
	}
	if l.written == nil {
		l.pushCall(size)
	} else {
		// With no cells to index, the depth counts slots.
		l.Set(l.depth, l.Immediate(ir.Add, l.Binary(ir.Add, l.Get(l.depth), l.Get(l.frameSize)), blackbox4.SlotsPerCall))
	}
	l.Set(l.frameSize, l.quad(size))
	l.Call(target)
	for i, r := range kept {
		if l.Block != nil {
			l.Set(r, before[i])
		}
	}
}

// pushCall puts a call into the cells, and moves on to its frame.
func (l *lifter) pushCall(size uint64) {
	ownSize, depth := l.Get(l.frameSize), l.Get(l.depth)
	base, deeper := l.Binary(ir.Sub, l.Get(l.frame), ownSize), l.Immediate(ir.Add, depth, 1)
	bottom := l.Immediate(ir.Sub, base, size)
	room := l.quad(blackbox4.MostCalls)
	if l.Lean() {
		slots := l.Binary(ir.Sub, l.quad(blackbox4.FramesEnd), bottom)
		l.need(l.Binary(ir.Add, slots, l.Immediate(ir.Mul, deeper, blackbox4.SlotsPerCall)))
	} else {
		room = l.Get(l.callRoom)
	}
	l.withinCells(l.Binary(ir.And, l.Binary(ir.LtU, depth, room), l.inFrames(bottom)))
	index := l.Immediate(ir.And, depth, blackbox4.MostCalls-1)
	l.Write(l.calls, ir.OffStack, index, l.Immediate(ir.Or, l.Immediate(ir.Shl, ownSize, blackbox4.SizeShift), l.Next))
	l.Set(l.frame, base)
	l.Set(l.depth, deeper)
}

func (l *lifter) need(slots *ir.Value) {
	l.Emit(ir.Value{Op: ir.Host, Host: need, Checked: true, Args: []*ir.Value{slots}})
}

func (l *lifter) returned(*flow.Emitter) {
	if l.written == nil {
		l.popCall()
	}
}

func (l *lifter) ret() {
	switch {
	case l.Called():
		l.ReturnToCaller()
	case l.Lean():
		l.fail(blackbox4.NoCall)
	default:
		l.Guard(l.Immediate(ir.LtU, l.Immediate(ir.Sub, l.Get(l.depth), 1), blackbox4.MostCalls))
		l.Leave(l.popCall())
	}
}

// referenced returns the slot that LOADREF and STOREREF reach by an index.
func (l *lifter) referenced(index *ir.Value) place {
	depth := l.Get(l.depth)
	l.require(l.Binary(ir.LeU, l.quad(2), depth), blackbox4.Invalid, blackbox4.BadReference)
	l.withinCells(l.Immediate(ir.LeU, depth, blackbox4.MostCalls))
	callers := l.Immediate(ir.Shr, l.lastCall(), blackbox4.SizeShift)
	l.require(l.Binary(ir.LtU, index, l.Binary(ir.Add, callers, l.Get(l.frameSize))), blackbox4.Invalid, blackbox4.BadReference)
	return l.frameSlot(l.Binary(ir.Add, l.Get(l.frame), callers), index)
}
