package blackbox4

import (
	"fmt"
	"math"

	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/host"
	"github.com/vm2go/vm2go/runtime/memory"
)

// The rights that a slot can have.
const (
	MayRead = 1 << iota
	MayWrite
	// protectedShift moves those to the bits for protected mode.
	protectedShift = 2
)

// permissions is the list beside the heap.
type permissions struct {
	// listed is its length, unless the heap is longer. Denied holds the rights that its first entries lack.
	listed uint64
	denied []uint8
}

// Heap returns the heap.
func (m *Machine) Heap() []uint64 { return m.cells[FramesEnd+m.globals:][:m.Size] }

func (m *Machine) growCells(capacity uint64) error {
	const small = 1 << 20
	size := FramesEnd + m.globals + capacity
	if size > small && !memory.Available(size*slotSize) {
		return host.OutOfMemory(size * slotSize)
	}
	grown := make([]uint64, size)
	memory.EachUsedSlots(m.cells, func(at int, page []uint64) { copy(grown[at:], page) })
	m.cells, m.Capacity = grown, capacity
	return nil
}

// Hold attempts to make room for a heap of some size.
func (m *Machine) Hold(size uint64) bool {
	if size <= m.Capacity {
		return true
	}
	err := m.reserve(size, 0)
	if err == nil {
		err = m.growCells(min(max(size+FirstCapacity, min(2*m.Capacity, m.MaxMemory()/slotSize)), math.MaxUint32))
	}
	return err == nil || m.fail(failure{limit: err})
}

// Resize attempts to change the heap from one size to another. The caller then sets Size.
func (m *Machine) Resize(from, to uint64) bool {
	if err := m.reserve(to, 0); err != nil && to > from {
		return m.fail(failure{limit: err})
	}
	if !m.Hold(to) {
		return false
	}
	if to > from {
		memory.EachUsedSlots(m.cells[FramesEnd+m.globals:][from:to], func(_ int, page []uint64) { clear(page) })
	}
	m.listed, m.denied = to, m.denied[:min(uint64(len(m.denied)), to)]
	return true
}

// Popping notes the size of the heap before a POP, which does not shorten the list.
func (m *Machine) Popping(size uint64) { m.listed = max(m.listed, size) }

// SetPermissions is SETPERM on a heap of some size. Granted has the rights of both modes.
func (m *Machine) SetPermissions(size, first, count uint64, granted uint8) {
	end := min(first+count, max(m.listed, size))
	if have := uint64(len(m.denied)); first < end && end > have {
		m.denied = append(m.denied, make([]uint8, end-have)...)
	}
	for slot := first; slot < end; slot++ {
		m.denied[slot] = ^granted
	}
}

// Granted returns the rights that a SETPERM gives.
func (in *Instruction) Granted() (rights uint8) {
	for bit, o := range in.Operands[2:] {
		rights |= uint8(o.Value&1) << bit
	}
	return rights
}

// Permits attempts to use a slot of the heap with one right.
func (m *Machine) Permits(slot uint64, right uint8) bool {
	if slot >= uint64(len(m.denied)) || m.denied[slot]>>(protectedShift*engine.Bit(m.Protected))&right == 0 {
		return true
	}
	if right == MayRead {
		return m.Raise(ReadDenied, fmt.Sprintf("reading heap slot %d is denied in this mode", slot))
	}
	return m.Raise(WriteDenied, fmt.Sprintf("writing heap slot %d is denied in this mode", slot))
}
