package bof

import (
	"fmt"

	"github.com/vm2go/vm2go/cmd/internal/machine/generate"
)

func (b *writer) Subroutine() {
	b.SharedTail(
		func(code int) { b.Say("mov r8, %d", code) },
		func() {
			b.Say("%s %s, %s", generate.Pick(b.Writer, "add", "mul", "or"), b.register(), generate.Pick(b.Writer, b.register(), "r8"))
		},
		func(code int, label string) { b.Say("cmp r8, %d / je $%s", code, label) })
}

// patch writes a loop that changes one of its own instructions.
func (b *writer) patch() {
	top, site, other := b.Label(), b.Label(), b.Label()
	flip := func(mask int64) string { // There is no XOR.
		return fmt.Sprintf("mov r1, [r7] / mov r2, %d / %s r1, r2", mask, generate.Pick(b.Writer, "add", "or"))
	}
	instruction, offset, value := "mov r5, 7 / add r6, r5", 2, "add r1, r8"
	switch b.IntN(5) {
	case 0:
		instruction, offset, value = "add r5, r6 / inc r6 / shl r5, 1", 0, flip(generate.Pick(b.Writer, int64(1), 2, 0x100, 0x10000, 1<<24))
	case 1:
		instruction, value = fmt.Sprintf("jmp $%s / inc r5 / %[1]s: / inc r6", other), "mov r1, $"+other+generate.Pick(b.Writer, "", " + 2", " - 2")
	case 2:
		b.point("r3")
		instruction, offset, value = generate.Pick(b.Writer, "mov r5, [r3]", "mov [r3], r5")+" / nop / nop / nop / nop", 3, flip(8)
	}
	store := fmt.Sprintf("mov r7, $%s + %d / %s / mov [r7], r1", site, offset, value)
	b.Say("mov r8, %d / %s:", b.Between(1, 5), top)
	b.Say(generate.Pick(b.Writer, "%[1]s / %[2]s: / %[3]s", "%[2]s: / %[3]s / %[1]s"), store, site, instruction)
	b.Say("dec r8 / cmp r8, 0 / jg $%s", top)
}

// blend writes a loop that changes a part of each word and keeps the rest. Now and
// then the new part is too wide, or another store comes between the load and its own.
func (b *writer) blend() {
	top, skip := b.Label(), b.Label()
	part := generate.Pick(b.Writer, uint64(0xFF), 0xFFFF, 0xFFFFFFFF, 0xFFFFFFFF00000000, 0xFF00, 0xFFFFFF, 0xFF0)
	b.point("r7")
	b.Say("mov r8, %d / %s: / mov r1, [r7] / mov r2, r5 / mul r2, r8 / mov r3, %d", b.Between(1, 6), top, int64(part))
	if b.Chance(70) {
		b.Say("and r2, r3")
	}
	if b.Chance(25) {
		b.Say("cmp r8, 2 / jl $%s / mov %s, r6 / %[1]s:", skip, b.at("r7", b.Between(-7, 7)))
	}
	if b.Chance(80) {
		b.Say("mov r3, %d / and r1, r3", int64(^part))
	}
	b.Say("%s r1, r2 / mov %s, r1", generate.Pick(b.Writer, "or", "or", "add", "sub"), b.at("r7", generate.Pick(b.Writer, 0, 0, 0, 0, 1)))
	b.Say("mov r4, [r7] / and r4, r3 / add r6, r4 / mov r3, %d / add r7, r3", generate.Pick(b.Writer, 4, 1, -4, 0))
	b.Say("dec r8 / cmp r8, 0 / jg $%s", top)
}
