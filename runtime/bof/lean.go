package bof

import (
	"encoding/binary"

	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/lean"
	"github.com/vm2go/vm2go/runtime/memory"
)

// near is more than the last address of a program of up to [NearProgram] bytes whose heap never grows.
const near = FramebufferSize + StackSize + InitialHeapSize + NearProgram + 256

// NearProgram is the size of the largest program that may use [Lean.Quad] and [Lean.SetQuad].
const NearProgram = 256 << 10

// Lean is the machine of a lean translation. Its accessors panic where a byte's mark forbids the access.
type Lean struct {
	lean.Stack[uint64]
	*Machine
	// The areas are for pointers that lead nowhere else. Their bytes have no marks. GrowingHeap is Heap, if syscall 3 is used.
	HeapArea    Heap
	ScreenArea  Screen
	GrowingHeap Area
	// marks covers all that lies below the heap. The arrays are the starts of it and of memory, which Go checks no index of.
	marks           []byte
	nearMarks, near *[near]byte
}

// Prepare implements [lean.Machine].
func (m *Lean) Prepare(core engine.Core, layout *lean.Layout) (err error) {
	if m.Machine, err = newMachine(core, near); err != nil {
		return err
	}
	size := max(m.Heap+WordSize, near)
	m.marks = memory.Reserve(m.Machine, size, size)
	m.nearMarks, m.near = (*[near]byte)(m.marks), (*[near]byte)(m.ram)
	k := m.Marks()
	k.Prepare(m.marks, layout, &m.Core)
	k.Forbid(
		engine.Span{Start: m.ProgramEnd, End: m.Framebuffer},
		engine.Span{Start: m.Framebuffer + FramebufferSize, End: m.StackStart},
		engine.Span{Start: m.StackEnd, End: m.Heap},
		engine.Span{Start: m.Heap + m.HeapSize, End: near})
	m.HeapArea = Heap{bytes: (*[InitialHeapSize]byte)(m.ram[m.Heap:]), start: m.Heap}
	m.findAreas()
	return nil
}

func (m *Lean) findAreas() {
	m.GrowingHeap = Area{bytes: m.ram[m.Heap:][:m.HeapSize:m.HeapSize], start: m.Heap}
	m.ScreenArea = Screen{bytes: (*[FramebufferSize]byte)(m.ram[m.Framebuffer:]), start: m.Framebuffer}
}

// GrowHeap is syscall 3.
func (m *Lean) GrowHeap(blocks uint64) bool {
	defer m.findAreas()
	if end := m.Heap + InitialHeapSize; m.HeapSize == InitialHeapSize && end < near {
		clear(m.marks[end:])
	}
	return m.Machine.GrowHeap(blocks)
}

const everyByte = 0x0101010101010101

// Quad loads eight bytes.
func (m *Lean) Quad(addr uint64) uint64 {
	if addr > near-WordSize || binary.LittleEndian.Uint64(m.nearMarks[addr:])&(everyByte*lean.NoLoad) != 0 {
		panic(lean.Access{Addr: addr, Size: WordSize})
	}
	return binary.LittleEndian.Uint64(m.near[addr:])
}

// SetQuad stores eight bytes.
func (m *Lean) SetQuad(addr, n uint64) {
	if addr > near-WordSize || binary.LittleEndian.Uint64(m.nearMarks[addr:])&(everyByte*lean.NoStore) != 0 {
		panic(lean.Access{Addr: addr, Size: WordSize, Store: true})
	}
	binary.LittleEndian.PutUint64(m.nearMarks[addr:], 0)
	putQuad(m.near[addr:], n)
}

// FarQuad is Quad for any program.
func (m *Lean) FarQuad(addr uint64) uint64 {
	if addr >= m.Heap {
		return m.GrowingHeap.Quad(addr - m.Heap)
	}
	if binary.LittleEndian.Uint64(m.marks[addr:])&(everyByte*lean.NoLoad) != 0 {
		panic(lean.Access{Addr: addr, Size: WordSize})
	}
	return binary.LittleEndian.Uint64(m.ram[addr:])
}

// SetFarQuad is SetQuad for any program.
func (m *Lean) SetFarQuad(addr, n uint64) {
	if addr >= m.Heap {
		m.GrowingHeap.SetQuad(addr-m.Heap, n)
		return
	}
	if binary.LittleEndian.Uint64(m.marks[addr:])&(everyByte*lean.NoStore) != 0 {
		panic(lean.Access{Addr: addr, Size: WordSize, Store: true})
	}
	binary.LittleEndian.PutUint64(m.marks[addr:], 0)
	putQuad(m.ram[addr:], n)
}

// DataQuad loads eight bytes that are known to have no mark against them.
func (m *Lean) DataQuad(addr uint64) uint64 { return binary.LittleEndian.Uint64(m.near[addr:]) }

// SetDataQuad stores eight.
func (m *Lean) SetDataQuad(addr, n uint64) { putQuad(m.near[addr:], n) }

// Repeat fills size bytes of such data with the first period of them.
func (m *Lean) Repeat(addr, size, period uint64) { memory.Repeat(m.ram[addr:][:size], period) }

// Move copies size bytes of such data. The spans may overlap.
func (m *Lean) Move(to, from, size uint64) { copy(m.ram[to:][:size], m.ram[from:]) }

// DataByte loads a part of an instruction that the program patches.
func (m *Lean) DataByte(addr uint64) uint8 { return m.ram[addr] }

// DataLong is like DataByte.
func (m *Lean) DataLong(addr uint64) uint32 { return binary.LittleEndian.Uint32(m.ram[addr:]) }

// Retry implements [lean.Machine].
func (m *Lean) Retry(a lean.Access) {
	var in Instruction
	if in.Decode(m.Code()[min(m.PC, m.ProgramEnd):], m.Image.Revision) != nil {
		return
	}
	switch {
	case (in.Op == CALL || in.Op == PUSH || in.Op == PUSHF || in.Op == PUSHA) && a.Addr < m.StackStart:
		m.Faultf("stack overflow")
	case (in.Op == POP || in.Op == POPF || in.Op == POPA) && a.Addr > m.StackEnd-WordSize:
		m.Faultf("stack underflow")
	case in.Op == MOV && a.Store && in.Kinds[0] == Memory:
		m.span("store", a.Addr, WordSize)
	case in.Op == MOV && !a.Store:
		m.span("load", a.Addr, WordSize)
	}
}
