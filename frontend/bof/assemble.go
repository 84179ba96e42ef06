package bof

import (
	"cmp"
	"encoding/binary"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/frontend/internal/asm"
	"github.com/vm2go/vm2go/runtime/bof"
	"github.com/vm2go/vm2go/runtime/engine"
)

var dialect = asm.Dialect{Escapes: true}

// defaultOrigin is the number of zero bytes that a program starts with.
const defaultOrigin = 4096

// A reference is the use of a label, whose address is added to the eight bytes at an offset.
type reference struct {
	label asm.Token
	at    int
}

type assembler struct {
	source *asm.Source
	layout int
	// started is set once the image has more than its leading zeros.
	started bool

	image       []byte
	entry       int
	labels      asm.Labels
	references  []reference
	lines, data []engine.Line
	widths      map[uint64]uint64
	prints      printTracker
}

// Assemble assembles a source. If that fails, the source says why.
func Assemble(source *asm.Source, opts guest.Options) *guest.Program {
	a := &assembler{source: source, layout: bof.Padded, image: make([]byte, defaultOrigin), entry: defaultOrigin}
	a.widths = map[uint64]uint64{}
	if opts.Packed {
		a.layout = bof.Packed
	}
	source.Parse(dialect, a.define, a.parseStatement)
	for _, ref := range a.references {
		addr, defined := a.labels.Lookup(ref.label.Text[1:])
		if !defined {
			source.Report(source.Unknown("undefined label", ref.label, nil, asm.Prefixed("$", a.labels.Names)))
		}
		field := a.image[ref.at:]
		binary.LittleEndian.PutUint64(field, binary.LittleEndian.Uint64(field)+addr)
	}
	if len(a.image)+headers[a.layout].size > guest.MaxFileSize {
		source.Report(asm.Token{}.Errorf("the binary would be larger than the limit of %d MiB", guest.MaxFileSize>>20))
	}
	program := newProgram(a.image, uint64(a.entry), a.layout)
	program.Notes = source.Notes(a.lines, &a.labels)
	program.Notes.Widths = a.widths
	program.Placed = slices.Concat(a.lines, a.data)
	slices.SortFunc(program.Placed, func(x, y engine.Line) int { return x.Number - y.Number })
	program.SetDebug(source.Name(), a.lines, a.labels.Symbols())
	if !source.Failed() {
		a.warnOfOverruns(program)
	}
	return program
}

var dataWidths = map[string]int{"DB": 1, "DW": 2, "DDW": 4, "DQW": 8}

func (a *assembler) define(name asm.Token) error {
	a.started, a.prints.known = true, known{}
	bare, marked := strings.CutPrefix(name.Text, "$")
	if err := a.labels.Define(bare, name, uint64(len(a.image))); err != nil || !marked {
		return err
	}
	return name.Errorf("a label takes its $ only where it is used: write %s:", bare)
}

func (a *assembler) parseStatement(line *asm.Line, word asm.Token) error {
	switch word.Upper() {
	case ".PACKED", ".ORIGIN":
		return a.parseLayout(line, word)
	case ".ENTRY":
		a.started, a.entry = true, len(a.image)
		return nil
	}
	a.started = true
	if width := dataWidths[word.Upper()]; width != 0 {
		a.widths[uint64(len(a.image))] = uint64(width)
		a.data = append(a.data, engine.Line{Addr: uint64(len(a.image)), Number: word.Line()})
		return a.parseData(line, width)
	}
	return a.parseInstruction(line, word)
}

// parseLayout parses the directives that let a disassembly keep any binary's layout.
func (a *assembler) parseLayout(line *asm.Line, word asm.Token) error {
	if a.started {
		return word.Errorf("%s must come before all labels, code and data", word)
	}
	if word.Upper() == ".PACKED" {
		a.layout = bof.Packed
		return nil
	}
	n, err := line.Integer()
	if err = cmp.Or(err, n.Within("within the file size limit, the origin", 0, guest.MaxFileSize)); err == nil {
		a.entry = int(n.Magnitude)
		a.image = append(a.image[:0], make([]byte, a.entry)...)
	}
	return err
}

func (a *assembler) parseData(line *asm.Line, width int) error {
	for first := true; first || !line.Done(); first = false {
		switch next := line.Peek(); {
		case next.Upper() == "DUP":
			return next.Errorf("there is no DUP here: list the values, or take large buffers from the heap with syscall 2")
		case next.Kind == asm.String && width > 1:
			return next.Errorf("a string needs db")
		case next.Kind == asm.String:
			a.image = append(a.image, line.Next().Text...)
		default:
			if err := a.parseDatum(line, width); err != nil {
				return err
			}
		}
		line.Accept(",")
	}
	return nil
}

func (a *assembler) parseDatum(line *asm.Line, width int) error {
	label, n, err := a.parseValue(line)
	switch {
	case err != nil:
		return err
	case label.Kind != asm.End && width < 8:
		return label.Errorf("a label's address takes 8 bytes: write dqw")
	case label.Kind != asm.End:
		a.references = append(a.references, reference{label, len(a.image)})
	case width == 1:
		for n.FitsBytes("", width) != nil {
			width *= 2
		}
	}
	a.image = append(a.image, binary.LittleEndian.AppendUint64(nil, n.Bits())[:width]...)
	return n.FitsBytes("the value", width)
}

// parseValue parses a number, or a label with or without a number added.
func (a *assembler) parseValue(line *asm.Line) (label asm.Token, n asm.Integer, err error) {
	if next := line.Peek(); next.Kind == asm.Word {
		if !strings.HasPrefix(next.Text, "$") {
			return label, n, a.explainWord(next)
		}
		if label = line.Next(); !line.Peek().Is("+") && !line.Peek().Is("-") {
			return label, n, nil
		}
	}
	n, err = line.Integer()
	return label, n, cmp.Or(err, n.FitsBytes("a number", 8))
}
