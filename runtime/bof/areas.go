package bof

import (
	"encoding/binary"
	"math/bits"

	"github.com/vm2go/vm2go/runtime/lean"
	"github.com/vm2go/vm2go/runtime/memory"
)

// The three types differ only in their bytes. A constant length saves Go a second check, and generics cannot give one.

// An Area is a region of memory, which is reached by offsets.
type Area struct {
	bytes []byte
	start uint64
}

func (a *Area) eight(at uint64) []byte {
	if at > uint64(len(a.bytes))-WordSize {
		panic(lean.Access{Addr: a.start + at, Size: WordSize})
	}
	return a.bytes[at : at+8 : at+8]
}

// Quad loads eight bytes.
func (a *Area) Quad(at uint64) uint64 { return binary.LittleEndian.Uint64(a.eight(at)) }

// Long loads the first four of eight bytes.
func (a *Area) Long(at uint64) uint32 { return binary.LittleEndian.Uint32(a.eight(at)) }

// Word is like Long.
func (a *Area) Word(at uint64) uint16 { return binary.LittleEndian.Uint16(a.eight(at)) }

// Byte is like Long.
func (a *Area) Byte(at uint64) uint8 { return a.eight(at)[0] }

// SetQuad stores eight bytes.
func (a *Area) SetQuad(at, n uint64) {
	if at > uint64(len(a.bytes))-WordSize {
		panic(lean.Access{Addr: a.start + at, Size: WordSize, Store: true})
	}
	putQuad(a.bytes[at:at+8:at+8], n)
}

// SetLong stores part of eight bytes that have just been loaded.
func (a *Area) SetLong(at uint64, n uint32) { binary.LittleEndian.PutUint32(a.bytes[at:], n) }

// SetWord is like SetLong.
func (a *Area) SetWord(at uint64, n uint16) { binary.LittleEndian.PutUint16(a.bytes[at:], n) }

// SetByte is like SetLong.
func (a *Area) SetByte(at uint64, n uint8) { a.bytes[at] = n }

// A Heap is an [Area] for a heap that never grows.
type Heap struct {
	bytes *[InitialHeapSize]byte
	start uint64
}

// View returns a copy for a function to keep in a register. Go then knows that it is not nil.
func (a Heap) View() Heap {
	_ = a.bytes[0]
	return a
}

// Repeat fills size bytes with the first period of them.
func (a Heap) Repeat(at, size, period uint64) { memory.Repeat(a.bytes[at:][:size], period) }

func (a Heap) eight(at uint64) []byte {
	if at > InitialHeapSize-WordSize {
		panic(lean.Access{Addr: a.start + at, Size: WordSize})
	}
	return a.bytes[at:]
}

// Quad loads eight bytes.
func (a Heap) Quad(at uint64) uint64 { return binary.LittleEndian.Uint64(a.eight(at)) }

// Long loads the first four of eight bytes.
func (a Heap) Long(at uint64) uint32 { return binary.LittleEndian.Uint32(a.eight(at)) }

// Word is like Long.
func (a Heap) Word(at uint64) uint16 { return binary.LittleEndian.Uint16(a.eight(at)) }

// Byte is like Long.
func (a Heap) Byte(at uint64) uint8 { return a.eight(at)[0] }

// SetQuad stores eight bytes.
func (a Heap) SetQuad(at, n uint64) {
	if at > InitialHeapSize-WordSize {
		panic(lean.Access{Addr: a.start + at, Size: WordSize, Store: true})
	}
	putQuad(a.bytes[at:], n)
}

// SetLong stores part of eight bytes that have just been loaded.
func (a Heap) SetLong(at uint64, n uint32) { binary.LittleEndian.PutUint32(a.bytes[at:], n) }

// SetWord is like SetLong.
func (a Heap) SetWord(at uint64, n uint16) { binary.LittleEndian.PutUint16(a.bytes[at:], n) }

// SetByte is like SetLong.
func (a Heap) SetByte(at uint64, n uint8) { a.bytes[at] = n }

// A Screen is an [Area] for the framebuffer.
type Screen struct {
	bytes *[FramebufferSize]byte
	start uint64
}

// View returns a copy for a function to keep in a register. Go then knows that it is not nil.
func (a Screen) View() Screen {
	_ = a.bytes[0]
	return a
}

// Repeat fills size bytes with the first period of them.
func (a Screen) Repeat(at, size, period uint64) { memory.Repeat(a.bytes[at:][:size], period) }

func (a Screen) eight(at uint64) []byte {
	if at > FramebufferSize-WordSize {
		panic(lean.Access{Addr: a.start + at, Size: WordSize})
	}
	return a.bytes[at:]
}

// Quad loads eight bytes.
func (a Screen) Quad(at uint64) uint64 { return binary.LittleEndian.Uint64(a.eight(at)) }

// Long loads the first four of eight bytes.
func (a Screen) Long(at uint64) uint32 { return binary.LittleEndian.Uint32(a.eight(at)) }

// Word is like Long.
func (a Screen) Word(at uint64) uint16 { return binary.LittleEndian.Uint16(a.eight(at)) }

// Byte is like Long.
func (a Screen) Byte(at uint64) uint8 { return a.eight(at)[0] }

// SetQuad stores eight bytes.
func (a Screen) SetQuad(at, n uint64) {
	if at > FramebufferSize-WordSize {
		panic(lean.Access{Addr: a.start + at, Size: WordSize, Store: true})
	}
	putQuad(a.bytes[at:], n)
}

// SetLong stores part of eight bytes that have just been loaded.
func (a Screen) SetLong(at uint64, n uint32) {
	binary.LittleEndian.PutUint32(a.bytes[at:], n)
}

// SetWord is like SetLong.
func (a Screen) SetWord(at uint64, n uint16) {
	binary.LittleEndian.PutUint16(a.bytes[at:], n)
}

// SetByte is like SetLong.
func (a Screen) SetByte(at uint64, n uint8) { a.bytes[at] = n }

// putQuad stores little-endian. Asked directly, Go splits the store wherever it knows some bytes to be 0,
// and the next load of all eight then stalls. The two reversals cancel.
func putQuad(b []byte, n uint64) { binary.BigEndian.PutUint64(b, bits.ReverseBytes64(n)) }
