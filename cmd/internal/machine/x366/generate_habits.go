package x366

import (
	"fmt"
	"strings"

	"github.com/vm2go/vm2go/cmd/internal/machine/generate"
)

func (x *writer) Subroutine() {
	code := x.Label()
	x.data = append(x.data, code+": / DW 0")
	place := generate.Pick(x.Writer, "["+code+"]", "DI")
	reserved := x.reserved
	x.SharedTail(
		func(n int) { x.Say("MOV %s, %d", place, n) },
		func() {
			x.reserved = "DI"
			generate.Pick(x.Writer, x.slotOperation, x.globalOperation)()
		},
		func(n int, label string) { x.Say("MOV DX, %s / CMP DX, %d / JE %s", place, n, label) })
	x.reserved = reserved
}

// patch writes a loop that changes one of its own instructions, before or after it runs.
func (x *writer) patch() {
	top, site, other, past := x.Label(), x.Label(), x.Label(), x.Label()
	var instruction string
	offset := 2
	value := func() { x.Say("%s", generate.Pick(x.Writer, "ADD AX, CX", "MOV AX, DX", "XOR AX, 0x0101")) }
	switch x.IntN(7) {
	case 0, 1:
		instruction = generate.Pick(x.Writer, "XOR DX, 5", "MOV DX, 1", "CMP DX, 9", "SUB DI, 300")
	case 2:
		instruction = generate.Pick(x.Writer, "ADD DX, [scratch]", "MOV [scratch], DX", "INC [scratch]", "MOV DL, [scratch]")
		value = func() {
			x.Say("MOV AX, CX / ADD AX, %s", generate.Pick(x.Writer, "scratch", "scratch", site, fmt.Sprint(x.edge()-4)))
		}
	case 3: // The opcode or the register, to a likely one or not.
		instruction, offset = generate.Pick(x.Writer, "ADD DX, DI", "ADD DX, 3", "INC DX", "MOV [scratch], DX"), 0
		value = func() {
			x.Say("MOV AX, [%s] / XOR AX, %d", site, generate.Pick(x.Writer, 0x0200, 0x1400, 0x0100, 0x0B00, 1, 6, 0x0201, 0x2400))
		}
	case 4: // A register and an offset, or a count.
		x.Say("MOV SI, scratch+64")
		instruction = generate.Pick(x.Writer, "ADD DX, [SI+2]", "MOV [SI+2], DX", "SHL DX, 1")
		value = func() { x.Say("MOV AX, [%s+2] / XOR AX, %d", site, generate.Pick(x.Writer, 2, 0xF0, 0x0500)) }
	case 5:
		instruction = fmt.Sprintf("%s %s / INC DI / %[2]s: / INC DX", generate.Pick(x.Writer, "JMP", "JNE", "JG"), other)
		value = func() { x.Say("MOV AX, %s", generate.Pick(x.Writer, past, other, other+"-2")) }
	default: // The store straddles two instructions.
		instruction, offset = "ADD DX, 1 / SUB DX, DI", 3
		value = func() { x.Say("MOV AX, [%s+3] / XOR AX, %d", site, generate.Pick(x.Writer, 0x0700, 0x0702)) }
	}
	store := func() {
		value()
		x.Say(generate.Pick(x.Writer, "MOV [%s+%d], AX", "MOV [%s+%d], AX", "MOV BX, %s / MOV [BX+%d], AX",
			"MOV BX, %s / PUSH BX / POP BX / MOV [BX+%d], AX", "MOV BX, %s / XOR BX, 0 / MOV [BX+%d], AX", "INC [%s+%d]"), site, offset)
	}
	before := x.Chance(50)
	if x.Say("MOV CX, %d / %s:", x.Between(1, 6), top); before {
		store()
	}
	if x.Say("%s: / %s / %s:", site, instruction, past); !before {
		store()
	}
	x.Say("LOOP %s", top)
}

// localArray writes a loop over the locals by index, beside a local that it uses by name.
func (x *writer) localArray() {
	if !x.frame.pointed {
		x.slotOperation()
		return
	}
	top := x.Label()
	x.reserved = "CX"
	x.Say("MOV CX, %d / %s: / LEA BX, [%s%+d] / ADD BX, CX", x.Between(1, x.frame.locals-1)+x.stray(1)*x.stray(1)&3, top, x.pointer, -x.frame.locals-1)
	x.update("[BX+0]")
	x.update(x.slot())
	x.Say("LOOP %s", top)
	x.reserved = ""
}

// sharedLocal uses a local by name on both sides of a store through a pointer, which may lead to it.
func (x *writer) sharedLocal() {
	if !x.hasSlots() {
		return
	}
	slot := x.slot()
	x.Say("LEA SI, %s / MOV BX, [scratch] / AND BX, %d / SUB SI, BX", slot, x.stray(1)&3|1)
	x.Say("MOV %s, AX / INC AX / MOV [SI], AX / ADD DX, %[1]s", slot)
	x.pushed("DX", "DI", func() {})
}

// halfWords writes a loop that changes or reads one byte of each word, by masks.
func (x *writer) halfWords() {
	top, kept := x.Label(), generate.Pick(x.Writer, 0xFF00, 0x00FF, 0xFFF0, 0x0FFF, 0xF00F)
	x.Say("MOV SI, scratch+%d / MOV CX, %d / %s: / MOV AX, [SI] / AND AX, %d", x.IntN(32), x.Between(1, 9), top, kept)
	if x.Chance(70) {
		x.Say("MOV BX, DX / AND BX, %d / %s AX, BX / MOV [SI], AX", generate.Pick(x.Writer, ^kept&0xFFFF, 0x01FF), generate.Pick(x.Writer, "OR", "ADD", "XOR"))
	}
	x.Say("ADD DX, AX / ADD SI, %d / LOOP %s", x.Between(1, 3), top)
}

// widen loads a byte, and stores a word at the same address. That may be the last of memory, or read-only.
func (x *writer) widen() {
	last := fmt.Sprint(x.memorySize - 1 - x.IntN(2)*x.Between(1, 60))
	x.Say("MOV SI, %s / MOV AL, [SI] / INC AX / MOV [SI], AX / MOV AX, [SI] / MOV [SI], AL", "["+x.declare("DW "+generate.Pick(x.Writer, last, "scratch", "scratch", "text"))+"]")
}

// allocate takes and frees blocks in any order, and may write past one or move HP.
func (x *writer) allocate() {
	blocks := x.Label()
	count := x.Between(2, 4)
	x.data = append(x.data, blocks+": / DW 0"+strings.Repeat(", 0", count))
	for range 2 * count {
		slot := fmt.Sprintf("[%s+%d]", blocks, 2*x.IntN(count))
		x.Say("MOV AX, %s / SYSCALL FREE / MOV AX, %d / SYSCALL MALLOC / MOV %[1]s, AX", slot, x.IntN(12))
		if x.Rarely(30) {
			x.Say("%s", generate.Pick(x.Writer, "MOV BX, AX / MOV [BX+6], DX", "SUB HP, 4", "INC HP"))
		}
	}
}
