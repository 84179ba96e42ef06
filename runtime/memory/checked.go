//go:build plain

package memory

import "encoding/binary"

// Bytes is a view of byte-addressed memory.
type Bytes struct{ data []byte }

// BytesOf returns a view of data.
func BytesOf(data []byte) Bytes { return Bytes{data[:len(data):len(data)]} }

// Load8 reads a byte.
func (m Bytes) Load8(addr uint64) uint8 { return m.data[addr] }

// Store8 writes a byte.
func (m Bytes) Store8(addr uint64, v uint8) { m.data[addr] = v }

func (m Bytes) span(addr, size uint64) []byte { return m.data[addr:][:size] }

// Slots is a view of memory that is addressed in 64-bit cells.
type Slots struct{ cells []uint64 }

// SlotsOf returns a view of cells.
func SlotsOf(cells []uint64) Slots { return Slots{cells} }

// Load64 reads a cell.
func (m Slots) Load64(index uint64) uint64 { return m.cells[index] }

// Store64 writes a cell.
func (m Slots) Store64(index, v uint64) { m.cells[index] = v }

// Raw returns a copy of the bytes of cells, in this processor's order.
func Raw(cells []uint64) []byte {
	data := make([]byte, 8*len(cells))
	for i, cell := range cells {
		if cell != 0 { // An untouched page costs nothing.
			binary.NativeEndian.PutUint64(data[8*i:], cell)
		}
	}
	return data
}

func (m Slots) span(index, count uint64) []uint64 { return m.cells[index:][:count] }
