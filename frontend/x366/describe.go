package x366

import (
	"github.com/vm2go/vm2go/frontend/internal/flow"
	"github.com/vm2go/vm2go/runtime/x366"
)

// numberIn returns the offset and size of the number in an operand's field, where that can be read at run time.
func numberIn(field x366.Field) (at, size uint64) {
	switch field.Kind {
	case x366.Word, x366.Target, x366.Absolute:
		return uint64(field.At), 2
	case x366.Byte:
		return uint64(field.At), 1
	case x366.Relative:
		return uint64(field.At) + 1, 1
	}
	return 0, 0
}

func stepOf(in x366.Instruction) flow.Step {
	first := in.Operands[0]
	step := flow.Step{Size: uint64(in.Size), Falls: true}
	for _, field := range in.Fields {
		at, size := numberIn(field)
		step.Numbers |= (1<<size - 1) << at
	}
	switch in.Op {
	case x366.HLT, x366.RET:
		step.Falls = false
	case x366.SYSCALL:
		step.Falls = first.Value != x366.SysExit
	case x366.JMP, x366.LOOP:
		step.Jumps, step.Target = true, uint64(first.Value)
		step.Falls = in.Op == x366.LOOP || in.Cond != x366.Always
	case x366.CALL:
		step.Calls, step.Target = true, uint64(first.Value)
	}
	return step
}

// describe refuses what no program would patch an instruction to.
func describe(code []byte) (flow.Step, flow.Effect, bool) {
	var in x366.Instruction
	if in.Decode(code) != nil {
		return flow.Step{}, flow.Effect{}, false
	}
	first, second := in.Operands[0], in.Operands[1]
	odd := second.Kind == x366.Count && second.Value > 15 || first.Kind == x366.Service && int(first.Value) >= len(x366.SyscallNames)
	return stepOf(in), effectOf(in), !odd
}

// sumOf returns a register, a number, or the address of a memory operand.
func sumOf(o x366.Operand) flow.Sum {
	sum := flow.Sum{Constant: uint64(o.Value)}
	switch o.Kind {
	case x366.Indexed:
		sum.Added = flow.Only(o.Reg) | flow.Only(o.Index)
	case x366.Register, x366.ByteRegister, x366.Indirect, x366.Relative:
		sum.Added = flow.Only(o.Reg)
	}
	return sum
}

func effectOf(in x366.Instruction) (e flow.Effect) {
	first, second := in.Operands[0], in.Operands[1]
	a, b := sumOf(first), sumOf(second)
	if written(in) >= 0 {
		e.Writes = a.Added
	}
	for _, o := range in.Operands {
		if o.Kind == x366.Indexed {
			e.Reads |= sumOf(o).Added
		}
	}
	if in.Op == x366.LEA || !second.Kind.InMemory() && in.Op != x366.CMP {
		e.Reads |= b.Added
	}
	stack := flow.Only(sp)
	switch {
	case first.Kind.InMemory():
		e.Place, e.Stores, e.Source = a, uint64(in.AccessSize()), b.Added
	case in.Op == x366.MOV && second.Kind.InMemory():
		e.Place, e.Loads = b, first.Kind == x366.Register
	case in.Op == x366.MOV, in.Op == x366.LEA:
		e.Result, e.Computes = b, true
	case in.Op == x366.PUSH:
		e.Place = flow.Sum{Added: stack, Constant: 0xFFFE}
		e.Pushes, e.Source = a.Added, a.Added
		e.Stores, e.Grows = 2, 2
	case in.Op == x366.POP:
		e.Place, e.Loads = flow.Sum{Added: stack}, true
		e.Pops, e.Grows = a.Added, -2
	case in.Op == x366.RET:
		e.Grows = -2
	case in.Op == x366.LOOP:
		e.Writes = flow.Only(cx)
	case in.Op == x366.MUL, in.Op == x366.DIV:
		e.Writes = flow.Only(ax) | flow.Only(dx)
	case in.Op == x366.SYSCALL:
		for _, code := range services[first.Value].out {
			e.Writes |= flow.Only(code)
		}
		e.Writes |= flow.Only(ax)
	default:
		e.Reads |= e.Writes
		e.Result, e.Computes = arithmeticOf(in.Op, a, b)
		e.Computes = e.Computes && !second.Kind.InMemory() && a.Added != b.Added
	}
	return e
}

func arithmeticOf(op x366.Op, a, b flow.Sum) (result flow.Sum, isSum bool) {
	if op == x366.INC || op == x366.DEC {
		b.Constant = 1
	}
	switch op {
	case x366.ADD, x366.INC:
		return flow.Sum{Added: a.Added | b.Added, Constant: b.Constant}, true
	case x366.SUB, x366.DEC:
		return flow.Sum{Added: a.Added, Subtracted: b.Added, Constant: -b.Constant}, true
	}
	return result, false
}
