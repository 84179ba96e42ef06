package blackbox

import (
	"github.com/vm2go/vm2go/runtime/host"
	"github.com/vm2go/vm2go/runtime/memory"
)

// InitialCapacity is the stack's size in slots. Revision 1 never changes it.
const InitialCapacity = 16384

const slotSize = 8

// Slots returns the whole stack, from the bottom.
func (m *Machine) Slots() []uint64 { return m.slots[:m.Capacity] }

// Resize is the instruction RESIZE, except that it leaves SP to the caller.
func (m *Machine) Resize(capacity uint64) bool {
	if capacity > m.Capacity && !m.Check(m.Reserve(capacity*slotSize)) {
		return false
	}
	if capacity > uint64(len(m.slots)) {
		size := max(capacity, min(2*uint64(len(m.slots)), m.MaxMemory()/slotSize))
		if !memory.Available(size * slotSize) {
			size = capacity
		}
		// A small stack fits in what Go already holds, however little else there is.
		const small = 1 << 20
		if size*slotSize > small && !memory.Available(size*slotSize) {
			return m.Check(host.OutOfMemory(capacity * slotSize))
		}
		grown := make([]uint64, size)
		memory.EachUsedSlots(m.Slots(), func(at int, page []uint64) { copy(grown[at:], page) })
		m.slots = grown
	}
	if capacity < m.Capacity {
		memory.EachUsedSlots(m.Slots()[capacity:], func(_ int, page []uint64) { clear(page) })
	}
	m.Capacity = capacity
	return true
}

// Extend makes room for a push onto a full stack.
func (m *Machine) Extend() bool {
	if m.Image.Revision == 1 {
		return m.Faultf("stack overflow: all %d slots are in use", m.Capacity)
	}
	return m.Grow(max(m.Capacity/2, 1))
}

// Grow is the instruction GROW.
func (m *Machine) Grow(slots uint64) bool { return m.Resize(m.Capacity + slots) }

// Alloc is the instruction ALLOC. Revision 2 counts bytes, and revision 3 slots.
func (m *Machine) Alloc(count uint64) bool {
	if m.Image.Revision == 2 {
		count = (count + slotSize - 1) / slotSize
	}
	return m.Resize(max(m.Capacity, count))
}

// Free is the instruction FREE, except that it leaves SP to the caller.
func (m *Machine) Free(slots uint64) bool {
	if slots > m.Capacity {
		return m.Faultf("FREE of %d slots, but the capacity is %d", slots, m.Capacity)
	}
	return m.Resize(m.Capacity - slots)
}

// CheckIndex faults unless LOAD and STORE can reach a slot.
func (m *Machine) CheckIndex(index uint64) bool {
	return index < m.Capacity || m.Faultf("stack index %d is out of bounds: the capacity is %d", index, m.Capacity)
}
