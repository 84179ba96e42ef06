// Package bof is the front end for Boundless Fusion: assembler, binary reader
// and writer, disassembler and lifter.
package bof

import (
	"encoding/binary"
	"fmt"

	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/runtime/bof"
	"github.com/vm2go/vm2go/runtime/engine"
)

// Name is the machine's name.
const Name = "bof"

// Magic starts every binary.
const Magic = "GFOB"

const version = 1

// headers gives each layout's header size, and where its size and entry fields are.
var headers = map[int]struct{ size, sizeAt, entryAt int }{bof.Padded: {24, 8, 16}, bof.Packed: {17, 5, 9}}

func newProgram(image []byte, entry uint64, layout int) *guest.Program {
	return &guest.Program{Machine: Name, Image: engine.Image{Bytes: string(image), Entry: entry, Revision: layout}}
}

// Read reads a binary in either layout.
func Read(data []byte, _ guest.Options) (*guest.Program, error) {
	if len(data) > len(Magic) && data[len(Magic)] != version {
		return nil, fmt.Errorf("version %d is not known; the only one is %d", data[len(Magic)], version)
	}
	for _, layout := range [...]int{bof.Padded, bof.Packed} {
		h := headers[layout]
		if len(data) < h.size || uint64(binary.LittleEndian.Uint32(data[h.sizeAt:])) != uint64(len(data)) {
			continue
		}
		entry := binary.LittleEndian.Uint64(data[h.entryAt:])
		if entry < uint64(h.size) || entry > uint64(len(data)) {
			return nil, fmt.Errorf("the entry point %d is outside the program, which is at offsets %d to %d", entry, h.size, len(data))
		}
		return newProgram(data[h.size:], entry-uint64(h.size), layout), nil
	}
	return nil, fmt.Errorf("truncated: the size in the header is not the file's %d bytes, in either layout", len(data))
}

// Write returns the program's binary.
func Write(program *guest.Program) []byte {
	h := headers[program.Image.Revision]
	out := make([]byte, h.size, h.size+len(program.Image.Bytes))
	out[copy(out, Magic)] = version
	binary.LittleEndian.PutUint32(out[h.sizeAt:], uint32(cap(out)))
	binary.LittleEndian.PutUint64(out[h.entryAt:], program.Image.Entry+uint64(h.size))
	return append(out, program.Image.Bytes...)
}
