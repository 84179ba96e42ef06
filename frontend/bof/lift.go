package bof

import (
	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/frontend/internal/flow"
	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/runtime/bof"
	"github.com/vm2go/vm2go/runtime/engine"
)

type lifter struct {
	*survey
	*flow.Emitter
	bof.Map
	in bof.Instruction

	regs                        [bof.SP + 1]*ir.Reg
	left, right, toggled, depth *ir.Reg
	heapSize                    *ir.Reg
	zones
}

// Lift returns the program as IR.
func Lift(program *guest.Program, opts guest.LiftOptions) *guest.Lifted {
	l := &lifter{survey: newSurvey(program), Map: bof.MapFor(uint64(len(program.Image.Bytes)))}
	m := &ir.Machine{Package: Name, CellBits: 8, ByteOrder: "Little", Lasting: ir.Span{End: l.Heap + bof.InitialHeapSize}}
	for number := 1; number <= bof.SP; number++ {
		l.regs[number] = m.AddReg(ir.Reg{Name: bof.RegisterNames[number], Type: ir.U64, Field: "R", Indexed: true, Index: number})
		if number < bof.SP {
			l.regs[number].Argument = number
		}
	}
	field := func(name, field string) *ir.Reg { return m.AddReg(ir.Reg{Name: name, Type: ir.U64, Field: field}) }
	l.left, l.right, l.toggled, l.depth = field("left", "Left"), field("right", "Right"), field("toggled", "Toggled"), field("depth", "Depth")
	l.left.Aside = true
	l.right.Aside = true
	initial := map[*ir.Reg]uint64{}
	for _, r := range m.Regs {
		initial[r] = 0
	}
	initial[l.left], initial[l.regs[bof.SP]] = 1, l.StackEnd
	l.heapSize = m.AddReg(ir.Reg{Name: "heapSize", Type: ir.U64, Field: "HeapSize", Pinned: true, Min: bof.InitialHeapSize})
	m.Memory = l.makeZones()
	m.StackPointer, m.Stack = l.regs[bof.SP], l.stack

	g := &flow.Guest{
		Image: &program.Image, Machine: m, Initial: initial, Resumable: true, Roots: l.frames, Numbered: l.regs[:],
		Lift: l.instruction,
		ReturnAddress: func(e *flow.Emitter) *ir.Value {
			l.Emitter = e
			return l.load(l.get(bof.SP), true)
		},
		Balanced: []flow.Change{{Reg: l.regs[bof.SP], By: bof.WordSize}, {Reg: l.depth, By: -1}},
		Floor:    m.AddReg(ir.Reg{Name: "floor", Type: ir.U64, Field: "Floor", Pinned: true}),
		SetFloor: &ir.HostFunc{Name: "SetFloor"},
	}
	if opts.Lean {
		l.describeData(g)
	}
	lifted := l.graph.Lift(g, opts)
	lifted.Draws = l.syscalls[bof.SysSetFrame] || l.syscalls[bof.SysScreenInfo]
	return lifted
}

// describeData adds what a lean translation needs.
func (l *lifter) describeData(g *flow.Guest) {
	data := l.graph.DescribeData(l.program, ir.Span{End: l.ProgramEnd})
	data.Ordinary = ir.Span{End: l.ProgramEnd}
	data.OverflowFaults = true
	heap := &ir.Object{Name: "HeapArea", Kind: ir.Area, Span: ir.Span{Start: l.Heap, End: l.Heap + bof.InitialHeapSize}}
	if l.syscalls[bof.SysGrowHeap] {
		heap.Name, heap.End = "GrowingHeap", l.Heap+1<<40
	}
	data.Far = l.syscalls[bof.SysGrowHeap] || l.ProgramEnd > bof.NearProgram
	screen := &ir.Object{Name: "ScreenArea", Kind: ir.Area, Span: ir.Span{Start: l.Framebuffer, End: l.Framebuffer + bof.FramebufferSize}}
	data.Areas = []*ir.Object{heap, screen}
	g.Machine.Data = data
	g.Balanced = g.Balanced[:1]
	g.Untranslated = func(addr uint64) (how ir.Ending, cause string, there bool) {
		switch {
		case addr == l.ProgramEnd:
			return ir.Halts, "", false
		case addr > l.ProgramEnd:
			return ir.Faults, engine.LostAt(addr, "beyond the end of the program"), false
		}
		return ir.Declines, "", false
	}
}

