package x366

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/cmd/internal/machine/generate"
	"github.com/vm2go/vm2go/runtime/x366"
)

// sweep writes a loop that fills, copies or sums consecutive memory. A wild one starts near the edge of a region.
func (x *writer) sweep(wild bool) {
	size, rounds, top, done := x.Between(1, 2), x.Between(1, 20), x.Label(), x.Label()
	stride := generate.Pick(x.Writer, size, size, -size, 2*size)
	if wild && x.Chance(30) {
		stride = generate.Pick(x.Writer, 0x3FFF, 0x4000, -0x3FFF, 0x7FFF, 0x1000, 257, 3)
	}
	start := func() string {
		if wild {
			return fmt.Sprint(uint16(x.edge() - stride*x.IntN(rounds+1)))
		}
		return fmt.Sprintf("scratch+%d", x.Between(56, 70))
	}
	x.Say("MOV DI, %s / MOV SI, %s / MOV CX, %d", start(), start(), rounds)
	if x.Chance(50) {
		x.Say("AND DX, 7 / ADD %s, DX", generate.Pick(x.Writer, "DI", "SI", "CX"))
	}
	ending := x.IntN(4)
	if ending >= 2 {
		// A bound between two steps is one that JNE steps over.
		x.Say("MOV BX, DI / ADD BX, %d", int16(stride*rounds+generate.Pick(x.Writer, 0, 0, 0, x.stray(1))))
	}
	goOn, stop := generate.Pick(x.Writer, "L", "LE", "NE"), "GE"
	if stride < 0 {
		goOn, stop = generate.Pick(x.Writer, "G", "GE", "NE"), "LE"
	}
	if x.Define(top); ending == 3 {
		x.Say("CMP DI, BX / J%s %s", stop, done)
	}
	x.Say(generate.Pick(x.Writer, "MOV [DI], %s", "MOV %s, [SI] / MOV [DI], %[1]s", "MOV %s, [SI] / MOV [DI], %[1]s",
		"MOV %s, [DI+1] / ADD DX, AX / MOV [scratch], DX", "MOV %s, [SI] / INC [scratch+2] / ADD AX, DX / MOV [DI], AX"),
		[]string{1: "AL", 2: "AX"}[size])
	x.Say("ADD DI, %d / ADD SI, %[1]d", stride)
	x.Say([]string{"LOOP %[1]s", "DEC CX / JG %[1]s", "CMP DI, BX / J%[2]s %[1]s", "JMP %[1]s / %[3]s:"}[ending], top, goOn, done)
}

// stray returns a small number in a careless program, and else 0.
func (x *writer) stray(most int) int {
	if !x.Careless {
		return 0
	}
	return x.Between(-most, most)
}

// tightLoop writes a loop of a few operations, some of them skipped, which the loop passes can take.
// It may have a second way in, and share its slots and globals with what comes after.
func (x *writer) tightLoop() {
	top, side := x.Label(), x.Label()
	x.Say("MOV CX, %d", x.Between(1, 12))
	x.reserved = "CX"
	sideways := x.Chance(10)
	if sideways {
		x.JumpSometimes(side)
	}
	x.Define(top)
	for range x.Between(1, 3) {
		skip := x.Label()
		if x.Chance(35) {
			x.JumpSometimes(skip)
		}
		generate.Pick(x.Writer, x.operation, x.slotOperation, x.slotOperation, x.globalOperation, x.walk)()
		x.Define(skip)
	}
	if x.reserved = ""; sideways {
		x.Define(side)
	}
	x.Say("LOOP %s", top)
	if x.Chance(40) {
		x.slotOperation()
	}
}

