package blackbox4

import (
	"bytes"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/memory"
)

// The addresses, in slots, at which tools and Go code see the memory. The heap starts at 0.
const (
	GlobalsAt = (iota + 1) << 32
	FramesAt
	callsAt
)

// special lists the registers that are not general.
var special = []string{"SIZE", "BASE", "TOP", "DEPTH", "MODE", "FAULT", "LEFT", "RIGHT"}

// RegisterNames lists all registers.
var RegisterNames = func() (names []string) {
	for number := range NumRegisters {
		names = append(names, RegisterName(number))
	}
	return append(names, special...)
}()

// RegisterAt returns a register by its place in [RegisterNames].
func (m *Machine) RegisterAt(index int) uint64 {
	if index < NumRegisters {
		return m.R[index]
	}
	return [...]uint64{m.Size, m.Base(), m.Base() + m.FrameSize, m.Depth, m.Mode(), m.Fault, m.Left, m.Right}[index-NumRegisters]
}

// Registers implements [engine.Machine]. Of the many general ones, it leaves out those that are 0.
func (m *Machine) Registers() (all []engine.Register) {
	for i, name := range RegisterNames {
		if value := m.RegisterAt(i); value != 0 || i >= NumRegisters {
			all = append(all, engine.Register{Name: name, Value: value})
		}
	}
	return all
}

// indexOf returns the place of a register with a name such as R01 or r1, or -1.
func indexOf(name string) int {
	if len(name) > 1 && name[0]|' ' == 'r' && name[1]-'0' <= 9 {
		if number, err := strconv.ParseUint(name[1:], 10, 8); err == nil && number < NumRegisters {
			return int(number)
		}
	}
	if i := engine.IndexOf(special, name); i >= 0 {
		return NumRegisters + i
	}
	return -1
}

// Register implements [engine.Accessible].
func (m *Machine) Register(name string) (uint64, bool) {
	if i := indexOf(name); i >= 0 {
		return m.RegisterAt(i), true
	}
	return 0, false
}

// SetRegister implements [engine.Accessible]. Of the special ones, it can only lower DEPTH, which undoes calls.
func (m *Machine) SetRegister(name string, value uint64) bool {
	switch i := indexOf(name); {
	case i >= 0 && i < NumRegisters:
		m.R[i] = value
	case strings.EqualFold(name, "DEPTH") && value <= m.Depth:
		for m.Depth > value {
			m.Leave()
		}
	default:
		return false
	}
	return true
}

// slotAt returns nil where there is no slot.
func (m *Machine) slotAt(addr uint64) *uint64 {
	switch index := addr & (GlobalsAt - 1); {
	case addr < m.Size:
		return &m.Heap()[index]
	case addr-index == GlobalsAt && index < m.globals:
		return &m.Globals()[index]
	case addr-index == FramesAt && index < m.Base()+m.FrameSize:
		return m.FrameSlot(index)
	}
	return nil
}

// ReadAt implements [io.ReaderAt]. The slot at address n is the eight bytes at 8n, lowest first.
func (m *Machine) ReadAt(p []byte, offset int64) (int, error) {
	return engine.Copied(p, memory.ReadSlots(p, offset, m.slotAt))
}

// WriteAt implements [io.WriterAt].
func (m *Machine) WriteAt(p []byte, offset int64) (int, error) {
	return engine.Copied(p, memory.WriteSlots(p, offset, m.slotAt))
}

// Pages returns the memory that is not all zero, for [engine.Guest.State].
func (m *Machine) Pages() (pages []engine.Page) {
	add := func(addr uint64, slots []uint64) {
		memory.EachUsedSlots(slots, func(at int, page []uint64) {
			pages = append(pages, engine.Page{Addr: (addr + uint64(at)) * slotSize, Bytes: bytes.Clone(memory.Raw(page))})
		})
	}
	add(0, m.Heap())
	add(GlobalsAt, m.Globals())
	lowest := mostSlots
	memory.EachUsedSlots(m.cells[MostCalls:FramesEnd], func(at int, _ []uint64) { lowest = min(lowest, at) })
	frames := slices.Clone(m.cells[MostCalls+lowest : FramesEnd])
	slices.Reverse(frames)
	add(FramesAt, frames)
	add(FramesAt+mostSlots, m.deepSlots)
	add(callsAt, m.cells[:min(m.Depth, MostCalls)])
	return pages
}

// Convention implements [engine.Accessible].
func (m *Machine) Convention() engine.Convention {
	sizes := sync.OnceValue(func() map[uint64]uint64 { return FrameSizes(m.Image.Bytes) })
	return engine.Convention{
		Registers: RegisterNames, CellBytes: slotSize,
		Arguments: RegisterNames[:NumRegisters], Stack: []string{"DEPTH"}, AddressMask: returnMask,
		Push: func(returnTo uint64) { m.Enter(returnTo, FrameFor(sizes(), m.PC)) },
	}
}

// FlagBits implements [engine.Accessible].
func (m *Machine) FlagBits() []engine.Register {
	return []engine.Register{
		engine.Flag("equal", m.Left == m.Right), engine.Flag("less", int64(m.Left) < int64(m.Right)), engine.Flag("below", m.Left < m.Right),
	}
}

// Checkpoint implements [engine.Accessible]. It keeps the cells too, and shares unchanged pages with the last checkpoint.
// The table of strings only grows, and is left as it is, as files are.
func (m *Machine) Checkpoint() (restore func()) {
	const pageSlots = memory.PageSize / slotSize
	pages := make([][]uint64, len(m.cells)/pageSlots+1)
	memory.EachUsedSlots(m.cells, func(at int, page []uint64) {
		if i := at / pageSlots; i < len(m.saved) && slices.Equal(m.saved[i], page) {
			pages[i] = m.saved[i]
		} else {
			pages[i] = slices.Clone(page)
		}
	})
	m.saved = pages
	kept := m.detached()
	return func() {
		cells, files, strings := m.cells, m.files, m.strings
		*m = kept.detached()
		m.cells, m.files, m.strings = cells, files, strings
		clear(cells)
		for i, page := range pages {
			copy(cells[min(i*pageSlots, len(cells)):], page)
		}
	}
}

// detached returns a copy that shares nothing that changes, but for the cells.
func (m *Machine) detached() Machine {
	c := *m
	c.cells = nil
	c.deepSlots, c.deepCalls, c.denied = slices.Clone(m.deepSlots), slices.Clone(m.deepCalls), slices.Clone(m.denied)
	return c
}
