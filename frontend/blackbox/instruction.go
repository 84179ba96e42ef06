package blackbox

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/vm2go/vm2go/frontend/internal/asm"
	"github.com/vm2go/vm2go/runtime/blackbox"
	"github.com/vm2go/vm2go/runtime/engine"
)

var statementAdvice = asm.Advice{
	"INT SYSCALL":         "Blackbox has no syscalls; print with WRITE, PRINT or PRINT_REG, and stop with HALT",
	"HLT EXIT":            "write HALT",
	"CALL RET":            "Blackbox has no calls; jump with JMP, and keep the way back in a register",
	"JE JNE":              "SUB one register from the other, then write JZ reg, label or JNZ reg, label",
	"JL JG JLE JGE JA JB": "write CMP a, b, which sets R98 to 1 if b > a, and then JNZ R98, label or JZ R98, label",
	"LOOP":                "write DEC reg and then JNZ reg, label",
	"MOD":                 "work the remainder out with DIV, MUL and SUB",
	"AND OR XOR NOT TEST": "Blackbox has no bitwise instructions",
	"SHL SHR":             "write MUL or DIV by a power of two",
	"DB DW DDW DQW":       "declare text with STR $name, \"text\" in the $string section, and keep numbers with STORE",
	"PRINT_INT":           "write PRINT_REG",
	"PRINT_STRING":        "write PRINT_STR or WRITE",
	"MAIN ENTRY STRING":   "a section's name starts with $",
}

var registerAdvice = asm.Advice{
	"AX BX CX DX SI DI AL BL CL DL AH BH CH DH EAX EBX ECX EDX": "Blackbox's registers are R00, R01 and so on",
	"SP BP PC": "Blackbox has no such register; reach the stack with PUSH, POP, LOAD and STORE",
}

func (a *assembler) parseInstruction(line *asm.Line, word asm.Token) error {
	forms := formsByMnemonic[word.Upper()]
	switch {
	case forms == nil && strings.HasPrefix(word.Text, ".") && line.Done():
		a.source.Report(a.define(word))
		return word.Errorf("a label needs a colon: write %s:", word)
	case forms == nil:
		return a.source.Unknown("unknown instruction", word, statementAdvice, slices.Values(Keywords))
	case forms[0].Since > a.revision:
		return word.Errorf("%s needs revision %d, and this is %s", word, forms[0].Since, Names[a.revision-1])
	case a.revision == 3 && !a.inMain && !a.complained:
		a.complained = true
		a.source.Report(word.Errorf("in revision 3, code follows $main: put that line above %s", word))
	}

	in := blackbox.Instruction{Form: forms[0]}
	var label asm.Token
	for i := range in.Kinds {
		if i > 0 {
			line.Accept(",")
		}
		// The forms of one mnemonic differ only in whether one operand is a register.
		for _, form := range forms {
			if kind := form.Kinds[i]; kind != in.Kinds[i] && (kind == blackbox.Register) == (line.Peek().Kind == asm.Word) {
				in.Form = form
			}
		}
		label = line.Peek()
		if err := cmp.Or(line.SizePrefix(), a.parseOperand(line, &in, i)); err != nil {
			return err
		}
	}
	a.traits.note(&in, a.opts)
	a.lines = append(a.lines, engine.Line{Addr: uint64(len(a.code)), Number: word.Line()})
	a.code = in.Append(a.code, a.revision)
	if _, jumps := target(&in); jumps {
		a.references = append(a.references, reference{label, len(a.code)})
	}
	return nil
}

