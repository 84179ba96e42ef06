package frontend

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/frontend/internal/asm"
	"github.com/vm2go/vm2go/frontend/x366"
)

var foreignMagic = []struct{ magic, kind string }{
	{"\x7FELF", "an ELF executable"},
	{"MZ\x90", "a Windows executable"},
	{"\xCF\xFA\xED\xFE", "a macOS executable"},
	{"\x00asm", "a WebAssembly module"},
	{"\x89PNG", "a PNG picture"},
	{"\xFF\xD8\xFF", "a JPEG picture"},
	{"GIF8", "a GIF picture"},
	{"%PDF", "a PDF document"},
	{"PK\x03\x04", "a ZIP archive or a Word document"},
	{"\x1F\x8B", "a gzip archive"},
	{`{\rtf`, "rich text (save it as plain text)"},
}

var foreignText = []struct {
	line *regexp.Regexp
	kind string
}{
	{regexp.MustCompile(`^\s*(#\s*include\s*[<"]|(int|void)\s+main\s*\()`), "a C source (one in C-- needs a name that ends in .c)"},
	{regexp.MustCompile(`^package \w+\s*$`), "a Go source"},
	{regexp.MustCompile(`^#!/`), "a script"},
	{regexp.MustCompile(`(?i)^\s*<(!doctype|html|\?xml)`), "a web page or XML"},
}

var errBasic = errors.New("this is a source in Blackbox's BASIC, which vm2go does not compile: compile it with Blackbox's own compiler, and run the binary here")

// basicLine matches statements that no assembly language has.
var basicLine = regexp.MustCompile(`(?i)^\s*((VAR|CONST) \w+(\[\w+\])? *=|END(IF|WHILE|FUNC)\s*$|FUNC \w+ *:)`)

func foreign(kind string) error {
	return fmt.Errorf("this is %s, not a source or a binary for %s", kind, titles())
}

// foreignLanguage names a source that is not assembly at all, or returns nil.
func foreignLanguage(source *asm.Source) error {
	const linesToSniff = 50
	sniffed := 0
	for line := range source.Text {
		for _, f := range foreignText {
			if f.line.MatchString(line) {
				return foreign(f.kind)
			}
		}
		if sniffed++; sniffed == linesToSniff {
			break
		}
	}
	return nil
}

var (
	mtmcRegister = regexp.MustCompile(`^(T[0-5]|A[0-3]|RV|RA)$`)
	mipsRegister = regexp.MustCompile(`^\$([TSAV]\d|RA|SP|ZERO)$`)
	// These are none of our machines' instructions.
	loadsAndLinks = strings.Fields("LI LA LW SW LB SB LWO SWO LBO SBO LWR SWR JAL JR J")
)

// foreignAssembly names the machine that a source was written for, or returns nil.
// It goes by few words, so it is only asked about a source that does not assemble.
func foreignAssembly(source *asm.Source) error {
	var laterBlackbox, riscV bool
	var x366Lines, mtmcLines, mipsLines int
	source.Scan(asm.Dialect{OtherComments: true}, func(line *asm.Line) {
		first := line.Next().Upper()
		laterBlackbox = laterBlackbox || first == "%ASM" || first == "%MAIN" || first == "%ENTRY"
		riscV = riscV || first == "ECALL" || first == "ADDI"
		var operands []asm.Token
		for !line.Done() {
			operands = append(operands, line.Next())
		}
		names := func(register *regexp.Regexp) bool {
			return slices.ContainsFunc(operands, func(t asm.Token) bool { return register.MatchString(t.Upper()) })
		}
		switch isLoad := slices.Contains(loadsAndLinks, first); {
		case isLoad && names(mipsRegister):
			mipsLines++
		case first == "SYS" && len(operands) == 1, names(mtmcRegister) && (isLoad || !slices.ContainsFunc(operands, isComma) && !isJump(first)):
			mtmcLines++
		case slices.ContainsFunc(operands, func(t asm.Token) bool { return x366.NamesRegister(t) && t.Upper() != "BP" }),
			first == "SYSCALL" && operands != nil:
			x366Lines++
		}
	})
	lines := slices.Collect(source.Text)
	switch {
	case !laterBlackbox && x366Lines == 0 && slices.ContainsFunc(lines, isBasic) && !slices.ContainsFunc(lines, isSection):
		return errBasic
	case laterBlackbox:
		return foreign("a source for a later Blackbox than revision 3, from before revision 4")
	case mipsLines > max(x366Lines, mtmcLines):
		return foreign("a source for MIPS")
	case mtmcLines > x366Lines && riscV:
		return foreign("a source for RISC-V")
	case mtmcLines > x366Lines:
		return foreign("a source for MTMC-16, the machine before X366, which has another language")
	}
	return nil
}

func isBasic(line string) bool { return basicLine.MatchString(line) }

func isSection(line string) bool { return strings.HasPrefix(line, ".") || strings.HasPrefix(line, "$") }

func isComma(t asm.Token) bool { return t.Is(",") }

// isJump reports whether an instruction's operand is a label, which may have any name.
func isJump(mnemonic string) bool {
	return strings.HasPrefix(mnemonic, "J") || mnemonic == "CALL" || mnemonic == "LOOP"
}
