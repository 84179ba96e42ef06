package generate

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/runtime/x366"
)

// sweep writes a loop that fills, copies or sums consecutive memory. A wild one starts near the edge of a region.
func (x *x366Writer) sweep(wild bool) {
	size, rounds, top, done := x.between(1, 2), x.between(1, 20), x.label(), x.label()
	stride := pick(x.writer, size, size, -size, 2*size)
	if wild && x.chance(30) {
		stride = pick(x.writer, 0x3FFF, 0x4000, -0x3FFF, 0x7FFF, 0x1000, 257, 3)
	}
	start := func() string {
		if wild {
			return fmt.Sprint(uint16(x.edge() - stride*x.IntN(rounds+1)))
		}
		return fmt.Sprintf("scratch+%d", x.between(56, 70))
	}
	x.say("MOV DI, %s / MOV SI, %s / MOV CX, %d", start(), start(), rounds)
	if x.chance(50) {
		x.say("AND DX, 7 / ADD %s, DX", pick(x.writer, "DI", "SI", "CX"))
	}
	ending := x.IntN(4)
	if ending >= 2 {
		// A bound between two steps is one that JNE steps over.
		x.say("MOV BX, DI / ADD BX, %d", int16(stride*rounds+pick(x.writer, 0, 0, 0, x.stray(1))))
	}
	goOn, stop := pick(x.writer, "L", "LE", "NE"), "GE"
	if stride < 0 {
		goOn, stop = pick(x.writer, "G", "GE", "NE"), "LE"
	}
	if x.define(top); ending == 3 {
		x.say("CMP DI, BX / J%s %s", stop, done)
	}
	x.say(pick(x.writer, "MOV [DI], %s", "MOV %s, [SI] / MOV [DI], %[1]s", "MOV %s, [SI] / MOV [DI], %[1]s",
		"MOV %s, [DI+1] / ADD DX, AX / MOV [scratch], DX", "MOV %s, [SI] / INC [scratch+2] / ADD AX, DX / MOV [DI], AX"),
		[]string{1: "AL", 2: "AX"}[size])
	x.say("ADD DI, %d / ADD SI, %[1]d", stride)
	x.say([]string{"LOOP %[1]s", "DEC CX / JG %[1]s", "CMP DI, BX / J%[2]s %[1]s", "JMP %[1]s / %[3]s:"}[ending], top, goOn, done)
}

// stray returns a small number in a careless program, and else 0.
func (x *x366Writer) stray(most int) int {
	if !x.careless {
		return 0
	}
	return x.between(-most, most)
}

// tightLoop writes a loop of a few operations, some of them skipped, which the loop passes can take.
// It may have a second way in, and share its slots and globals with what comes after.
func (x *x366Writer) tightLoop() {
	top, side := x.label(), x.label()
	x.say("MOV CX, %d", x.between(1, 12))
	x.reserved = "CX"
	sideways := x.chance(10)
	if sideways {
		x.jumpSometimes(side)
	}
	x.define(top)
	for range x.between(1, 3) {
		skip := x.label()
		if x.chance(35) {
			x.jumpSometimes(skip)
		}
		pick(x.writer, x.operation, x.slotOperation, x.slotOperation, x.globalOperation, x.walk)()
		x.define(skip)
	}
	if x.reserved = ""; sideways {
		x.define(side)
	}
	x.say("LOOP %s", top)
	if x.chance(40) {
		x.slotOperation()
	}
}

// linkedLoops writes a loop that can leave for the middle of the next, so that
// the first one's values, and those of a copy of it, meet in the second.
func (x *x366Writer) linkedLoops() {
	first, second, middle := x.label(), x.label(), x.label()
	x.reserved = "CX"
	x.say("MOV CX, %d / %s:", x.between(1, 5), first)
	slot := x.slot()
	x.say(pick(x.writer, "ADD DX, %s", "LEA SI, %s"), slot)
	x.walk()
	x.jumpSometimes(middle)
	x.say("LOOP %s / MOV CX, %d / %s:", first, x.between(1, 3), second)
	x.update(slot)
	x.say("%s: / LOOP %s", middle, second)
	x.reserved = ""
}

// aliasedLoop writes a loop that reaches one slot by name and, in some rounds or in none, as a global.
func (x *x366Writer) aliasedLoop() {
	top, skip := x.label(), x.label()
	x.reserved = "CX"
	x.say("MOV CX, %d / %s:", x.between(1, 5), top)
	x.update(x.slot())
	address := x.memorySize - x.frame.depth + x.frame.favourite + x.stray(1)
	if x.chance(50) {
		x.jumpSometimes(skip)
	} else {
		// Past this branch the global is known to be below the frame, and needs no guard.
		x.say("CMP SP, %d / JL %s", address+x.between(1, 4), skip)
	}
	x.update(fmt.Sprintf("[%d]", address))
	x.say("%s: / LOOP %s", skip, top)
	x.reserved = ""
}

// update writes a load, a store or both, of a word or of a byte inside it.
func (x *x366Writer) update(operand string) {
	r := x.register()
	low := x366.ByteRegisterNames[slices.Index(x366.RegisterNames, r)]
	x.say(pick(x.writer, "INC %[1]s", "MOV %[1]s, %[2]s", "MOV %[1]s, %[2]s", "MOV %[1]s, %[3]s", "MOV %[3]s, %[1]s", "ADD %[2]s, %[1]s",
		"MOV %[2]s, %[1]s / ADD %[2]s, 3 / MOV %[1]s, %[2]s"), operand, r, low)
}

func (x *x366Writer) globalOperation() { x.update(x.global()) }