// linkedLoops writes a loop that can leave for the middle of the next, so that
// the first one's values, and those of a copy of it, meet in the second.
func (x *writer) linkedLoops() {
	first, second, middle := x.Label(), x.Label(), x.Label()
	x.reserved = "CX"
	x.Say("MOV CX, %d / %s:", x.Between(1, 5), first)
	slot := x.slot()
	x.Say(generate.Pick(x.Writer, "ADD DX, %s", "LEA SI, %s"), slot)
	x.walk()
	x.JumpSometimes(middle)
	x.Say("LOOP %s / MOV CX, %d / %s:", first, x.Between(1, 3), second)
	x.update(slot)
	x.Say("%s: / LOOP %s", middle, second)
	x.reserved = ""
}

// aliasedLoop writes a loop that reaches one slot by name and, in some rounds or in none, as a global.
func (x *writer) aliasedLoop() {
	top, skip := x.Label(), x.Label()
	x.reserved = "CX"
	x.Say("MOV CX, %d / %s:", x.Between(1, 5), top)
	x.update(x.slot())
	address := x.memorySize - x.frame.depth + x.frame.favourite + x.stray(1)
	if x.Chance(50) {
		x.JumpSometimes(skip)
	} else {
		// Past this branch the global is known to be below the frame, and needs no guard.
		x.Say("CMP SP, %d / JL %s", address+x.Between(1, 4), skip)
	}
	x.update(fmt.Sprintf("[%d]", address))
	x.Say("%s: / LOOP %s", skip, top)
	x.reserved = ""
}

// update writes a load, a store or both, of a word or of a byte inside it.
func (x *writer) update(operand string) {
	r := x.register()
	low := x366.ByteRegisterNames[slices.Index(x366.RegisterNames, r)]
	x.Say(generate.Pick(x.Writer, "INC %[1]s", "MOV %[1]s, %[2]s", "MOV %[1]s, %[2]s", "MOV %[1]s, %[3]s", "MOV %[3]s, %[1]s", "ADD %[2]s, %[1]s",
		"MOV %[2]s, %[1]s / ADD %[2]s, 3 / MOV %[1]s, %[2]s"), operand, r, low)
}

func (x *writer) globalOperation() { x.update(x.global()) }

// walk writes an access that moves with the count in CX, so that one guard can cover its loop.
func (x *writer) walk() {
	base := generate.Pick(x.Writer, "scratch+64", "HP") // No pass knows HP, which is past the data.
	if x.Rarely(30) {
		base = fmt.Sprint(uint16(x.edge() - 40 - x.IntN(16)))
	}
	x.Say("MOV BX, %s / ADD BX, 40 / %s", base, generate.Pick(x.Writer, "ADD BX, CX", "SUB BX, CX", "ADD BX, CX / ADD BX, CX"))
	x.update("[BX+0]")
}

// tally writes a loop whose guard cannot be hoisted, followed by a branch that becomes a select.
func (x *writer) tally() {
	pointers, top, skip := x.Label(), x.Label(), x.Label()
	last := "scratch"
	if x.Oddities > 0 {
		last = fmt.Sprint(x.edge() - 1)
	}
	x.data = append(x.data, fmt.Sprintf("%s: / DW scratch+%d, scratch+%d, %s", pointers, x.IntN(99), x.IntN(99), last))
	x.Say("MOV SI, %s / MOV CX, 3 / %s: / MOV BX, [SI] / MOV DX, [BX] / CMP DX, AX / J%s %s", pointers, top, x.condition(), skip)
	x.Say("%s / %s: / LEA SI, [SI+2] / LOOP %s", generate.Pick(x.Writer, "INC DI", "MOV AX, DX", "SUB DI, DX"), skip, top)
}

func (x *writer) tableJump() {
	table, done := x.Label(), x.Label()
	x.Say("AND SI, 2 / MOV BX, %s / MOV BX, [BX+SI] / PUSH BX / RET", table)
	targets := []string{x.Label(), x.Label()}
	for _, target := range targets {
		x.Define(target)
		x.operation()
		x.Jump(done)
	}
	x.Define(done)
	x.data = append(x.data, table+": / DW "+strings.Join(targets, ", "))
}

