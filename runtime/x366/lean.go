package x366

import (
	"encoding/binary"

	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/lean"
	"github.com/vm2go/vm2go/runtime/memory"
)

// Lean is the machine of a lean translation. Its accessors panic where a byte's mark forbids the access.
type Lean struct {
	lean.Stack[uint16]
	Machine
	// marks covers every address, so that Go need not check an index.
	marks [1<<16 + 2]byte
}

// Prepare implements [lean.Machine].
func (m *Lean) Prepare(core engine.Core, layout *lean.Layout) error {
	if err := m.load(core); err != nil {
		return err
	}
	k := m.Marks()
	k.Prepare(m.marks[:], layout, &m.Core)
	k.Forbid(engine.Span{Start: uint64(m.MemorySize), End: VideoStart}, engine.Span{Start: VideoEnd, End: uint64(len(m.marks))})
	k.Add(lean.NoByteStore, engine.Span{Start: CodeStart, End: uint64(m.ReadOnlyEnd)})
	if len(m.Args()) > 0 && int(m.HeapStart) < len(m.Image.Bytes) {
		k.Spoilt = "the input is stored over the program"
	}
	return nil
}

// PrintInt is the syscall PRINT_INT.
func (m *Lean) PrintInt(n int16) { m.Host.PrintInt(uint64(n)) }

// Byte loads a byte.
func (m *Lean) Byte(addr uint16) uint8 {
	if m.marks[addr]&lean.NoLoad != 0 {
		panic(lean.Access{Addr: uint64(addr), Size: 1})
	}
	return m.ram[addr]
}

// SetByte stores a byte.
func (m *Lean) SetByte(addr uint16, b uint8) {
	if mark := m.marks[addr]; mark != 0 {
		if mark != lean.NoLoad {
			panic(lean.Access{Addr: uint64(addr), Size: 1, Store: true})
		}
		m.marks[addr] = 0
	}
	m.ram[addr] = b
}

// Word loads a word.
func (m *Lean) Word(addr uint16) uint16 {
	if binary.LittleEndian.Uint16(m.marks[addr:])&(0x0101*lean.NoLoad) != 0 {
		panic(lean.Access{Addr: uint64(addr), Size: 2})
	}
	return binary.BigEndian.Uint16(m.ram[addr:])
}

// SetWord stores a word.
func (m *Lean) SetWord(addr, word uint16) {
	if marks := binary.LittleEndian.Uint16(m.marks[addr:]); marks != 0 {
		if marks&(0x0101*lean.NoStore) != 0 {
			panic(lean.Access{Addr: uint64(addr), Size: 2, Store: true})
		}
		binary.LittleEndian.PutUint16(m.marks[addr:], marks&^(0x0101*lean.NoLoad))
	}
	binary.BigEndian.PutUint16(m.ram[addr:], word)
}

// DataByte loads a byte that is known to have no mark against it.
func (m *Lean) DataByte(addr uint16) uint8 { return m.ram[addr] }

// SetDataByte stores one.
func (m *Lean) SetDataByte(addr uint16, b uint8) { m.ram[addr] = b }

// DataWord is like DataByte.
func (m *Lean) DataWord(addr uint16) uint16 { return binary.BigEndian.Uint16(m.ram[addr:]) }

// SetDataWord is like SetDataByte.
func (m *Lean) SetDataWord(addr, word uint16) { binary.BigEndian.PutUint16(m.ram[addr:], word) }

// Repeat fills size bytes of such data with the first period of them.
func (m *Lean) Repeat(addr, size, period uint16) { memory.Repeat(m.ram[addr:][:size], uint64(period)) }

// Move copies size bytes of such data. The spans may overlap.
func (m *Lean) Move(to, from, size uint16) { copy(m.ram[to:][:size], m.ram[from:]) }

// Retry implements [lean.Machine]. A stack that outgrows its room does not fault, but overwrites the program.
func (m *Lean) Retry(a lean.Access) {
	var in Instruction
	addr, size := uint16(a.Addr), uint16(a.Size)
	switch {
	case size == 0:
	case a.Store:
		m.mayStore(addr, size)
	case in.Decode(m.From(uint16(m.PC))) == nil && in.Op == RET:
		m.ReturnAddress(addr)
	default:
		m.Load(addr, size)
	}
}
