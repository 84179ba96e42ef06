// Package x366 is the reference interpreter for X366.
package x366

import "github.com/vm2go/vm2go/runtime/x366"

// Step executes one instruction.
func Step(m *x366.Machine) {
	code := m.From(uint16(m.PC))
	if len(code) == 0 {
		m.Lost("outside memory")
		return
	}
	if !m.Tick() {
		return
	}
	c := cpu{Machine: m}
	if err := c.in.Decode(code); err != nil {
		m.Faultf("%v", err)
		return
	}
	c.next = uint16(m.PC) + c.in.Size
	c.execute()
	switch {
	case m.Ended():
	case !c.jumped && c.next == m.CodeEnd:
		m.RanOffEnd()
	default:
		m.Jump(m.PC, uint64(c.next))
	}
}

// A cpu is a machine in the middle of one instruction.
type cpu struct {
	*x366.Machine
	in     x366.Instruction
	next   uint16
	jumped bool
}

func (c *cpu) execute() {
	first, second := &c.in.Operands[0], &c.in.Operands[1]
	switch c.in.Op {
	case x366.NOP:
	case x366.HLT:
		c.Halt()
	case x366.MOV:
		if value, ok := c.read(second); ok {
			c.write(first, value)
		}
	case x366.LEA:
		c.write(first, c.address(second))
	case x366.SET:
		c.R[first.Reg] = 0
		if c.holds(c.in.Cond) {
			c.R[first.Reg] = 1
		}
	case x366.JMP:
		if c.holds(c.in.Cond) {
			c.jump(first.Value)
		}
	case x366.LOOP:
		if c.R[x366.CX]--; c.R[x366.CX] != 0 {
			c.jump(first.Value)
		}
	case x366.PUSH:
		value := c.R[first.Reg]
		if first.Reg == x366.SP {
			value -= 2
		}
		c.push(value)
	case x366.POP:
		if value, ok := c.Load(c.R[x366.SP], 2); ok {
			c.R[first.Reg] = value
			c.R[x366.SP] += 2
		}
	case x366.CALL:
		c.push(c.next)
		c.jump(first.Value)
	case x366.RET:
		if target, ok := c.ReturnAddress(c.R[x366.SP]); ok {
			c.R[x366.SP] += 2
			c.jump(target)
		}
	case x366.SYSCALL:
		c.syscall(first.Value)
	default:
		a, okA := c.read(first)
		b, okB := c.read(second)
		if okA && okB {
			c.calculate(a, b)
		}
	}
}

// calculate executes the instructions that set flags.
func (c *cpu) calculate(a, b uint16) {
	wide := func(v uint16) int32 { return int32(int16(v)) }
	var exact int32
	switch c.in.Op {
	case x366.ADD:
		exact = wide(a) + wide(b)
	case x366.SUB, x366.CMP:
		exact = wide(a) - wide(b)
	case x366.INC:
		exact = wide(a) + 1
	case x366.DEC:
		exact = wide(a) - 1
	case x366.NEG:
		exact = -wide(a)
	case x366.AND, x366.TEST:
		exact = wide(a & b)
	case x366.OR:
		exact = wide(a | b)
	case x366.XOR:
		exact = wide(a ^ b)
	case x366.NOT:
		exact = wide(^a)
	case x366.SHL:
		exact = wide(a << (b & 15))
	case x366.SHR:
		exact = wide(a >> (b & 15))
	case x366.MUL:
		exact = wide(c.R[x366.AX] * a)
	case x366.DIV:
		if a == 0 {
			c.Faultf("division by zero")
			return
		}
		exact = wide(c.R[x366.AX] / a)
		c.R[x366.DX] = c.R[x366.AX] % a
	}

	result := uint16(exact)
	if c.Image.Original {
		exact = wide(result)
	}
	c.Flags = uint32(exact)
	switch c.in.Op {
	case x366.CMP, x366.TEST:
	case x366.MUL, x366.DIV:
		c.R[x366.AX] = result
	default:
		c.write(&c.in.Operands[0], result)
	}
}

func (c *cpu) holds(cond x366.Cond) bool {
	less := c.SF() != c.OF()
	switch cond {
	case x366.Equal:
		return c.ZF()
	case x366.NotEqual:
		return !c.ZF()
	case x366.Less:
		return less
	case x366.Greater:
		return !less && !c.ZF()
	case x366.LessEqual:
		return less || c.ZF()
	case x366.GreaterEqual:
		return !less
	}
	return true
}

func (c *cpu) jump(target uint16) { c.next, c.jumped = target, true }

func (c *cpu) push(value uint16) {
	if c.Store(c.R[x366.SP]-2, 2, value) {
		c.R[x366.SP] -= 2
	}
}

func (c *cpu) address(o *x366.Operand) uint16 {
	switch o.Kind {
	case x366.Absolute:
		return o.Value
	case x366.Indexed:
		return c.R[o.Reg] + c.R[o.Index]
	}
	return c.R[o.Reg] + o.Value
}

func (c *cpu) read(o *x366.Operand) (value uint16, ok bool) {
	switch {
	case o.Kind.InMemory():
		return c.Load(c.address(o), c.in.AccessSize())
	case o.Kind == x366.Register, o.Kind == x366.ByteRegister:
		return c.R[o.Reg], true
	}
	return o.Value, true
}

func (c *cpu) write(o *x366.Operand, value uint16) {
	if o.Kind.InMemory() {
		c.Store(c.address(o), c.in.AccessSize(), value)
	} else {
		c.R[o.Reg] = value
	}
}
