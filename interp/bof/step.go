// Package bof is the reference interpreter for Boundless Fusion.
package bof

import "github.com/vm2go/vm2go/runtime/bof"

// Step executes one instruction.
func Step(m *bof.Machine) {
	switch {
	case m.PC == m.ProgramEnd:
		m.Halt()
		return
	case m.PC > m.ProgramEnd:
		m.Lost("beyond the end of the program")
		return
	case !m.Tick():
		return
	}
	c := cpu{Machine: m}
	if err := c.in.Decode(m.Code()[m.PC:], m.Image.Revision); err != nil {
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
	*bof.Machine
	in   bof.Instruction
	next uint64
}

// operand returns a register, a number, or the address of a memory operand.
func (c *cpu) operand(i int) uint64 {
	o := c.in.Operands[i]
	if o.Reg == bof.PC {
		return c.next + o.Value
	}
	return c.R[o.Reg] + o.Value // R[0] is always 0.
}

// set writes the first operand, a register.
func (c *cpu) set(value uint64) {
	if reg := c.in.Operands[0].Reg; reg == bof.PC {
		c.next = value
	} else {
		c.R[reg] = value
	}
}

func (c *cpu) execute() {
	a, b := c.operand(0), c.operand(1)
	switch c.in.Op {
	case bof.NOP:
	case bof.HLT:
		c.Halt()
	case bof.ADD:
		c.set(a + b)
	case bof.SUB:
		c.set(a - b)
	case bof.MUL:
		c.set(a * b)
	case bof.DIV, bof.MOD:
		c.divide(a, b)
	case bof.INC:
		c.set(a + 1)
	case bof.DEC:
		c.set(a - 1)
	case bof.AND:
		c.set(a & b)
	case bof.OR:
		c.set(a | b)
	case bof.SHL:
		c.set(a << (b & 63))
	case bof.SHR:
		c.set(a >> (b & 63))
	case bof.MOV:
		c.move(a, b)
	case bof.CMP:
		c.Compare(a, b)
	case bof.JMP:
		if c.holds(c.in.Cond) {
			c.next = a
		}
	case bof.SYSCALL:
		c.syscall(a)
	default:
		c.useStack(a)
	}
}

func (c *cpu) divide(a, b uint64) {
	switch {
	case b == 0:
		c.Faultf("division by zero")
	case c.in.Op == bof.DIV:
		c.set(a / b)
	default:
		c.set(a % b)
	}
}

func (c *cpu) move(a, b uint64) {
	switch {
	case c.in.Kinds[0] == bof.Memory:
		c.Store(a, b)
	case c.in.Kinds[1] != bof.Memory:
		c.set(b)
	default:
		if value, ok := c.Load(b); ok {
			c.set(value)
		}
	}
}

func (c *cpu) holds(cond bof.Cond) bool {
	flags := c.Flags()
	zero, less := flags&bof.FlagZero != 0, flags&bof.FlagNegative != 0
	if flags&bof.FlagOverflow != 0 && !c.Image.Original {
		less = !less
	}
	switch cond {
	case bof.Equal:
		return zero
	case bof.NotEqual:
		return !zero
	case bof.Greater:
		return !less && !zero
	case bof.GreaterEqual:
		return !less
	case bof.Less:
		return less
	case bof.LessEqual:
		return less || zero
	}
	return true
}

func (c *cpu) useStack(a uint64) {
	switch c.in.Op {
	case bof.CALL:
		if c.push(c.next) {
			c.Depth++
			c.next = a
		}
	case bof.RET:
		if c.Depth == 0 {
			c.next, _ = c.EndSection()
		} else if c.R[bof.SP] > c.StackEnd-bof.WordSize {
			c.Faultf("stack underflow: ret has nothing to return to, since its return address has been popped")
		} else if target, ok := c.pop(); ok {
			c.Depth--
			c.next = target
		}
	case bof.PUSH:
		c.push(a)
	case bof.POP:
		if value, ok := c.pop(); ok {
			c.set(value)
		}
	case bof.PUSHF:
		c.push(c.Flags())
	case bof.POPF:
		if value, ok := c.pop(); ok {
			c.SetFlags(value)
		}
	case bof.PUSHA:
		for reg := 1; reg <= bof.NumGeneral && c.push(c.R[reg]); reg++ {
		}
	case bof.POPA:
		for reg := bof.NumGeneral; reg >= 1; reg-- {
			value, ok := c.pop()
			if !ok {
				return
			}
			c.R[reg] = value
		}
	}
}

func (c *cpu) push(value uint64) bool {
	sp := c.R[bof.SP]
	if sp < c.StackStart+bof.WordSize {
		return c.Faultf("stack overflow")
	}
	if !c.Store(sp-bof.WordSize, value) {
		return false
	}
	c.R[bof.SP] -= bof.WordSize
	return true
}

func (c *cpu) pop() (uint64, bool) {
	if c.R[bof.SP] > c.StackEnd-bof.WordSize {
		return 0, c.Faultf("stack underflow")
	}
	value, ok := c.Load(c.R[bof.SP])
	if ok {
		c.R[bof.SP] += bof.WordSize
	}
	return value, ok
}

func (c *cpu) syscall(number uint64) {
	r := &c.R
	switch number {
	case bof.SysSetFrame:
		c.SetFrame(r[1])
	case bof.SysHeapInfo:
		r[1], r[2] = c.Heap, c.HeapSize/bof.BlockSize
	case bof.SysGrowHeap:
		c.GrowHeap(r[1])
	case bof.SysPrint:
		c.Print(r[1], r[2], r[3])
	case bof.SysDump:
		c.Dump(r[1], r[2], r[3], r[4], r[5], r[6], r[7], r[8], r[bof.SP], c.next, c.Flags())
	case bof.SysScreenInfo:
		c.OpenScreen()
		r[1], r[2], r[3] = c.Framebuffer, bof.ScreenWidth, bof.ScreenHeight
	default:
		c.Faultf("unknown syscall %d", number)
	}
}
