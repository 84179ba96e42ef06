package blackbox

import (
	"slices"
	"strconv"
	"strings"

	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/memory"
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

// slotAt returns nil where there is no slot. Slot n is the eight bytes at 8n, lowest first.
func (m *Machine) slotAt(index uint64) *uint64 {
	if index >= m.Capacity {
		return nil
	}
	return &m.slots[index]
}

// ReadAt implements [io.ReaderAt].
func (m *Machine) ReadAt(p []byte, offset int64) (int, error) {
	return engine.Copied(p, memory.ReadSlots(p, offset, m.slotAt))
}

// WriteAt implements [io.WriterAt].
func (m *Machine) WriteAt(p []byte, offset int64) (int, error) {
	return engine.Copied(p, memory.WriteSlots(p, offset, m.slotAt))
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
