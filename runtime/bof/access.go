package bof

import (
	"math"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/memory"
)

// Register implements [engine.Accessible].
func (m *Machine) Register(name string) (uint64, bool) {
	if number := engine.IndexOf(RegisterNames[:SP+1], name); number > 0 {
		return m.R[number], true
	}
	if name == "depth" {
		return m.Depth, true // Each call reads it, and should not allocate.
	}
	return engine.Find(m.Registers(), name)
}

// SetRegister implements [engine.Accessible]. The number of blocks cannot be set.
func (m *Machine) SetRegister(name string, value uint64) bool {
	name = strings.ToLower(name)
	switch number := slices.Index(RegisterNames[:SP+1], name); {
	case number > 0:
		m.R[number] = value
	case name == "flags":
		m.SetFlags(value)
	case name == "depth":
		m.Depth = value
	default:
		return false
	}
	return true
}

// at returns the memory from an address to the end of its region.
func (m *Machine) at(offset int64) []byte {
	for _, region := range [...]engine.Span{
		{End: m.ProgramEnd},
		{Start: m.Framebuffer, End: m.Framebuffer + FramebufferSize},
		{Start: m.StackStart, End: m.StackEnd},
		{Start: m.Heap, End: m.Heap + m.HeapSize},
	} {
		if addr := uint64(offset); region.Start <= addr && addr < region.End {
			return m.ram[addr:region.End]
		}
	}
	return nil
}

// ReadAt implements [io.ReaderAt].
func (m *Machine) ReadAt(p []byte, offset int64) (int, error) {
	return engine.Copied(p, copy(p, m.at(offset)))
}

// WriteAt implements [io.WriterAt].
func (m *Machine) WriteAt(p []byte, offset int64) (int, error) {
	n := copy(m.at(offset), p)
	m.Wrote(uint64(offset), uint64(n))
	return engine.Copied(p, n)
}

// Convention implements [engine.Accessible].
func (m *Machine) Convention() engine.Convention {
	return engine.Convention{
		Registers: append(slices.Clone(RegisterNames[1:PC]), "flags", "depth", "blocks"), CellBytes: 1,
		Arguments: RegisterNames[1:SP], Stack: []string{"sp", "depth"}, AddressMask: math.MaxUint64,
		Push: func(returnTo uint64) {
			if m.Store(m.R[SP]-WordSize, returnTo) {
				m.R[SP] -= WordSize
				m.Depth++
			}
		},
	}
}

// FlagBits implements [engine.Accessible].
func (m *Machine) FlagBits() (flags []engine.Register) {
	for bit, name := range [...]string{"zero", "less", "negative", "overflow"} {
		flags = append(flags, engine.Register{Name: name, Value: m.Flags() >> bit & 1})
	}
	return flags
}

// Checkpoint implements [engine.Accessible].
func (m *Machine) Checkpoint() (restore func()) {
	saved := *m
	return func() {
		// Blocks that the heap takes again must be empty.
		memory.Survey(m.Memory()[m.Heap+min(saved.HeapSize, m.HeapSize):], func(_ int, page []byte) { clear(page) })
		saved.ram = m.ram
		*m = saved
	}
}
