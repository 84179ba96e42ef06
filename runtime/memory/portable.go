//go:build plain || !(amd64 || arm64 || 386 || wasm)

package memory

import "encoding/binary"

// LoadBig16 reads a big-endian word.
func (m Bytes) LoadBig16(addr uint64) uint16 { return binary.BigEndian.Uint16(m.span(addr, 2)) }

// StoreBig16 writes a big-endian word.
func (m Bytes) StoreBig16(addr uint64, v uint16) { binary.BigEndian.PutUint16(m.span(addr, 2), v) }

// LoadLittle16 reads a little-endian word.
func (m Bytes) LoadLittle16(addr uint64) uint16 { return binary.LittleEndian.Uint16(m.span(addr, 2)) }

// StoreLittle16 writes a little-endian word.
func (m Bytes) StoreLittle16(addr uint64, v uint16) {
	binary.LittleEndian.PutUint16(m.span(addr, 2), v)
}

// LoadLittle32 reads a little-endian doubleword.
func (m Bytes) LoadLittle32(addr uint64) uint32 { return binary.LittleEndian.Uint32(m.span(addr, 4)) }

// StoreLittle32 writes a little-endian doubleword.
func (m Bytes) StoreLittle32(addr uint64, v uint32) {
	binary.LittleEndian.PutUint32(m.span(addr, 4), v)
}

// LoadLittle64 reads a little-endian quadword.
func (m Bytes) LoadLittle64(addr uint64) uint64 { return binary.LittleEndian.Uint64(m.span(addr, 8)) }

// StoreLittle64 writes a little-endian quadword.
func (m Bytes) StoreLittle64(addr, v uint64) { binary.LittleEndian.PutUint64(m.span(addr, 8), v) }
