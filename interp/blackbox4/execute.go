package blackbox4

import "github.com/vm2go/vm2go/runtime/blackbox4"

// execute attempts an instruction whose operands have been located.
func (c *cpu) execute() bool {
	a, b, to := c.values[0], c.values[1], c.places[0]
	switch op := c.in.Op; op {
	case blackbox4.MOV:
		*to = b
	case blackbox4.ADD:
		*to = a + b
	case blackbox4.SUB:
		*to = a - b
	case blackbox4.MUL:
		*to = a * b
	case blackbox4.DIV, blackbox4.MOD:
		if b == 0 {
			return c.Raise(blackbox4.DivisionByZero, blackbox4.ByZero)
		}
		*to = uint64(int64(a) / int64(b))
		if op == blackbox4.MOD {
			*to = uint64(int64(a) % int64(b))
		}
	case blackbox4.INC:
		*to = a + 1
	case blackbox4.DEC:
		*to = a - 1
	case blackbox4.NOT:
		*to = ^a
	case blackbox4.AND:
		*to = a & b
	case blackbox4.OR:
		*to = a | b
	case blackbox4.XOR:
		*to = a ^ b
	case blackbox4.SHL:
		*to = c.ShiftLeft(a, b)
	case blackbox4.SHR:
		*to = c.ShiftRight(a, b)
	case blackbox4.CMP:
		c.Left, c.Right = a, b
	case blackbox4.JMP, blackbox4.JE, blackbox4.JNE, blackbox4.JL, blackbox4.JGE, blackbox4.JB, blackbox4.JAE:
		return !c.taken() || c.jump(a)
	case blackbox4.CALL:
		returnTo := c.next
		return c.jump(a) && c.Enter(returnTo, b)
	case blackbox4.RET:
		if c.Depth == 0 {
			return c.invalid(blackbox4.NoCall)
		}
		c.next = c.Leave()
	case blackbox4.LOADREF, blackbox4.STOREREF:
		return c.reference(a, b)
	case blackbox4.PUSH, blackbox4.POP, blackbox4.ALLOC, blackbox4.GROW, blackbox4.RESIZE, blackbox4.FREE, blackbox4.SETPERM:
		return c.useHeap(a, b)
	case blackbox4.NOP, blackbox4.BREAK:
	default:
		return c.trap(a, b)
	}
	return true
}

func (c *cpu) taken() bool {
	switch op := c.in.Op; op {
	case blackbox4.JE, blackbox4.JNE:
		return (c.Left == c.Right) == (op == blackbox4.JE)
	case blackbox4.JL, blackbox4.JGE:
		return (int64(c.Left) < int64(c.Right)) == (op == blackbox4.JL)
	case blackbox4.JB, blackbox4.JAE:
		return (c.Left < c.Right) == (op == blackbox4.JB)
	}
	return true
}

func (c *cpu) jump(target uint64) bool {
	if target >= uint64(len(c.Image.Bytes)) {
		return c.invalid(blackbox4.BadTarget)
	}
	c.next = target
	return true
}

func (c *cpu) reference(a, b uint64) bool {
	index := a
	if c.in.Op == blackbox4.LOADREF {
		index = b
	}
	switch number, ok := c.Referenced(index); {
	case !ok:
		return c.invalid(blackbox4.BadReference)
	case c.in.Op == blackbox4.LOADREF:
		*c.places[0] = *c.FrameSlot(number)
	default:
		*c.FrameSlot(number) = b
	}
	return true
}

func (c *cpu) useHeap(a, b uint64) bool {
	switch op := c.in.Op; {
	case op == blackbox4.PUSH:
		if !c.Hold(c.Size + 1) {
			return false
		}
		c.Size++
		c.Heap()[c.Size-1] = a
	case op == blackbox4.POP && c.Size == 0:
		return c.invalid(blackbox4.EmptyHeap)
	case op == blackbox4.POP:
		c.Popping(c.Size)
		*c.places[0] = c.Heap()[c.Size-1]
		c.Size--
	case op == blackbox4.SETPERM:
		c.SetPermissions(c.Size, a, b, c.in.Granted())
	case op == blackbox4.FREE && a > c.Size:
		return c.outside(blackbox4.OutsideHeap, a, c.Size)
	case op == blackbox4.FREE:
		return c.resize(c.Size - a)
	case op == blackbox4.GROW && a > 0:
		return c.resize(c.Size + a)
	case op == blackbox4.RESIZE, op == blackbox4.ALLOC && a > c.Size:
		return c.resize(a)
	}
	return true
}

func (c *cpu) resize(size uint64) bool {
	if !c.Resize(c.Size, size) {
		return false
	}
	c.Size = size
	return true
}