func (a *assembler) parseOperand(line *asm.Line, in *blackbox.Instruction, i int) (err error) {
	next, value := line.Peek(), &in.Operands[i]
	if next.Is("[") {
		return next.Errorf("Blackbox has no memory operands: write LOAD reg, index or STORE reg, index")
	}
	switch in.Kinds[i] {
	case blackbox.Register:
		*value, err = a.parseRegister(line, in)
	case blackbox.Descriptor:
		*value, err = parseNumbered(line, 'F', "descriptor", blackbox.NumDescriptors)
	case blackbox.Char:
		if next.Kind == asm.Word || next.Kind == asm.String {
			return next.Errorf("PRINT takes one character, as in PRINT 'A'; for a register write PRINT_REG, and for text WRITE 1 \"text\"")
		}
		*value, err = parseUnsigned(line, "a character", math.MaxUint8)
	case blackbox.Stream:
		if *value, err = parseUnsigned(line, "a stream", 2); err != nil || *value == 0 {
			return next.Errorf("WRITE needs a stream first: 1 for standard output or 2 for standard error, not %s", next)
		}
	case blackbox.Mode:
		mode := strings.Index(blackbox.Modes, strings.ToLower(line.Next().Text))
		if *value = uint64(mode); mode < 0 || len(next.Text) != 1 {
			return next.Errorf("the mode must be r, w or a, not %s", next)
		}
	case blackbox.Immediate:
		*value, err = parseImmediate(line, in.Op)
	case blackbox.Count:
		if _, isRegister := numbered(next, 'R'); isRegister {
			return next.Errorf("%s takes a number here, not the register %s", in.Mnemonic, next)
		}
		*value, err = parseUnsigned(line, "a count or an index", math.MaxUint32)
	case blackbox.Target:
		if next.Kind != asm.Word && next.Kind != asm.Number {
			return line.Unexpected("a label")
		}
		line.Next()
	case blackbox.StringName:
		*value, err = a.parseStringUse(line)
	case blackbox.Text:
		if next.Kind != asm.String {
			return line.Unexpected("a string in double quotes")
		}
		in.Text = line.Next().Text
		err = asm.Integer{At: next, Magnitude: uint64(len(in.Text))}.Within("the text's length in bytes", 0, math.MaxUint8)
	}
	return err
}

// numbered parses a word that is a letter and a number.
func numbered(t asm.Token, letter byte) (n uint64, ok bool) {
	digits, lettered := strings.CutPrefix(t.Upper(), string(letter))
	n, err := strconv.ParseUint(digits, 10, 64)
	return n, lettered && err == nil
}

func parseNumbered(line *asm.Line, letter byte, what string, count int) (uint64, error) {
	n, ok := numbered(line.Peek(), letter)
	if !ok {
		return 0, line.Unexpected("a " + what + " such as " + string(letter) + "1")
	}
	if t := line.Next(); n >= uint64(count) {
		return 0, t.Errorf("there is no %s %s: they are %c0 to %c%d", what, t, letter, letter, count-1)
	}
	return n, nil
}

func (a *assembler) parseRegister(line *asm.Line, in *blackbox.Instruction) (uint64, error) {
	next := line.Peek()
	_, isRegister := numbered(next, 'R')
	switch {
	case isRegister:
	case registerAdvice.For(next.Upper()) != "":
		return 0, a.source.Unknown("there is no register", next, registerAdvice, nil)
	case (in.Op == blackbox.JZ || in.Op == blackbox.JNZ) && line.Second().Kind == asm.End:
		return 0, next.Errorf("%s tests a register, since there are no flags: write %[1]s R01, %s", in.Mnemonic, next)
	case in.Op >= blackbox.ADD && in.Op <= blackbox.CMP && line.AtInteger():
		return 0, next.Errorf("%s takes only registers: MOV the number into one first", in.Mnemonic)
	case len(next.Text) > 1 && next.Kind == asm.Word && strings.Trim(next.Text[1:], "0123456789") == "" && asm.ForeignSyntax(next) == nil:
		return 0, next.Errorf("unknown register %s; did you mean R%s?", next, next.Text[1:])
	}
	return parseNumbered(line, 'R', "register", blackbox.NumRegisters(a.revision))
}

func parseUnsigned(line *asm.Line, what string, most uint64) (uint64, error) {
	n, err := line.Integer()
	return n.Bits(), cmp.Or(err, n.Within(what, 0, most))
}

func parseImmediate(line *asm.Line, op blackbox.Op) (uint64, error) {
	var n asm.Integer
	var err error
	if line.Peek().Kind == asm.String && (op == blackbox.FWRITE || op == blackbox.FSEEK) {
		n.At = line.Next()
		if n.At.Text, n.Negative = strings.CutPrefix(n.At.Text, "-"); n.At.Text == "" {
			return 0, n.At.Errorf("the quotes must hold a number")
		}
		n.Magnitude, err = dialect.ParseNumber(n.At)
	} else {
		n, err = line.Integer()
	}
	return n.Bits(), cmp.Or(err, n.FitsBytes("an immediate", 4))
}

func (a *assembler) parseStringUse(line *asm.Line) (uint64, error) {
	if line.Peek().Kind != asm.Word {
		return parseUnsigned(line, "a string's offset", math.MaxUint32)
	}
	name := line.Next()
	if _, isRegister := numbered(name, 'R'); isRegister {
		return 0, name.Errorf("LOADSTR takes the string first: write LOADSTR $name, %s", name)
	}
	bare, err := stringName(name)
	offset, defined := a.strings.Lookup(bare)
	if err == nil && !defined {
		err = a.source.Unknown("undefined string", name, nil, asm.Prefixed("$", a.strings.Names))
	}
	return offset, err
}
