package blackbox

import (
	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/lean"
)

// Lean is the machine of a lean translation. Its stack stays as the interpreter's would.
type Lean struct{ Machine }

// Prepare implements [lean.Machine].
func (m *Lean) Prepare(core engine.Core, _ *lean.Layout) error {
	m.load(core)
	return nil
}

// PrintInt is the instruction PRINT_REG.
func (m *Lean) PrintInt(n int64) { m.Host.PrintInt(uint64(n)) }

// Slot loads a slot that is known to exist.
func (m *Lean) Slot(index uint64) uint64 { return m.slots[index] }

// SetSlot stores to one.
func (m *Lean) SetSlot(index, n uint64) { m.slots[index] = n }

// Repeat fills some slots with the first period of them.
func (m *Lean) Repeat(index, count, period uint64) { m.View().Repeat(index, count, period) }

// Retry implements [lean.Machine]. No access can fail.
func (m *Lean) Retry(lean.Access) {}

// Marks implements [lean.Machine].
func (m *Lean) Marks() *lean.Marks { return nil }
