package x366

import (
	"strings"

	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/frontend/internal/flow"
	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/x366"
)

type lifter struct {
	*survey
	*flow.Emitter
	original bool
	regs     [x366.NumRegisters]*ir.Reg
	flags    *ir.Reg

	loads, wordStores, byteStores, stack *ir.Zone
	// patchable holds, for each store that is expected to change code, the zone that lets it.
	patchable map[uint64]*ir.Zone
	// locals holds the local variable that an instruction uses, by its address, where a compiler has said so.
	locals map[uint64]string
	// exposedCode is set if a syscall's byte stores could reach translated code.
	exposedCode bool
}

// Lift returns the program as IR.
func Lift(program *guest.Program, opts guest.LiftOptions) *guest.Lifted {
	l := &lifter{survey: newSurvey(program), original: program.Image.Original, locals: program.Notes.Names}
	g := &flow.Guest{
		Image: &program.Image, Machine: l.describeMachine(), Resumable: true,
		Initial: map[*ir.Reg]uint64{l.flags: x366.InitialFlags, l.regs[x366.SP]: uint64(l.MemorySize)},
		Lift: func(e *flow.Emitter) {
			l.Emitter = e
			l.instruction()
		},
		ReturnAddress: func(e *flow.Emitter) *ir.Value {
			l.Emitter = e
			return l.load(l.get(x366.SP), ir.U16, true)
		},
		Balanced: []flow.Change{{Reg: l.regs[x366.SP], By: 2}},
		Numbered: l.regs[:],
	}
	if opts.Lean {
		l.describeData(g, program)
	}
	for _, code := range [...]int{x366.BX, x366.CX, x366.DX, x366.SI, x366.DI, x366.BP} {
		g.Initial[l.regs[code]] = 0
	}

	lifted := l.graph.Lift(g, opts)
	lifted.Draws = l.draws
	return lifted
}

func (l *lifter) describeMachine() *ir.Machine {
	m := &ir.Machine{Package: Name, CellBits: 8, ByteOrder: "Big", Lasting: ir.Span{End: x366.VideoEnd}}
	m.Backed = ir.Extent{Low: x366.BackedStart, High: x366.BackedEnd}
	for code, name := range x366.RegisterNames {
		l.regs[code] = m.AddReg(ir.Reg{Name: strings.ToLower(name), Type: ir.U16, Field: "R", Indexed: true, Index: code})
		if code < x366.SP {
			l.regs[code].Argument = code + 1
		}
	}
	l.flags = m.AddReg(ir.Reg{Name: "flags", Type: ir.U32, Field: "Flags", Aside: true})

	codeEnd := uint64(x366.CodeStart)
	for _, span := range l.graph.Spans() {
		codeEnd = span.End
	}
	ramFrom := func(start uint64) ir.Region {
		return ir.Region{Span: ir.Span{Start: start, End: max(start, uint64(l.MemorySize))}}
	}
	zone := func(name string, start uint64) *ir.Zone {
		if !l.usesVideo {
			return &ir.Zone{Name: name, Regions: []ir.Region{ramFrom(start)}}
		}
		return &ir.Zone{Name: name, Regions: []ir.Region{ramFrom(start), {Span: video}}}
	}
	m.Memory = &ir.Zone{Name: "memory", Regions: []ir.Region{ramFrom(0), {Span: video}}}
	dataStart := max(codeEnd, uint64(l.ReadOnlyEnd))
	l.loads, l.wordStores, l.byteStores = zone("readable", 0), zone("writable", codeEnd), zone("byteWritable", dataStart)
	l.exposedCode = uint64(l.ReadOnlyEnd) < codeEnd

	l.allowPatches()

	stackStart := dataStart + 2
	if l.ownStack {
		stackStart = max(stackStart, uint64(l.HeapStart))
	}
	l.stack = &ir.Zone{Name: "stack", Regions: []ir.Region{ramFrom(stackStart)}}
	m.StackPointer, m.Stack = l.regs[x366.SP], l.stack
	return m
}

// describeData adds what a lean translation needs.
func (l *lifter) describeData(g *flow.Guest, program *guest.Program) {
	within := ir.Span{Start: max(uint64(l.CodeEnd), x366.CodeStart), End: uint64(min(len(l.image), int(l.HeapStart), int(l.MemorySize)))}
	data := l.graph.DescribeData(program, within)
	data.Ordinary = ir.Span{End: within.End}
	data.ReadOnly = ir.Span{Start: x366.CodeStart, End: uint64(l.ReadOnlyEnd)}
	data.Elsewhere = ir.Span{Start: x366.VideoStart, End: x366.VideoEnd + 1}
	g.Machine.Data = data
	// No frame may cover any of the image.
	start := min(max(len(l.image), int(l.ReadOnlyEnd)), int(l.MemorySize))
	l.stack.Regions[0].Span = ir.Span{Start: uint64(start), End: uint64(l.MemorySize)}
	l.exposedCode = false // The runtime sees what a syscall writes.
	g.Untranslated = func(addr uint64) (how ir.Ending, cause string, there bool) {
		if addr < uint64(l.MemorySize) || video.Covers(ir.Span{Start: addr, End: addr + 1}) {
			return ir.Declines, "", false
		}
		return ir.Faults, engine.LostAt(addr, "outside memory"), false
	}
}

var video = ir.Span{Start: x366.VideoStart, End: x366.VideoEnd}

func (l *lifter) get(code uint8) *ir.Value    { return l.Get(l.regs[code]) }
func (l *lifter) set(code uint8, v *ir.Value) { l.Set(l.regs[code], v) }
func (l *lifter) word(n uint16) *ir.Value     { return l.Const(ir.U16, uint64(n)) }

