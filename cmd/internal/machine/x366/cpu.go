package x366

import (
	"slices"

	"github.com/vm2go/vm2go/cmd/internal/machine"
	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/x366"
)

type cpu struct{ *x366.Machine }

// x366Flags is the index of ZF, which stands for all three flags.
const x366Flags = x366.NumRegisters

func (c cpu) Traits() machine.Traits {
	return machine.Traits{
		Registers: append(slices.Clone(x366.RegisterNames), "ZF", "SF", "OF"),
		SP:        x366.SP, Flags: x366Flags, FramePointer: x366.BP,
		WordCells: 2, WordBits: 16, CellBytes: 1, BigEndian: true,
		Stack: engine.Span{End: uint64(c.MemorySize)}, Code: x366.CodeStart, Data: uint64(len(c.Image.Bytes)),
	}
}

func (c cpu) Registers(values []uint64) []uint64 {
	for _, value := range c.R {
		values = append(values, uint64(value))
	}
	return append(values, uint64(engine.Bit(c.ZF())), uint64(engine.Bit(c.SF())), uint64(engine.Bit(c.OF())))
}

func (c cpu) Register(index int8) uint64 {
	if index < x366.NumRegisters {
		return uint64(c.R[index])
	}
	return c.Registers(nil)[index]
}

func (c cpu) register(code uint8) machine.Operand {
	return machine.Register(int8(code), uint64(c.R[code]))
}

func (c cpu) operand(in *x366.Instruction, i int) machine.Operand {
	o := &in.Operands[i]
	switch o.Kind {
	case 0:
		return machine.Operand{}
	case x366.Register, x366.ByteRegister:
		return c.register(o.Reg)
	case x366.Absolute:
		return machine.Memory(machine.NoRegister, 0, uint64(o.Value), uint8(in.AccessSize()))
	case x366.Indirect, x366.Relative:
		return machine.Memory(int8(o.Reg), int32(int16(o.Value)), uint64(c.R[o.Reg]+o.Value), uint8(in.AccessSize()))
	case x366.Indexed:
		indexed := machine.Memory(int8(o.Reg), 0, uint64(c.R[o.Reg]+c.R[o.Index]), uint8(in.AccessSize()))
		indexed.Index = int8(o.Index)
		return indexed
	}
	return machine.Number(uint64(o.Value))
}

var x366Actions = [...]machine.Action{
	x366.ADD: machine.Add, x366.INC: machine.Add, x366.SUB: machine.Subtract, x366.DEC: machine.Subtract, x366.CMP: machine.Subtract, x366.NEG: machine.Subtract,
	x366.AND: machine.And, x366.TEST: machine.And, x366.OR: machine.Or, x366.XOR: machine.Xor, x366.NOT: machine.Xor,
	x366.SHL: machine.ShiftLeft, x366.SHR: machine.ShiftRight, x366.MUL: machine.Multiply, x366.DIV: machine.Divide,
}

func (c cpu) Decode(addr uint64, in *machine.Instruction) {
	var own x366.Instruction
	if in.Reset(addr); own.Decode(c.From(uint16(addr))) != nil {
		in.Stops = true
		return
	}
	in.Next += uint64(own.Size)
	first, second := c.operand(&own, 0), c.operand(&own, 1)
	top := func(offset int16) machine.Operand {
		return machine.Memory(x366.SP, int32(offset), uint64(c.R[x366.SP]+uint16(offset)), 2)
	}
	switch own.Op {
	case x366.NOP, x366.HLT:
		in.Stops = own.Op == x366.HLT
	case x366.MOV:
		in.Action, in.To, in.X = machine.Move, first, second
	case x366.LEA:
		in.Action, in.To, in.X, in.Y = machine.Add, first, c.register(uint8(second.Register)), machine.Number(uint64(uint16(second.Offset)))
		if second.Index != machine.NoRegister {
			in.Y = c.register(uint8(second.Index))
		}
	case x366.SET:
		in.Action, in.To, in.X = machine.Test, first, machine.Register(x366Flags, 0)
	case x366.JMP:
		if in.Action, in.X, in.Stops = machine.Jump, first, own.Cond == x366.Always; !in.Stops {
			in.Y = machine.Register(x366Flags, 0)
		}
	case x366.LOOP:
		in.Action, in.X, in.Y = machine.Jump, first, c.register(x366.CX)
	case x366.PUSH:
		in.Action, in.To, in.X = machine.Push, top(-2), first
	case x366.POP:
		in.Action, in.To, in.X = machine.Pop, first, top(0)
	case x366.CALL:
		in.Action, in.To, in.X = machine.Call, top(-2), first
	case x366.RET:
		in.Action, in.X, in.Stops = machine.Return, top(0), true
	case x366.SYSCALL:
		c.service(first.Value, in)
	default:
		c.calculation(own.Op, first, second, in)
	}
	if in.To.Place == machine.InMemory {
		in.Writes = in.To.Span()
	}
}

