package bof

import (
	"github.com/vm2go/vm2go/cmd/internal/machine/generate"
)

func (b *writer) Search() {
	top := b.Label()
	switch b.IntN(3) {
	case 0:
		b.Say("mov r7, %d / %s: / inc r7 / mov r8, %d", generate.Pick(b.Writer, 0, 0, 1), top, generate.Pick(b.Writer, 60, 12, 105))
		b.Say(generate.Pick(b.Writer, "mod r8, r7 / cmp r8, 0 / je $%s", "div r8, r7 / cmp r8, 5 / jg $%s"), top)
		b.Say("mov r8, 0 / add %s, r7", b.register())
	case 1:
		b.Say("mov r7, %d / %s: / div %s, r7 / inc r8 / cmp %[3]s, 0 / jne $%[2]s", generate.Pick(b.Writer, 1000, 1<<20), top, b.register())
	default:
		b.Say("mov r7, $text / %s: / mov r8, [r7] / inc r7 / shl r8, 56 / cmp r8, 0 / jne $%[1]s", top)
	}
}

// Surprise jumps through a table, which it may have changed, with an index that may leave it.
func (b *writer) Surprise() {
	table, end := b.Label(), b.Label()
	arms := []string{b.Label(), b.Label()}
	if b.Chance(30) {
		b.Say("mov r7, $%s / mov r8, $%s / mov [r7], r8", table, arms[1])
	}
	b.Say("mov r7, %d / and r7, %s / mov r8, $%s / add r7, r8 / mov r7, [r7] / jmp r7", 24+32*b.Beyond(), b.register(), table)
	b.Say("%s: / dqw $%s, $%s, $%[2]s, $%[4]s", table, arms[0], arms[1], end)
	for _, arm := range arms {
		b.Say("%s: / inc %s", arm, b.register())
	}
	b.Define(end)
}
