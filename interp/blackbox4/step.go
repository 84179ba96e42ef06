// Package blackbox4 is the reference interpreter for revision 4 of Blackbox.
package blackbox4

import (
	"fmt"
	"strings"

	"github.com/vm2go/vm2go/runtime/blackbox4"
)

// Step executes one instruction.
func Step(m *blackbox4.Machine) {
	code := m.Image.Bytes
	if m.PC >= uint64(len(code)) {
		m.Halt()
		return
	}
	if !m.Tick() {
		return
	}
	c := cpu{Machine: m}
	err := c.in.Decode(code[m.PC:])
	c.next = m.PC + c.in.Size
	if !c.attempt(err) && !m.Ended() {
		returnTo := c.next
		if m.Image.Original || err != nil {
			returnTo = m.PC + c.read
		}
		c.next, _ = m.Deliver(returnTo)
	}
	if !m.Ended() {
		m.Jump(m.PC, c.next)
	}
}

// A cpu is a machine in the middle of one instruction.
type cpu struct {
	*blackbox4.Machine
	in   blackbox4.Instruction
	next uint64
	// read is how many of the instruction's bytes the original would have read by now.
	read uint64
	// values holds the operands, and places where those are that can be written.
	values [6]uint64
	places [6]*uint64
}

func (c *cpu) invalid(cause string) bool { return c.Raise(blackbox4.Invalid, cause) }

// attempt checks what there is of the instruction, field by field, and then executes it.
func (c *cpu) attempt(undecoded error) bool {
	in := &c.in
	c.read = 1
	if in.Form != nil && (in.Privileged && !c.InMode(0) || in.Op == blackbox4.SYSCALL && !c.InMode(1)) {
		return false
	}
	for i := range in.Count {
		c.read = in.Operands[i].End
		if !c.locate(i) {
			return false
		}
	}
	if undecoded != nil {
		c.read = in.Size
		return c.invalid(undecoded.Error())
	}
	first := in.Operands[0].Value
	switch descriptor := strings.IndexByte(in.Fields, byte(blackbox4.Descriptor)); {
	case descriptor >= 0 && in.Operands[descriptor].Value >= blackbox4.NumRegisters:
		return c.invalid(blackbox4.BadDescriptor)
	case in.Op == blackbox4.WRITE && first != 1 && first != 2:
		return c.invalid(blackbox4.BadStream)
	}
	c.read = in.Size
	// Finding the second of two deep slots may have moved the first.
	if in.Count == 2 && in.Operands[0].Kind == blackbox4.Local {
		c.locate(0)
	}
	return c.execute()
}

// locate finds an operand's value and place, unless it faults.
func (c *cpu) locate(i int) bool {
	o := c.in.Operands[i]
	index := o.Value
	if o.UsesRegister() && index >= blackbox4.NumRegisters {
		return c.invalid(blackbox4.BadRegister)
	}
	if o.Kind == blackbox4.HeapAt || o.Kind == blackbox4.LocalAt {
		index = uint64(uint32(c.R[index]))
	}
	right := uint8(blackbox4.MayRead)
	if blackbox4.Field(c.in.Fields[i]) == blackbox4.Destination {
		right = blackbox4.MayWrite
	}
	var place *uint64
	switch o.Kind {
	case blackbox4.Register:
		place = &c.R[index]
	case blackbox4.Global:
		place = c.element(c.Globals(), index, blackbox4.BadGlobal)
	case blackbox4.String:
		place = c.element(c.Handles(), index, blackbox4.BadString)
	case blackbox4.Heap, blackbox4.HeapAt:
		if place = c.element(c.Heap(), index, blackbox4.OutsideHeap); place != nil && !c.Permits(index, right) {
			return false
		}
	case blackbox4.Local, blackbox4.LocalAt:
		if index >= c.FrameSize {
			return c.outside(blackbox4.OutsideFrame, index, c.FrameSize)
		}
		place = c.FrameSlot(c.Base() + index)
	default:
		c.values[i] = o.Value
		return true
	}
	if place != nil {
		c.places[i], c.values[i] = place, *place
	}
	return place != nil
}

func (c *cpu) element(slots []uint64, index uint64, cause string) *uint64 {
	if index >= uint64(len(slots)) {
		c.outside(cause, index, uint64(len(slots)))
		return nil
	}
	return &slots[index]
}

func (c *cpu) outside(cause string, index, count uint64) bool {
	return c.invalid(fmt.Sprintf("%s: it is number %d, and there are %d", cause, index, count))
}