func (x *writer) syscall() {
	switch number := generate.Pick(x.Writer, x366.SysPrintInt, x.Between(1, len(x366.SyscallNames)-1)); number {
	case x366.SysPrintString, x366.SysAtoi:
		x.Say("MOV AX, text / SYSCALL %d", number)
	case x366.SysReadString:
		x.Say("MOV AX, scratch / MOV BX, 6 / SYSCALL READ_STRING")
	case x366.SysReadFile:
		x.Say("MOV AX, text / MOV BX, scratch / SYSCALL READ_FILE")
	case x366.SysSbrk:
		x.Say("AND AX, 6 / SYSCALL SBRK / MOV BX, HP")
	case x366.SysMalloc, x366.SysFree:
		x.Say("AND AX, 15 / SYSCALL MALLOC / SYSCALL FREE")
	case x366.SysDrawText:
		x.Say("AND AX, 127 / AND BX, 127 / MOV CX, text / SYSCALL DRAW_TEXT")
	case x366.SysDrawPixel, x366.SysDrawLine, x366.SysDrawRect, x366.SysDrawCircle:
		x.Say("AND AX, 127 / AND BX, 63 / AND CX, 255 / SYSCALL %d / MOV DX, [0x4000]", number)
	default:
		x.Say("SYSCALL %d", number)
	}
}

// edge returns an address where a region starts or ends.
func (x *writer) edge() int {
	return generate.Pick(x.Writer, 0, x366.CodeStart, x.memorySize, x.memorySize, x366.VideoStart, x366.VideoEnd, x366.VideoEnd)
}

func (x *writer) Oddity() {
	r, here, there := x.register(), x.Label(), x.Label()
	access := generate.Pick(x.Writer, "MOV AX, [%s]", "MOV AL, [%s]", "MOV [%s], DX", "MOV [%s], DL", "INC [%s]")
	// The address passes through memory, so that no constant gives it away.
	hide := func(address string) {
		x.data = append(x.data, here+": / DW "+address)
		x.Say("MOV %s, [%s]", r, here)
	}
	generate.Pick(x.Writer,
		func() { x.sweep(true) },
		func() { x.sweep(true) },
		func() { x.Say(access, fmt.Sprint(x.edge()-x.IntN(3))) },
		func() { hide(fmt.Sprint(x.edge() - x.IntN(3))); x.Say(access, r) },
		func() { hide(fmt.Sprint(x.edge() - x.IntN(3))); x.Say(access, r) },
		func() {
			hide(fmt.Sprintf("%s%+d", generate.Pick(x.Writer, "text", "scratch"), -x.IntN(3)))
			x.Say(access, r)
		},
		func() { hide(fmt.Sprint(x.memorySize - x.Between(2, 16))); x.Say(access, r) },
		func() { x.Say("AND %s, 1 / DIV %[1]s", r) },
		func() { x.Say("MOV [%s+2], %s / %[1]s: / ADD DX, 0", here, r) },
		func() { x.Say("MOV BX, %s / ADD BX, 2 / PUSH BX / RET / %[1]s: / MOV DX, 0x2400", here) },
		func() { x.Say("CALL %s / INC DX / JMP %s / %[1]s: / INC [SP] / INC [SP] / RET / %[2]s:", here, there) },
		func() { x.Say("MOV CX, 3 / %s: / CALL %s / %[2]s: / POP BX / LOOP %[1]s", here, there) },
		func() {
			x.Say("PUSH DX / CALL %s / JMP %s / %[1]s: / POP BX / POP AX / PUSH BX / RET / %[2]s:", here, there)
		},
		func() { x.data = append(x.data, here+": / DB 0x24, 1, 0x71, 0"); x.Say("CALL %s", here) },
		func() {
			x.Say("%s", generate.Pick(x.Writer, "PUSH SP / POP DX", "PUSH SP / POP SP", "MOV SP, scratch+150", "MOV BP, scratch+40", "RET", "SYSCALL 77"))
		},
	)()
}
