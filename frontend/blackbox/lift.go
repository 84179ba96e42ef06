package blackbox

import (
	"fmt"
	"strings"

	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/frontend/internal/flow"
	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/runtime/blackbox"
	"github.com/vm2go/vm2go/runtime/engine"
)

type lifter struct {
	*flow.Emitter
	image *engine.Image
	in    blackbox.Instruction
	// width is the registers' type.
	width        ir.Type
	regs         []*ir.Reg
	sp, capacity *ir.Reg
	// slots says where accesses lie. No valid may test it, since the capacity can shrink.
	slots *ir.Zone
}

// Lift returns the program as IR.
func Lift(program *guest.Program, opts guest.LiftOptions) *guest.Lifted {
	l := &lifter{image: &program.Image, width: ir.U32}
	if l.image.Revision == 3 {
		l.width = ir.U64
	}
	graph := flow.NewGraph(l.step, program)
	m := &ir.Machine{Package: "blackbox", CellBits: 64}
	for i := range blackbox.NumRegisters(l.image.Revision) {
		name := strings.ToLower(blackbox.RegisterName(i))
		l.regs = append(l.regs, m.AddReg(ir.Reg{Name: name, Type: l.width, Stored: ir.U64, Field: "R", Indexed: true, Index: i, Argument: i}))
	}
	l.sp = m.AddReg(ir.Reg{Name: "sp", Type: ir.U64, Field: "SP"})
	initial := map[*ir.Reg]uint64{}
	for _, r := range m.Regs {
		initial[r] = 0
	}
	m.Lasting.End = l.leastCapacity(graph)
	l.capacity = m.AddReg(ir.Reg{Name: "capacity", Type: ir.U64, Field: "Capacity", Pinned: true, Min: m.Lasting.End})
	l.slots = &ir.Zone{Name: "slots", Regions: []ir.Region{{Span: m.Lasting, Size: l.capacity}}}
	m.Memory = l.slots
	if opts.Lean {
		m.Data = new(ir.Data)
	}
	return graph.Lift(&flow.Guest{Image: l.image, Machine: m, Initial: initial, Lift: l.instruction, Untranslated: l.untranslated}, opts)
}

// untranslated says how the run ends at an address that does not decode. No program can change its code.
func (l *lifter) untranslated(addr uint64) (how ir.Ending, cause string, there bool) {
	switch size := uint64(len(l.image.Bytes)); {
	case addr == size:
		return ir.Halts, "", false
	case addr > size:
		return ir.Faults, engine.LostAt(addr, "past the end of the file"), false
	}
	var in blackbox.Instruction
	return ir.Faults, fmt.Sprint(in.Decode(l.image.Bytes[addr:], l.image.Revision)), true
}

func (l *lifter) decode(pc uint64) bool {
	return pc < uint64(len(l.image.Bytes)) && l.in.Decode(l.image.Bytes[pc:], l.image.Revision) == nil
}

func (l *lifter) step(pc uint64) (flow.Step, bool) {
	if !l.decode(pc) {
		return flow.Step{}, false
	}
	step := flow.Step{Size: l.in.Size, Falls: l.in.Op != blackbox.HALT && l.in.Op != blackbox.JMP}
	step.Target, step.Jumps = target(&l.in)
	return step, true
}

// leastCapacity returns a capacity that the stack never goes below. The graph
// is every instruction that can run, since no jump is computed.
func (l *lifter) leastCapacity(graph *flow.Graph) uint64 {
	least := uint64(blackbox.InitialCapacity)
	for _, pc := range graph.Addresses() {
		switch l.decode(pc); l.in.Op {
		case blackbox.FREE:
			return 0
		case blackbox.RESIZE:
			least = min(least, l.in.Operands[0])
		}
	}
	return least
}

// operand returns a register's value or a number, as wide as a register.
func (l *lifter) operand(i int) *ir.Value {
	if l.in.Kinds[i] == blackbox.Register {
		return l.Get(l.regs[l.in.Operands[i]])
	}
	return l.Const(l.width, l.in.Operands[i])
}

func (l *lifter) wide(i int) *ir.Value { return l.Convert(ir.Sext, ir.U64, l.operand(i)) }

