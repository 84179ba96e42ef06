package generate

import "fmt"

// pushed writes something between a push and a pop.
func (x *x366Writer) pushed(from, to string, between func()) {
	x.say("PUSH %s", from)
	x.frame.height += 2
	between()
	x.frame.height -= 2
	x.say("POP %s", to)
}

// prologue makes room for locals, as a compiler does, or without a frame pointer.
func (x *x366Writer) prologue() {
	x.frame.locals = 2 * x.between(1, 4)
	if x.frame.pointed = x.chance(75); x.frame.pointed {
		x.say("PUSH %s / MOV %[1]s, SP", x.pointer)
		x.frame.height += 2
	}
	x.say("SUB SP, %d", x.frame.locals)
	x.frame.height += x.frame.locals
}

func (x *x366Writer) epilogue() {
	if x.frame.pointed {
		x.say("MOV SP, %s / POP %[1]s", x.pointer)
	} else if x.frame.locals > 0 {
		x.say("ADD SP, %d", x.frame.locals)
	}
}

func (x *x366Writer) hasSlots() bool { return x.frame.locals+x.frame.arguments > 0 || x.careless }

// slot returns a local or an argument, or a word that straddles two. A careless
// one may be anything near: a caller's local, a dead slot, the return address.
func (x *x366Writer) slot() string {
	f := x.frame
	top := 0
	if f.pointed {
		top = -2
	}
	var offset int // from SP as it was on entry
	switch {
	case f.favourite != 0 && x.chance(50):
		offset = f.favourite
	case f.locals+f.arguments == 0 || x.rarely(15):
		offset = pick(x.writer, 2, 2, 4, -f.height-2, x.between(-f.height-6, 10))
	case x.IntN(f.locals+f.arguments) < f.arguments:
		offset = 2 + pick(x.writer, 0, 2*x.IntN(f.arguments/2), x.IntN(f.arguments-1))
	default:
		offset = top - pick(x.writer, 2, 2*x.between(1, f.locals/2), x.between(2, f.locals))
	}
	if x.frame.favourite = offset; f.pointed && x.chance(85) {
		return fmt.Sprintf("[%s%+d]", x.pointer, offset-top)
	}
	return fmt.Sprintf("[SP%+d]", offset+f.height)
}

func (x *x366Writer) slotOperation() {
	switch {
	case !x.hasSlots():
		x.globalOperation()
	case x.leaks && x.chance(25):
		x.say("LEA SI, %s", x.slot())
		if x.chance(70) {
			x.update("[SI+0]")
		}
	default:
		x.update(x.slot())
	}
}

// farAccess moves SP absurdly far for a few accesses, perhaps in a loop that it creeps through, or behind a branch.
func (x *x366Writer) farAccess() {
	top, skip := x.label(), x.label()
	if x.chance(50) {
		x.jumpSometimes(skip)
	}
	// Seen from the centre, a near access and a far one can lie almost all of memory apart.
	centre := pick(x.writer, 0, 0x7F00)
	x.say("MOV CX, %d / ADD SP, %d / %s:", pick(x.writer, 1, 2, 20, 40), centre, top)
	moved := 0
	for range x.between(1, 3) {
		far := pick(x.writer, 0, 0x7FF0, -0x7FF0, 0x7FF0, -0x7FF0, 0x7FFE, 0x8000, -0x4000, -x.memorySize/2, -x.memorySize+x.IntN(64))
		x.say("ADD SP, %d / %s", int16(far-moved), pick(x.writer, "MOV [SP], AX", "MOV [SP], AX", "MOV AX, [SP]"))
		moved = far
	}
	x.say("ADD SP, %d / LOOP %s / SUB SP, %d / %s:", int16(pick(x.writer, 0, 2, -2)-moved), top, centre, skip)
}

// function writes one that may recurse as deep as AX says.
func (x *x366Writer) function() {
	name := fmt.Sprint("f", x.callable)
	var callees []string
	if x.chance(40) {
		callees = []string{name, name}[:x.between(1, 2)]
	}
	x.counting(name, callees, 6)
}

// counting writes a function that counts AX down for each of its callees, and returns at once if AX is 0.
func (x *x366Writer) counting(name string, callees []string, size int) {
	done := x.label()
	x.define(name)
	if x.frame = (frame{}); callees != nil {
		x.say("CMP AX, 0 / JLE %s", done)
	}
	if x.chance(60) {
		x.prologue()
	}
	// A global of its own changes across a call only if the call comes back round.
	own := ""
	if callees != nil && x.chance(40) {
		own = x.label()
		x.data = append(x.data, own+": / DW 0")
	}
	for _, callee := range callees {
		x.pushed("AX", "AX", func() {
			if x.say("DEC AX"); own != "" {
				x.say("MOV [%s], AX", own)
			}
			if x.call(callee); own != "" {
				x.say("ADD DX, [%s]", own)
			}
			x.operation()
		})
	}
	x.body(1, size)
	if x.chance(40) {
		x.say("MOV AX, %d", x.IntN(2))
	}
	x.epilogue()
	x.say("%s: / RET", done)
}

// call calls directly, or through a pointer with PUSH and RET.
func (x *x366Writer) call(name string) {
	if x.chance(90) {
		x.say("CALL %s", name)
		return
	}
	x.say("MOV BX, %s / PUSH BX / MOV BX, %s / PUSH BX / RET / %[1]s:", x.label(), name)
}

// callCycle calls into functions that call each other.
func (x *x366Writer) callCycle() {
	members := x.cycle(func(name string, members []string, next string) {
		x.counting(name, []string{next, pick(x.writer, members...)}[:x.between(1, 2)], 1)
	})
	x.say("AND AX, 3 / INC AX")
	x.call(members[0])
}

// callWithArguments passes arguments on the stack, one of which may be a local's address, and reads them back.
func (x *x366Writer) callWithArguments() {
	name, count := x.label(), x.between(1, 3)
	byAddress := x.leaks && x.hasSlots() && x.chance(60)
	for i := range count {
		r := x.register()
		if byAddress && i == count-1 {
			x.say("LEA %s, %s", r, x.slot())
		}
		x.say("PUSH %s", r)
		x.frame.height += 2
	}
	x.call(name)
	depth := x.frame.depth + x.frame.height + 2
	for range count {
		x.say("POP %s", x.register())
	}
	if x.frame.height -= 2 * count; x.chance(50) {
		x.slotOperation()
	}
	x.later = append(x.later, func() {
		x.define(name)
		if x.frame = (frame{arguments: 2 * count, depth: depth}); x.chance(50) {
			x.prologue()
		}
		if byAddress {
			x.say("MOV DI, [SP%+d]", x.frame.height+2)
			x.update(fmt.Sprintf("[DI%+d]", x.stray(2)))
		}
		for range x.between(1, 2) {
			pick(x.writer, x.tightLoop, x.tightLoop, x.linkedLoops, x.aliasedLoop, x.slotOperation, func() { x.block(2) })()
		}
		x.epilogue()
		x.say("RET")
	})
}