// walk writes an access that moves with the count in CX, so that one guard can cover its loop.
func (x *x366Writer) walk() {
	base := pick(x.writer, "scratch+64", "HP") // No pass knows HP, which is past the data.
	if x.rarely(30) {
		base = fmt.Sprint(uint16(x.edge() - 40 - x.IntN(16)))
	}
	x.say("MOV BX, %s / ADD BX, 40 / %s", base, pick(x.writer, "ADD BX, CX", "SUB BX, CX", "ADD BX, CX / ADD BX, CX"))
	x.update("[BX+0]")
}

// tally writes a loop whose guard cannot be hoisted, followed by a branch that becomes a select.
func (x *x366Writer) tally() {
	pointers, top, skip := x.label(), x.label(), x.label()
	last := "scratch"
	if x.oddities > 0 {
		last = fmt.Sprint(x.edge() - 1)
	}
	x.data = append(x.data, fmt.Sprintf("%s: / DW scratch+%d, scratch+%d, %s", pointers, x.IntN(99), x.IntN(99), last))
	x.say("MOV SI, %s / MOV CX, 3 / %s: / MOV BX, [SI] / MOV DX, [BX] / CMP DX, AX / J%s %s", pointers, top, x.condition(), skip)
	x.say("%s / %s: / LEA SI, [SI+2] / LOOP %s", pick(x.writer, "INC DI", "MOV AX, DX", "SUB DI, DX"), skip, top)
}

func (x *x366Writer) tableJump() {
	table, done := x.label(), x.label()
	x.say("AND SI, 2 / MOV BX, %s / MOV BX, [BX+SI] / PUSH BX / RET", table)
	targets := []string{x.label(), x.label()}
	for _, target := range targets {
		x.define(target)
		x.operation()
		x.jump(done)
	}
	x.define(done)
	x.data = append(x.data, table+": / DW "+strings.Join(targets, ", "))
}

func (x *x366Writer) syscall() {
	switch number := pick(x.writer, x366.SysPrintInt, x.between(1, len(x366.SyscallNames)-1)); number {
	case x366.SysPrintString, x366.SysAtoi:
		x.say("MOV AX, text / SYSCALL %d", number)
	case x366.SysReadString:
		x.say("MOV AX, scratch / MOV BX, 6 / SYSCALL READ_STRING")
	case x366.SysReadFile:
		x.say("MOV AX, text / MOV BX, scratch / SYSCALL READ_FILE")
	case x366.SysSbrk:
		x.say("AND AX, 6 / SYSCALL SBRK / MOV BX, HP")
	case x366.SysMalloc, x366.SysFree:
		x.say("AND AX, 15 / SYSCALL MALLOC / SYSCALL FREE")
	case x366.SysDrawText:
		x.say("AND AX, 127 / AND BX, 127 / MOV CX, text / SYSCALL DRAW_TEXT")
	case x366.SysDrawPixel, x366.SysDrawLine, x366.SysDrawRect, x366.SysDrawCircle:
		x.say("AND AX, 127 / AND BX, 63 / AND CX, 255 / SYSCALL %d / MOV DX, [0x4000]", number)
	default:
		x.say("SYSCALL %d", number)
	}
}

// edge returns an address where a region starts or ends.
func (x *x366Writer) edge() int {
	return pick(x.writer, 0, x366.CodeStart, x.memorySize, x.memorySize, x366.VideoStart, x366.VideoEnd, x366.VideoEnd)
}

func (x *x366Writer) oddity() {
	r, here, there := x.register(), x.label(), x.label()
	access := pick(x.writer, "MOV AX, [%s]", "MOV AL, [%s]", "MOV [%s], DX", "MOV [%s], DL", "INC [%s]")
	// The address passes through memory, so that no constant gives it away.
	hide := func(address string) {
		x.data = append(x.data, here+": / DW "+address)
		x.say("MOV %s, [%s]", r, here)
	}
	pick(x.writer,
		func() { x.sweep(true) },
		func() { x.sweep(true) },
		func() { x.say(access, fmt.Sprint(x.edge()-x.IntN(3))) },
		func() { hide(fmt.Sprint(x.edge() - x.IntN(3))); x.say(access, r) },
		func() { hide(fmt.Sprint(x.edge() - x.IntN(3))); x.say(access, r) },
		func() { hide(fmt.Sprintf("%s%+d", pick(x.writer, "text", "scratch"), -x.IntN(3))); x.say(access, r) },
		func() { hide(fmt.Sprint(x.memorySize - x.between(2, 16))); x.say(access, r) },
		func() { x.say("AND %s, 1 / DIV %[1]s", r) },
		func() { x.say("MOV [%s+2], %s / %[1]s: / ADD DX, 0", here, r) },
		func() { x.say("MOV BX, %s / ADD BX, 2 / PUSH BX / RET / %[1]s: / MOV DX, 0x2400", here) },
		func() { x.say("CALL %s / INC DX / JMP %s / %[1]s: / INC [SP] / INC [SP] / RET / %[2]s:", here, there) },
		func() { x.say("MOV CX, 3 / %s: / CALL %s / %[2]s: / POP BX / LOOP %[1]s", here, there) },
		func() {
			x.say("PUSH DX / CALL %s / JMP %s / %[1]s: / POP BX / POP AX / PUSH BX / RET / %[2]s:", here, there)
		},
		func() { x.data = append(x.data, here+": / DB 0x24, 1, 0x71, 0"); x.say("CALL %s", here) },
		func() {
			x.say("%s", pick(x.writer, "PUSH SP / POP DX", "PUSH SP / POP SP", "MOV SP, scratch+150", "MOV BP, scratch+40", "RET", "SYSCALL 77"))
		},
	)()
}