func (l *lifter) instruction() {
	var in x366.Instruction
	_ = in.Decode(l.Code) // The graph has decoded it before.
	first, second := l.operand(&in, 0), l.operand(&in, 1)
	switch in.Op {
	case x366.NOP:
	case x366.HLT:
		l.Halt()
	case x366.MOV:
		l.write(&in, first, l.read(&in, second))
	case x366.LEA:
		l.set(first.Reg, l.address(second))
	case x366.SET:
		l.set(first.Reg, l.Convert(ir.Zext, ir.U16, l.holds(in.Cond)))
	case x366.JMP:
		l.When(l.holds(in.Cond), func() { l.jump(first.number) })
	case x366.LOOP:
		count := l.Immediate(ir.Sub, l.get(x366.CX), 1)
		l.set(x366.CX, count)
		l.When(l.Immediate(ir.Ne, count, 0), func() { l.jump(first.number) })
	case x366.PUSH, x366.POP, x366.CALL, x366.RET:
		l.useStack(in.Op, first)
	case x366.SYSCALL:
		l.syscall(first.Value)
	default:
		l.calculate(&in, first, second)
	}
	if l.Block == nil || l.Next != uint64(l.CodeEnd) || in.Op == x366.CALL {
		return
	}
	if l.Lean() {
		l.Fail(x366.PastTheEnd)
	} else {
		l.End(ranOffEnd)
	}
}

func (l *lifter) jump(target *ir.Value) {
	if target.Op == ir.Const {
		l.Goto(target.Imm)
	} else {
		l.GotoIndirect(target)
	}
}

func (l *lifter) useStack(op x366.Op, o liftedOperand) {
	sp := l.get(x366.SP)
	below := l.Immediate(ir.Sub, sp, 2)
	switch op {
	case x366.PUSH:
		value := l.get(o.Reg)
		if o.Reg == x366.SP {
			value = below
		}
		l.store(below, value, true)
		l.set(x366.SP, l.Immediate(ir.Sub, sp, 2))
	case x366.POP:
		l.set(o.Reg, l.load(sp, ir.U16, true))
		l.set(x366.SP, l.Immediate(ir.Add, l.get(x366.SP), 2))
	case x366.CALL:
		l.store(below, l.word(uint16(l.Next)), true)
		l.set(x366.SP, l.Immediate(ir.Sub, sp, 2))
		if o.number.Op == ir.Const {
			l.Call(o.number.Imm)
		} else {
			l.CallIndirect(o.number)
		}
	case x366.RET:
		l.Return(func() *ir.Value {
			target := l.load(l.get(x366.SP), ir.U16, true)
			l.set(x366.SP, l.Immediate(ir.Add, l.get(x366.SP), 2))
			return target
		}, l.tableJumps[l.PC])
	}
}

var operations = map[x366.Op]ir.Op{
	x366.ADD: ir.Add, x366.INC: ir.Add, x366.SUB: ir.Sub, x366.DEC: ir.Sub, x366.CMP: ir.Sub, x366.NEG: ir.Sub,
	x366.AND: ir.And, x366.TEST: ir.And, x366.OR: ir.Or, x366.XOR: ir.Xor, x366.NOT: ir.Xor,
	x366.SHL: ir.Shl, x366.SHR: ir.Shr, x366.MUL: ir.Mul, x366.DIV: ir.DivU,
}

// calculate lifts the instructions that set flags.
func (l *lifter) calculate(in *x366.Instruction, to, from liftedOperand) {
	a, b := l.read(in, to), l.read(in, from)
	switch in.Op {
	case x366.INC, x366.DEC:
		b = l.word(1)
	case x366.NOT:
		b = l.word(0xFFFF)
	case x366.NEG:
		a, b = l.word(0), a
	case x366.SHL, x366.SHR:
		b = l.word(from.Value & 15)
	case x366.MUL, x366.DIV:
		a, b, to = l.get(x366.AX), a, liftedOperand{Operand: x366.Operand{Kind: x366.Register, Reg: x366.AX}}
	}
	if in.Op == x366.DIV {
		l.Require(l.Immediate(ir.Ne, b, 0), "division by zero")
		l.set(x366.DX, l.Binary(ir.RemU, a, b))
	}
	op := operations[in.Op]
	result := l.Binary(op, a, b)
	if in.Op != x366.CMP && in.Op != x366.TEST {
		l.write(in, to, result)
	}
	wide := func(v *ir.Value) *ir.Value { return l.Convert(ir.Sext, ir.U32, v) }
	if (op == ir.Add || op == ir.Sub) && !l.original {
		l.Set(l.flags, l.Binary(op, wide(a), wide(b)))
	} else {
		l.Set(l.flags, wide(result))
	}
}

// holds tests a condition. The flags are an exact result, so its sign is SF ≠ OF.
func (l *lifter) holds(cond x366.Cond) *ir.Value {
	exact, zero := l.Get(l.flags), l.Const(ir.U32, 0)
	switch cond {
	case x366.Equal:
		return l.Immediate(ir.Eq, l.Convert(ir.Trunc, ir.U16, exact), 0)
	case x366.NotEqual:
		return l.Immediate(ir.Ne, l.Convert(ir.Trunc, ir.U16, exact), 0)
	case x366.Less:
		return l.Binary(ir.LtS, exact, zero)
	case x366.LessEqual:
		return l.Binary(ir.LeS, exact, zero)
	case x366.Greater:
		return l.Binary(ir.LtS, zero, exact)
	case x366.GreaterEqual:
		return l.Binary(ir.LeS, zero, exact)
	}
	return l.Const(ir.Bool, 1)
}