func (l *lifter) setOperand(i int, v *ir.Value) {
	l.Set(l.regs[l.in.Operands[i]], l.Convert(ir.Zext, l.width, v))
}

var arithmetic = map[blackbox.Op]ir.Op{
	blackbox.ADD: ir.Add, blackbox.SUB: ir.Sub, blackbox.MUL: ir.Mul, blackbox.INC: ir.Add, blackbox.DEC: ir.Sub,
}

func (l *lifter) instruction(e *flow.Emitter) {
	l.Emitter = e
	switch l.decode(l.PC); l.in.Op {
	case blackbox.HALT:
		l.Halt()
	case blackbox.MOV:
		l.setOperand(0, l.operand(1))
	case blackbox.LOADSTR:
		l.setOperand(1, l.operand(0))
	case blackbox.ADD, blackbox.SUB, blackbox.MUL:
		l.setOperand(0, l.Binary(arithmetic[l.in.Op], l.operand(0), l.operand(1)))
	case blackbox.INC, blackbox.DEC:
		l.setOperand(0, l.Immediate(arithmetic[l.in.Op], l.operand(0), 1))
	case blackbox.DIV:
		l.Require(l.Immediate(ir.Ne, l.operand(1), 0), "division by zero")
		l.setOperand(0, l.Binary(ir.DivS, l.operand(0), l.operand(1)))
	case blackbox.CMP:
		l.compare(l.operand(0), l.operand(1))
	case blackbox.JMP:
		l.Goto(l.in.Operands[0])
	case blackbox.JZ:
		l.When(l.Immediate(ir.Eq, l.operand(0), 0), func() { l.Goto(l.in.Operands[1]) })
	case blackbox.JNZ:
		l.When(l.Immediate(ir.Ne, l.operand(0), 0), func() { l.Goto(l.in.Operands[1]) })
	case blackbox.PUSH, blackbox.POP, blackbox.LOAD, blackbox.STORE:
		l.useStack()
	case blackbox.ALLOC, blackbox.GROW, blackbox.RESIZE, blackbox.FREE:
		l.resize()
	default:
		l.useHost()
	}
}

func (l *lifter) compare(a, b *ir.Value) {
	if l.image.Original {
		a, b = l.Const(ir.U32, 0), l.Convert(ir.Trunc, ir.U32, l.Binary(ir.Sub, b, a))
	}
	flag := l.regs[blackbox.FlagRegister(l.image.Revision, l.image.Original)]
	l.Set(flag, l.Convert(ir.Zext, l.width, l.Binary(ir.LtS, a, b)))
}

func (l *lifter) useStack() {
	switch l.in.Op {
	case blackbox.PUSH:
		l.When(l.Binary(ir.LeU, l.Get(l.capacity), l.Get(l.sp)), func() { l.Try(extend, "") })
		l.Write(l.slots, ir.Anywhere, l.Get(l.sp), l.wide(0))
		l.Set(l.sp, l.Immediate(ir.Add, l.Get(l.sp), 1))
	case blackbox.POP:
		l.Require(l.Immediate(ir.Ne, l.Get(l.sp), 0), "stack underflow")
		l.Set(l.sp, l.Immediate(ir.Sub, l.Get(l.sp), 1))
		l.setOperand(0, l.Read(l.slots, ir.Anywhere, ir.U64, l.Get(l.sp)))
	default:
		index := l.operand(1)
		if index.Imm >= l.capacity.Min && l.Lean() {
			l.Try(checkIndex, "", index)
		} else if index.Imm >= l.capacity.Min {
			l.Guard(l.Binary(ir.LtU, index, l.Get(l.capacity)))
		}
		if l.in.Op == blackbox.LOAD {
			l.setOperand(0, l.Read(l.slots, ir.Anywhere, ir.U64, index))
		} else {
			l.Write(l.slots, ir.Anywhere, index, l.operand(0))
		}
	}
}

func (l *lifter) resize() {
	l.Try(resizers[l.in.Op], "", l.Const(ir.U64, l.in.Operands[0]))
	if l.in.Op == blackbox.RESIZE || l.in.Op == blackbox.FREE {
		sp, capacity := l.Get(l.sp), l.Get(l.capacity)
		l.Set(l.sp, l.Select(l.Binary(ir.LtU, capacity, sp), capacity, sp))
	}
}
