package watch

import (
	"strings"

	"github.com/vm2go/vm2go/runtime/bof"
	"github.com/vm2go/vm2go/runtime/engine"
)

type bofCPU struct{ *bof.Machine }

// A register's index is one less than its number.
const (
	bofSP = iota + bof.SP - 1
	bofFlags
)

func (c bofCPU) Traits() Traits {
	return Traits{
		Registers: c.Convention().Registers, General: bof.NumGeneral,
		SP: bofSP, Flags: bofFlags, FramePointer: NoRegister,
		WordCells: bof.WordSize, WordBits: 64, CellBytes: 1,
		Stack: engine.Span{Start: c.StackStart, End: c.StackEnd}, Data: c.ProgramEnd,
		Code: c.ProgramEnd - uint64(len(strings.TrimLeft(c.Image.Bytes, "\x00"))),
	}
}

func (c bofCPU) Registers(values []uint64) []uint64 {
	return append(append(values, c.R[1:]...), c.Flags(), c.Depth, c.HeapSize/bof.BlockSize)
}

func (c bofCPU) Register(index int8) uint64 {
	if index <= bofSP {
		return c.R[index+1]
	}
	return c.Registers(nil)[index]
}

func (c bofCPU) operand(in *bof.Instruction, i int, next uint64) Operand {
	if i >= len(in.Kinds) {
		return Operand{}
	}
	o := in.Operands[i]
	index, value := int8(NoRegister), o.Value
	if o.Reg == bof.PC {
		value += next
	} else if o.Reg != 0 {
		index = int8(o.Reg - 1)
		value += c.R[o.Reg]
	}
	switch {
	case in.Kinds[i] == bof.Memory:
		return memory(index, int32(o.Value), value, bof.WordSize)
	case index == NoRegister:
		return constant(value)
	}
	return register(index, value)
}

var bofActions = [...]Action{
	bof.ADD: Add, bof.INC: Add, bof.SUB: Subtract, bof.DEC: Subtract, bof.MUL: Multiply, bof.DIV: Divide, bof.MOD: Divide,
	bof.AND: And, bof.OR: Or, bof.SHL: ShiftLeft, bof.SHR: ShiftRight,
}

func (c bofCPU) Decode(addr uint64, in *Instruction) {
	var own bof.Instruction
	if in.reset(addr); addr >= c.ProgramEnd || own.Decode(c.Code()[addr:], c.Image.Revision) != nil {
		in.Stops = true
		return
	}
	in.Next += own.Size
	first, second := c.operand(&own, 0, in.Next), c.operand(&own, 1, in.Next)
	top := func(offset int32, size uint8) Operand { return memory(bofSP, offset, c.R[bof.SP]+uint64(offset), size) }
	const word, all = bof.WordSize, bof.NumGeneral * bof.WordSize
	switch own.Op {
	case bof.NOP, bof.HLT:
		in.Stops = own.Op == bof.HLT
	case bof.MOV:
		in.Action, in.To, in.X = Move, first, second
	case bof.CMP:
		in.Action, in.X, in.Y, in.SetsFlags = Subtract, first, second, true
	case bof.JMP:
		if in.Action, in.X, in.Stops = Jump, first, own.Cond == bof.Always; !in.Stops {
			in.Y = register(bofFlags, 0)
		}
	case bof.CALL:
		in.Action, in.To, in.X = Call, top(-word, word), first
	case bof.RET:
		// Outside any call it ends a section, and leaves the stack alone.
		if in.Stops = true; c.Depth > 0 {
			in.Action, in.X = Return, top(0, word)
		}
	case bof.PUSH:
		in.Action, in.To, in.X = Push, top(-word, word), first
	case bof.PUSHF:
		in.Action, in.To, in.X = Push, top(-word, word), register(bofFlags, c.Flags())
	case bof.PUSHA:
		in.Action, in.To = PushAll, top(-all, all)
	case bof.POP:
		in.Action, in.To, in.X = Pop, first, top(0, word)
	case bof.POPF:
		in.Action, in.To, in.X = Pop, register(bofFlags, 0), top(0, word)
	case bof.POPA:
		in.Action, in.X = PopAll, top(0, all)
	case bof.SYSCALL:
		c.service(first.Value, in)
	case bof.INC, bof.DEC:
		in.Action, in.To, in.X, in.Y = bofActions[own.Op], first, first, constant(1)
	default:
		in.Action, in.To, in.X, in.Y = bofActions[own.Op], first, first, second
	}
	switch in.To.Place {
	case InMemory:
		in.Writes = in.To.Span()
	case Constant:
		// It writes the program counter.
		in.To, in.Stops = Operand{}, true
		if in.Action == Move {
			in.Action = Jump
		}
	}
}

func (c bofCPU) service(number uint64, in *Instruction) {
	in.Action = Service
	switch number {
	case bof.SysSetFrame, bof.SysGrowHeap:
		in.Arguments = 0b1
	case bof.SysPrint:
		in.Arguments, in.Text, in.TextLength = 0b111, 2, c.R[2]
	case bof.SysHeapInfo:
		in.Results = 0b11
	case bof.SysScreenInfo:
		in.Results = 0b111
	}
}
