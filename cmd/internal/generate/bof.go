package generate

import (
	"encoding/binary"
	"fmt"
	"math"

	"github.com/vm2go/vm2go/runtime/bof"
)

// A bofWriter leaves r7 and r8 to hold addresses and counts for a moment.
type bofWriter struct {
	*writer
	callable int
	// slots is the size of the current frame in words, while sp is at its bottom.
	slots int
	// arguments is the number of words above the return address that the function may use.
	arguments        int
	leaks, popsFlags bool
	data             []string
}

func newBOF(w *writer) machine {
	w.Options.Packed = w.chance(10)
	return &bofWriter{writer: w, leaks: w.chance(25), popsFlags: w.chance(30)}
}

func (b *bofWriter) program() {
	b.Name = "program.asm"
	b.say("mov r8, $scratch")
	for i := range 6 {
		b.say("mov r%d, %s", i+1, pick(b.writer, b.at("r8", 8*i), b.at("r8", 8*i), b.immediate()))
	}
	functions := b.IntN(3)
	b.callable = functions
	b.framed(4, 10)
	if b.chance(15) {
		b.say("mov r1, $frame / syscall 1 / ret / frame:")
		b.framed(2, 6)
	}
	b.say("%s", pick(b.writer, "hlt", "ret"))
	for b.callable = 0; b.callable < functions; b.callable++ {
		b.function()
	}
	b.callable = 0
	b.writeLater()
	b.say("text: / db \"text\", 0, 0, 0, 0 / scratch: / dqw %s", b.numbers(2*scratchSize/8, 64))
	for _, line := range b.data {
		b.say("%s", line)
	}
}

func (b *bofWriter) framed(low, high int) {
	if b.slots = b.IntN(4); b.slots > 0 {
		b.say("mov r7, %d / sub sp, r7", 8*b.slots)
	}
	if b.body(low, high); b.slots > 0 {
		b.say("mov r7, %d / add sp, r7", 8*b.slots)
	}
}

// function writes one that may recurse as deep as r1 says.
func (b *bofWriter) function() {
	name, done := fmt.Sprint("f", b.callable), b.label()
	b.define(name)
	if b.slots, b.arguments = 0, 0; b.chance(40) {
		b.say("cmp r1, 0 / jle $%s", done)
		for range b.between(1, 2) {
			b.say("push r1 / dec r1 / call $%s", name)
			b.operation()
			b.say("pop r1")
		}
	}
	b.framed(1, 4)
	b.say("%s: / ret", done)
}

func (b *bofWriter) damage() Edit {
	const padding = 4096
	header, entryAt := 24, 16
	if b.Options.Packed {
		header, entryAt = 17, 9
	}
	if b.chance(20) {
		return Edit{entryAt, binary.LittleEndian.AppendUint16(nil, uint16(header+padding+b.between(-3, 90)))}
	}
	return b.damagedCode(header+padding, 5)
}

func (b *bofWriter) define(label string) { b.say("%s:", label) }
func (b *bofWriter) jump(label string)   { b.say("jmp $%s", label) }
func (b *bofWriter) register() string    { return bof.RegisterNames[b.between(1, 6)] }
func (b *bofWriter) immediate() string   { return fmt.Sprint(b.number(64)) }

// at returns a memory operand. The packed layout has no displacement.
func (b *bofWriter) at(base string, offset int) string {
	if b.Options.Packed {
		offset = 0
	}
	return fmt.Sprintf("[%s %+d]", base, offset)
}

func (b *bofWriter) jumpSometimes(label string) {
	if b.rarely(30) {
		// A branch on which sp is a known number. The heap starts 16 bytes above the stack.
		b.say("syscall 2 / mov r7, %d / sub r1, r7 / cmp sp, r1 / %s $%s", 16+8*b.IntN(5), pick(b.writer, "jne", "je", "jl"), label)
		return
	}
	if b.chance(75) {
		b.say("cmp %s, %s", b.register(), pick(b.writer, b.register(), b.immediate()))
	}
	jump := pick(b.writer, "je", "jne", "jg", "jge", "jl", "jle")
	b.say(pick(b.writer, "mov r7, $%[2]s / %[1]s r7", "%s $%s", "%s $%s", "%s $%s", "%s $%s", "%s $%s", "%s $%s", "%s $%s"), jump, label)
}

