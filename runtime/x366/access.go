package x366

import (
	"strings"

	"github.com/vm2go/vm2go/runtime/engine"
)

// Register implements [engine.Accessible].
func (m *Machine) Register(name string) (uint64, bool) {
	if code := engine.IndexOf(RegisterNames, name); code >= 0 {
		return uint64(m.R[code]), true
	}
	return engine.Find(m.FlagBits(), name)
}

// SetRegister implements [engine.Accessible]. No result is both zero and negative, so setting ZF or SF clears the other.
func (m *Machine) SetRegister(name string, value uint64) bool {
	if code := engine.IndexOf(RegisterNames, name); code >= 0 {
		m.R[code] = uint16(value)
		return true
	}
	zero, negative, overflow := m.ZF(), m.SF(), m.OF()
	switch strings.ToUpper(name) {
	case "ZF":
		zero = value != 0
	case "SF":
		negative = value != 0
		zero = zero && !negative
	case "OF":
		overflow = value != 0
	default:
		return false
	}
	exact := int32(1)
	if zero {
		exact = 0
	} else if negative {
		exact = -1
	}
	if overflow && exact < 0 {
		exact += 1 << 16
	} else if overflow {
		exact -= 1 << 16
	}
	m.Flags = uint32(exact)
	return true
}

func (m *Machine) at(offset int64) []byte {
	if offset < 0 || offset >= VideoEnd {
		return nil
	}
	return m.From(uint16(offset))
}

// ReadAt implements [io.ReaderAt].
func (m *Machine) ReadAt(p []byte, offset int64) (int, error) {
	return engine.Copied(p, copy(p, m.at(offset)))
}

// WriteAt implements [io.WriterAt]. It can write code and read-only data too.
func (m *Machine) WriteAt(p []byte, offset int64) (int, error) {
	n := copy(m.at(offset), p)
	m.Wrote(uint64(offset), uint64(n))
	return engine.Copied(p, n)
}

// Convention implements [engine.Accessible].
func (m *Machine) Convention() engine.Convention {
	return engine.Convention{
		Registers: RegisterNames, CellBytes: 1,
		Arguments: RegisterNames[:SP], Stack: RegisterNames[SP : SP+1], AddressMask: 0xFFFF,
		Push: func(returnTo uint64) {
			if m.Store(m.R[SP]-2, 2, uint16(returnTo)) {
				m.R[SP] -= 2
			}
		},
	}
}

// FlagBits implements [engine.Accessible].
func (m *Machine) FlagBits() []engine.Register { return m.Registers()[NumRegisters:] }

// Checkpoint implements [engine.Accessible].
func (m *Machine) Checkpoint() (restore func()) {
	core, registers, flags, pen, heap := m.Core, m.R, m.Flags, m.pen, m.heap.clone()
	return func() { m.Core, m.R, m.Flags, m.pen, m.heap = core, registers, flags, pen, heap.clone() }
}
