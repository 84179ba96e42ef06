//go:build !plain

package memory

import "unsafe"

// Bytes is a view of byte-addressed memory.
type Bytes struct{ base unsafe.Pointer }

// BytesOf returns a view of data.
func BytesOf(data []byte) Bytes { return Bytes{unsafe.Pointer(unsafe.SliceData(data))} }

// Load8 reads a byte.
func (m Bytes) Load8(addr uint64) uint8 { return *(*uint8)(unsafe.Add(m.base, addr)) }

// Store8 writes a byte.
func (m Bytes) Store8(addr uint64, v uint8) { *(*uint8)(unsafe.Add(m.base, addr)) = v }

func (m Bytes) span(addr, size uint64) []byte {
	return unsafe.Slice((*byte)(unsafe.Add(m.base, addr)), size)
}

// Slots is a view of memory that is addressed in 64-bit cells.
type Slots struct{ base unsafe.Pointer }

// SlotsOf returns a view of cells.
func SlotsOf(cells []uint64) Slots { return Slots{unsafe.Pointer(unsafe.SliceData(cells))} }

// Load64 reads a cell.
func (m Slots) Load64(index uint64) uint64 { return *(*uint64)(unsafe.Add(m.base, index*8)) }

// Store64 writes a cell.
func (m Slots) Store64(index, v uint64) { *(*uint64)(unsafe.Add(m.base, index*8)) = v }

// Raw returns the bytes of cells, in this processor's order.
func Raw(cells []uint64) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(cells))), 8*len(cells))
}

func (m Slots) span(index, count uint64) []uint64 {
	return unsafe.Slice((*uint64)(unsafe.Add(m.base, index*8)), count)
}
