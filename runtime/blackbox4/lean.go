package blackbox4

import (
	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/lean"
)

// Lean is the machine of a lean translation. Its memory stays as the interpreter's would.
type Lean struct{ Machine }

// Prepare implements [lean.Machine].
func (m *Lean) Prepare(core engine.Core, _ *lean.Layout) error { return m.load(core) }

// PrintInt is the instruction PRINTREG.
func (m *Lean) PrintInt(n int64) { m.Host.PrintInt(uint64(n)) }

// Slot loads a cell that is known to exist.
func (m *Lean) Slot(index uint64) uint64 { return m.cells[index] }

// SetSlot stores to one.
func (m *Lean) SetSlot(index, n uint64) { m.cells[index] = n }

// Retry implements [lean.Machine]. No access can fail.
func (m *Lean) Retry(lean.Access) {}

// Marks implements [lean.Machine].
func (m *Lean) Marks() *lean.Marks { return nil }
