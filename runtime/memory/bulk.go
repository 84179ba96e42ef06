// Package memory gives translated code unchecked access to guest memory. Every
// access follows a guard or a proof that its address is valid, so a second
// check by Go would only cost time. Interpreters use ordinary slices instead.
//
// Loads and stores stay below the cost of 20 at which Go still inlines a call
// inside a very large function.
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

// Repeat fills size bytes with the first period bytes among them.
func (m Bytes) Repeat(addr, size, period uint64) {
	// Doubling stops at a size whose source stays in the first-level cache.
	const chunk = 8192
	span := m.span(addr, size)
	if isZero(span[:period]) {
		clear(span)
		return
	}
	for done := period; done < size; {
		done += uint64(copy(span[done:], span[:min(done, chunk)]))
	}
}

// Move copies size bytes. The spans may overlap.
func (m Bytes) Move(dst, src, size uint64) { copy(m.span(dst, size), m.span(src, size)) }
