package bof

import (
	"encoding/binary"
	"fmt"
	"math"

	"github.com/vm2go/vm2go/cmd/internal/machine/generate"
	"github.com/vm2go/vm2go/runtime/bof"
)

// A writer leaves r7 and r8 to hold addresses and counts for a moment.
const scratchSize = 192

type writer struct {
	*generate.Writer
	callable int
	// slots is the size of the current frame in words, while sp is at its bottom.
	slots int
	// arguments is the number of words above the return address that the function may use.
	arguments        int
	leaks, popsFlags bool
	data             []string
}

func newWriter(w *generate.Writer) generate.Style {
	w.Options.Packed = w.Chance(10)
	return &writer{Writer: w, leaks: w.Chance(25), popsFlags: w.Chance(30)}
}

func (b *writer) Program() {
	b.Name = "program.asm"
	b.Say("mov r8, $scratch")
	for i := range 6 {
		b.Say("mov r%d, %s", i+1, generate.Pick(b.Writer, b.at("r8", 8*i), b.at("r8", 8*i), b.immediate()))
	}
	functions := b.IntN(3)
	b.callable = functions
	b.framed(4, 10)
	if b.Lean {
		b.reportAll()
	}
	if b.Chance(15) {
		b.Say("mov r1, $frame / syscall 1 / ret / frame:")
		b.framed(2, 6)
	}
	b.Say("%s", generate.Pick(b.Writer, "hlt", "ret"))
	for b.callable = 0; b.callable < functions; b.callable++ {
		b.function()
	}
	b.callable = 0
	b.WriteLater()
	b.Say("text: / db \"text\", 0, 0, 0, 0 / scratch: / dqw %s", b.Numbers(2*scratchSize/8, 64))
	for _, line := range b.data {
		b.Say("%s", line)
	}
}

func (b *writer) framed(low, high int) {
	if b.slots = b.IntN(4); b.slots > 0 {
		b.Say("mov r7, %d / sub sp, r7", 8*b.slots)
		b.setSlots(b.slots)
	}
	if b.Body(low, high); b.slots > 0 {
		b.Say("mov r7, %d / add sp, r7", 8*b.slots)
	}
}

// function writes one that may recurse as deep as r1 says.
func (b *writer) function() {
	name, done := fmt.Sprint("f", b.callable), b.Label()
	b.Define(name)
	if b.slots, b.arguments = 0, 0; b.Chance(40) {
		b.Say("cmp r1, 0 / jle $%s", done)
		for range b.Between(1, 2) {
			b.Say("push r1 / dec r1 / call $%s", name)
			b.operation()
			b.Say("pop r1")
		}
	}
	b.framed(1, 4)
	b.Say("%s: / ret", done)
}

func (b *writer) Damage() generate.Edit {
	const padding = 4096
	header, entryAt := 24, 16
	if b.Options.Packed {
		header, entryAt = 17, 9
	}
	if b.Chance(20) {
		return generate.Edit{At: entryAt, Bytes: binary.LittleEndian.AppendUint16(nil, uint16(header+padding+b.Between(-3, 90)))}
	}
	return b.DamagedCode(header+padding, 5)
}

func (b *writer) Define(label string) { b.Say("%s:", label) }
func (b *writer) Jump(label string)   { b.Say("jmp $%s", label) }
func (b *writer) register() string    { return bof.RegisterNames[b.Between(1, 6)] }
func (b *writer) immediate() string   { return fmt.Sprint(b.Number(64)) }

// at returns a memory operand. The packed layout has no displacement.
func (b *writer) at(base string, offset int) string {
	if b.Options.Packed {
		offset = 0
	}
	return fmt.Sprintf("[%s %+d]", base, offset)
}

func (b *writer) JumpSometimes(label string) {
	if b.Rarely(30) {
		// A branch on which sp is a known number. The heap starts 16 bytes above the stack.
		b.Say("syscall 2 / mov r7, %d / sub r1, r7 / cmp sp, r1 / %s $%s", 16+8*b.IntN(5), generate.Pick(b.Writer, "jne", "je", "jl"), label)
		return
	}
	if b.Chance(75) {
		b.Say("cmp %s, %s", b.register(), generate.Pick(b.Writer, b.register(), b.immediate()))
	}
	jump := generate.Pick(b.Writer, "je", "jne", "jg", "jge", "jl", "jle")
	b.Say(generate.Pick(b.Writer, "mov r7, $%[2]s / %[1]s r7", "%s $%s", "%s $%s", "%s $%s", "%s $%s", "%s $%s", "%s $%s", "%s $%s"), jump, label)
}

