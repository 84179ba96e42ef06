package x366

import (
	"slices"

	"github.com/vm2go/vm2go/frontend/internal/asm"
	"github.com/vm2go/vm2go/runtime/x366"
)

var registerAdvice = asm.Advice{
	"AH BH CH DH SIH DIH":             "X366 has no high-byte registers; use the whole register, or SHR it by 8 and use its low byte, such as AL",
	"EAX EBX ECX EDX ESI EDI ESP EBP": "X366's registers have 16 bits; leave out the E",
	"RAX RBX RCX RDX RSI RDI RSP RBP": "X366's registers have 16 bits; leave out the R",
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
		if name := asm.Nearest(o.label.Text, slices.Values(x366.RegisterNames)); name != "" && len(o.label.Text) == 2 {
			return o.label.Errorf("unknown register %s; did you mean %s?", o.label, name)
		}
	}
	return nil
}

// explainOperands is the error for operands that fit no form of an instruction.
func (a *assembler) explainOperands(word asm.Token, forms []*x366.Form, operands []operand) error {
	if err := a.foreignOperand(operands); err != nil {
		return err
	}
	var kinds [3]x366.Kind
	at := word
	for i, o := range operands {
		kinds[i], at = o.kind, at.Through(o.at)
	}
	name, op, first, second := forms[0].Mnemonic, forms[0].Op, kinds[0], kinds[1]
	isRegister := func(kind x366.Kind) bool { return kind == x366.Register || kind == x366.ByteRegister }
	switch {
	case (op == x366.MUL || op == x366.DIV) && second != 0:
		return at.Errorf("%s takes one register, and always works on AX: write %[1]s BX", name)
	case len(operands) != len(forms[0].Fields):
	case first.InMemory() && second.InMemory():
		return at.Errorf("%s cannot go from memory to memory: load the source into a register first, as in MOV AX, [source]", name)
	case first.InMemory() && second != 0 && op == x366.MOV:
		return at.Errorf("a number cannot be stored at [base+index]: put it in a register first")
	case first.InMemory() && second != 0:
		return operands[0].at.Errorf("the first operand of %s must be a register: write MOV BX, [addr], then %[1]s on BX, then MOV [addr], BX if it changed", name)
	case op == x366.PUSH || op == x366.MUL || op == x366.DIV:
		return operands[0].at.Errorf("%s takes only a register: MOV the value into one first, then write %[1]s BX", name)
	case forms[0].Fields[0].Kind == x366.Target:
		return operands[0].at.Errorf("%s takes only a label; to jump to a register, write PUSH reg and then RET", name)
	case first == x366.Word && operands[0].label.Kind != asm.End && op != x366.SYSCALL:
		return operands[0].at.Errorf("%s needs a register here; for the memory at a label, write [%s]", name, operands[0].label)
	case (op == x366.SHL || op == x366.SHR) && isRegister(second):
		return operands[1].at.Errorf("a shift count must be a number: for a variable count, shift by 1 in a LOOP")
	}
	return at.Errorf("%s does not take these operands; write %s", name, usage(forms))
}
