package x366

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/vm2go/vm2go/frontend/diag"
	"github.com/vm2go/vm2go/frontend/internal/asm"
	"github.com/vm2go/vm2go/runtime/x366"
)

// An unportable is a form that the course's own assembler refuses, or silently gives other bytes for.
type unportable struct{ what, instead string }

var (
	labelAsImmediate = unportable{"a label as the immediate of any instruction but MOV", "MOV it to a register first; for a shift, write a number"}
	labelPlus        = unportable{"label+n or label-n", "MOV the label and then ADD, or use a second label"}
	labelPlusAddress = unportable{"[label+n]", "MOV the label to a register, and write [reg+n]"}
	labelAndRegister = unportable{"[label+reg]", "MOV the label to a register, ADD, and write [reg]"}
	oddOffset        = unportable{"an offset that is not one decimal number after the register", "write [BX+2], [BX-2] or [BX]"}
	sumAsAddress     = unportable{"a sum as an address", "write one number"}
	leaOfLabel       = unportable{"LEA of a label or a number", "write MOV reg, label"}
	leaIntoMemory    = unportable{"LEA into memory", "write MOV [BX], label"}
	oddSign          = unportable{"this sign", "write a decimal number, such as 5 or -5"}
	oddCharacter     = unportable{`';' and '\"', or '"' before a comment`, "write 59 or 34"}
	afterOddQuote    = unportable{`more data after an item that has a lone quote in it, or that ends in \\`, "end the line there, with no comment; or write 39, 34 or 92"}
	unknownByte      = unportable{"? alone, or DB n DUP(?)", "write 0"}
	oddCount         = unportable{"a DUP count that is not plain decimal", "write it in decimal"}
	repeatedLabel    = unportable{"DUP of a label", "write the label that many times"}
	labelAsByte      = unportable{"a label in DB", "write DW"}
	missingComma     = unportable{"data with no comma between its items", "put commas between them"}
	beyondASCII      = unportable{"text beyond ASCII in a string", "write its bytes as numbers"}
	crowdedLabel     = unportable{"a label written like this on a line with more", "put the label alone on its line"}
	lastLabel        = unportable{"the use of a label that ends the file", "put an instruction after the label"}
	missingSpace     = unportable{"an operand with no space or comma before it", "add one"}
	oddDirective     = unportable{".TEXT, .CODE or .RAW", "leave .TEXT and .CODE out, and write instructions for .RAW"}
	oddSize          = unportable{"this way to write a memory size", "write 1K, 2K, 4K, 8K or 16K"}
	syscallPlus      = unportable{"a number after a syscall's name", "write the name alone"}
	loneCR           = unportable{"lines that end in CR alone", "save the file with LF or CRLF"}
)

// warnIf notes the first use of a form.
func (a *assembler) warnIf(used bool, form unportable, at asm.Token) {
	if earlier, seen := a.unportable[form]; used && (!seen || at.Line() < earlier.Line()) {
		a.unportable[form] = at
	}
}

func (a *assembler) unportableForms() (warnings diag.List) {
	a.warnIf(a.source.HasLoneCR(), loneCR, a.source.Point(1, ""))
	a.checkLastLabels()
	for form, at := range a.unportable {
		warnings = append(warnings, a.source.Diagnostic(diag.Warning, at, "the course's assembler does not take "+form.what+": "+form.instead))
	}
	slices.SortFunc(warnings, func(x, y diag.Diagnostic) int {
		return cmp.Or(x.Line-y.Line, x.Column-y.Column, strings.Compare(x.Message, y.Message))
	})
	return warnings
}

var (
	courseLabel  = regexp.MustCompile(`^\w+$`)
	plainOffset  = regexp.MustCompile(`^\[\s*[A-Za-z]+\s*([-+]\s*(\d+|[A-Za-z]+)\s*)?\]$`)
	plainAddress = regexp.MustCompile(`^\[\s*(-?\d+|\w+|'.+')\s*\]$`)
	plainNumber  = regexp.MustCompile(`^(-?\d+|\w+|'.+')$`)
	plainCount   = regexp.MustCompile(`^\d+$`)
	plainSize    = regexp.MustCompile(`^\d+[Kk]$`)
	escaped      = regexp.MustCompile(`\\.`)
)

// checkLabel looks at a label's definition.
func (a *assembler) checkLabel(name asm.Token) {
	beforeColon, rest, _ := strings.Cut(a.source.After(name), ":")
	code, _, _ := strings.Cut(rest, ";")
	second := a.lastLabel.Line() == name.Line()
	crowded := strings.TrimSpace(code) != "" && (beforeColon != "" || !unicode.IsSpace(rune(rest[0])) || !courseLabel.MatchString(name.Text))
	a.warnIf(crowded || second, crowdedLabel, name)
	a.lastLabel = name
}