func (l *lifter) quad(n uint64) *ir.Value { return l.Const(ir.U64, n) }

func (l *lifter) get(reg uint8) *ir.Value {
	if reg == bof.PC {
		return l.quad(l.Next)
	}
	return l.Get(l.regs[reg])
}

func (l *lifter) set(reg uint8, v *ir.Value) {
	if reg == bof.PC {
		l.GotoIndirect(v)
	} else {
		l.Set(l.regs[reg], v)
	}
}

// operand returns a register, a number, or the address of a memory operand.
func (l *lifter) operand(i int) *ir.Value {
	o, number := l.in.Operands[i], l.number(i)
	switch {
	case o.Reg == 0:
		return number
	case number.Is(0):
		return l.get(o.Reg)
	}
	return l.Binary(ir.Add, l.get(o.Reg), number)
}

// number returns an operand's Value, or what the program has patched that to.
func (l *lifter) number(i int) *ir.Value {
	var patched *ir.Value
	if i < len(l.in.Kinds) {
		switch at, size := numberIn(l.in, i); size {
		case 4:
			patched = l.Patched(ir.U32, at)
		case 8:
			patched = l.Patched(ir.U64, at)
		}
	}
	if patched == nil {
		return l.quad(l.in.Operands[i].Value)
	}
	return l.Convert(ir.Sext, ir.U64, patched)
}

var arithmetic = map[bof.Op]ir.Op{
	bof.ADD: ir.Add, bof.SUB: ir.Sub, bof.MUL: ir.Mul, bof.DIV: ir.DivU, bof.MOD: ir.RemU,
	bof.AND: ir.And, bof.OR: ir.Or, bof.INC: ir.Add, bof.DEC: ir.Sub, bof.SHL: ir.Shl, bof.SHR: ir.Shr,
}

func (l *lifter) instruction(e *flow.Emitter) {
	l.Emitter = e
	_ = l.in.Decode(l.Code, l.program.Image.Revision) // The graph has decoded it before.
	a, b, first := l.operand(0), l.operand(1), l.in.Operands[0]
	switch op := arithmetic[l.in.Op]; l.in.Op {
	case bof.NOP:
	case bof.HLT:
		l.Halt()
	case bof.ADD, bof.SUB, bof.MUL, bof.AND, bof.OR:
		l.set(first.Reg, l.Binary(op, a, b))
	case bof.DIV, bof.MOD:
		l.Require(l.Immediate(ir.Ne, b, 0), "division by zero")
		l.set(first.Reg, l.Binary(op, a, b))
	case bof.INC, bof.DEC:
		l.set(first.Reg, l.Immediate(op, a, 1))
	case bof.SHL, bof.SHR:
		l.set(first.Reg, l.Immediate(op, a, b.Imm&63))
	case bof.MOV:
		l.move(a, b)
	case bof.CMP:
		l.compare(a, b)
	case bof.JMP:
		l.When(l.holds(l.in.Cond), func() {
			if first.Reg == 0 && a.Op == ir.Const {
				l.Goto(first.Value)
			} else {
				l.GotoIndirect(a)
			}
		})
	case bof.CALL:
		l.call(a)
	case bof.RET:
		l.ret()
	case bof.SYSCALL:
		l.syscall(first.Value)
	default:
		l.useStack(a)
	}
}

func (l *lifter) call(target *ir.Value) {
	l.push(l.quad(l.Next))
	l.nest(ir.Add)
	if l.in.Operands[0].Reg == 0 && target.Op == ir.Const {
		l.Call(target.Imm)
	} else {
		l.CallIndirect(target)
	}
}

// nest counts a call or a return. In a lean translation, only the start function is at depth 0.
func (l *lifter) nest(op ir.Op) {
	if !l.Lean() {
		l.Set(l.depth, l.Immediate(op, l.Get(l.depth), 1))
	}
}

func (l *lifter) ret() {
	switch {
	case l.Called():
	case l.Lean() && !l.syscalls[bof.SysSetFrame]:
		l.Halt()
		return
	case l.Lean():
		l.GotoRoot(l.Try(endSection, "")[0])
		return
	default:
		l.When(l.Immediate(ir.Eq, l.Get(l.depth), 0), func() { l.Leave(l.Try(endSection, "")[0]) })
	}
	l.Return(func() *ir.Value {
		target := l.pop(1)[0]
		l.nest(ir.Sub)
		return target
	}, false)
}
