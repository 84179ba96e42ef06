package bof

import (
	"slices"
	"strings"

	"github.com/vm2go/vm2go/frontend/internal/asm"
	"github.com/vm2go/vm2go/runtime/bof"
)

var registerAdvice = asm.Advice{
	"AX BX CX DX SI DI BP AL BL CL DL AH BH CH DH EAX EBX ECX EDX RAX RBX RCX RDX": "BOF's registers are r1 to r8, sp and pc",
	"R0 R00 R9 R10 R11 R12 R13 R14 R15 R16 R98":                                    "BOF's registers are r1 to r8, sp and pc",
	"R01 R02 R03 R04 R05 R06 R07 R08":                                              "leave out the 0",
}

var statementAdvice = asm.Advice{
	"INT":                               "BOF has no interrupts; write syscall and a number, such as syscall 4 to print",
	"HALT EXIT":                         "write hlt",
	"JZ":                                "write cmp reg, 0 and then je",
	"JNZ":                               "write cmp reg, 0 and then jne",
	"JA JAE JB JBE":                     "BOF has only signed jumps; write jg, jge, jl or jle",
	"LOOP":                              "write dec, cmp and jne",
	"LEA":                               "write mov reg, $label",
	"XOR":                               "BOF has none; a xor b is (a or b) - (a and b)",
	"NOT NEG":                           "subtract from a register that holds -1, or 0",
	"TEST":                              "write and on a copy, and then cmp",
	"IMUL IDIV":                         "write mul, or div, which is unsigned",
	"LOAD STORE":                        "write mov with a memory operand, such as mov r1, [r2 + 8]",
	"PRINT PRINT_REG WRITE":             "put 0 in r1, the length in r2 and the text's label in r3, and write syscall 4",
	"DD":                                "write ddw",
	"DQ":                                "write dqw",
	"SECTION .DATA .TEXT .MEMORY $MAIN": "leave this line out; code and data stay in the order written",
}

func (a *assembler) unknownStatement(line *asm.Line, word asm.Token) error {
	if statementAdvice.For(word.Upper()) == "" && slices.Contains(Keywords, line.Peek().Upper()) {
		a.source.Report(a.define(word))
		return word.Errorf("a label needs a colon: write %s:", word)
	}
	return a.source.Unknown("unknown instruction", word, statementAdvice, func(yield func(string) bool) {
		for _, keyword := range Keywords {
			if !yield(strings.ToLower(keyword)) {
				return
			}
		}
	})
}

// explainWord is the error for an operand that is a word, but neither a register nor a label's use.
func (a *assembler) explainWord(word asm.Token) error {
	if registerAdvice.For(word.Upper()) != "" {
		return a.source.Unknown("there is no register", word, registerAdvice, nil)
	}
	if err := asm.ForeignSyntax(word); err != nil {
		return err
	}
	if name := word.Upper(); name == "EXIT" || strings.HasPrefix(name, "PRINT_") && name == word.Text {
		return word.Errorf("BOF's syscalls have numbers, not names like %s: syscall 4 prints, and hlt exits; a label would be $%[1]s", word)
	}
	if digits := strings.TrimLeft(word.Upper(), "RX"); len(word.Text) <= 3 && len(digits) == 1 && digits >= "1" && digits <= "8" {
		return word.Errorf("unknown register %s; did you mean r%s?", word, digits)
	}
	return word.Errorf("a label is used with a $ before it: write $%s", word)
}

var kindNames = map[bof.Kind]string{
	bof.Register: "reg", bof.Byte: "count", bof.Quad: "number", bof.Memory: "[reg + n]", bof.Target: "$label",
}

// explainOperands is the error for operands that fit no form of an instruction.
func explainOperands(at asm.Token, forms []*bof.Form, operands []operand) error {
	name := forms[0].Mnemonic
	count := func(kind bof.Kind) (n int) {
		for _, o := range operands {
			if o.kind == kind {
				n++
			}
		}
		return n
	}
	switch {
	case len(operands) != len(forms[0].Kinds):
	case count(bof.Memory) == 2:
		return at.Errorf("%s cannot go from memory to memory: load the source into a register first", name)
	case count(bof.Memory) == 1 && forms[0].Op != bof.MOV:
		return at.Errorf("only mov takes a memory operand: load the value into a register, %s that, and store it back", name)
	case operands[len(operands)-1].kind == bof.Quad && forms[0].Kinds[len(operands)-1] != bof.Byte && operands[0].kind != bof.Quad,
		forms[0].Op == bof.PUSH:
		return operands[len(operands)-1].at.Errorf("%s takes only a register here: mov the number into one first", name)
	}
	var ways []string
	for _, form := range forms {
		var kinds []string
		for _, kind := range form.Kinds {
			kinds = append(kinds, kindNames[kind])
		}
		ways = append(ways, strings.TrimSpace(name+" "+strings.Join(kinds, ", ")))
	}
	return at.Errorf("%s does not take these operands; write %s", name, strings.Join(ways, " | "))
}
