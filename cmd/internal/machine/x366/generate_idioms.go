package x366

import (
	"github.com/vm2go/vm2go/cmd/internal/machine/generate"
)

func (x *writer) Search() {
	top := x.Label()
	switch x.IntN(4) {
	case 0:
		x.Say("MOV BX, %d / %s: / %s", generate.Pick(x.Writer, 0, 0, 1, 3), top, generate.Pick(x.Writer, "SHL BX, 1 / OR BX, 1", "INC BX"))
		x.Say("MOV AX, %d / DIV BX", generate.Pick(x.Writer, 105, 60, 12))
		x.Say(generate.Pick(x.Writer, "CMP DX, 0 / JE %s", "CMP AX, 7 / JG %s", "CMP AX, 0 / JNE %s"), top)
		x.Say("%s", generate.Pick(x.Writer, "MOV DX, 0 / MOV AX, BX", "XOR DX, DX", "NOP"))
	case 1:
		x.Say("%s / MOV BX, %d", generate.Pick(x.Writer, "NOP", "MOV AX, 0", "MOV AX, 999"), generate.Pick(x.Writer, 10, 16, 7))
		x.Say("%s: / DIV BX / ADD SI, DX / CMP AX, 0 / JNE %[1]s", top)
	case 2:
		x.Say("MOV SI, text / %s: / MOV AL, [SI] / INC SI / ADD DX, AX / CMP AX, %d / JNE %[1]s", top, generate.Pick(x.Writer, 0, int('k'), int('4')))
	default:
		x.Say("MOV BX, %d / %s: / DIV BX / MOV AX, BX / MOV BX, DX / CMP BX, 0 / JNE %[2]s", x.Between(1, 90)-x.stray(1)&1, top)
	}
}

// Surprise calls a loop twice with the same argument and stack, unless a call in between comes back with the stack changed.
func (x *writer) Surprise() {
	if !x.MayCallForMore() || x.Chance(50) {
		x.fewRounds()
		return
	}
	loop, top, shift := x.Label(), x.Label(), x.Label()
	count, moved := x.Between(1, 5), 2*x.Beyond()
	x.Say("MOV AX, %d / CALL %s / CALL %s / MOV AX, %[1]d / CALL %[2]s / ADD SP, %[4]d", count, loop, shift, moved)
	x.Later = append(x.Later, func() {
		x.Say("%s: / PUSH AX / MOV CX, AX / %s: / ADD DX, [SP] / INC [SP] / LOOP %[2]s / POP AX / RET", loop, top)
		x.Say("%s: / POP AX / SUB SP, %d / PUSH AX / RET", shift, moved)
	})
}

// fewRounds writes a loop of known length with its test at the top, and perhaps a second way out.
func (x *writer) fewRounds() {
	top, end := x.Label(), x.Label()
	x.Say("MOV CX, %d / %s: / CMP CX, %d / JGE %s", generate.Pick(x.Writer, 0, 0, -2, 5), top, generate.Pick(x.Writer, 0, 3, 9, 10), end)
	x.Say("PUSH %s / ADD DX, CX / POP AX", generate.Pick(x.Writer, "CX", "DX"))
	if x.Chance(50) {
		x.Say("TEST DX, %d / JE %s", x.Between(1, 7), end)
	}
	x.Say("ADD CX, %d / JMP %s / %s:", x.Between(1, 2), top, end)
}