func (a *assembler) checkLastLabels() {
	ending := map[string]bool{}
	for _, label := range a.pending {
		ending[a.labels.Symbols()[label].Name] = true
	}
	for _, it := range a.items {
		for _, o := range it.operands {
			a.warnIf(ending[o.label.Text] && it.form.Op != x366.SYSCALL, lastLabel, o.label)
		}
		for _, d := range it.data {
			a.warnIf(ending[d.label.Text], lastLabel, d.label)
		}
	}
}

// checkSpace looks at what follows a mnemonic or an operand that is not the last.
func (a *assembler) checkSpace(before asm.Token) {
	next, _ := utf8.DecodeRuneInString(a.source.After(before))
	a.warnIf(!unicode.IsSpace(next) && next != ',', missingSpace, before)
}

// checkOperands looks at an instruction's operands as they were written.
func (a *assembler) checkOperands(word asm.Token, op x366.Op, operands []operand) {
	before := word
	for _, o := range operands {
		a.checkSpace(before)
		before = o.at
		text, labelled := a.source.Spelling(o.at), o.label.Kind != asm.End
		switch {
		case op == x366.LEA && (o.kind == x366.Word || o.kind == x366.Absolute) && o.at != operands[0].at:
			intoRegister := operands[0].kind == x366.Register || operands[0].kind == x366.ByteRegister
			a.warnIf(intoRegister, leaOfLabel, o.at)
			a.warnIf(!intoRegister, leaIntoMemory, o.at)
		case o.kind == x366.Word && labelled && text != a.source.Spelling(o.label):
			a.warnIf(op == x366.SYSCALL, syscallPlus, o.at)
			a.warnIf(op != x366.SYSCALL, labelPlus, o.at)
		case o.kind == x366.Word && labelled:
			a.warnIf(slices.Contains(takeNoLabel, op), labelAsImmediate, o.at)
		case o.kind == x366.Word:
			a.warnIf(!plainNumber.MatchString(text) && text[0] < utf8.RuneSelf, oddSign, o.at)
			a.checkCharacter(o.at)
		case o.kind == x366.Absolute:
			a.warnIf(labelled && !plainAddress.MatchString(text) && strings.Trim(text, "[] \t") != o.label.Text, labelPlusAddress, o.at)
			a.warnIf(!labelled && !plainAddress.MatchString(text), sumAsAddress, o.at)
		case o.kind == x366.Relative && labelled:
			a.warnIf(true, labelAndRegister, o.at)
		case o.kind != x366.Register && o.kind != x366.ByteRegister:
			a.warnIf(!plainOffset.MatchString(text) && isASCII(text), oddOffset, o.at)
		}
	}
}

var takeNoLabel = []x366.Op{x366.ADD, x366.SUB, x366.CMP, x366.AND, x366.OR, x366.XOR, x366.TEST, x366.SHL, x366.SHR}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf })
}

func (a *assembler) checkCharacter(at asm.Token) {
	text := a.source.Spelling(at)
	a.warnIf(text == `';'` || text == `'\"'` || text == `'"'` && strings.Contains(a.source.After(at), ";"), oddCharacter, at)
}

// checkDatum looks at one item of a line of data, which more follows unless it is the last.
func (a *assembler) checkDatum(d datum, at asm.Token, width int, last bool) {
	text, labelled := a.source.Spelling(at), d.label.Kind != asm.End
	count, inner, repeated := strings.Cut(strings.ToUpper(text), "DUP")
	if repeated = repeated && d.width > 0 && strings.HasSuffix(text, ")"); repeated {
		a.warnIf(!plainCount.MatchString(strings.TrimSpace(count)), oddCount, at)
		a.warnIf(labelled, repeatedLabel, at)
		text = strings.Trim(inner, "() \t")
	}
	a.warnIf(text == "?" && (!repeated || width == 1), unknownByte, at)
	a.warnIf(labelled && width == 1, labelAsByte, at)
	a.warnIf(labelled && !strings.EqualFold(text, d.label.Text), labelPlus, at)
	signed := text[0] == '-' || text[0] == '+'
	a.warnIf(signed && !plainCount.MatchString(text[1:]), oddSign, at)
	a.warnIf(!isASCII(d.text), beyondASCII, at)
	a.checkCharacter(at)
	rest := strings.TrimSpace(a.source.After(at))
	a.warnIf(!last && !strings.HasPrefix(rest, ","), missingComma, at)
	if text[0] == '"' || text[0] == '\'' {
		content := text[1 : len(text)-1]
		bare := escaped.ReplaceAllString(content, "")
		lone := strings.Count(bare, "'")%2 == 1 || strings.Count(bare, `"`)%2 == 1
		a.warnIf(lone && !last || strings.HasSuffix(content, `\\`) && (!last || rest != "" && text[0] == '"'), afterOddQuote, at)
	}
}
