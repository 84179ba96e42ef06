package x366

import (
	"fmt"
	"strings"

	"github.com/vm2go/vm2go/cmd/internal/machine/generate"
	"github.com/vm2go/vm2go/runtime/x366"
)

func (x *writer) rewrite() {
	site := x.Label()
	form := x366.Forms[x.IntN(len(x366.Forms))]
	word := int(form.Opcode)<<8 | x.IntN(6)
	instruction := generate.Pick(x.Writer, "INC DX / INC DI", "ADD DX, 0x2405", "MOV DI, DX / NOP", "PUSH DX / POP DI")
	if x.Chance(50) {
		instruction = generate.Pick(x.Writer, "SYSCALL PRINT_INT", "SYSCALL PRINT_CHAR", "SYSCALL SET_COLOR")
		word = generate.Pick(x.Writer, word, 0x9000|x.IntN(len(x366.SyscallNames)+1))
	}
	x.PatchOnce(fmt.Sprintf("MOV BX, %d / MOV [%s], BX", word, site), site+": / "+instruction, "MOV CX, 2", "LOOP ")
}

// atTheEnd writes a program whose code ends at or near the end of memory, with stores that straddle its last instructions.
func (x *writer) atTheEnd() {
	const memorySize, codeBytes = 1 << 10, 20
	padding := memorySize - x366.CodeStart - codeBytes - 2*generate.Pick(x.Writer, 0, 0, 0, 1, 2)
	x.Args = nil
	x.Say(".MEMORY 1K / main: / MOV AX, %d / MOV BX, last", generate.Pick(x.Writer, 7, 0x100, 0))
	x.Say(generate.Pick(x.Writer, "MOV [BX%+d], AX", "MOV [BX%+d], AX", "MOV [BX%+d], AL", "MOV DX, [BX%+d]", "INC [BX%+d]"), x.Between(-2, 3))
	x.Say("SYSCALL PRINT_INT / JMP %s / filler:", generate.Pick(x.Writer, "last", "last", "filler"))
	x.Say("%slast: / %s", strings.Repeat("MOV DX, 0 / ", padding/4)+strings.Repeat("NOP / ", padding%4/2), generate.Pick(x.Writer, "HLT", "NOP", "RET"))
}