func (b *bofWriter) counter(rounds int, _ bool) func(string) {
	count := b.label()
	b.data = append(b.data, count+": / dqw 0")
	b.say("mov r7, $%s / mov r8, %d / mov [r7], r8", count, rounds)
	return func(label string) {
		b.say("mov r7, $%s / mov r8, [r7] / dec r8 / mov [r7], r8 / cmp r8, 0 / jg $%s", count, label)
	}
}

// pushed writes a statement between two that move sp, where the frame's slots are out of reach.
func (b *bofWriter) pushed(before, after string) {
	slots := b.slots
	b.slots = 0
	b.say("%s", before)
	b.operation()
	b.say("%s", after)
	b.slots = slots
}

func (b *bofWriter) simple() {
	switch roll := b.IntN(100); {
	case roll < 3 && b.careless:
		b.farAccess()
	case roll < 6 && b.mayCallForMore():
		b.callCycle()
	case roll < 12 && b.mayCallForMore():
		b.callWithArguments()
	case roll < 20:
		b.tightLoop()
	case roll < 23:
		b.patch()
	case roll < 28:
		b.blend()
	case roll < 55:
		b.operation()
	case roll < 60:
		b.pushed(pick(b.writer, "push "+b.register(), "pushf"), "pop "+b.register())
	case roll < 62:
		b.pushed("pusha", "popa")
	case roll < 66 && b.popsFlags:
		b.pushed(pick(b.writer, "push "+b.register(), "pushf"), "popf")
	case roll < 77 && b.callable > 0:
		b.say("mov r7, 3 / and r1, r7 / "+pick(b.writer, "call $f%d", "call $f%d", "mov r7, $f%d / call r7"), b.IntN(b.callable))
	case roll < 87:
		b.sweep(false)
	case roll < 90:
		b.tableJump()
	default:
		b.say("%s", pick(b.writer, "syscall 5", "syscall 2", "syscall 6", "mov r1, 1 / syscall 3", "nop", "mov r2, pc",
			fmt.Sprintf("mov r1, %d / mov r2, 6 / mov r3, $text / syscall 4", b.IntN(4))))
	}
}

// point puts an address with room on both sides in a register.
func (b *bofWriter) point(register string) {
	if b.chance(60) {
		b.say("mov %s, $scratch + %d", register, b.between(150, 180))
	} else {
		b.say("syscall %d / mov %s, %d / add %[2]s, r1", pick(b.writer, 2, 6), register, b.between(150, 180))
	}
}

func (b *bofWriter) operation() {
	r, s := b.register(), b.register()
	access := func(operand string) { b.say(pick(b.writer, "mov %[1]s, %[2]s", "mov %[2]s, %[1]s"), r, operand) }
	switch roll := b.IntN(100); {
	case roll < 35:
		b.say("%s %s, %s", pick(b.writer, "add", "sub", "mul", "and", "or", "mov", "cmp"), r, s)
	case roll < 43:
		b.say("%s %s", pick(b.writer, "inc", "dec"), r)
	case roll < 51:
		b.say("%s %s, %d", pick(b.writer, "shl", "shr"), r, pick(b.writer, b.IntN(9), b.IntN(256)))
	case roll < 57:
		b.say("mov %s, %s", r, b.immediate())
	case roll < 65:
		b.say("mov r7, %d / %s / %s %s, r7", pick(b.writer, 1, 2, 10), pick(b.writer, "nop", "or r7, "+s), pick(b.writer, "div", "mod"), r)
	case roll < 80 && b.slots > 0 && b.leaks:
		b.say("mov r7, sp")
		access(b.at("r7", b.IntN(8*b.slots-7)))
	case roll < 85 && b.slots > 0:
		access(b.at("sp", pick(b.writer, 8*b.IntN(b.slots), b.IntN(8*b.slots-7))))
	default:
		if b.point("r7"); b.chance(50) {
			b.say("mov r8, 31 / and r8, %s / add r7, r8", s)
		}
		access(b.at("r7", b.between(-20, 20)))
	}
}

// pointAtEdge puts an address where a region starts or ends, less back, in a register.
func (b *bofWriter) pointAtEdge(register string, back int) {
	switch b.IntN(4) {
	case 0:
		b.say("syscall 2 / mov %s, %d", register, pick(b.writer, 0, bof.InitialHeapSize, bof.InitialHeapSize+bof.BlockSize, -16, -16-bof.StackSize)-back)
	case 1:
		b.say("syscall 6 / mov %s, %d", register, pick(b.writer, 0, bof.FramebufferSize)-back)
	case 2:
		b.say("mov r1, $text / mov %s, %d", register, -back)
	default:
		end := b.label()
		b.data = append(b.data, end+":")
		b.say("mov r1, $%s / mov %s, %d", end, register, -back)
	}
	b.say("add %s, r1", register)
}

