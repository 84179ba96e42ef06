package bof

import (
	"fmt"
	"math"

	"github.com/vm2go/vm2go/cmd/internal/machine/generate"
	"github.com/vm2go/vm2go/runtime/bof"
)

// call calls directly or through a register.
func (b *writer) call(name string) {
	b.Say(generate.Pick(b.Writer, "call $%s", "call $%s", "call $%s", "mov r7, $%s / call r7"), name)
}

// callCycle calls into functions that call each other, as deep as r1 says.
func (b *writer) callCycle() {
	members := b.Cycle(func(name string, members []string, next string) {
		done := b.Label()
		b.slots, b.arguments = 0, 0
		b.Say("%s: / cmp r1, 0 / jle $%s", name, done)
		for _, callee := range []string{next, generate.Pick(b.Writer, members...)}[:b.Between(1, 2)] {
			b.Say("push r1 / dec r1")
			b.call(callee)
			b.operation()
			b.Say("pop r1")
		}
		b.Say("%s: / ret", done)
	})
	b.Say("mov r7, 3 / and r1, r7 / inc r1")
	b.call(members[0])
}

// callWithArguments passes arguments on the stack, one of which may be a local's address, and reads them back.
func (b *writer) callWithArguments() {
	name, count := b.Label(), b.Between(1, 3)
	byAddress := b.leaks && b.slots > 0 && b.Chance(60)
	if byAddress {
		b.Say("mov r7, sp")
	}
	for range count - 1 {
		b.Say("push %s", b.register())
	}
	b.Say("push r7")
	b.call(name)
	for range count {
		b.Say("pop %s", b.register())
	}
	b.Later = append(b.Later, func() {
		b.Define(name)
		b.slots, b.arguments = 0, count
		if byAddress {
			b.Say("mov r7, %s", b.at("sp", 8))
			b.update("[r7]")
		}
		if b.Chance(50) {
			b.compiled()
		} else {
			b.slots = b.IntN(3)
			b.Say("mov r7, %d / sub sp, r7", 8*b.slots)
			b.setSlots(b.slots)
			generate.Pick(b.Writer, b.tightLoop, func() { b.Block(3) })()
			b.Say("mov r7, %d / add sp, r7", 8*b.slots)
		}
		b.Say("ret")
	})
}

// compiled writes a function's body as a compiler would, with r8 for a frame pointer.
func (b *writer) compiled() {
	locals, top := b.Between(2, 4), b.Label()
	slot := func() string {
		return b.at("r8", generate.Pick(b.Writer, -8*b.Between(2, locals), -b.Between(16, 8*locals), 16+8*b.IntN(b.arguments)))
	}
	b.Say("push r8 / mov r8, sp / mov r7, %d / sub sp, r7", 8*locals)
	b.setSlots(locals)
	b.Say("mov r7, %d / mov %s, r7 / %s:", b.Between(1, 9), b.at("r8", -8), top)
	for range b.Between(1, 3) {
		switch roll := b.IntN(10); {
		case roll < 6:
			b.update(slot())
		case roll < 7 && b.leaks:
			b.Say("mov r7, 8 / and r7, %s / add r7, r8", b.register())
			b.update(b.at("r7", -8*locals))
		case roll < 8 && b.MayCallForMore():
			b.callCycle()
		default:
			b.Say("mov r7, %s / mov r6, $scratch + 160 / add r7, r6", b.at("r8", -8))
			b.update("[r7]")
		}
	}
	b.Say("mov r7, %s / dec r7 / mov %[1]s, r7 / cmp r7, 0 / jg $%s / mov sp, r8 / pop r8", b.at("r8", -8), top)
}

// update writes a load, a store or both.
func (b *writer) update(operand string) {
	b.Say(generate.Pick(b.Writer, "mov %[1]s, %[2]s", "mov %[2]s, %[1]s", "mov %[2]s, %[1]s / inc %[2]s / mov %[1]s, %[2]s"), operand, b.register())
}

// slot returns a local or an argument while sp is at the frame's bottom, or in a careless program anything near.
func (b *writer) slot() string {
	switch words := b.slots + b.arguments; {
	case words == 0 || b.Rarely(15):
		return b.at("sp", generate.Pick(b.Writer, -8, -16, 8*b.slots+8, b.Between(-20, 40)))
	case b.IntN(words) < b.arguments:
		return b.at("sp", 8*(b.slots+1+b.IntN(b.arguments)))
	}
	return b.at("sp", generate.Pick(b.Writer, 0, 8*b.IntN(b.slots), b.IntN(8*b.slots-7)))
}

// tightLoop writes a loop that r8 counts, of a few accesses to slots, globals and arrays, some of them skipped.
func (b *writer) tightLoop() {
	top := b.Label()
	hasSlots := b.slots+b.arguments > 0 || b.Careless
	b.Say("mov r8, %d / %s:", b.Between(1, 12), top)
	for range b.Between(1, 3) {
		skip := b.Label()
		if b.Chance(35) {
			b.JumpSometimes(skip)
		}
		switch roll := b.IntN(10); {
		case roll < 5 && hasSlots:
			b.update(b.slot())
		case roll < 6 && b.Careless:
			b.Say("syscall 2 / mov r7, %d / add r7, r1", -16-8*b.Between(1, 4))
			b.update("[r7]")
		case roll < 8:
			b.Say("mov r7, $scratch + %d", generate.Pick(b.Writer, 0, 4, 8))
			b.update("[r7]")
		default:
			b.point("r7")
			b.Say("add r7, r8")
			b.update("[r7]")
		}
		b.Define(skip)
	}
	if b.Say("dec r8 / cmp r8, 0 / jne $%s", top); hasSlots && b.Chance(40) {
		b.update(b.slot())
	}
}

// farAccess moves sp absurdly far for a few accesses, perhaps in a loop that it creeps through, or behind a branch.
func (b *writer) farAccess() {
	top, skip := b.Label(), b.Label()
	if b.Chance(50) {
		b.JumpSometimes(skip)
	}
	b.Say("mov r8, %d / %s:", generate.Pick(b.Writer, 1, 2, 20), top)
	var moved int64
	for range b.Between(1, 3) {
		far := generate.Pick(b.Writer, 0, math.MaxInt64-7, math.MaxInt64-15, math.MinInt64, math.MinInt64+8, 1<<62, 32, -bof.StackSize+int64(b.IntN(64)))
		b.Say("mov r7, %d / add sp, r7 / %s", far-moved, generate.Pick(b.Writer, "mov [sp], r1", "mov [sp], r1", "mov r1, [sp]"))
		moved = far
	}
	creep := fmt.Sprint(generate.Pick(b.Writer, int64(0), 0, 8, -8) - moved)
	b.Say("mov r7, %s / add sp, r7 / dec r8 / cmp r8, 0 / jne $%s / %s:", creep, top, skip)
}
