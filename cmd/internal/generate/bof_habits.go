package generate

import "fmt"

func (b *bofWriter) subroutine() {
	b.sharedTail(
		func(code int) { b.say("mov r8, %d", code) },
		func() {
			b.say("%s %s, %s", pick(b.writer, "add", "mul", "or"), b.register(), pick(b.writer, b.register(), "r8"))
		},
		func(code int, label string) { b.say("cmp r8, %d / je $%s", code, label) })
}

// patch writes a loop that changes one of its own instructions.
func (b *bofWriter) patch() {
	top, site, other := b.label(), b.label(), b.label()
	flip := func(mask int64) string { // There is no XOR.
		return fmt.Sprintf("mov r1, [r7] / mov r2, %d / %s r1, r2", mask, pick(b.writer, "add", "or"))
	}
	instruction, offset, value := "mov r5, 7 / add r6, r5", 2, "add r1, r8"
	switch b.IntN(5) {
	case 0:
		instruction, offset, value = "add r5, r6 / inc r6 / shl r5, 1", 0, flip(pick(b.writer, int64(1), 2, 0x100, 0x10000, 1<<24))
	case 1:
		instruction, value = fmt.Sprintf("jmp $%s / inc r5 / %[1]s: / inc r6", other), "mov r1, $"+other+pick(b.writer, "", " + 2", " - 2")
	case 2:
		b.point("r3")
		instruction, offset, value = pick(b.writer, "mov r5, [r3]", "mov [r3], r5")+" / nop / nop / nop / nop", 3, flip(8)
	}
	store := fmt.Sprintf("mov r7, $%s + %d / %s / mov [r7], r1", site, offset, value)
	b.say("mov r8, %d / %s:", b.between(1, 5), top)
	b.say(pick(b.writer, "%[1]s / %[2]s: / %[3]s", "%[2]s: / %[3]s / %[1]s"), store, site, instruction)
	b.say("dec r8 / cmp r8, 0 / jg $%s", top)
}

// blend writes a loop that changes a part of each word and keeps the rest. Now and
// then the new part is too wide, or another store comes between the load and its own.
func (b *bofWriter) blend() {
	top, skip := b.label(), b.label()
	part := pick(b.writer, uint64(0xFF), 0xFFFF, 0xFFFFFFFF, 0xFFFFFFFF00000000, 0xFF00, 0xFFFFFF, 0xFF0)
	b.point("r7")
	b.say("mov r8, %d / %s: / mov r1, [r7] / mov r2, r5 / mul r2, r8 / mov r3, %d", b.between(1, 6), top, int64(part))
	if b.chance(70) {
		b.say("and r2, r3")
	}
	if b.chance(25) {
		b.say("cmp r8, 2 / jl $%s / mov %s, r6 / %[1]s:", skip, b.at("r7", b.between(-7, 7)))
	}
	if b.chance(80) {
		b.say("mov r3, %d / and r1, r3", int64(^part))
	}
	b.say("%s r1, r2 / mov %s, r1", pick(b.writer, "or", "or", "add", "sub"), b.at("r7", pick(b.writer, 0, 0, 0, 0, 1)))
	b.say("mov r4, [r7] / and r4, r3 / add r6, r4 / mov r3, %d / add r7, r3", pick(b.writer, 4, 1, -4, 0))
	b.say("dec r8 / cmp r8, 0 / jg $%s", top)
}
