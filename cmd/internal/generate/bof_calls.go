package generate

import (
	"fmt"
	"math"

	"github.com/vm2go/vm2go/runtime/bof"
)

// call calls directly or through a register.
func (b *bofWriter) call(name string) {
	b.say(pick(b.writer, "call $%s", "call $%s", "call $%s", "mov r7, $%s / call r7"), name)
}

// callCycle calls into functions that call each other, as deep as r1 says.
func (b *bofWriter) callCycle() {
	members := b.cycle(func(name string, members []string, next string) {
		done := b.label()
		b.slots, b.arguments = 0, 0
		b.say("%s: / cmp r1, 0 / jle $%s", name, done)
		for _, callee := range []string{next, pick(b.writer, members...)}[:b.between(1, 2)] {
			b.say("push r1 / dec r1")
			b.call(callee)
			b.operation()
			b.say("pop r1")
		}
		b.say("%s: / ret", done)
	})
	b.say("mov r7, 3 / and r1, r7 / inc r1")
	b.call(members[0])
}

// callWithArguments passes arguments on the stack, one of which may be a local's address, and reads them back.
func (b *bofWriter) callWithArguments() {
	name, count := b.label(), b.between(1, 3)
	byAddress := b.leaks && b.slots > 0 && b.chance(60)
	if byAddress {
		b.say("mov r7, sp")
	}
	for range count - 1 {
		b.say("push %s", b.register())
	}
	b.say("push r7")
	b.call(name)
	for range count {
		b.say("pop %s", b.register())
	}
	b.later = append(b.later, func() {
		b.define(name)
		b.slots, b.arguments = 0, count
		if byAddress {
			b.say("mov r7, %s", b.at("sp", 8))
			b.update("[r7]")
		}
		if b.chance(50) {
			b.compiled()
		} else {
			b.slots = b.IntN(3)
			b.say("mov r7, %d / sub sp, r7", 8*b.slots)
			pick(b.writer, b.tightLoop, func() { b.block(3) })()
			b.say("mov r7, %d / add sp, r7", 8*b.slots)
		}
		b.say("ret")
	})
}

// compiled writes a function's body as a compiler would, with r8 for a frame pointer.
func (b *bofWriter) compiled() {
	locals, top := b.between(2, 4), b.label()
	slot := func() string {
		return b.at("r8", pick(b.writer, -8*b.between(2, locals), -b.between(16, 8*locals), 16+8*b.IntN(b.arguments)))
	}
	b.say("push r8 / mov r8, sp / mov r7, %d / sub sp, r7 / mov r7, %d / mov %s, r7 / %s:", 8*locals, b.between(1, 9), b.at("r8", -8), top)
	for range b.between(1, 3) {
		switch roll := b.IntN(10); {
		case roll < 6:
			b.update(slot())
		case roll < 7 && b.leaks:
			b.say("mov r7, 8 / and r7, %s / add r7, r8", b.register())
			b.update(b.at("r7", -8*locals))
		case roll < 8 && b.mayCallForMore():
			b.callCycle()
		default:
			b.say("mov r7, %s / mov r6, $scratch + 160 / add r7, r6", b.at("r8", -8))
			b.update("[r7]")
		}
	}
	b.say("mov r7, %s / dec r7 / mov %[1]s, r7 / cmp r7, 0 / jg $%s / mov sp, r8 / pop r8", b.at("r8", -8), top)
}

// update writes a load, a store or both.
func (b *bofWriter) update(operand string) {
	b.say(pick(b.writer, "mov %[1]s, %[2]s", "mov %[2]s, %[1]s", "mov %[2]s, %[1]s / inc %[2]s / mov %[1]s, %[2]s"), operand, b.register())
}

// slot returns a local or an argument while sp is at the frame's bottom, or in a careless program anything near.
func (b *bofWriter) slot() string {
	switch words := b.slots + b.arguments; {
	case words == 0 || b.rarely(15):
		return b.at("sp", pick(b.writer, -8, -16, 8*b.slots+8, b.between(-20, 40)))
	case b.IntN(words) < b.arguments:
		return b.at("sp", 8*(b.slots+1+b.IntN(b.arguments)))
	}
	return b.at("sp", pick(b.writer, 0, 8*b.IntN(b.slots), b.IntN(8*b.slots-7)))
}

// tightLoop writes a loop that r8 counts, of a few accesses to slots, globals and arrays, some of them skipped.
func (b *bofWriter) tightLoop() {
	top := b.label()
	hasSlots := b.slots+b.arguments > 0 || b.careless
	b.say("mov r8, %d / %s:", b.between(1, 12), top)
	for range b.between(1, 3) {
		skip := b.label()
		if b.chance(35) {
			b.jumpSometimes(skip)
		}
		switch roll := b.IntN(10); {
		case roll < 5 && hasSlots:
			b.update(b.slot())
		case roll < 6 && b.careless:
			b.say("syscall 2 / mov r7, %d / add r7, r1", -16-8*b.between(1, 4))
			b.update("[r7]")
		case roll < 8:
			b.say("mov r7, $scratch + %d", pick(b.writer, 0, 4, 8))
			b.update("[r7]")
		default:
			b.point("r7")
			b.say("add r7, r8")
			b.update("[r7]")
		}
		b.define(skip)
	}
	if b.say("dec r8 / cmp r8, 0 / jne $%s", top); hasSlots && b.chance(40) {
		b.update(b.slot())
	}
}

// farAccess moves sp absurdly far for a few accesses, perhaps in a loop that it creeps through, or behind a branch.
func (b *bofWriter) farAccess() {
	top, skip := b.label(), b.label()
	if b.chance(50) {
		b.jumpSometimes(skip)
	}
	b.say("mov r8, %d / %s:", pick(b.writer, 1, 2, 20), top)
	var moved int64
	for range b.between(1, 3) {
		far := pick(b.writer, 0, math.MaxInt64-7, math.MaxInt64-15, math.MinInt64, math.MinInt64+8, 1<<62, 32, -bof.StackSize+int64(b.IntN(64)))
		b.say("mov r7, %d / add sp, r7 / %s", far-moved, pick(b.writer, "mov [sp], r1", "mov [sp], r1", "mov r1, [sp]"))
		moved = far
	}
	creep := fmt.Sprint(pick(b.writer, int64(0), 0, 8, -8) - moved)
	b.say("mov r7, %s / add sp, r7 / dec r8 / cmp r8, 0 / jne $%s / %s:", creep, top, skip)
}
