package blackbox

import (
	"github.com/vm2go/vm2go/cmd/internal/machine"
	"github.com/vm2go/vm2go/runtime/blackbox"
	"github.com/vm2go/vm2go/runtime/engine"
)

// A cpu only describes what instructions do to the stack and to files: no register can hold an address.
type cpu struct {
	*blackbox.Machine
	general int
}

func (c cpu) Traits() machine.Traits {
	t := machine.Traits{
		Registers: c.Convention().Registers,
		SP:        int8(c.general), Flags: machine.NoRegister, FramePointer: machine.NoRegister,
		WordCells: 1, WordBits: 64, CellBytes: 8,
	}
	if c.Image.Revision < 3 {
		t.WordBits = 32
	}
	return t
}

func (c cpu) Registers(values []uint64) []uint64 {
	return append(append(values, c.R[:c.general]...), c.SP, c.Capacity)
}

func (c cpu) Register(index int8) uint64 {
	switch int(index) - c.general {
	case 0:
		return c.SP
	case 1:
		return c.Capacity
	}
	return c.R[index]
}

func (c cpu) Decode(addr uint64, in *machine.Instruction) {
	var own blackbox.Instruction
	if in.Reset(addr); addr >= uint64(len(c.Image.Bytes)) || own.Decode(c.Image.Bytes[addr:], c.Image.Revision) != nil {
		in.Stops = true
		return
	}
	in.Next += own.Size
	first, second := own.Operands[0], own.Operands[1]
	slot := func(index uint64) machine.Operand { return machine.Memory(machine.NoRegister, 0, index, 1) }
	shrinkTo := func(capacity uint64) {
		if capacity < c.Capacity {
			in.Action, in.Writes = machine.Shrink, engine.Span{Start: capacity, End: c.Capacity}
		}
	}
	switch own.Op {
	case blackbox.HALT:
		in.Stops = true
	case blackbox.JMP:
		in.Action, in.X, in.Stops = machine.Jump, machine.Number(first), true
	case blackbox.JZ, blackbox.JNZ:
		in.Action, in.X = machine.Jump, machine.Number(second)
	case blackbox.PUSH:
		in.Action, in.To = machine.Push, slot(c.SP)
	case blackbox.POP:
		in.Action, in.X = machine.Pop, slot(c.SP-1)
	case blackbox.LOAD:
		in.Action, in.X = machine.Move, slot(second)
	case blackbox.STORE:
		in.Action, in.To = machine.Move, slot(second)
	case blackbox.FREE:
		shrinkTo(c.Capacity - first)
	case blackbox.RESIZE:
		shrinkTo(first)
	case blackbox.FOPEN:
		in.Action, in.X, in.External = machine.Service, machine.Number(second), true
	case blackbox.FCLOSE:
		in.Action, in.X, in.External = machine.Close, machine.Number(first), true
	case blackbox.FREAD, blackbox.FWRITE, blackbox.FSEEK:
		in.Action, in.X, in.External = machine.UseFile, machine.Number(first), true
	case blackbox.WRITE, blackbox.NEWLINE, blackbox.PRINT, blackbox.PRINTREG, blackbox.PRINTSTR, blackbox.PRINTSTACKSIZE:
		in.Action = machine.Service
	}
	if in.To.Place == machine.InMemory {
		in.Writes = in.To.Span()
	}
}
