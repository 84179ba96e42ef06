//go:build !plain && (amd64 || arm64 || 386 || wasm)

package memory

import "unsafe"

// These processors are little-endian and accept any alignment.

// LoadBig16 reads a big-endian word.
func (m Bytes) LoadBig16(addr uint64) (v uint16) {
	v = *(*uint16)(unsafe.Add(m.base, addr))
	return v<<8 | v>>8
}

// StoreBig16 writes a big-endian word.
func (m Bytes) StoreBig16(addr uint64, v uint16) {
	*(*uint16)(unsafe.Add(m.base, addr)) = v<<8 | v>>8
}

// LoadLittle16 reads a little-endian word.
func (m Bytes) LoadLittle16(addr uint64) uint16 { return *(*uint16)(unsafe.Add(m.base, addr)) }

// StoreLittle16 writes a little-endian word.
func (m Bytes) StoreLittle16(addr uint64, v uint16) { *(*uint16)(unsafe.Add(m.base, addr)) = v }

// LoadLittle32 reads a little-endian doubleword.
func (m Bytes) LoadLittle32(addr uint64) uint32 { return *(*uint32)(unsafe.Add(m.base, addr)) }

// StoreLittle32 writes a little-endian doubleword.
func (m Bytes) StoreLittle32(addr uint64, v uint32) { *(*uint32)(unsafe.Add(m.base, addr)) = v }

// LoadLittle64 reads a little-endian quadword.
func (m Bytes) LoadLittle64(addr uint64) uint64 { return *(*uint64)(unsafe.Add(m.base, addr)) }

// StoreLittle64 writes a little-endian quadword.
func (m Bytes) StoreLittle64(addr, v uint64) { *(*uint64)(unsafe.Add(m.base, addr)) = v }
