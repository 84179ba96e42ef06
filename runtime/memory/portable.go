//go:build plain || !(amd64 || arm64 || 386 || wasm)

package memory

import "encoding/binary"

// LoadBig16 reads a big-endian word.
func (m Bytes) LoadBig16(addr uint64) uint16 { return binary.BigEndian.Uint16(m.span(addr, 2)) }

// StoreBig16 writes a big-endian word.
func (m Bytes) StoreBig16(addr uint64, v uint16) { binary.BigEndian.PutUint16(m.span(addr, 2), v) }

// LoadLittle64 reads a little-endian quadword.
func (m Bytes) LoadLittle64(addr uint64) uint64 { return binary.LittleEndian.Uint64(m.span(addr, 8)) }

// StoreLittle64 writes a little-endian quadword.
func (m Bytes) StoreLittle64(addr, v uint64) { binary.LittleEndian.PutUint64(m.span(addr, 8), v) }
