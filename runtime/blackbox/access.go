package blackbox

import (
	"slices"
	"strconv"
	"strings"

	"github.com/vm2go/vm2go/runtime/engine"
)

// general returns the register with a name such as R01 or r1, or nil.
func (m *Machine) general(name string) *uint64 {
	digits, marked := strings.CutPrefix(strings.ToUpper(name), "R")
	number, err := strconv.ParseUint(digits, 10, 8)
	if !marked || err != nil || int(number) >= NumRegisters(m.Image.Revision) {
		return nil
	}
	return &m.R[number]
}

// Register implements [engine.Accessible].
func (m *Machine) Register(name string) (uint64, bool) {
	if r := m.general(name); r != nil {
		return *r, true
	}
	return engine.Find(m.Registers(), name)
}

// SetRegister implements [engine.Accessible]. The capacity cannot be set, nor SP beyond it.
func (m *Machine) SetRegister(name string, value uint64) bool {
	switch r := m.general(name); {
	case r != nil && m.Image.Revision < 3:
		*r = uint64(uint32(value))
	case r != nil:
		*r = value
	case strings.EqualFold(name, "SP") && value <= m.Capacity:
		m.SP = value
	default:
		return false
	}
	return true
}

// eachByte visits the stack's bytes that p lies over. Slot n is the eight bytes at 8n, lowest first.
func (m *Machine) eachByte(p []byte, offset int64, visit func(b *byte, slot *uint64, shift uint64)) (int, error) {
	n := 0
	for at := uint64(offset); n < len(p) && at/slotSize < m.Capacity; at++ {
		visit(&p[n], &m.slots[at/slotSize], at%slotSize*8)
		n++
	}
	return engine.Copied(p, n)
}

// ReadAt implements [io.ReaderAt].
func (m *Machine) ReadAt(p []byte, offset int64) (int, error) {
	return m.eachByte(p, offset, func(b *byte, slot *uint64, shift uint64) { *b = byte(*slot >> shift) })
}

// WriteAt implements [io.WriterAt].
func (m *Machine) WriteAt(p []byte, offset int64) (int, error) {
	return m.eachByte(p, offset, func(b *byte, slot *uint64, shift uint64) { *slot = *slot&^(0xFF<<shift) | uint64(*b)<<shift })
}

// Convention implements [engine.Accessible].
func (m *Machine) Convention() (c engine.Convention) {
	for number := range NumRegisters(m.Image.Revision) {
		c.Registers = append(c.Registers, RegisterName(number))
	}
	c.Arguments = slices.Clone(c.Registers[1:])
	c.Registers = append(c.Registers, "SP", "CAPACITY")
	c.CellBytes = slotSize
	return c
}

// FlagBits implements [engine.Accessible]. CMP sets a register instead.
func (m *Machine) FlagBits() []engine.Register { return nil }

// Checkpoint implements [engine.Accessible].
func (m *Machine) Checkpoint() (restore func()) {
	core, registers, sp, capacity := m.Core, m.R, m.SP, m.Capacity
	return func() {
		m.Core, m.R, m.SP = core, registers, sp
		m.Resize(capacity) // It has had that many slots before.
	}
}
