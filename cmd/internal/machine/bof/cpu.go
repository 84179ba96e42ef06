package bof

import (
	"strings"

	"github.com/vm2go/vm2go/cmd/internal/machine"
	"github.com/vm2go/vm2go/runtime/bof"
	"github.com/vm2go/vm2go/runtime/engine"
)

type cpu struct{ *bof.Machine }

// A register's index is one less than its number.
const (
	bofSP = iota + bof.SP - 1
	bofFlags
)

func (c cpu) Traits() machine.Traits {
	return machine.Traits{
		Registers: c.Convention().Registers, General: bof.NumGeneral,
		SP: bofSP, Flags: bofFlags, FramePointer: machine.NoRegister,
		WordCells: bof.WordSize, WordBits: 64, CellBytes: 1,
		Stack: engine.Span{Start: c.StackStart, End: c.StackEnd}, Data: c.ProgramEnd,
		Code: c.ProgramEnd - uint64(len(strings.TrimLeft(c.Image.Bytes, "\x00"))),
	}
}

func (c cpu) Registers(values []uint64) []uint64 {
	return append(append(values, c.R[1:]...), c.Flags(), c.Depth, c.HeapSize/bof.BlockSize)
}

func (c cpu) Register(index int8) uint64 {
	if index <= bofSP {
		return c.R[index+1]
	}
	return c.Registers(nil)[index]
}

func (c cpu) operand(in *bof.Instruction, i int, next uint64) machine.Operand {
	if i >= len(in.Kinds) {
		return machine.Operand{}
	}
	o := in.Operands[i]
	index, value := int8(machine.NoRegister), o.Value
	if o.Reg == bof.PC {
		value += next
	} else if o.Reg != 0 {
		index = int8(o.Reg - 1)
		value += c.R[o.Reg]
	}
	switch {
	case in.Kinds[i] == bof.Memory:
		return machine.Memory(index, int32(o.Value), value, bof.WordSize)
	case index == machine.NoRegister:
		return machine.Number(value)
	}
	return machine.Register(index, value)
}

var bofActions = [...]machine.Action{
	bof.ADD: machine.Add, bof.INC: machine.Add, bof.SUB: machine.Subtract, bof.DEC: machine.Subtract, bof.MUL: machine.Multiply, bof.DIV: machine.Divide, bof.MOD: machine.Divide,
	bof.AND: machine.And, bof.OR: machine.Or, bof.SHL: machine.ShiftLeft, bof.SHR: machine.ShiftRight,
}

func (c cpu) Decode(addr uint64, in *machine.Instruction) {
	var own bof.Instruction
	if in.Reset(addr); addr >= c.ProgramEnd || own.Decode(c.Code()[addr:], c.Image.Revision) != nil {
		in.Stops = true
		return
	}
	in.Next += own.Size
	first, second := c.operand(&own, 0, in.Next), c.operand(&own, 1, in.Next)
	top := func(offset int32, size uint8) machine.Operand {
		return machine.Memory(bofSP, offset, c.R[bof.SP]+uint64(offset), size)
	}
	const word, all = bof.WordSize, bof.NumGeneral * bof.WordSize
	switch own.Op {
	case bof.NOP, bof.HLT:
		in.Stops = own.Op == bof.HLT
	case bof.MOV:
		in.Action, in.To, in.X = machine.Move, first, second
	case bof.CMP:
		in.Action, in.X, in.Y, in.SetsFlags = machine.Subtract, first, second, true
	case bof.JMP:
		if in.Action, in.X, in.Stops = machine.Jump, first, own.Cond == bof.Always; !in.Stops {
			in.Y = machine.Register(bofFlags, 0)
		}
	case bof.CALL:
		in.Action, in.To, in.X = machine.Call, top(-word, word), first
	case bof.RET:
		// Outside any call it ends a section, and leaves the stack alone.
		if in.Stops = true; c.Depth > 0 {
			in.Action, in.X = machine.Return, top(0, word)
		}
	case bof.PUSH:
		in.Action, in.To, in.X = machine.Push, top(-word, word), first
	case bof.PUSHF:
		in.Action, in.To, in.X = machine.Push, top(-word, word), machine.Register(bofFlags, c.Flags())
	case bof.PUSHA:
		in.Action, in.To = machine.PushAll, top(-all, all)
	case bof.POP:
		in.Action, in.To, in.X = machine.Pop, first, top(0, word)
	case bof.POPF:
		in.Action, in.To, in.X = machine.Pop, machine.Register(bofFlags, 0), top(0, word)
	case bof.POPA:
		in.Action, in.X = machine.PopAll, top(0, all)
	case bof.SYSCALL:
		c.service(first.Value, in)
	case bof.INC, bof.DEC:
		in.Action, in.To, in.X, in.Y = bofActions[own.Op], first, first, machine.Number(1)
	default:
		in.Action, in.To, in.X, in.Y = bofActions[own.Op], first, first, second
	}
	switch in.To.Place {
	case machine.InMemory:
		in.Writes = in.To.Span()
	case machine.Constant:
		// It writes the program counter.
		in.To, in.Stops = machine.Operand{}, true
		if in.Action == machine.Move {
			in.Action = machine.Jump
		}
	}
}

func (c cpu) service(number uint64, in *machine.Instruction) {
	in.Action = machine.Service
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
