// Package blackbox is the reference interpreter for Blackbox.
package blackbox

import "github.com/vm2go/vm2go/runtime/blackbox"

// Step executes one instruction.
func Step(m *blackbox.Machine) {
	code := m.Image.Bytes
	switch {
	case m.PC == uint64(len(code)):
		m.Halt()
		return
	case m.PC > uint64(len(code)):
		m.Lost("past the end of the file")
		return
	case !m.Tick():
		return
	}
	c := cpu{Machine: m}
	if err := c.in.Decode(code[m.PC:], m.Image.Revision); err != nil {
		m.Faultf("%v", err)
		return
	}
	c.next = m.PC + c.in.Size
	if c.execute(); !m.Ended() {
		m.Jump(m.PC, c.next)
	}
}

// A cpu is a machine in the middle of one instruction.
type cpu struct {
	*blackbox.Machine
	in   blackbox.Instruction
	next uint64
}

// operand returns the value of a register or a number.
func (c *cpu) operand(i int) int64 {
	if i >= len(c.in.Kinds) || c.in.Kinds[i] != blackbox.Register {
		return int64(c.in.Operands[i])
	}
	value := c.R[c.in.Operands[i]]
	if c.Image.Revision < 3 {
		return int64(int32(value))
	}
	return int64(value)
}

func (c *cpu) set(register uint64, value int64) {
	if c.Image.Revision < 3 {
		value = int64(uint32(value))
	}
	c.R[register] = uint64(value)
}

func (c *cpu) execute() {
	a, b, first := c.operand(0), c.operand(1), c.in.Operands[0]
	switch c.in.Op {
	case blackbox.HALT:
		c.Halt()
	case blackbox.MOV:
		c.set(first, b)
	case blackbox.LOADSTR:
		c.set(c.in.Operands[1], a)
	case blackbox.ADD:
		c.set(first, a+b)
	case blackbox.SUB:
		c.set(first, a-b)
	case blackbox.MUL:
		c.set(first, a*b)
	case blackbox.DIV:
		if b == 0 {
			c.Faultf("division by zero")
			return
		}
		c.set(first, a/b)
	case blackbox.INC:
		c.set(first, a+1)
	case blackbox.DEC:
		c.set(first, a-1)
	case blackbox.CMP:
		c.compare(a, b)
	case blackbox.JMP:
		c.next = uint64(a)
	case blackbox.JZ, blackbox.JNZ:
		if (a == 0) == (c.in.Op == blackbox.JZ) {
			c.next = uint64(b)
		}
	case blackbox.PUSH, blackbox.POP, blackbox.LOAD, blackbox.STORE,
		blackbox.ALLOC, blackbox.GROW, blackbox.RESIZE, blackbox.FREE:
		c.useStack(uint64(a), uint64(b))
	default:
		c.useHost(uint64(a), uint64(b))
	}
}

func (c *cpu) compare(a, b int64) {
	greater := b > a
	if c.Image.Original {
		greater = int32(b-a) > 0
	}
	flag := &c.R[blackbox.FlagRegister(c.Image.Revision, c.Image.Original)]
	if *flag = 0; greater {
		*flag = 1
	}
}

func (c *cpu) useStack(a, b uint64) {
	switch op := c.in.Op; {
	case op == blackbox.PUSH:
		if c.SP < c.Capacity || c.Extend() {
			c.Slots()[c.SP] = a
			c.SP++
		}
	case op == blackbox.POP && c.SP == 0:
		c.Faultf("stack underflow")
	case op == blackbox.POP:
		c.SP--
		c.set(c.in.Operands[0], int64(c.Slots()[c.SP]))
	case (op == blackbox.LOAD || op == blackbox.STORE) && !c.CheckIndex(b):
	case op == blackbox.LOAD:
		c.set(c.in.Operands[0], int64(c.Slots()[b]))
	case op == blackbox.STORE:
		c.Slots()[b] = a
	case op == blackbox.ALLOC:
		c.Alloc(a)
	case op == blackbox.GROW:
		c.Grow(a)
	case op == blackbox.RESIZE:
		c.Resize(a)
	case op == blackbox.FREE:
		c.Free(a)
	}
	c.SP = min(c.SP, c.Capacity)
}

func (c *cpu) useHost(a, b uint64) {
	switch c.in.Op {
	case blackbox.WRITE:
		if a == 1 {
			c.PrintText(c.in.Text)
		} else {
			c.PrintError(c.in.Text)
		}
	case blackbox.NEWLINE:
		c.PrintByte('\n')
	case blackbox.PRINT:
		c.PrintByte(uint8(a))
	case blackbox.PRINTREG:
		c.PrintInt(a)
	case blackbox.PRINTSTR:
		c.PrintString(a)
	case blackbox.PRINTSTACKSIZE:
		c.PrintInt(c.Capacity)
	case blackbox.FOPEN:
		c.OpenFile(uint8(a), uint8(b), c.in.Text)
	case blackbox.FCLOSE:
		c.CloseFile(uint8(a))
	case blackbox.FREAD:
		if value, ok := c.ReadFile(uint8(a)); ok {
			c.set(c.in.Operands[1], int64(value))
		}
	case blackbox.FWRITE:
		c.WriteFile(uint8(a), b)
	case blackbox.FSEEK:
		c.SeekFile(uint8(a), b)
	}
}