func (c cpu) calculation(op x366.Op, first, second machine.Operand, in *machine.Instruction) {
	in.Action, in.To, in.X, in.Y = x366Actions[op], first, first, second
	in.SetsFlags = true
	switch op {
	case x366.INC, x366.DEC:
		in.Y = machine.Number(1)
	case x366.NOT:
		in.Y = machine.Number(0xFFFF)
	case x366.NEG:
		in.X, in.Y = machine.Number(0), first
	case x366.SHL, x366.SHR:
		in.Y.Value &= 15
	case x366.CMP, x366.TEST:
		in.To = machine.Operand{}
	case x366.MUL:
		in.To, in.X, in.Y = c.register(x366.AX), c.register(x366.AX), first
	case x366.DIV:
		in.To, in.X, in.Y = c.register(x366.AX), c.register(x366.AX), first
		in.Results = 1 << x366.DX
	}
}

// x366Arguments gives the number of registers, from AX, that each syscall takes.
var x366Arguments = [256]uint8{
	x366.SysPrintChar: 1, x366.SysPrintString: 1, x366.SysPrintInt: 1, x366.SysReadString: 2, x366.SysAtoi: 1, x366.SysSbrk: 1,
	x366.SysSetColor: 1, x366.SysDrawPixel: 2, x366.SysDrawLine: 4, x366.SysDrawRect: 4, x366.SysDrawCircle: 3, x366.SysDrawText: 3,
	x366.SysSleep: 1, x366.SysReadFile: 3, x366.SysMalloc: 1, x366.SysFree: 1,
}

func (c cpu) service(number uint64, in *machine.Instruction) {
	const ax, bx, hp = 1 << x366.AX, 1 << x366.BX, 1 << x366.HP
	in.Action = machine.Service
	in.Arguments = 1<<x366Arguments[number] - 1
	in.TextLength = x366.VideoEnd
	switch number {
	case x366.SysExit:
		in.Stops = true
	case x366.SysPrintChar, x366.SysSetColor:
		in.LowByte = true
	case x366.SysPrintString:
		in.Text = x366.AX
	case x366.SysAtoi:
		in.Text, in.Digits, in.Results = x366.AX, true, ax|bx
	case x366.SysReadChar, x366.SysReadInt:
		in.External, in.Results = true, ax
	case x366.SysReadString:
		in.External, in.Results, in.Buffer = true, ax, x366.AX
	case x366.SysReadFile:
		in.External, in.Results, in.Text, in.Buffer = true, ax, x366.AX, x366.BX
	case x366.SysSbrk:
		in.Action, in.X, in.Results = machine.Break, c.register(x366.AX), ax|hp
	case x366.SysMalloc:
		in.Action, in.To, in.X, in.Results = machine.Allocate, c.register(x366.AX), c.register(x366.AX), hp
	case x366.SysFree:
		in.Action, in.X = machine.Free, c.register(x366.AX)
	case x366.SysDrawText:
		in.Text, in.Draws = x366.CX, true
	case x366.SysDrawPixel, x366.SysDrawLine, x366.SysDrawRect, x366.SysDrawCircle, x366.SysClearScreen:
		in.Draws = true
	}
	if in.Draws {
		in.Writes = engine.Span{Start: x366.VideoStart, End: x366.VideoEnd}
	} else if in.Buffer != machine.NoRegister {
		in.Writes = engine.Span{Start: min(c.Register(in.Buffer), x366.VideoEnd), End: x366.VideoEnd}
	}
}
