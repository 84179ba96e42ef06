package blackbox4

import (
	"fmt"
	"math"
	"strings"

	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/frontend/internal/flow"
	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/runtime/blackbox4"
)

type lifter struct {
	*flow.Emitter
	*program
	in blackbox4.Instruction

	regs                                       []*ir.Reg
	left, right, frame, frameSize, depth, size *ir.Reg
	capacity, callRoom                         *ir.Reg
	calls, stack, data, heap                   *ir.Zone
	// locals holds a register for each slot of a frame, if those are variables.
	locals []*ir.Reg
}

func lift(source *guest.Program, opts guest.LiftOptions) *guest.Lifted {
	l := &lifter{program: newSurvey(source, opts)}
	m := l.describeMachine()
	initial := map[*ir.Reg]uint64{}
	for _, r := range m.Regs {
		if !r.Pinned {
			initial[r] = 0
		}
	}
	initial[l.left], initial[l.frame] = 1, blackbox4.FramesEnd
	if opts.Lean {
		m.Data = new(ir.Data)
	} else {
		m.StackPointer, m.Stack = l.frame, l.stack
	}
	lifted := l.graph.Lift(&flow.Guest{
		Image: l.image, Machine: m, Initial: initial, Resumable: true, Lift: l.instruction, Untranslated: l.untranslated,
		ReturnAddress: l.entered, Returned: l.returned,
		Balanced: []flow.Change{{Reg: l.frame}, {Reg: l.frameSize}, {Reg: l.depth}},
	}, opts)
	// The code is not in memory, so nothing has to watch over it.
	lifted.Code, m.Fixed = nil, nil
	for _, f := range lifted.Funcs {
		f.Code = nil
	}
	return lifted
}

func (l *lifter) describeMachine() *ir.Machine {
	m := &ir.Machine{Package: Name, CellBits: 64}
	for i := range blackbox4.NumRegisters {
		name := strings.ToLower(blackbox4.RegisterName(i))
		l.regs = append(l.regs, m.AddReg(ir.Reg{Name: name, Type: ir.U64, Field: "R", Indexed: true, Index: i, Argument: i + 1}))
	}
	l.left = m.AddReg(ir.Reg{Name: "left", Type: ir.U64, Field: "Left", Aside: true})
	l.right = m.AddReg(ir.Reg{Name: "right", Type: ir.U64, Field: "Right", Aside: true})
	l.frame = m.AddReg(ir.Reg{Name: "frame", Type: ir.U64, Field: "Frame"})
	l.frameSize = m.AddReg(ir.Reg{Name: "frameSize", Type: ir.U64, Field: "FrameSize"})
	l.depth = m.AddReg(ir.Reg{Name: "depth", Type: ir.U64, Field: "Depth"})
	// Being narrow, it shows that no slot of the heap is a global or a frame's.
	l.size = m.AddReg(ir.Reg{Name: "size", Type: ir.U32, Stored: ir.U64, Field: "Size"})
	l.capacity = m.AddReg(ir.Reg{Name: "capacity", Type: ir.U64, Field: "Capacity", Pinned: true, Min: blackbox4.FirstCapacity})
	l.callRoom = m.AddReg(ir.Reg{Name: "callRoom", Type: ir.U64, Field: "CallRoom", Pinned: true})

	for slot := range l.countLocals() {
		l.locals = append(l.locals, m.AddReg(ir.Reg{Name: fmt.Sprint("var", slot), Type: ir.U64, Slot: true}))
	}

	m.Memory = &ir.Zone{Name: "cells"}
	zone := func(name string, start, end uint64, size *ir.Reg) *ir.Zone {
		region := ir.Region{Span: ir.Span{Start: start, End: end}, Size: size}
		m.Memory.Regions = append(m.Memory.Regions, region)
		return &ir.Zone{Name: name, Regions: []ir.Region{region}}
	}
	m.Lasting.End = l.heapStart() + blackbox4.FirstCapacity
	l.calls = zone("calls", 0, blackbox4.MostCalls, nil)
	l.stack = zone("frames", blackbox4.MostCalls, blackbox4.FramesEnd, nil)
	l.data = zone("globals", blackbox4.FramesEnd, l.heapStart(), nil)
	l.heap = zone("heap", l.heapStart(), m.Lasting.End, l.capacity)
	return m
}

func (p *program) heapStart() uint64 { return blackbox4.FramesEnd + p.globals }

// untranslated says how a lean run ends at an address that has no instruction.
func (l *lifter) untranslated(addr uint64) (how ir.Ending, cause string, there bool) {
	if addr >= uint64(len(l.image.Bytes)) {
		return ir.Halts, "", false
	}
	return ir.Declines, "", true
}

func (l *lifter) quad(n uint64) *ir.Value { return l.Const(ir.U64, n) }

