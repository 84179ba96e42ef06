package bof

import (
	"github.com/vm2go/vm2go/frontend/internal/flow"
	"github.com/vm2go/vm2go/runtime/bof"
)

// numberIn returns the offset and size of the number in an operand, where that can be read at run time.
func numberIn(in bof.Instruction, i int) (at, size uint64) {
	const bareMove = 3
	switch kind := in.Kinds[i]; {
	case kind == bof.Quad && in.Op != bof.SYSCALL, kind == bof.Target && in.Operands[i].Reg == 0:
		return in.Size - 8, 8
	case kind == bof.Memory && in.Size > bareMove:
		return bareMove, 4
	}
	return 0, 0
}

// writes reports whether the instruction changes a register that it names.
func writes(in bof.Instruction, reg uint8) bool {
	return in.Operands[0].Reg == reg && in.Kinds[0] == bof.Register && in.Op != bof.CMP && in.Op != bof.PUSH
}

func stepOf(in bof.Instruction) flow.Step {
	first := in.Operands[0]
	step := flow.Step{Size: in.Size, Falls: in.Op != bof.HLT && in.Op != bof.RET}
	for i := range in.Kinds {
		at, size := numberIn(in, i)
		step.Numbers |= (1<<size - 1) << at
	}
	switch {
	case in.Op == bof.JMP:
		step.Jumps, step.Falls = true, in.Cond != bof.Always
		step.Target, step.Indirect = first.Value, first.Reg != 0
	case in.Op == bof.CALL:
		step.Calls = true
		step.Target, step.Indirect = first.Value, first.Reg != 0
	case writes(in, bof.PC):
		step.Jumps, step.Indirect, step.Falls = true, true, false
	}
	return step
}

// describe refuses what no program would patch an instruction to, and POPF where the flags are lifted without it.
func (s *survey) describe(code []byte) (flow.Step, flow.Effect, bool) {
	var in bof.Instruction
	if in.Decode(code, s.program.Image.Revision) != nil {
		return flow.Step{}, flow.Effect{}, false
	}
	shifts := in.Op == bof.SHL || in.Op == bof.SHR
	odd := in.Op == bof.SYSCALL || in.Op == bof.POPF || shifts && in.Operands[1].Value > 63
	return stepOf(in), effectOf(in), !odd
}

// sumOf returns a register, a number, or the address of a memory operand.
func sumOf(o bof.Operand) flow.Sum {
	return flow.Sum{Added: flow.Only(o.Reg) &^ flow.Only(0), Constant: o.Value}
}

func effectOf(in bof.Instruction) (e flow.Effect) {
	const general, answers flow.Registers = (1<<bof.NumGeneral - 1) << 1, 0b1110
	a, b := sumOf(in.Operands[0]), sumOf(in.Operands[1])
	if a.Added != 0 && writes(in, in.Operands[0].Reg) {
		e.Writes = a.Added &^ flow.Only(bof.PC)
	}
	top := flow.Sum{Added: flow.Only(bof.SP)}
	switch in.Op {
	case bof.MOV:
		switch {
		case in.Kinds[0] == bof.Memory:
			e.Place, e.Stores = a, bof.WordSize
			e.Reads, e.Source = b.Added, b.Added
		case in.Kinds[1] == bof.Memory:
			e.Place, e.Loads = b, true
		default:
			e.Reads = b.Added
			e.Result, e.Computes = b, true
		}
	case bof.PUSH, bof.PUSHF:
		top.Constant -= bof.WordSize
		e.Place, e.Stores = top, bof.WordSize
		e.Pushes, e.Source = a.Added, a.Added
		e.Grows = bof.WordSize
	case bof.POP, bof.POPF:
		e.Place, e.Loads = top, true
		e.Pops, e.Grows = e.Writes, -bof.WordSize
	case bof.PUSHA:
		e.Pushes, e.Grows = general, bof.NumGeneral*bof.WordSize
	case bof.POPA:
		e.Writes, e.Pops = general, general
		e.Grows = -bof.NumGeneral * bof.WordSize
	case bof.SYSCALL:
		e.Writes = answers
	case bof.CMP:
	default:
		e.Reads = e.Writes | b.Added
		e.Result, e.Computes = arithmeticOf(in.Op, a.Added, b.Added)
	}
	return e
}

func arithmeticOf(op bof.Op, a, b flow.Registers) (result flow.Sum, isSum bool) {
	switch op {
	case bof.ADD:
		return flow.Sum{Added: a | b}, a != b
	case bof.SUB:
		return flow.Sum{Added: a, Subtracted: b}, true
	case bof.INC:
		return flow.Sum{Added: a, Constant: 1}, true
	}
	return flow.Sum{Added: a, Constant: ^uint64(0)}, op == bof.DEC
}
