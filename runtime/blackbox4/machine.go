// Package blackbox4 is the state, memory, services and instruction table of revision 4 of Blackbox.
//
// Its code cannot change. One slice of cells holds the first calls, the first frame slots, the globals and
// the heap, in that order. Frames grow down there, as a stack does. Only the interpreter reaches deeper ones.
//
// A method that "attempts" returns false if its instruction fails, and has then changed nothing
// that a second try would show. The caller decides what follows: see [Machine.Deliver].
package blackbox4

import (
	"math"

	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/host"
	"github.com/vm2go/vm2go/runtime/memory"
)

// The layout of the cells.
const (
	// MostCalls is the number of calls that they hold, from cell 0.
	MostCalls = 1 << 17
	// FramesEnd is just above the first frame slot, and is the first global.
	FramesEnd = MostCalls + mostSlots
	mostSlots = 1 << 18
)

// A Machine is one running Blackbox.
type Machine struct {
	engine.Core
	R [NumRegisters]uint64
	// Left and Right are the operands of the last CMP.
	Left, Right uint64
	// Frame is FramesEnd less the base of the current frame, which has FrameSize slots. Depth counts the calls.
	Frame, FrameSize, Depth uint64
	// CallRoom is a depth up to which no call within the cells can pass the limit on memory.
	CallRoom uint64
	// Size is that of the heap, and Capacity the number of its cells.
	Size, Capacity uint64

	globals              uint64
	cells                []uint64
	deepSlots, deepCalls []uint64
	strings              []byte
	handles              []uint64
	permissions
	traps
	files [NumRegisters]descriptor
	// saved holds the pages of the last checkpoint, for the next to share.
	saved [][]uint64
}

// FirstCapacity is the least that Capacity ever is.
const FirstCapacity = 1 << 15

// New loads the image.
func New(core engine.Core) (*Machine, error) {
	m := new(Machine)
	if err := m.load(core); err != nil {
		return nil, err
	}
	return m, nil
}

func (m *Machine) load(core engine.Core) error {
	header, err := ParseHeader(core.Image.Data)
	if err != nil {
		return err
	}
	m.Core, m.globals = core, header.Globals
	m.strings, m.handles = header.Table()
	if err := m.reserve(0, 0); err != nil {
		return err
	}
	m.Left, m.Frame, m.Fault = 1, FramesEnd, NoFault
	m.CallRoom = min(MostCalls, (max(m.MaxMemory(), mostSlots*slotSize)-mostSlots*slotSize)/callSize)
	m.files[0], m.files[1], m.files[2] = descriptor{stream: standardInput}, descriptor{stream: standardOutput}, descriptor{stream: standardError}
	return m.growCells(FirstCapacity)
}

// What the limit on memory counts.
const (
	slotSize = 8
	// SlotsPerCall is the size of a call, without its frame.
	SlotsPerCall = 2
	callSize     = SlotsPerCall * slotSize
)

// reserve returns a limit unless the globals, a heap of some slots and some more bytes of strings fit together.
func (m *Machine) reserve(heap, moreText uint64) error {
	text := uint64(len(m.strings)) + moreText
	if max(heap, text) > math.MaxUint32 {
		return host.OutOfMemory(heap*slotSize + text) // No operand could name the rest.
	}
	return m.Reserve((m.globals+heap)*slotSize + text)
}

// View returns the cells for translated code. It holds until the capacity changes.
func (m *Machine) View() memory.Slots { return memory.SlotsOf(m.cells) }

// Viewed returns the bytes of what View does.
func (m *Machine) Viewed() []byte { return memory.Raw(m.cells) }

// Globals returns the globals.
func (m *Machine) Globals() []uint64 { return m.cells[FramesEnd:][:m.globals] }

// Handles returns those of the file's strings.
func (m *Machine) Handles() []uint64 { return m.handles }

// Code implements [engine.Machine]. No instruction can change it, so nothing needs it.
func (m *Machine) Code() []byte { return nil }

// Memory implements [engine.Machine]. It has no one run of bytes: see [Machine.Pages].
func (m *Machine) Memory() []byte { return nil }

// Screen implements [engine.Machine].
func (m *Machine) Screen() host.Screen { return nil }

// Disassemble implements [engine.Machine].
func (m *Machine) Disassemble(addr uint64) string {
	var in Instruction
	if addr >= uint64(len(m.Image.Bytes)) || in.Decode(m.Image.Bytes[addr:]) != nil {
		return ""
	}
	return in.Format(m.Image.Symbols.Name)
}

// ShiftLeft is SHL by a count that varies.
func (m *Machine) ShiftLeft(n, count uint64) uint64 { return n << count }

// ShiftRight is SHR by one.
func (m *Machine) ShiftRight(n, count uint64) uint64 { return uint64(int64(n) >> count) }

// Exit is HLT with a status.
func (m *Machine) Exit(status uint8) bool {
	if status == 0 {
		return m.Check(host.ErrFinished)
	}
	return m.Check(host.Status(status))
}
