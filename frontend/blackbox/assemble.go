package blackbox

import (
	"cmp"
	"encoding/binary"
	"maps"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/frontend/internal/asm"
	"github.com/vm2go/vm2go/runtime/blackbox"
	"github.com/vm2go/vm2go/runtime/engine"
)

var dialect = asm.Dialect{Octal: true, Hyphens: true}

var formsByMnemonic = func() map[string][]*blackbox.Form {
	forms := map[string][]*blackbox.Form{}
	for i, form := range blackbox.Forms {
		forms[form.Mnemonic] = append(forms[form.Mnemonic], &blackbox.Forms[i])
	}
	forms["PRINTSTR"], forms["PRINTREG"] = forms["PRINT_STR"], forms["PRINT_REG"]
	return forms
}()

// Keywords lists the words that can start a statement.
var Keywords = append(slices.Sorted(maps.Keys(formsByMnemonic)), "STR", "$MAIN", "$ENTRY", "$STRING")

// A reference is the use of a label. It is an instruction's last four bytes.
type reference struct {
	label asm.Token
	end   int
}

type assembler struct {
	source   *asm.Source
	opts     guest.Options
	revision int

	inStrings, inMain, headerless bool
	// complained is set once a misplaced instruction has been reported; the rest follow from it.
	complained bool

	table, code     []byte
	strings, labels asm.Labels
	references      []reference
	lines           []engine.Line
	traits          traits
}

// Assemble assembles a source. If that fails, the source says why.
func Assemble(source *asm.Source, opts guest.Options) *guest.Program {
	a := &assembler{source: source, opts: opts}
	third, later := skim(source)
	if later.Kind != asm.End {
		source.Report(later.Errorf("%s belongs to a later Blackbox than revisions 1 to 3, which vm2go does not translate", later))
		return nil
	}
	if a.revision = cmp.Or(givenRevision(opts), 2); third && givenRevision(opts) == 0 {
		a.revision = 3
	}
	source.Parse(dialect, a.define, a.parseStatement)
	if a.revision == 2 && givenRevision(opts) == 0 {
		a.revision = a.traits.earlyRevision()
	}
	return a.link()
}

// skim reports whether a source uses revision 3, and returns a word that only a later dialect has.
func skim(source *asm.Source) (third bool, later asm.Token) {
	source.Scan(dialect, func(line *asm.Line) {
		word := line.Peek().Upper()
		if (word == ".ASM" || word == ".MAIN") && later.Kind == asm.End && line.Second().Kind == asm.End {
			later = line.Peek()
		}
		forms := formsByMnemonic[word]
		third = third || word == "$MAIN" || word == "$ENTRY" || word == "$STRING" || forms != nil && forms[0].Since == 3
	})
	return third, later
}

func (a *assembler) parseStatement(line *asm.Line, word asm.Token) error {
	switch word.Upper() {
	case "$MAIN", "$ENTRY", "$STRING":
		return a.startSection(word)
	case "$HEADERLESS":
		if a.headerless, a.revision = true, 1; givenRevision(a.opts) > 1 {
			return word.Errorf("only revision 1 can be without a header")
		}
		return nil
	case "$BYTES":
		return a.parseBytes(line)
	case "STR":
		return a.parseString(line, word)
	default:
		return a.parseInstruction(line, word)
	}
}

func (a *assembler) define(name asm.Token) error {
	bare, dotted := strings.CutPrefix(name.Text, ".")
	if err := a.labels.Define(strings.TrimPrefix(bare, "$"), name, uint64(len(a.code))); err != nil || dotted {
		return err
	}
	return name.Errorf("a label's definition starts with a dot: write .%s:", strings.TrimPrefix(bare, "$"))
}

func (a *assembler) startSection(word asm.Token) error {
	switch isStrings := word.Upper() == "$STRING"; {
	case a.revision < 3:
		return word.Errorf("%s needs revision 3, and this is %s", word, Names[a.revision-1])
	case a.inMain && isStrings:
		a.inStrings = true
		return word.Errorf("the strings come first: move the $string section above $main")
	default:
		a.inStrings, a.inMain = isStrings, !isStrings
		return nil
	}
}

func (a *assembler) parseString(line *asm.Line, word asm.Token) error {
	if line.Peek().Kind != asm.Word {
		return line.Unexpected("a name such as $greeting")
	}
	name := line.Next()
	if line.Accept(","); line.Peek().Kind != asm.String {
		return line.Unexpected("a string in double quotes")
	}
	bare, err := stringName(name)
	a.source.Report(a.strings.Define(bare, name, uint64(len(a.table))))
	if a.table = append(a.table, line.Next().Text+"\x00"...); !a.inStrings {
		return word.Errorf("STR belongs in the $string section, above $main")
	}
	return err
}

func stringName(name asm.Token) (string, error) {
	bare, marked := strings.CutPrefix(name.Text, "$")
	if !marked {
		return bare, name.Errorf("a string's name starts with $: write $%s", bare)
	}
	return bare, nil
}

// parseBytes parses $bytes, which lets a disassembly hold what no other statement can.
func (a *assembler) parseBytes(line *asm.Line) error {
	to := &a.code
	if a.inStrings {
		to = &a.table
	}
	for ; !line.Done(); line.Accept(",") {
		b, err := parseUnsigned(line, "a byte", 0xFF)
		if err != nil {
			return err
		}
		*to = append(*to, byte(b))
	}
	return nil
}

func (a *assembler) link() *guest.Program {
	var file []byte
	if !a.headerless {
		file = []byte(Magic)
	}
	if a.revision == 3 {
		file = append(binary.LittleEndian.AppendUint32(file, uint32(len(a.table))), a.table...)
	}
	entry := uint64(len(file))
	for i := range a.labels.Symbols() {
		a.labels.Symbols()[i].Addr += entry
	}
	for i := range a.lines {
		a.lines[i].Addr += entry
	}
	for _, ref := range a.references {
		addr, err := a.resolve(ref.label)
		a.source.Report(err)
		binary.LittleEndian.PutUint32(a.code[ref.end-4:], uint32(addr))
	}
	program := newProgram(string(append(file, a.code...)), entry, a.revision)
	program.Notes = a.source.Notes(a.lines, &a.labels)
	program.SetDebug(a.source.Name(), a.lines, a.labels.Symbols())
	return program
}

// resolve returns a jump's target: a label, or else a file offset.
func (a *assembler) resolve(label asm.Token) (uint64, error) {
	if addr, defined := a.labels.Lookup(strings.TrimPrefix(label.Text, ".")); defined {
		return addr, nil
	}
	if _, defined := a.labels.Lookup(strings.TrimPrefix(label.Text, "$")); defined {
		return 0, label.Errorf("a label takes no $ here: write %s", label.Text[1:])
	}
	if label.Kind == asm.Number {
		addr, err := dialect.ParseNumber(label)
		return addr, cmp.Or(err, asm.Integer{At: label, Magnitude: addr}.FitsBytes("a file offset", 4))
	}
	if _, isRegister := numbered(label, 'R'); isRegister {
		return 0, label.Errorf("a jump takes only a label, not the register %s", label)
	}
	return 0, a.source.Unknown("undefined label", label, nil, a.labels.Names)
}
