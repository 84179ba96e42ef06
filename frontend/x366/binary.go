// Package x366 is the front end for X366: assembler, binary reader and writer,
// disassembler and lifter.
package x366

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/x366"
)

// Name is the machine's name.
const Name = "x366"

// Magic starts every binary.
const Magic = "Go Cats!"

const (
	sectionsAt        = 0x0C
	sectionHeaderSize = 5
	debugSection      = 1
	endOfLines        = "\xFF\xFF\x00\x00"
	endOfSymbols      = "\xFF\xFF\x00\x00"
)

var memorySizes = []uint16{1 << 10, 2 << 10, 4 << 10, 8 << 10, 16 << 10}

func newProgram(image []byte) *guest.Program {
	return &guest.Program{Machine: Name, Image: engine.Image{Bytes: string(image), Entry: x366.CodeStart}}
}

// Read reads a binary.
func Read(data []byte, _ guest.Options) (*guest.Program, error) {
	if len(data) < x366.CodeStart {
		return nil, fmt.Errorf("truncated: the header takes %d bytes, and the file has %d", x366.CodeStart, len(data))
	}
	end := uint64(binary.BigEndian.Uint32(data[sectionsAt:]))
	switch {
	case end == 0:
		end = uint64(len(data))
	case end < x366.CodeStart:
		return nil, fmt.Errorf("the sections offset %d is inside the header", end)
	case end > uint64(len(data)):
		return nil, fmt.Errorf("truncated: the header puts the sections at offset %d, and the file has %d bytes", end, len(data))
	}
	if err := checkHeader(x366.HeaderOf(string(data[:x366.CodeStart])), end); err != nil {
		return nil, err
	}
	image := slices.Clone(data[:end])
	clear(image[sectionsAt:][:4])
	program := newProgram(image)
	return program, readSections(program, data[end:])
}

func checkHeader(h x366.Header, size uint64) error {
	switch {
	case !slices.Contains(memorySizes, h.MemorySize):
		return fmt.Errorf("the header's memory size is %d; it must be 1024, 2048, 4096, 8192 or 16384", h.MemorySize)
	case size > uint64(h.MemorySize):
		return fmt.Errorf("the program's %d bytes do not fit in its memory size of %d", size, h.MemorySize)
	case h.CodeEnd != 0 && h.CodeEnd < x366.CodeStart:
		return fmt.Errorf("the header's end of code, 0x%04X, is inside the header", h.CodeEnd)
	case uint64(max(h.CodeEnd, h.ReadOnlyEnd)) > size:
		return fmt.Errorf("truncated: the header promises code and read-only data up to offset %d, and they end at %d",
			max(h.CodeEnd, h.ReadOnlyEnd), size)
	}
	return nil
}

func readSections(program *guest.Program, rest []byte) error {
	for len(rest) > 0 {
		if len(rest) < sectionHeaderSize {
			return errors.New("truncated: the file ends inside a section's header")
		}
		kind, size := rest[0], uint64(binary.BigEndian.Uint32(rest[1:]))
		if rest = rest[sectionHeaderSize:]; size > uint64(len(rest)) {
			return fmt.Errorf("truncated: a section promises %d bytes, and the file has %d left", size, len(rest))
		}
		if kind == 0 && size == 0 {
			break
		}
		if kind == debugSection && !readDebug(program, rest[:size]) {
			return errors.New("the debug section is damaged")
		}
		rest = rest[size:]
	}
	return nil
}

// readDebug takes the section with the source's name first, as the original writes it, or without.
func readDebug(program *guest.Program, section []byte) bool {
	name, rest, _ := bytes.Cut(section, []byte{0})
	return len(name) > 0 && readTables(program, string(name), rest) || readTables(program, "", section) ||
		readTables(program, "", rest)
}

func readTables(program *guest.Program, source string, data []byte) bool {
	var lines []engine.Line
	for ; !bytes.HasPrefix(data, []byte(endOfLines)); data = data[4:] {
		if len(data) < 4 {
			return false
		}
		lines = append(lines, engine.Line{Addr: uint64(binary.BigEndian.Uint16(data)), Number: int(binary.BigEndian.Uint16(data[2:]))})
	}
	var symbols []engine.Symbol
	for data = data[len(endOfLines):]; !bytes.HasPrefix(data, []byte(endOfSymbols)); {
		if len(data) < 4 {
			return false
		}
		name, rest, _ := bytes.Cut(data[3:], []byte{0})
		symbols, data = append(symbols, engine.Symbol{Addr: uint64(binary.BigEndian.Uint16(data)), Name: string(name)}), rest
	}
	program.SetDebug(source, lines, symbols)
	return true
}

// Write returns the program's binary, with a debug section if there are lines or labels.
func Write(program *guest.Program) []byte {
	out := []byte(program.Image.Bytes)
	if program.Lines == nil && program.Image.Symbols == nil {
		return out
	}
	debug := append([]byte(program.Image.Source), 0)
	for _, line := range program.Lines {
		if line.Number <= math.MaxUint16 {
			debug = binary.BigEndian.AppendUint16(binary.BigEndian.AppendUint16(debug, uint16(line.Addr)), uint16(line.Number))
		}
	}
	debug = append(debug, endOfLines...)
	for _, symbol := range program.Image.Symbols {
		debug = append(binary.BigEndian.AppendUint16(debug, uint16(symbol.Addr)), "\x00"+symbol.Name+"\x00"...)
	}
	debug = append(debug, endOfSymbols...)

	binary.BigEndian.PutUint32(out[sectionsAt:], uint32(len(out)))
	out = binary.BigEndian.AppendUint32(append(out, debugSection), uint32(len(debug)))
	return slices.Concat(out, debug, make([]byte, sectionHeaderSize))
}
