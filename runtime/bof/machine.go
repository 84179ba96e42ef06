// Package bof is the state, memory, syscalls and instruction table of Boundless
// Fusion, a 64-bit little-endian fantasy console.
//
// Its four regions lie in one flat slice, which the operating system backs only
// where it is touched. Methods that return false have ended the run.
package bof

import (
	"encoding/binary"

	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/host"
	"github.com/vm2go/vm2go/runtime/memory"
)

// The sizes of the regions, and of every load and store.
const (
	FramebufferSize = 4096 * 2160 * 4
	StackSize       = 4 << 20
	BlockSize       = 4 << 20
	InitialHeapSize = 2 * BlockSize
	WordSize        = 8
)

// A Map gives the regions' addresses. The program starts at 0.
type Map struct{ ProgramEnd, Framebuffer, StackStart, StackEnd, Heap uint64 }

// MapFor returns the memory map for a program of the given size.
func MapFor(programSize uint64) Map {
	align := func(addr uint64) uint64 { return (addr + 15) &^ 15 }
	framebuffer := align(programSize + 32)
	stack := align(framebuffer + FramebufferSize + 32)
	return Map{programSize, framebuffer, stack, stack + StackSize, align(stack + StackSize + 10)}
}

// A Machine is one running console.
type Machine struct {
	engine.Core
	// R holds r1 to r8 and sp, by register number.
	R [SP + 1]uint64
	// The flags word is that of comparing Left with Right, with the bits of
	// Toggled inverted. So a compare need not work out any flag.
	Left, Right, Toggled uint64
	// Depth is the number of calls that have not returned.
	Depth    uint64
	HeapSize uint64
	// Floor is the sp below which translated code stops recursing; see [Machine.SetFloor].
	Floor uint64
	Map

	ram      []byte
	frame    uint64
	hasFrame bool
	inAFrame bool
}

// New loads the image.
func New(core engine.Core) (*Machine, error) { return newMachine(core, 0) }

// newMachine reserves at least some bytes of memory.
func newMachine(core engine.Core, least uint64) (*Machine, error) {
	m := &Machine{Core: core, Map: MapFor(uint64(len(core.Image.Bytes))), HeapSize: InitialHeapSize}
	least = max(least, m.Heap+m.HeapSize)
	if m.ram = memory.TryReserve(m, max(least, m.Heap+m.MaxMemory()), least); m.ram == nil {
		return nil, host.OutOfMemory(m.Heap + m.HeapSize)
	}
	copy(m.ram, core.Image.Bytes)
	m.R[SP] = m.StackEnd
	m.SetFlags(0)
	m.SetFloor(m.StackEnd)
	return m, nil
}

// SetFloor puts the floor some way below sp, if no translated call is in progress.
// Translated recursion unwinds at the floor and starts afresh, so the Go stack
// only ever mirrors part of the guest's.
func (m *Machine) SetFloor(sp uint64) {
	const window = 256 << 10
	if !m.Nested() {
		m.Floor = sp - window
	}
}

// flagsOf returns the flags that comparing left with right sets.
func flagsOf(left, right uint64) (flags uint64) {
	less, negative := int64(left) < int64(right), int64(left-right) < 0
	for bit, set := range [...]bool{left == right, less, negative, less != negative} {
		if set {
			flags |= 1 << bit
		}
	}
	return flags
}

// Flags returns the flags word.
func (m *Machine) Flags() uint64 { return flagsOf(m.Left, m.Right) ^ m.Toggled }

// SetFlags is the instruction POPF. Where the translator saw no POPF, its jumps
// ignore Toggled, and so must wait for the next compare.
func (m *Machine) SetFlags(flags uint64) {
	m.Left, m.Right, m.Toggled = 1, 0, flags
	m.Untranslatable = flags&CompareFlags != 0
}

// Compare is the instruction CMP.
func (m *Machine) Compare(left, right uint64) {
	m.Left, m.Right, m.Toggled = left, right, m.Toggled&^CompareFlags
	m.Untranslatable = false
}

// span returns size bytes at addr, or faults if no one region holds them all.
func (m *Machine) span(access string, addr, size uint64) ([]byte, bool) {
	inside := func(start, length uint64) bool { return addr-start < length && size <= start+length-addr }
	if inside(m.StackStart, StackSize) || inside(m.Heap, m.HeapSize) ||
		inside(m.Framebuffer, FramebufferSize) || inside(0, m.ProgramEnd) {
		return m.ram[addr : addr+size], true
	}
	return nil, m.Faultf("%s of %d bytes at 0x%X is not inside a memory region", access, size, addr)
}

// Load reads eight bytes.
func (m *Machine) Load(addr uint64) (value uint64, ok bool) {
	span, ok := m.span("load", addr, WordSize)
	if !ok {
		return 0, false
	}
	return binary.LittleEndian.Uint64(span), true
}

// Store writes eight bytes.
func (m *Machine) Store(addr, value uint64) bool {
	span, ok := m.span("store", addr, WordSize)
	if ok {
		binary.LittleEndian.PutUint64(span, value)
		m.Wrote(addr, WordSize)
	}
	return ok
}

// View returns the memory for translated code. It holds until the heap grows.
func (m *Machine) View() memory.Bytes { return memory.BytesOf(m.ram) }

// Code implements [engine.Machine].
func (m *Machine) Code() []byte { return m.ram[:m.ProgramEnd] }

// Memory implements [engine.Machine].
func (m *Machine) Memory() []byte { return m.ram[:m.Heap+m.HeapSize] }
