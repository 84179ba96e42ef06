package bof

import (
	"fmt"

	"github.com/vm2go/vm2go/cmd/internal/machine/generate"
	"github.com/vm2go/vm2go/runtime/bof"
)

// Report prints the registers, but for sp and the flags, which would keep alive what most programs leave dead.
func (b *writer) Report() {
	b.Say("mov r7, $scratch / mov [r7], %s / mov r1, 0 / mov r2, 8 / mov r3, r7 / syscall 4", b.register())
}

func (b *writer) reportAll() {
	top := b.Label()
	b.Say("syscall 5 / mov r7, $scratch / mov r8, %d / mov r2, 8", 2*scratchSize/8)
	b.Say("%s: / mov r3, [r7] / shl r1, 1 / add r1, r3 / add r7, r2 / dec r8 / cmp r8, 0 / jg $%[1]s / syscall 5", top)
}

// setSlots gives the locals of a lean program their first values.
func (b *writer) setSlots(count int) {
	for slot := b.Beyond(); b.Lean && slot < count; slot++ {
		b.Say("mov %s, %s", b.at("sp", 8*slot), b.register())
	}
}

func (b *writer) Hazard() {
	hazards := []func(){b.array, b.array, b.backwards, b.pushLoop, b.variable, b.fillArray}
	if b.MayCallForMore() {
		hazards = append(hazards, b.localArray, b.nearOverflow)
	}
	generate.Pick(b.Writer, hazards...)()
}

func (b *writer) declare(definition string) string {
	label := b.Label()
	b.data = append(b.data, label+": / "+definition)
	return label
}

// array updates an array, in the data or at the end of the heap. Beyond, it takes one element more, or half of one.
func (b *writer) array() {
	count, top := b.Between(2, 6), b.Label()
	start := "mov r7, $" + b.declare("dqw "+b.Numbers(count, 64))
	next := b.declare("dqw 77")
	if b.Chance(30) {
		start = fmt.Sprintf("syscall 2 / mov r7, %d / add r7, r1", bof.InitialHeapSize-8*count)
	}
	b.Say("%s / mov r8, %d / %s: / mov r1, [r7] / add r5, r1 / mov [r7], r5", start, count+b.Beyond(), top)
	b.Say("mov r1, %d / add r7, r1 / dec r8 / cmp r8, 0 / jg $%s", 8+4*b.Beyond(), top)
	b.Say("mov r7, $%s / mov r6, [r7]", next)
}

// fillArray fills an array, in the data or at the end of the heap, and prints its ends. Beyond, it takes one element more.
func (b *writer) fillArray() {
	count, top := b.Between(10, 13), b.Label()
	start := "mov r7, $" + b.declare("dqw "+b.Numbers(count, 64))
	next := b.declare("dqw 77")
	switch b.IntN(3) {
	case 0:
		start = fmt.Sprintf("syscall 2 / mov r7, %d / add r7, r1", bof.InitialHeapSize-8*count)
	case 1:
		b.Say("%s / inc r7 / mov r1, [r7] / dec r7 / mov [r7], r1", start) // It then stays in memory.
	}
	b.Say("%s / mov r3, r7 / mov r8, $%s / mov r8, [r8]", start, b.declare(fmt.Sprint("dqw ", count+b.Beyond())))
	b.Say("mov r1, 8 / %s: / mov [r7], r5 / add r7, r1 / dec r8 / cmp r8, 0 / jg $%[1]s", top)
	b.Say("mov r1, %d / add r1, r3 / mov r1, [r1] / mov r6, [r3] / add r6, r1 / mov r7, $%s / mov r1, [r7] / add r6, r1", 8*count-8, next)
	b.Say("mov r7, $scratch / mov [r7], r6 / mov r1, 0 / mov r2, 8 / mov r3, r7 / syscall 4")
}

// backwards writes bytes from the end of a buffer, with stores that also cover what follows.
func (b *writer) backwards() {
	top := b.Label()
	b.declare("dqw 0")
	end := b.declare("dqw 10")
	b.Say("mov r3, $%s / mov r2, %d / mov r8, r2 / %s: / mov r1, [r3] / shl r1, 8 / or r1, r8 / dec r3 / mov [r3], r1", end, 8+2*b.Beyond(), top)
	b.Say("dec r8 / cmp r8, 0 / jg $%s / mov r1, 0 / syscall 4", top)
}

func (b *writer) variable() {
	name := b.declare("dqw " + b.immediate())
	b.Say("mov r7, $%s / mov r8, [r7] / add r8, %s / mov [r7], r8", name, b.register())
	if b.Beyond() == 1 {
		b.Say("mov r8, $%s / mov r8, [r8] / mul r7, r8 / mov r8, $scratch / sub r7, r8 / add r7, r8 / mov [r7], r1", b.declare("dqw 1"))
	}
	b.Say("mov r7, $%s / mov %s, [r7]", name, b.register())
}

func (b *writer) pushLoop() {
	up, down := b.Label(), b.Label()
	b.Say("mov r7, 3 / and r7, r1 / inc r7 / mov r8, r7 / %s: / push r8 / dec r8 / cmp r8, 0 / jg $%[1]s", up)
	b.Say("%s: / pop r8 / add r5, r8 / dec r7 / cmp r7, 0 / jg $%[1]s", down)
	if b.Beyond() == 1 {
		b.Say("mov r6, %s", b.at("sp", -8))
	}
}

// localArray has a callee sum an array in its caller's frame, one element of which, beyond, is not set.
func (b *writer) localArray() {
	sum, top := b.Label(), b.Label()
	b.Later = append(b.Later, func() {
		b.Say("%s: / mov r2, 8 / %s: / mov r1, [r7] / add r5, r1 / mov [r7], r5 / add r7, r2 / dec r8 / cmp r8, 0 / jg $%[2]s / ret", sum, top)
	})
	b.Say("push r1 / %s / push r3 / mov r7, sp / mov r8, 3 / call $%s / pop r1 / pop r2 / pop r3", []string{"push r2", "mov r7, 8 / sub sp, r7"}[b.Beyond()], sum)
}

// nearOverflow recurses from near the bottom of the stack, printing as it goes. Beyond, one of its pushes faults.
func (b *writer) nearOverflow() {
	name, done, outer := b.Label(), b.Label(), b.Label()
	b.Later = append(b.Later, func() {
		b.Say("%s: / dec r8 / cmp r8, 0 / jle $%s / push r8 / mov r1, 0 / mov r2, 1 / mov r3, $text / syscall 4", name, done)
		b.Say("push r5 / push r6 / call $%s / pop r6 / pop r5 / pop r8 / %s: / ret", name, done)
		b.Say("%s: / mov r7, %d / sub sp, r7 / call $%s / mov r7, %[2]d / add sp, r7 / ret", outer, bof.StackSize-1024-8*b.IntN(4), name)
	})
	if b.IntN(8) == 0 { // Marking so much stack takes a while.
		b.Say("mov r8, %d / call $%s", 5+40*b.Beyond(), outer)
	} else {
		b.Say("mov r8, 5 / call $%s", name)
	}
}
