package memory

import "unsafe"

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
