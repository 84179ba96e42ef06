package x366

import (
	"slices"
	"strings"

	"github.com/vm2go/vm2go/frontend/internal/asm"
	"github.com/vm2go/vm2go/runtime/x366"
)

var registerAdvice = asm.Advice{
	"AH BH CH DH SIH DIH":             "X366 has no high-byte registers; use the whole register, or SHR it by 8 and use its low byte, such as AL",
	"EAX EBX ECX EDX ESI EDI ESP EBP": "X366's registers have 16 bits; leave out the E",
	"RAX RBX RCX RDX RSI RDI RSP RBP": "X366's registers have 16 bits; leave out the R",
	"EX":                              "that is an earlier edition's name for SI; write SI",
	"FX":                              "that is an earlier edition's name for DI; write DI",
	"FP":                              "that is an earlier edition's name for BP; write BP",
	"CS DS ES SS":                     "X366 has no segments; use addresses as they are",
	"IP PC":                           "it cannot be an operand; to jump to a register, write PUSH reg and then RET",
	"R0 R1 R2 R3 R4 R5 R6 R7 R8 R00 R01 R02 R03 R04 R05 R06 R07 R08": "X366 has AX, BX, CX, DX, SI and DI",
}

var statementAdvice = asm.Advice{
	"INT":                        "X366 has no interrupts; write SYSCALL and a name, such as SYSCALL PRINT_STRING or SYSCALL EXIT",
	"IMUL":                       "write MUL, which also suits signed numbers",
	"IDIV":                       "write DIV, which is unsigned",
	"MOD":                        "write DIV, which leaves the remainder in DX",
	"SAL":                        "write SHL",
	"SAR ROL ROR":                "X366 only has the logical shifts SHL and SHR",
	"JA JAE JB JBE JC JNC":       "X366 has only signed jumps; write JG, JGE, JL or JLE",
	"JS JNS":                     "write CMP reg, 0 and then JL or JGE",
	"MOVZX MOVSX MOVB":           "write MOV with a byte register, which zero-extends",
	"XCHG":                       "swap through a third register, or with PUSH and POP",
	"LEAVE":                      "write MOV SP, BP and then POP BP",
	"PUSHA POPA PUSHF POPF":      "PUSH and POP take one register each",
	"PRINT_REG PRINTREG":         "put the number in AX and write SYSCALL PRINT_INT",
	"PRINT NEWLINE":              "put the character in AX and write SYSCALL PRINT_CHAR",
	"WRITE PRINT_STR PRINTSTR":   "put the string's label in AX and write SYSCALL PRINT_STRING",
	"DD DQ DDW DQW":              "data is bytes or 16-bit words; write DB or DW",
	"RESB RESW TIMES":            "write DB 10 DUP(0)",
	"SECTION SEGMENT .SECTION":   "write .DATA or .RODATA; code needs no section",
	"ORG GLOBAL .MODEL .STACK":   "leave this line out; a program starts at its first instruction",
	"END ENDP PROC $MAIN $ENTRY": "leave this line out; a label starts a function, and SYSCALL EXIT ends the program",
}

func (a *assembler) unknownStatement(line *asm.Line, word asm.Token) error {
	switch next := line.Peek().Upper(); {
	case statementAdvice.For(word.Upper()) != "":
	case slices.Contains(x366.SyscallNames, word.Upper()):
		return word.Errorf("%s is a syscall: write SYSCALL %s", word, word.Upper())
	case next == "EQU":
		return line.Peek().Errorf("there is no EQU here: write the number itself, or keep it in memory with DW")
	case next == "PROC" || slices.Contains(Keywords, next) && line.Peek().Kind == asm.Word:
		a.source.Report(a.define(word))
		return word.Errorf("a label needs a colon: write %s:", word)
	}
	return a.source.Unknown("unknown instruction", word, statementAdvice, slices.Values(Keywords))
}

// foreignOperand explains the first operand that is another assembler's word or a misspelt register, or returns nil.
func (a *assembler) foreignOperand(operands []operand) error {
	for _, o := range operands {
		if _, defined := a.labels.Lookup(o.label.Text); defined || o.kind != x366.Word {
			continue
		}
		if registerAdvice.For(o.label.Upper()) != "" || asm.ForeignSyntax(o.label) != nil {
			return a.undefined(o.label)
		}
		if name := likelyRegister(o.label); name != "" && len(o.label.Text) == 2 {
			return o.label.Errorf("unknown register %s; did you mean %s?", o.label, name)
		}
		if asm.Nearest(o.label.Text, slices.Values(x366.RegisterNames)) != "" && len(o.label.Text) == 2 {
			return o.label.Errorf("unknown register %s; the registers are %s", o.label, strings.Join(x366.RegisterNames, ", "))
		}
	}
	return nil
}

// likelyRegister returns the one register that a word is a slip away from, or "". A guess
// among several would assemble, and be wrong.
func likelyRegister(word asm.Token) string {
	near := slices.DeleteFunc(slices.Clone(x366.RegisterNames), func(name string) bool {
		return len(word.Text) > 3 || asm.Nearest(word.Text, slices.Values([]string{name})) == ""
	})
	if len(near) != 1 {
		return ""
	}
	return near[0]
}
