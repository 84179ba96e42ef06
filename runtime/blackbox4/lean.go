package blackbox4

import (
	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/lean"
)

// Lean is the machine of a lean translation. Its globals and its heap stay as the interpreter's would.
type Lean struct {
	Machine
	// room is for calls and their frames, in slots.
	room uint64
}

// Prepare implements [lean.Machine].
func (m *Lean) Prepare(core engine.Core, _ *lean.Layout) error {
	err := m.load(core)
	if err == nil {
		m.room = min(m.MaxMemory()/slotSize, MostCalls*SlotsPerCall+mostSlots)
	}
	return err
}

// Need ends the run unless the calls in progress and their frames may take so many slots.
func (m *Lean) Need(slots uint64) {
	if slots > m.room {
		panic(m.outOfRoom(slots))
	}
}

// outOfRoom returns the reason to decline, which only counts if the limit on memory has not ended the run.
//
//go:noinline
func (m *Lean) outOfRoom(slots uint64) lean.Dropped {
	m.Check(m.Reserve(slots * slotSize))
	return TooDeep
}

// TooDeep is why a lean run ends whose calls do not fit in the cells.
const TooDeep = "its calls or frames go deeper than translated code can follow"

// PrintInt is the instruction PRINTREG.
func (m *Lean) PrintInt(n int64) { m.Host.PrintInt(uint64(n)) }

// Slot loads a cell that is known to exist.
func (m *Lean) Slot(index uint64) uint64 { return m.cells[index] }

// SetSlot stores to one.
func (m *Lean) SetSlot(index, n uint64) { m.cells[index] = n }

// Repeat fills some cells with the first period of them.
func (m *Lean) Repeat(index, count, period uint64) { m.View().Repeat(index, count, period) }

// Retry implements [lean.Machine]. No access can fail.
func (m *Lean) Retry(lean.Access) {}

// Marks implements [lean.Machine].
func (m *Lean) Marks() *lean.Marks { return nil }
