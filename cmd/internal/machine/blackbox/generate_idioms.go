package blackbox

import (
	"github.com/vm2go/vm2go/cmd/internal/machine/generate"
)

func (b *writer) Search() {
	top, r := b.Label(), b.register()
	switch b.IntN(3) {
	case 0:
		b.Say("MOV R30, %d / .%s: / INC R30 / MOV R31, 100 / DIV R31, R30", generate.Pick(b.Writer, 0, 0, 1, 2), top)
		b.Say("MOV R29, %d / SUB R31, R29 / JNZ R31, %s / MOV R31, 0 / ADD %s, R30", generate.Pick(b.Writer, 7, 10, 20), top, r)
	case 1:
		b.Say("MOV R30, %d / .%s: / DIV %s, R30 / INC R31 / JNZ %[3]s, %[2]s", generate.Pick(b.Writer, 10, -7, 256), top, r)
	default:
		b.Say("PUSH 0 / PUSH %s / PUSH 5 / .%s: / POP R30 / ADD R31, R30 / JNZ R30, %[2]s", r, top)
	}
}

// Surprise nests subroutines that return by a code on the stack. The inner one may change a code while it waits there.
func (b *writer) Surprise() {
	outer, inner, end := b.Label(), b.Label(), b.Label()
	first, second, inside := b.Label(), b.Label(), b.Label()
	b.Say("PUSH 0 / JMP %s / .%s: / PUSH 1 / JMP %s / .%s: / PUSH 2 / JMP %[1]s", outer, first, inner, second)
	b.Say(".%s: / PUSH 0 / JMP %s / .%s: / POP R32 / JZ R32, %s / JMP %s", outer, inner, inside, first, end)
	b.Define(inner)
	b.Say("INC %s", b.register())
	if b.revision == 3 && b.Chance(40) {
		b.Say("MOV R32, 2 / STORE R32, %d", b.Between(len(b.registers)+2, len(b.registers)+5))
	}
	b.Say("POP R32 / JZ R32, %s / DEC R32 / JZ R32, %s / .%s:", inside, second, end)
}