// sweep writes a loop that fills, copies or sums consecutive memory. A wild one starts near the edge of a region.
func (b *bofWriter) sweep(wild bool) {
	stride, rounds, top := pick(b.writer, 8, 8, -8, 4, 1), b.between(1, 14), b.label()
	if wild && b.chance(30) {
		stride = pick(b.writer, 0x3FFF, -0x3FFF, 0x4000, 1<<20, 3)
	}
	if b.point("r8"); wild {
		b.pointAtEdge("r7", stride*b.IntN(rounds+1))
	} else {
		b.point("r7")
	}
	b.say("mov r2, %d / mov r3, %d", stride, rounds)
	if b.chance(50) {
		b.say("mov r1, 3 / and r1, r4 / add %s, r1", pick(b.writer, "r3", "r7", "r8"))
	}
	ending := "dec r3 / cmp r3, 0"
	goOn := pick(b.writer, "jne", "jg", "jge")
	if b.chance(30) {
		// The loop runs to a bound, which it may step over, or which is half of all addresses away.
		b.say("mul r3, r2 / add r3, r7")
		if b.rarely(40) {
			b.say("mov r1, %d / add r3, r1", pick(b.writer, int64(1), -1, math.MinInt64))
		}
		ending, goOn = "cmp r7, r3", pick(b.writer, "jne", "jne", "jl", "jle", "jg")
	}
	b.say("%s: / %s / add r7, r2 / add r8, r2", top,
		pick(b.writer, "mov [r7], r5", "mov r5, [r8] / mov [r7], r5", "mov r5, [r7] / add r6, r5", "add r5, r3 / mov [r7], r5"))
	b.say("%s / %s $%s", ending, goOn, top)
}

func (b *bofWriter) tableJump() {
	table, first, second := b.label(), b.label(), b.label()
	b.data = append(b.data, fmt.Sprintf("%s: / dqw $%s, $%s", table, first, second))
	b.say("mov r8, 8 / and r8, %s / mov r7, $%s / add r7, r8 / %s", b.register(), table,
		pick(b.writer, "mov pc, [r7]", "mov r7, [r7] / jmp r7", "mov r7, [r7] / push r7 / pop pc"))
	b.define(first)
	b.operation()
	b.define(second)
}

func (b *bofWriter) oddity() {
	r, here, there := b.register(), b.label(), b.label()
	atEdge := func() {
		b.pointAtEdge("r7", pick(b.writer, 0, 1, 7, 8, 9))
		if b.chance(70) {
			// The address passes through a division, so that no constant gives it away.
			b.say("mov r8, 1 / or r8, %s / div r8, r8 / mul r7, r8", r)
		}
		b.say(pick(b.writer, "mov %s, [r7]", "mov [r7], %s"), r)
	}
	pick(b.writer, atEdge, atEdge, atEdge,
		func() { b.sweep(true) },
		func() { b.sweep(true) },
		func() { b.say("mov r7, 1 / and r7, %s / %s r1, r7", r, pick(b.writer, "div", "mod")) },
		func() { b.say("mov r7, $%s + 2 / mov [r7], %s / %[1]s: / mov r6, 0", here, r) },
		func() {
			b.say("call $%s / inc r2 / jmp $%s / %[1]s: / pop r7 / inc r7 / inc r7 / push r7 / ret / %[2]s:", here, there)
		},
		func() {
			b.say("mov r8, 3 / %s: / call $%s / %[2]s: / pop r7 / dec r8 / cmp r8, 0 / jg $%[1]s", here, there)
		},
		func() { b.data = append(b.data, here+": / db 6, 2, 0x40, 2, 0x43, 0x21"); b.say("call $%s", here) },
		func() {
			b.say("mov r8, 40000 / call $%s / jmp $%s / %[1]s: / dec r8 / cmp r8, 0 / je $%[1]sx / call $%[1]s / %[1]sx: / ret / %[2]s:", here, there)
		},
		func() {
			b.say("%s", pick(b.writer, "pop r1", "popa", "push sp / pop sp", "mov sp, r1", "jmp r1", "syscall 9", "syscall 3", "syscall 4"))
		},
	)()
}
