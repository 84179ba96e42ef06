package generate

import (
	"fmt"
	"strings"
)

func (x *x366Writer) subroutine() {
	code := x.label()
	x.data = append(x.data, code+": / DW 0")
	place := pick(x.writer, "["+code+"]", "DI")
	reserved := x.reserved
	x.sharedTail(
		func(n int) { x.say("MOV %s, %d", place, n) },
		func() {
			x.reserved = "DI"
			pick(x.writer, x.slotOperation, x.globalOperation)()
		},
		func(n int, label string) { x.say("MOV DX, %s / CMP DX, %d / JE %s", place, n, label) })
	x.reserved = reserved
}

// patch writes a loop that changes one of its own instructions, before or after it runs.
func (x *x366Writer) patch() {
	top, site, other, past := x.label(), x.label(), x.label(), x.label()
	var instruction string
	offset := 2
	value := func() { x.say("%s", pick(x.writer, "ADD AX, CX", "MOV AX, DX", "XOR AX, 0x0101")) }
	switch x.IntN(7) {
	case 0, 1:
		instruction = pick(x.writer, "XOR DX, 5", "MOV DX, 1", "CMP DX, 9", "SUB DI, 300")
	case 2:
		instruction = pick(x.writer, "ADD DX, [scratch]", "MOV [scratch], DX", "INC [scratch]", "MOV DL, [scratch]")
		value = func() {
			x.say("MOV AX, CX / ADD AX, %s", pick(x.writer, "scratch", "scratch", site, fmt.Sprint(x.edge()-4)))
		}
	case 3: // The opcode or the register, to a likely one or not.
		instruction, offset = pick(x.writer, "ADD DX, DI", "ADD DX, 3", "INC DX", "MOV [scratch], DX"), 0
		value = func() {
			x.say("MOV AX, [%s] / XOR AX, %d", site, pick(x.writer, 0x0200, 0x1400, 0x0100, 0x0B00, 1, 6, 0x0201, 0x2400))
		}
	case 4: // A register and an offset, or a count.
		x.say("MOV SI, scratch+64")
		instruction = pick(x.writer, "ADD DX, [SI+2]", "MOV [SI+2], DX", "SHL DX, 1")
		value = func() { x.say("MOV AX, [%s+2] / XOR AX, %d", site, pick(x.writer, 2, 0xF0, 0x0500)) }
	case 5:
		instruction = fmt.Sprintf("%s %s / INC DI / %[2]s: / INC DX", pick(x.writer, "JMP", "JNE", "JG"), other)
		value = func() { x.say("MOV AX, %s", pick(x.writer, past, other, other+"-2")) }
	default: // The store straddles two instructions.
		instruction, offset = "ADD DX, 1 / SUB DX, DI", 3
		value = func() { x.say("MOV AX, [%s+3] / XOR AX, %d", site, pick(x.writer, 0x0700, 0x0702)) }
	}
	store := func() {
		value()
		x.say(pick(x.writer, "MOV [%s+%d], AX", "MOV [%s+%d], AX", "MOV BX, %s / MOV [BX+%d], AX",
			"MOV BX, %s / PUSH BX / POP BX / MOV [BX+%d], AX", "MOV BX, %s / XOR BX, 0 / MOV [BX+%d], AX", "INC [%s+%d]"), site, offset)
	}
	before := x.chance(50)
	if x.say("MOV CX, %d / %s:", x.between(1, 6), top); before {
		store()
	}
	if x.say("%s: / %s / %s:", site, instruction, past); !before {
		store()
	}
	x.say("LOOP %s", top)
}

// localArray writes a loop over the locals by index, beside a local that it uses by name.
func (x *x366Writer) localArray() {
	if !x.frame.pointed {
		x.slotOperation()
		return
	}
	top := x.label()
	x.reserved = "CX"
	x.say("MOV CX, %d / %s: / LEA BX, [%s%+d] / ADD BX, CX", x.between(1, x.frame.locals-1)+x.stray(1)*x.stray(1)&3, top, x.pointer, -x.frame.locals-1)
	x.update("[BX+0]")
	x.update(x.slot())
	x.say("LOOP %s", top)
	x.reserved = ""
}

// sharedLocal uses a local by name on both sides of a store through a pointer, which may lead to it.
func (x *x366Writer) sharedLocal() {
	if !x.hasSlots() {
		return
	}
	slot := x.slot()
	x.say("LEA SI, %s / MOV BX, [scratch] / AND BX, %d / SUB SI, BX", slot, x.stray(1)&3|1)
	x.say("MOV %s, AX / INC AX / MOV [SI], AX / ADD DX, %[1]s", slot)
	x.pushed("DX", "DI", func() {})
}

// halfWords writes a loop that changes or reads one byte of each word, by masks.
func (x *x366Writer) halfWords() {
	top, kept := x.label(), pick(x.writer, 0xFF00, 0x00FF, 0xFFF0, 0x0FFF, 0xF00F)
	x.say("MOV SI, scratch+%d / MOV CX, %d / %s: / MOV AX, [SI] / AND AX, %d", x.IntN(32), x.between(1, 9), top, kept)
	if x.chance(70) {
		x.say("MOV BX, DX / AND BX, %d / %s AX, BX / MOV [SI], AX", pick(x.writer, ^kept&0xFFFF, 0x01FF), pick(x.writer, "OR", "ADD", "XOR"))
	}
	x.say("ADD DX, AX / ADD SI, %d / LOOP %s", x.between(1, 3), top)
}

// allocate takes and frees blocks in any order, and may write past one or move HP.
func (x *x366Writer) allocate() {
	blocks := x.label()
	count := x.between(2, 4)
	x.data = append(x.data, blocks+": / DW 0"+strings.Repeat(", 0", count))
	for range 2 * count {
		slot := fmt.Sprintf("[%s+%d]", blocks, 2*x.IntN(count))
		x.say("MOV AX, %s / SYSCALL FREE / MOV AX, %d / SYSCALL MALLOC / MOV %[1]s, AX", slot, x.IntN(12))
		if x.rarely(30) {
			x.say("%s", pick(x.writer, "MOV BX, AX / MOV [BX+6], DX", "SUB HP, 4", "INC HP"))
		}
	}
}
