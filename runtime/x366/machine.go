// Package x366 is the state, memory, syscalls and instruction table of X366, a
// 16-bit big-endian teaching CPU.
//
// Memory is 1K to 16K: 32 zero bytes, code, read-only data, data, a heap that
// grows up and a stack that grows down. Video memory lies at [VideoStart].
// Methods that return false have ended the run.
package x366

import (
	"encoding/binary"
	"fmt"
	"strings"

	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/host"
	"github.com/vm2go/vm2go/runtime/memory"
)

// The fixed addresses.
const (
	CodeStart  = 0x20
	VideoStart = 0x4000
	VideoEnd   = VideoStart + screenHeight*rowBytes
)

// A machine owns the bytes from BackedStart up to BackedEnd, counted from address 0.
// That is room for any 16-bit index, signed or doubled, with an offset added. The
// translator makes no other form of address, so none can leave the machine.
const (
	BackedStart = -(1<<15 + 1<<8)
	BackedEnd   = 2<<16 + VideoEnd
)

// The offsets of a binary's header fields.
const (
	MemorySizeAt  = 0x09
	HeapStartAt   = 0x10
	CodeEndAt     = 0x12
	ReadOnlyEndAt = 0x14
)

// A Header is the memory layout that a binary asks for.
type Header struct {
	MemorySize uint16
	// CodeEnd is 0 if nothing is protected.
	CodeEnd     uint16
	ReadOnlyEnd uint16
	HeapStart   uint16
}

// HeaderOf reads the header of an image, and fills in the fields that are left 0.
func HeaderOf(image string) Header {
	field := func(at int) uint16 { return uint16(image[at])<<8 | uint16(image[at+1]) }
	h := Header{field(MemorySizeAt), field(CodeEndAt), field(ReadOnlyEndAt), field(HeapStartAt)}
	if h.ReadOnlyEnd == 0 || h.CodeEnd == 0 {
		h.ReadOnlyEnd = h.CodeEnd
	}
	if h.HeapStart == 0 {
		h.HeapStart = uint16(len(image)+1) &^ 1
	}
	return h
}

// A Machine is one running X366.
type Machine struct {
	engine.Core
	R [NumRegisters]uint16
	// Flags is the last flag-setting result before it was cut to 16 bits, in
	// two's complement. ZF, SF and OF all follow from it.
	Flags uint32
	Header

	pen  uint8
	heap heap
	// The margins, before the memory and from VideoEnd on, take any access that wrongly translated code could make; see [BackedStart].
	_   [-BackedStart]byte
	ram [BackedEnd]byte
}

// New loads the image and stores the guest's input.
func New(core engine.Core) (*Machine, error) {
	m := new(Machine)
	if err := m.load(core); err != nil {
		return nil, err
	}
	return m, nil
}

func (m *Machine) load(core engine.Core) error {
	m.Core, m.Header = core, HeaderOf(core.Image.Bytes)
	m.Flags, m.pen = InitialFlags, 3
	copy(m.ram[CodeStart:], core.Image.Bytes[CodeStart:])
	m.R[SP], m.R[HP] = m.MemorySize, m.HeapStart
	if len(m.Args()) > 0 {
		input := strings.Join(m.Args(), " ") + "\x00"
		room := max(int(m.MemorySize)-int(m.HeapStart), 0)
		if len(input) > room {
			return fmt.Errorf("the input takes %d bytes, and the program has %d free: shorten it or raise .MEMORY", len(input), room)
		}
		copy(m.ram[m.HeapStart:], input)
		m.R[AX] = m.HeapStart
		m.R[HP] += uint16(len(input))
	}
	return nil
}

// InitialFlags has ZF, SF and OF clear.
const InitialFlags = 1

// ZF reports whether the last result was zero.
func (m *Machine) ZF() bool { return uint16(m.Flags) == 0 }

// SF reports whether the last result was negative.
func (m *Machine) SF() bool { return int16(m.Flags) < 0 }

// OF reports whether the last result overflowed.
func (m *Machine) OF() bool { return int32(m.Flags) != int32(int16(m.Flags)) }

// From returns the memory from addr up to the first address that does not exist.
func (m *Machine) From(addr uint16) []byte {
	switch {
	case addr >= VideoEnd:
		return nil
	case addr >= VideoStart || m.MemorySize == VideoStart:
		return m.ram[addr:VideoEnd]
	case addr < m.MemorySize:
		return m.ram[addr:m.MemorySize]
	}
	return nil
}

func (m *Machine) outside(access string, addr uint16) bool {
	return m.Faultf("%s at 0x%04X is outside memory (0x0000 to 0x%04X)", access, addr, m.MemorySize-1)
}

// Load reads one or two bytes.
func (m *Machine) Load(addr, size uint16) (value uint16, ok bool) {
	switch at := m.From(addr); {
	case len(at) < int(size):
		return 0, m.outside("load", addr)
	case size == 1:
		return uint16(at[0]), true
	default:
		return binary.BigEndian.Uint16(at), true
	}
}

// Store writes one or two bytes.
func (m *Machine) Store(addr, size, value uint16) bool {
	if !m.mayStore(addr, size) {
		return false
	}
	if size == 2 {
		binary.BigEndian.PutUint16(m.ram[addr:], value)
	} else {
		m.ram[addr] = byte(value)
	}
	m.Wrote(uint64(addr), uint64(size))
	return true
}

// mayStore faults unless a store can be made. Only single bytes respect read-only memory.
func (m *Machine) mayStore(addr, size uint16) bool {
	switch {
	case len(m.From(addr)) < int(size):
		return m.outside("store", addr)
	case size == 1 && addr >= CodeStart && addr < m.ReadOnlyEnd:
		return m.Faultf("byte store at 0x%04X is in read-only memory", addr)
	}
	return true
}

// RanOffEnd is the fault of stepping from the last instruction into the data.
func (m *Machine) RanOffEnd() { m.Faultf(PastTheEnd) }

// PastTheEnd is the cause of that fault.
const PastTheEnd = "ran past the last instruction; end the program with SYSCALL EXIT"

// ReturnAddress loads what RET finds at sp.
func (m *Machine) ReturnAddress(sp uint16) (addr uint16, ok bool) {
	if sp >= m.MemorySize-1 && len(m.From(sp)) < 2 && sp <= VideoEnd {
		return 0, m.Faultf("RET has nothing to return to: the stack is empty, and 0x%04X is outside memory; end the program with SYSCALL EXIT", sp)
	}
	return m.Load(sp, 2)
}

// View returns the memory for translated code.
func (m *Machine) View() memory.Bytes { return memory.BytesOf(m.ram[:VideoEnd]) }

// Code implements [engine.Machine].
func (m *Machine) Code() []byte { return m.ram[:VideoEnd] }

// Memory implements [engine.Machine].
func (m *Machine) Memory() []byte { return m.ram[:VideoEnd] }

// Screen implements [engine.Machine].
func (m *Machine) Screen() host.Screen { return m.video() }