func (b *writer) Counter(rounds int, _ bool) func(string) {
	count := b.Label()
	b.data = append(b.data, count+": / dqw 0")
	b.Say("mov r7, $%s / mov r8, %d / mov [r7], r8", count, rounds)
	return func(label string) {
		b.Say("mov r7, $%s / mov r8, [r7] / dec r8 / mov [r7], r8 / cmp r8, 0 / jg $%s", count, label)
	}
}

// pushed writes a statement between two that move sp, where the frame's slots are out of reach.
func (b *writer) pushed(before, after string) {
	slots := b.slots
	b.slots = 0
	b.Say("%s", before)
	b.operation()
	b.Say("%s", after)
	b.slots = slots
}

func (b *writer) Simple() {
	switch roll := b.IntN(100); {
	case roll < 3 && b.Careless:
		b.farAccess()
	case roll < 6 && b.MayCallForMore():
		b.callCycle()
	case roll < 12 && b.MayCallForMore():
		b.callWithArguments()
	case roll < 20:
		b.tightLoop()
	case roll < 22:
		b.patch()
	case roll == 22:
		b.rewrite()
	case roll < 25 && b.MayCallForMore():
		b.callThroughTable()
	case roll < 28:
		b.blend()
	case roll < 55:
		b.operation()
	case roll < 60:
		b.pushed(generate.Pick(b.Writer, "push "+b.register(), "pushf"), "pop "+b.register())
	case roll < 62:
		b.pushed("pusha", "popa")
	case roll < 66 && b.popsFlags:
		b.pushed(generate.Pick(b.Writer, "push "+b.register(), "pushf"), "popf")
	case roll < 77 && b.callable > 0:
		b.Say("mov r7, 3 / and r1, r7 / "+generate.Pick(b.Writer, "call $f%d", "call $f%d", "mov r7, $f%d / call r7"), b.IntN(b.callable))
	case roll < 87:
		b.sweep(false)
	case roll < 90:
		b.tableJump()
	default:
		b.Say("%s", generate.Pick(b.Writer, "syscall 5", "syscall 2", "syscall 6", "mov r1, 1 / syscall 3", "nop", "mov r2, pc",
			fmt.Sprintf("mov r1, %d / mov r2, 6 / mov r3, $text / syscall 4", b.IntN(4))))
	}
}

// point puts an address with room on both sides in a register.
func (b *writer) point(register string) {
	if b.Chance(60) {
		b.Say("mov %s, $scratch + %d", register, b.Between(150, 180))
	} else {
		b.Say("syscall %d / mov %s, %d / add %[2]s, r1", generate.Pick(b.Writer, 2, 6), register, b.Between(150, 180))
	}
}

func (b *writer) operation() {
	r, s := b.register(), b.register()
	access := func(operand string) {
		b.Say(generate.Pick(b.Writer, "mov %[1]s, %[2]s", "mov %[2]s, %[1]s"), r, operand)
	}
	switch roll := b.IntN(100); {
	case roll < 35:
		b.Say("%s %s, %s", generate.Pick(b.Writer, "add", "sub", "mul", "and", "or", "mov", "cmp"), r, s)
	case roll < 43:
		b.Say("%s %s", generate.Pick(b.Writer, "inc", "dec"), r)
	case roll < 51:
		b.Say("%s %s, %d", generate.Pick(b.Writer, "shl", "shr"), r, generate.Pick(b.Writer, b.IntN(9), b.IntN(256)))
	case roll < 57:
		b.Say("mov %s, %s", r, b.immediate())
	case roll < 65:
		b.Say("mov r7, %d / %s / %s %s, r7", generate.Pick(b.Writer, 1, 2, 10), generate.Pick(b.Writer, "nop", "or r7, "+s), generate.Pick(b.Writer, "div", "mod"), r)
	case roll < 80 && b.slots > 0 && b.leaks:
		b.Say("mov r7, sp")
		access(b.at("r7", b.IntN(8*b.slots-7)))
	case roll < 85 && b.slots > 0:
		access(b.at("sp", generate.Pick(b.Writer, 8*b.IntN(b.slots), b.IntN(8*b.slots-7))))
	default:
		if b.point("r7"); b.Chance(50) {
			b.Say("mov r8, 31 / and r8, %s / add r7, r8", s)
		}
		access(b.at("r7", b.Between(-20, 20)))
	}
}

// pointAtEdge puts an address where a region starts or ends, less back, in a register.
func (b *writer) pointAtEdge(register string, back int) {
	switch b.IntN(4) {
	case 0:
		b.Say("syscall 2 / mov %s, %d", register, generate.Pick(b.Writer, 0, bof.InitialHeapSize, bof.InitialHeapSize+bof.BlockSize, -16, -16-bof.StackSize)-back)
	case 1:
		b.Say("syscall 6 / mov %s, %d", register, generate.Pick(b.Writer, 0, bof.FramebufferSize)-back)
	case 2:
		b.Say("mov r1, $text / mov %s, %d", register, -back)
	default:
		end := b.Label()
		b.data = append(b.data, end+":")
		b.Say("mov r1, $%s / mov %s, %d", end, register, -back)
	}
	b.Say("add %s, r1", register)
}

