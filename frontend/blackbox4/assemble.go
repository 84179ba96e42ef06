package blackbox4

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/frontend/internal/asm"
	"github.com/vm2go/vm2go/runtime/blackbox4"
	"github.com/vm2go/vm2go/runtime/engine"
)

type assembler struct {
	source *asm.Source
	header blackbox4.Header
	// globals and strings give the numbers of their names.
	globals, strings map[string]uint64
	labels           asm.Labels
	// latest is the last label so far. Frames holds the labels' sizes, and firstAt the first label of each address.
	latest  string
	frames  map[string]uint64
	firstAt map[uint64]string
	// indexes gives the labels' places among the symbols.
	indexes map[string]int
	// final is set in the second pass, which knows every address.
	final bool
	line  line
	code  []byte
	lines []engine.Line
}

func isSection(code string) bool {
	return code == ".bss" || code == ".data" || code == ".main" || code == ".entry"
}

func assemble(source *asm.Source, opts guest.Options) *guest.Program {
	a := &assembler{
		source: source, globals: map[string]uint64{}, strings: map[string]uint64{},
		frames: map[string]uint64{}, firstAt: map[uint64]string{}, indexes: map[string]int{},
	}
	p := &preprocessor{source: source, confined: opts.Confined}
	if lines := p.run(); !p.overflowed {
		statements := a.readData(lines)
		// An operand's size depends on whether it is a label, so the names come first.
		a.noteNames(statements)
		for _, a.final = range [...]bool{false, true} {
			a.code, a.lines = nil, nil
			for _, a.line = range statements {
				a.report(a.statement())
			}
		}
	}
	program := newProgram(a.header.Encode(), string(a.code))
	program.Notes = source.Notes(a.lines, &a.labels)
	symbols := slices.Clone(a.labels.Symbols())
	for name, number := range a.globals {
		symbols = append(symbols, engine.Symbol{Addr: blackbox4.GlobalsAt + number, Name: name})
	}
	program.SetDebug(source.Name(), a.lines, symbols)
	return program
}

// report records an error in the second pass, which meets each again.
func (a *assembler) report(err error) {
	if a.final {
		a.source.Report(err)
	}
}

func (a *assembler) warn(text, message string) {
	if a.final {
		a.line.warn(a.source, text, message)
	}
}

func (a *assembler) errorf(text, format string, args ...any) error {
	return a.line.errorf(a.source, text, format, args...)
}

// readData reads the sections ahead of the code, and returns the lines of that.
func (a *assembler) readData(lines []line) []line {
	section := ""
	for i, l := range lines {
		switch a.line = l; {
		case l.code == ".main" || l.code == ".entry":
			return lines[i+1:]
		case isSection(l.code):
			section = l.code
		case l.code == "":
		case section == ".bss":
			a.source.Report(a.global())
		case section == ".data":
			a.source.Report(a.text())
		}
	}
	a.source.Report(asm.Token{}.Errorf("there is no line .main, which the code follows"))
	return nil
}

func (a *assembler) global() error {
	name, rest := cutWord(a.line.code)
	if name == ".globals" {
		count, err := a.unsigned(rest)
		a.header.Globals = min(a.header.Globals+count, math.MaxUint32)
		return err
	}
	if _, twice := a.globals[name]; twice {
		return a.errorf(name, "there is already a global %s", name)
	}
	a.globals[name] = a.header.Globals
	a.header.Globals++
	return nil
}

func (a *assembler) text() error {
	name, rest := cutWord(a.line.code)
	content, after, err := cutString(rest)
	if directive, list := cutWord(rest); directive == ".byte" {
		var data []byte
		data, err = a.byteList(list)
		content = string(data)
	} else if strings.EqualFold(name, "STR") && strings.HasPrefix(rest, "$") {
		return a.errorf(name, `a string is declared by its name alone, as in: greeting "Hello"`)
	} else if err != nil {
		return a.errorf(rest, `want a name and a string, as in: greeting "Hello"`)
	}
	if after != "" {
		a.line.warn(a.source, after, "the text after the string is ignored")
	}
	if _, twice := a.strings[name]; !twice {
		a.strings[name] = uint64(len(a.header.Strings))
	}
	a.header.Strings = append(a.header.Strings, content)
	return err
}

// byteList parses the operands of .byte, which lets a disassembly say anything.
func (a *assembler) byteList(list string) (data []byte, err error) {
	for _, item := range splitOperands(list) {
		n, itemErr := a.unsigned(item)
		data, err = append(data, byte(n)), cmp.Or(err, itemErr)
	}
	return data, err
}

func (a *assembler) statement() error {
	word, rest := cutWord(a.line.code)
	name, isLabel := labelOn(a.line)
	switch {
	case word == "":
		return nil
	case isLabel:
		a.place(name)
		return nil
	case strings.EqualFold(word, "FRAME"):
		size, err := strconv.ParseUint(rest, 10, 32)
		if err != nil || a.latest == "" {
			return a.errorf(rest, "FRAME follows a label, and takes a decimal number")
		}
		a.frames[a.latest] = size
		return nil
	case word == ".byte":
		data, err := a.byteList(rest)
		a.emit(append(a.code, data...))
		return err
	case isSection(word):
		return a.errorf(word, "%s must come before the code, which is last", word)
	case word[0] == '.':
		a.warn(word, word+" is no directive, so this line does nothing")
		return nil
	}
	in, err := a.instruction(word, rest)
	if in.Form != nil {
		a.emit(in.Append(a.code))
	}
	return err
}

func (a *assembler) emit(code []byte) {
	a.lines = append(a.lines, engine.Line{Addr: uint64(len(a.code)), Number: a.line.number})
	a.code = code
}

func labelOn(l line) (name string, isLabel bool) {
	name, isLabel = strings.CutSuffix(l.code, ":")
	return strings.TrimSpace(name), isLabel && name != "" && !strings.ContainsAny(name, `"'`)
}

func (a *assembler) noteNames(statements []line) {
	for _, l := range statements {
		if name, isLabel := labelOn(l); isLabel {
			a.source.Report(a.labels.Define(name, a.source.Point(l.number, name), 0))
			a.indexes[name] = len(a.labels.Symbols()) - 1
		}
	}
}

func (a *assembler) place(name string) {
	addr := uint64(len(a.code))
	a.latest, a.firstAt[addr] = name, cmp.Or(a.firstAt[addr], name)
	a.labels.Symbols()[a.indexes[name]].Addr = addr
}

// label looks for the exact name, and then for it with a dot.
func (a *assembler) label(name string) (addr uint64, found bool) {
	if addr, found = a.labels.Lookup(name); !found {
		return a.labels.Lookup("." + name)
	}
	return addr, true
}
