package engine

import (
	"encoding/binary"
	"fmt"
	"slices"
	"sort"
	"strings"

	"github.com/vm2go/vm2go/runtime/host"
)

// An Image is a guest program, ready to load, with the choices fixed at translation.
type Image struct {
	// Bytes are addressed from 0.
	Bytes string
	Entry uint64
	// Data is what a machine keeps apart from those bytes, if anything. Name is then that of the program's file.
	Data, Name string
	// Revision tells apart the variants of one machine.
	Revision int
	// Original asks for the original VM's behaviour where it departs from its manual.
	Original bool
	// WordIO makes file instructions move words instead of bytes.
	WordIO bool
	// MaxSteps limits the number of instructions, unless it is 0.
	MaxSteps uint64

	// Source is the name of the file that Lines refer to.
	Source  string
	Lines   LineTable
	Symbols SymbolTable
}

// A Piece is some of an image's bytes.
type Piece struct {
	At    uint64
	Bytes string
}

// Lay returns size bytes, which are zero except for the pieces.
func Lay(size uint64, pieces []Piece) string {
	bytes := make([]byte, size)
	for _, piece := range pieces {
		copy(bytes[piece.At:], piece.Bytes)
	}
	return string(bytes)
}

// A Line maps an instruction to its place in the source.
type Line struct {
	Addr   uint64
	Number int
}

// A LineTable is a packed list of lines. As a string constant it costs a large
// program no time to compile or to start.
type LineTable string

// PackLines packs lines, which must be sorted by address.
func PackLines(lines []Line) LineTable {
	var packed []byte
	var last Line
	for _, line := range lines {
		packed = binary.AppendUvarint(packed, line.Addr-last.Addr)
		packed = binary.AppendVarint(packed, int64(line.Number-last.Number))
		last = line
	}
	return LineTable(packed)
}

// At returns the line number of the instruction at addr, or 0.
func (t LineTable) At(addr uint64) int {
	for line := range t.all {
		if line.Addr == addr {
			return line.Number
		}
	}
	return 0
}

// First returns the address of a line's first instruction, or 0.
func (t LineTable) First(number int) uint64 {
	for line := range t.all {
		if line.Number == number {
			return line.Addr
		}
	}
	return 0
}

func (t LineTable) all(yield func(Line) bool) {
	var line Line
	for packed := []byte(t); len(packed) > 0; {
		step, n := binary.Uvarint(packed)
		skip, m := binary.Varint(packed[n:])
		packed = packed[n+m:]
		line = Line{line.Addr + step, line.Number + int(skip)}
		if !yield(line) {
			return
		}
	}
}

// A Symbol is a label and its address.
type Symbol struct {
	Addr uint64
	Name string
}

// A SymbolTable is a list of symbols, sorted by address.
type SymbolTable []Symbol

// before returns the first of the nearest labels at or before addr.
func (t SymbolTable) before(addr uint64) (Symbol, bool) {
	i := sort.Search(len(t), func(i int) bool { return t[i].Addr > addr }) - 1
	if i < 0 {
		return Symbol{}, false
	}
	return t[sort.Search(i, func(j int) bool { return t[j].Addr == t[i].Addr })], true
}

// Name returns the first label of addr, or "".
func (t SymbolTable) Name(addr uint64) string {
	if symbol, ok := t.before(addr); ok && symbol.Addr == addr {
		return symbol.Name
	}
	return ""
}

// Address returns a label's address. The label may have the mark that its machine writes before one.
func (t SymbolTable) Address(label string) (addr uint64, found bool) {
	for _, name := range [...]string{label, strings.TrimLeft(label, ".$")} {
		if i := slices.IndexFunc(t, func(s Symbol) bool { return s.Name == name }); i >= 0 {
			return t[i].Addr, true
		}
	}
	return 0, false
}

// Describe names addr by the nearest label at or before it, or else in hex.
func (t SymbolTable) Describe(addr uint64) string {
	switch symbol, ok := t.before(addr); {
	case !ok:
		return fmt.Sprintf("0x%04X", addr)
	case symbol.Addr == addr:
		return host.Printable(symbol.Name)
	default:
		return fmt.Sprintf("%s+%d", host.Printable(symbol.Name), addr-symbol.Addr)
	}
}

// Position returns "file:line" for the instruction at addr, or "" if it is not known.
func (image *Image) Position(addr uint64) string {
	line := image.Lines.At(addr)
	if line == 0 {
		return ""
	}
	return fmt.Sprintf("%s:%d", host.Printable(image.Source), line)
}
