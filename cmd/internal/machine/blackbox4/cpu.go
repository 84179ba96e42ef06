package blackbox4

import (
	"fmt"

	"github.com/vm2go/vm2go/cmd/internal/machine"
	"github.com/vm2go/vm2go/runtime/blackbox4"
	"github.com/vm2go/vm2go/runtime/engine"
)

// A cpu only describes what instructions do to memory, calls and files: no register can hold an address.
type cpu struct{ *blackbox4.Machine }

func (c cpu) Traits() machine.Traits {
	return machine.Traits{
		Registers: blackbox4.RegisterNames,
		SP:        blackbox4.NumRegisters, Flags: machine.NoRegister, FramePointer: machine.NoRegister,
		WordCells: 1, WordBits: 64, CellBytes: 8,
		Code: blackbox4.GlobalsAt, Data: blackbox4.GlobalsAt + uint64(len(c.Globals())),
		HiddenCalls: true, Frames: blackbox4.FramesAt,
		Name: c.name,
	}
}

func (c cpu) name(addr uint64) string {
	switch slot := addr - blackbox4.FramesAt - c.Base(); {
	case addr < blackbox4.GlobalsAt:
		return fmt.Sprint("&", addr)
	case addr < blackbox4.FramesAt:
		return fmt.Sprint("global ", addr-blackbox4.GlobalsAt)
	case slot < c.FrameSize:
		return fmt.Sprint("VAR ", slot)
	}
	return fmt.Sprint("frame slot ", addr-blackbox4.FramesAt)
}

func (c cpu) Registers(values []uint64) []uint64 {
	for i := range blackbox4.RegisterNames {
		values = append(values, c.RegisterAt(i))
	}
	return values
}

func (c cpu) Register(index int8) uint64 { return c.RegisterAt(int(index)) }

func slot(addr uint64) machine.Operand { return machine.Memory(machine.NoRegister, 0, addr, 1) }

func (c cpu) operand(o blackbox4.Operand) machine.Operand {
	index := o.Value
	if o.UsesRegister() && index >= blackbox4.NumRegisters {
		return machine.Operand{}
	}
	if o.Kind == blackbox4.HeapAt || o.Kind == blackbox4.LocalAt {
		index = uint64(uint32(c.R[index]))
	}
	switch o.Kind {
	case blackbox4.Register:
		return machine.Register(int8(index), c.R[index])
	case blackbox4.Global:
		return slot(blackbox4.GlobalsAt + index)
	case blackbox4.Heap, blackbox4.HeapAt:
		return slot(index)
	case blackbox4.Local, blackbox4.LocalAt:
		if index < c.FrameSize {
			return slot(blackbox4.FramesAt + c.Base() + index)
		}
		return machine.Operand{}
	}
	return machine.Number(index)
}

var actions = [256]machine.Action{
	blackbox4.ADD: machine.Add, blackbox4.INC: machine.Add, blackbox4.SUB: machine.Subtract, blackbox4.DEC: machine.Subtract,
	blackbox4.MUL: machine.Multiply, blackbox4.DIV: machine.Divide, blackbox4.MOD: machine.Divide,
	blackbox4.AND: machine.And, blackbox4.OR: machine.Or, blackbox4.XOR: machine.Xor, blackbox4.NOT: machine.Xor,
	blackbox4.SHL: machine.ShiftLeft, blackbox4.SHR: machine.ShiftRight,
}

func (c cpu) Decode(addr uint64, in *machine.Instruction) {
	var own blackbox4.Instruction
	in.Reset(addr)
	if addr >= uint64(len(c.Image.Bytes)) || own.Decode(c.Image.Bytes[addr:]) != nil {
		in.Stops = true
		return
	}
	in.Next += own.Size
	first, second := c.operand(own.Operands[0]), machine.Operand{}
	if own.Count > 1 {
		second = c.operand(own.Operands[1])
	}
	switch op := own.Op; {
	case op == blackbox4.MOV:
		in.Action, in.To, in.X = machine.Move, first, second
	case op == blackbox4.CMP:
		in.Action, in.X, in.Y = machine.Subtract, first, second
	case actions[op] != machine.Nothing:
		in.Action, in.To, in.X, in.Y = actions[op], first, first, second
	case op == blackbox4.PUSH:
		in.Action, in.To, in.X = machine.Push, slot(c.Size), first
	case op == blackbox4.POP:
		in.Action, in.To, in.X = machine.Pop, first, slot(c.Size-1)
	case op >= blackbox4.JMP && op <= blackbox4.JAE:
		in.Action, in.X, in.Stops = machine.Jump, first, op == blackbox4.JMP
	case op == blackbox4.CALL:
		top := blackbox4.FramesAt + c.Base() + c.FrameSize
		in.Action, in.X, in.Writes = machine.Call, first, engine.Span{Start: top, End: top + second.Value}
	case op == blackbox4.RET:
		in.Action, in.Stops = machine.Return, true
	case op == blackbox4.LOADREF, op == blackbox4.STOREREF:
		c.reference(op, first, second, in)
	default:
		c.service(op, first, second, in)
	}
	if in.To.Place == machine.InMemory {
		in.Writes = in.To.Span()
	}
}

func (c cpu) reference(op blackbox4.Op, first, second machine.Operand, in *machine.Instruction) {
	if number, ok := c.Referenced(second.Value); ok && op == blackbox4.LOADREF {
		in.Action, in.To, in.X = machine.Move, first, slot(blackbox4.FramesAt+number)
	} else if number, ok := c.Referenced(first.Value); ok && op == blackbox4.STOREREF {
		in.Action, in.To, in.X = machine.Move, slot(blackbox4.FramesAt+number), second
	}
}

func (c cpu) service(op blackbox4.Op, first, second machine.Operand, in *machine.Instruction) {
	shrinkTo := func(size uint64) {
		if size < c.Size {
			in.Action, in.Writes = machine.Shrink, engine.Span{Start: size, End: c.Size}
		}
	}
	switch op {
	case blackbox4.HLT, blackbox4.EXEC, blackbox4.SYSCALL, blackbox4.SYSRET, blackbox4.FAULTRET:
		in.Stops = true
	case blackbox4.FREE:
		shrinkTo(c.Size - first.Value)
	case blackbox4.RESIZE:
		shrinkTo(first.Value)
	case blackbox4.FOPEN:
		in.Action, in.X, in.External = machine.Service, second, true
	case blackbox4.FCLOSE:
		in.Action, in.X, in.External = machine.Close, first, true
	case blackbox4.FREAD, blackbox4.FWRITE, blackbox4.FSEEK:
		in.Action, in.X, in.External = machine.UseFile, first, true
	case blackbox4.READ, blackbox4.READSTR, blackbox4.READCHAR, blackbox4.GETKEY, blackbox4.RAND, blackbox4.GETARG, blackbox4.GETENV:
		in.Action, in.To, in.External = machine.Service, first, true
	case blackbox4.LOADSTR, blackbox4.GETARGC, blackbox4.GETMODE, blackbox4.GETFAULT:
		in.Action, in.To = machine.Move, first
	case blackbox4.PRINTREG, blackbox4.PRINTSTR, blackbox4.PRINTCHAR, blackbox4.EPRINTREG, blackbox4.EPRINTSTR, blackbox4.EPRINTCHAR:
		in.Action, in.Y = machine.Service, first
	case blackbox4.WRITE, blackbox4.PRINT, blackbox4.NEWLINE, blackbox4.CLRSCR, blackbox4.DUMPREGS, blackbox4.PRINTSTACKSIZE:
		in.Action = machine.Service
	}
}