var arithmetic = map[blackbox4.Op]ir.Op{
	blackbox4.ADD: ir.Add, blackbox4.SUB: ir.Sub, blackbox4.MUL: ir.Mul, blackbox4.DIV: ir.DivS, blackbox4.MOD: ir.RemS,
	blackbox4.AND: ir.And, blackbox4.OR: ir.Or, blackbox4.XOR: ir.Xor, blackbox4.INC: ir.Add, blackbox4.DEC: ir.Sub,
}

func (l *lifter) instruction(e *flow.Emitter) {
	l.Emitter = e
	l.in, _ = l.decode(l.PC)
	places, ok := l.locateAll()
	if !ok {
		return
	}
	first, second := places[0], places[1]
	switch op := l.in.Op; op {
	case blackbox4.MOV:
		first.store(second.load())
	case blackbox4.DIV, blackbox4.MOD:
		divisor := second.load()
		l.require(l.Immediate(ir.Ne, divisor, 0), blackbox4.DivisionByZero, blackbox4.ByZero)
		first.store(l.Binary(arithmetic[op], first.load(), divisor))
	case blackbox4.ADD, blackbox4.SUB, blackbox4.MUL, blackbox4.AND, blackbox4.OR, blackbox4.XOR:
		first.store(l.Binary(arithmetic[op], first.load(), second.load()))
	case blackbox4.INC, blackbox4.DEC:
		first.store(l.Immediate(arithmetic[op], first.load(), 1))
	case blackbox4.NOT:
		first.store(l.Immediate(ir.Xor, first.load(), math.MaxUint64))
	case blackbox4.SHL, blackbox4.SHR:
		first.store(l.shift(first.load(), second.load()))
	case blackbox4.CMP:
		left, right := first.load(), second.load()
		l.Set(l.left, left)
		l.Set(l.right, right)
	case blackbox4.JMP:
		l.jump(first.load())
	case blackbox4.JE, blackbox4.JNE, blackbox4.JL, blackbox4.JGE, blackbox4.JB, blackbox4.JAE:
		l.When(l.condition(), func() { l.jump(first.load()) })
	case blackbox4.CALL:
		l.call(l.in.Operands[0].Value, l.in.Operands[1].Value)
	case blackbox4.RET:
		l.ret()
	case blackbox4.LOADREF:
		first.store(l.referenced(second.load()).load())
	case blackbox4.STOREREF:
		l.referenced(first.load()).store(second.load())
	case blackbox4.PUSH, blackbox4.POP, blackbox4.ALLOC, blackbox4.GROW, blackbox4.RESIZE, blackbox4.FREE:
		l.useHeap(first)
	case blackbox4.NOP, blackbox4.BREAK:
	default:
		l.serve(first, second)
	}
}

var (
	shiftLeft  = &ir.HostFunc{Name: "ShiftLeft", Results: []ir.Type{ir.U64}}
	shiftRight = &ir.HostFunc{Name: "ShiftRight", Results: []ir.Type{ir.U64}}
)

func (l *lifter) shift(n, count *ir.Value) *ir.Value {
	const signBit = 1 << 63
	switch left := l.in.Op == blackbox4.SHL; {
	case count.Op != ir.Const && left:
		return l.Host(shiftLeft, "", n, count)[0]
	case count.Op != ir.Const:
		return l.Host(shiftRight, "", n, count)[0]
	case left && count.Imm >= 64:
		return l.Const(ir.U64, 0)
	case left:
		return l.Binary(ir.Shl, n, count)
	}
	// This extends the sign from where the shift has left it.
	places := min(count.Imm, 63)
	return l.Immediate(ir.Sub, l.Immediate(ir.Xor, l.Immediate(ir.Shr, n, places), signBit>>places), signBit>>places)
}

func (l *lifter) condition() *ir.Value {
	left, right := l.Get(l.left), l.Get(l.right)
	switch l.in.Op {
	case blackbox4.JE:
		return l.Binary(ir.Eq, left, right)
	case blackbox4.JNE:
		return l.Binary(ir.Ne, left, right)
	case blackbox4.JL:
		return l.Binary(ir.LtS, left, right)
	case blackbox4.JGE:
		return l.Binary(ir.LeS, right, left)
	case blackbox4.JB:
		return l.Binary(ir.LtU, left, right)
	}
	return l.Binary(ir.LeU, right, left)
}

func (l *lifter) jump(target *ir.Value) {
	size := uint64(len(l.image.Bytes))
	switch _, named := l.in.Target(); {
	case !named:
		l.require(l.Immediate(ir.LtU, target, size), blackbox4.Invalid, blackbox4.BadTarget)
		l.GotoIndirect(target)
	case target.Imm < size:
		l.Goto(target.Imm)
	default:
		l.fail(blackbox4.BadTarget)
	}
}