// sweep writes a loop that fills, copies or sums consecutive memory. A wild one starts near the edge of a region.
func (b *writer) sweep(wild bool) {
	stride, rounds, top := generate.Pick(b.Writer, 8, 8, -8, 4, 1), b.Between(1, 14), b.Label()
	if wild && b.Chance(30) {
		stride = generate.Pick(b.Writer, 0x3FFF, -0x3FFF, 0x4000, 1<<20, 3)
	}
	if b.point("r8"); wild {
		b.pointAtEdge("r7", stride*b.IntN(rounds+1))
	} else {
		b.point("r7")
	}
	b.Say("mov r2, %d / mov r3, %d", stride, rounds)
	if b.Chance(50) {
		b.Say("mov r1, 3 / and r1, r4 / add %s, r1", generate.Pick(b.Writer, "r3", "r7", "r8"))
	}
	ending := "dec r3 / cmp r3, 0"
	goOn := generate.Pick(b.Writer, "jne", "jg", "jge")
	if b.Chance(30) {
		// The loop runs to a bound, which it may step over, or which is half of all addresses away.
		b.Say("mul r3, r2 / add r3, r7")
		if b.Rarely(40) {
			b.Say("mov r1, %d / add r3, r1", generate.Pick(b.Writer, int64(1), -1, math.MinInt64))
		}
		ending, goOn = "cmp r7, r3", generate.Pick(b.Writer, "jne", "jne", "jl", "jle", "jg")
	}
	b.Say("%s: / %s / add r7, r2 / add r8, r2", top,
		generate.Pick(b.Writer, "mov [r7], r5", "mov r5, [r8] / mov [r7], r5", "mov r5, [r7] / add r6, r5", "add r5, r3 / mov [r7], r5"))
	b.Say("%s / %s $%s", ending, goOn, top)
}

func (b *writer) tableJump() {
	table, first, second := b.Label(), b.Label(), b.Label()
	b.data = append(b.data, fmt.Sprintf("%s: / dqw $%s, $%s", table, first, second))
	b.Say("mov r8, 8 / and r8, %s / mov r7, $%s / add r7, r8 / %s", b.register(), table,
		generate.Pick(b.Writer, "mov pc, [r7]", "mov r7, [r7] / jmp r7", "mov r7, [r7] / push r7 / pop pc"))
	b.Define(first)
	b.operation()
	b.Define(second)
}

func (b *writer) Oddity() {
	r, here, there := b.register(), b.Label(), b.Label()
	atEdge := func() {
		b.pointAtEdge("r7", generate.Pick(b.Writer, 0, 1, 7, 8, 9))
		if b.Chance(70) {
			// The address passes through a division, so that no constant gives it away.
			b.Say("mov r8, 1 / or r8, %s / div r8, r8 / mul r7, r8", r)
		}
		b.Say(generate.Pick(b.Writer, "mov %s, [r7]", "mov [r7], %s"), r)
	}
	generate.Pick(b.Writer, atEdge, atEdge, atEdge,
		func() { b.sweep(true) },
		func() { b.sweep(true) },
		func() { b.Say("mov r7, 1 / and r7, %s / %s r1, r7", r, generate.Pick(b.Writer, "div", "mod")) },
		func() { b.Say("mov r7, $%s + 2 / mov [r7], %s / %[1]s: / mov r6, 0", here, r) },
		func() {
			b.Say("call $%s / inc r2 / jmp $%s / %[1]s: / pop r7 / inc r7 / inc r7 / push r7 / ret / %[2]s:", here, there)
		},
		func() {
			b.Say("mov r8, 3 / %s: / call $%s / %[2]s: / pop r7 / dec r8 / cmp r8, 0 / jg $%[1]s", here, there)
		},
		func() { b.data = append(b.data, here+": / db 6, 2, 0x40, 2, 0x43, 0x21"); b.Say("call $%s", here) },
		func() {
			b.Say("mov r8, 40000 / call $%s / jmp $%s / %[1]s: / dec r8 / cmp r8, 0 / je $%[1]sx / call $%[1]s / %[1]sx: / ret / %[2]s:", here, there)
		},
		func() {
			b.Say("%s", generate.Pick(b.Writer, "pop r1", "popa", "push sp / pop sp", "mov sp, r1", "jmp r1", "syscall 9", "syscall 3", "syscall 4"))
		},
	)()
}
