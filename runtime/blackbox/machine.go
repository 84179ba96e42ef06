// Package blackbox is the state, stack, files and instruction table of the
// three revisions of Blackbox, a register VM.
//
// Code is addressed by file offset and cannot be changed. The only memory is a
// stack of 64-bit slots. Methods that return false have ended the run.
package blackbox

import (
	"strings"

	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/host"
	"github.com/vm2go/vm2go/runtime/memory"
)

// TableStart is the file offset of revision 3's string table, which ends at the entry.
const TableStart = 7

// A Machine is one running Blackbox.
type Machine struct {
	engine.Core
	// R holds the registers. Before revision 3 their high halves are 0.
	R [mostRegisters]uint64
	// SP is the number of slots in use, and Capacity the number that exist.
	SP, Capacity uint64

	// slots may be longer than Capacity. The excess is all zero.
	slots []uint64
	files [NumDescriptors]*host.File
	word  [8]byte // what FREAD and FWRITE transfer
}

// New returns a machine with an empty stack.
func New(core engine.Core) (*Machine, error) {
	m := new(Machine)
	m.load(core)
	return m, nil
}

func (m *Machine) load(core engine.Core) {
	m.Core, m.Capacity, m.slots = core, InitialCapacity, make([]uint64, InitialCapacity)
}

// PrintString is the instruction PRINT_STR.
func (m *Machine) PrintString(offset uint64) bool {
	table := m.Image.Bytes[TableStart:m.Image.Entry]
	if offset >= uint64(len(table)) {
		return m.Faultf("string offset %d is outside the string table of %d bytes", int64(offset), len(table))
	}
	text, _, _ := strings.Cut(table[offset:], "\x00")
	m.PrintText(text)
	return true
}

// View returns the stack for translated code. It holds until the capacity changes.
func (m *Machine) View() memory.Slots { return memory.SlotsOf(m.slots) }

// Code implements [engine.Machine]. No instruction can change it, so nothing needs it.
func (m *Machine) Code() []byte { return nil }

// Memory implements [engine.Machine].
func (m *Machine) Memory() []byte { return memory.Raw(m.Slots()) }

// Screen implements [engine.Machine].
func (m *Machine) Screen() host.Screen { return nil }

// CallSites implements [engine.Machine]. Blackbox has no calls.
func (m *Machine) CallSites() ([]engine.CallSite, bool) { return nil, false }

// Registers implements [engine.Machine]. Of the many general ones, it leaves out those that are 0.
func (m *Machine) Registers() []engine.Register {
	var all []engine.Register
	for i, value := range m.R {
		if value != 0 {
			all = append(all, engine.Register{Name: RegisterName(i), Value: value})
		}
	}
	return append(all, engine.Register{Name: "SP", Value: m.SP}, engine.Register{Name: "CAPACITY", Value: m.Capacity})
}

// Disassemble implements [engine.Machine].
func (m *Machine) Disassemble(addr uint64) string {
	var in Instruction
	if addr >= uint64(len(m.Image.Bytes)) || in.Decode(m.Image.Bytes[addr:], m.Image.Revision) != nil {
		return ""
	}
	return in.Format(func(kind Kind, value uint64) string {
		if kind != Target {
			return ""
		}
		return m.Image.Symbols.Name(value)
	})
}
