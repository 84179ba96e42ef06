package x366

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/frontend/internal/asm"
	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/x366"
)

var dialect = asm.Dialect{Escapes: true, OtherComments: true}

const largestMemory = 16 << 10

// A section is one of the three parts of the image, in their order.
type section uint8

const (
	code section = iota
	readOnly
	writable
)

// An item is an instruction or a line of data.
type item struct {
	at      asm.Token
	section section
	labels  []int // indexes into the table of labels
	addr    int
	size    int

	form     *x366.Form
	operands []operand
	data     []datum
}

type assembler struct {
	source *asm.Source
	labels asm.Labels
	// pending holds the labels that await the next item.
	pending []int
	items   []*item
	size    int

	dataSection section
	memorySize  int

	// unportable holds the first use of each such form.
	unportable map[unportable]asm.Token
	lastLabel  asm.Token
}

// Assemble assembles a source. If that fails, the source says why.
func Assemble(source *asm.Source, _ guest.Options) *guest.Program {
	a := &assembler{source: source, dataSection: writable, size: x366.CodeStart, unportable: map[unportable]asm.Token{}}
	source.Parse(dialect, a.define, a.parseStatement)
	a.skipLeadingFunction()
	header := a.layOut()

	image := make([]byte, x366.CodeStart)
	copy(image, Magic)
	for at, field := range map[int]uint16{
		x366.MemorySizeAt: header.MemorySize, x366.HeapStartAt: header.HeapStart,
		x366.CodeEndAt: header.CodeEnd, x366.ReadOnlyEndAt: header.ReadOnlyEnd,
	} {
		binary.BigEndian.PutUint16(image[at:], field)
	}
	var lines []engine.Line
	for _, it := range a.items {
		if it.size > 0 {
			lines = append(lines, engine.Line{Addr: uint64(it.addr), Number: it.at.Line()})
		}
		image = a.encode(image, it)
	}
	if !source.Failed() {
		a.warnOfMissingNULs(image)
	}
	program := newProgram(image)
	program.Notes = source.Notes(lines, &a.labels)
	for _, it := range a.items {
		if it.data != nil && it.section != code {
			program.Notes.Widths[uint64(it.addr)] = uint64(max(it.data[0].width, 1))
		}
	}
	program.Placed, program.Unportable = lines, a.unportableForms()
	program.SetDebug(source.Name(), lines, a.labels.Symbols())
	return program
}

func (a *assembler) parseStatement(line *asm.Line, word asm.Token) error {
	a.warnIf(slices.Contains([]string{".TEXT", ".CODE", ".RAW"}, word.Upper()), oddDirective, word)
	switch word.Upper() {
	case ".MEMORY":
		return a.parseMemory(line)
	case ".RODATA":
		a.dataSection = readOnly
	case ".DATA":
		a.dataSection = writable
	case ".TEXT", ".CODE":
	case "DB":
		return a.parseData(line, word, a.dataSection, 1)
	case "DW":
		return a.parseData(line, word, a.dataSection, 2)
	case ".RAW":
		return a.parseData(line, word, code, 1)
	default:
		return a.parseInstruction(line, word)
	}
	return nil
}

func (a *assembler) define(name asm.Token) error {
	if _, _, isRegister := register(name); isRegister || name.Kind == asm.Number {
		return name.Errorf("%s cannot be a label: it reads as a register or a number", name)
	}
	if err := a.labels.Define(name.Text, name, 0); err != nil {
		return err
	}
	a.checkLabel(name)
	a.pending = append(a.pending, len(a.labels.Symbols())-1)
	return nil
}

func (a *assembler) parseMemory(line *asm.Line) error {
	size := line.Next()
	for _, bytes := range memorySizes {
		if text := strings.TrimSuffix(size.Upper(), "B"); text != sizeName(int(bytes)) && text != fmt.Sprint(bytes) {
			continue
		}
		if a.memorySize != 0 && a.memorySize != int(bytes) {
			return size.Errorf("the memory size is already %s", sizeName(a.memorySize))
		}
		a.memorySize = int(bytes)
		a.warnIf(!plainSize.MatchString(size.Text), oddSize, size)
		return nil
	}
	return size.Errorf("the memory size must be 1K, 2K, 4K, 8K or 16K, not %s", size)
}

func sizeName(bytes int) string { return fmt.Sprintf("%dK", bytes>>10) }

// add appends an item. Past the largest memory it only reports that, once.
func (a *assembler) add(it *item) error {
	fitted := a.size <= largestMemory
	if a.size = min(a.size+it.size, largestMemory+1); a.size <= largestMemory {
		it.labels, a.pending = a.pending, nil
		a.items = append(a.items, it)
	} else if fitted {
		return it.at.Errorf("the program does not fit in the machine's largest memory, .MEMORY 16K")
	}
	return nil
}

// layOut gives each item and label its address.
func (a *assembler) layOut() x366.Header {
	slices.SortStableFunc(a.items, func(x, y *item) int { return int(x.section) - int(y.section) })
	if a.memorySize == 0 {
		a.memorySize = int(memorySizes[0])
	}
	addr := x366.CodeStart
	ends := [...]int{addr, addr, addr}
	for _, it := range a.items {
		for _, label := range it.labels {
			a.labels.Symbols()[label].Addr = uint64(addr)
		}
		it.addr, addr = addr, addr+it.size
		for s := it.section; s <= writable; s++ {
			ends[s] = addr
		}
	}
	for _, label := range a.pending {
		a.labels.Symbols()[label].Addr = uint64(ends[code])
	}
	if over := slices.IndexFunc(a.items, func(it *item) bool { return it.addr+it.size > a.memorySize }); over >= 0 && a.size <= largestMemory {
		fits := memorySizes[slices.IndexFunc(memorySizes, func(size uint16) bool { return int(size) >= addr })]
		a.source.Report(a.items[over].at.Errorf("the program takes %d bytes, more than its %s of memory; start it with .MEMORY %s",
			addr, sizeName(a.memorySize), sizeName(int(fits))))
	}
	return x366.Header{
		MemorySize: uint16(a.memorySize), CodeEnd: uint16(ends[code]),
		ReadOnlyEnd: uint16(ends[readOnly]), HeapStart: uint16(addr+1) &^ 1,
	}
}

func (a *assembler) encode(image []byte, it *item) []byte {
	if it.form == nil {
		return a.encodeData(image, it)
	}
	in := x366.Instruction{Form: it.form}
	for i, o := range it.operands {
		var err error
		in.Operands[i], err = a.encodeOperand(o, it.form, i)
		a.source.Report(err)
	}
	return in.Append(image)
}
