package x366

import (
	"fmt"

	"github.com/vm2go/vm2go/cmd/internal/machine/generate"
)

// pushed writes something between a push and a pop.
func (x *writer) pushed(from, to string, between func()) {
	x.Say("PUSH %s", from)
	x.frame.height += 2
	between()
	x.frame.height -= 2
	x.Say("POP %s", to)
}

// prologue makes room for locals, as a compiler does, or without a frame pointer.
func (x *writer) prologue() {
	x.frame.locals = 2 * x.Between(1, 4)
	if x.frame.pointed = x.Chance(75); x.frame.pointed {
		x.Say("PUSH %s / MOV %[1]s, SP", x.pointer)
		x.frame.height += 2
	}
	x.Say("SUB SP, %d", x.frame.locals)
	x.frame.height += x.frame.locals
	for offset := 2 * x.Beyond(); x.Lean && offset < x.frame.locals; offset += 2 {
		x.Say("MOV [SP+%d], %s", offset, x.register())
	}
}

func (x *writer) epilogue() {
	if x.frame.pointed {
		x.Say("MOV SP, %s / POP %[1]s", x.pointer)
	} else if x.frame.locals > 0 {
		x.Say("ADD SP, %d", x.frame.locals)
	}
}

func (x *writer) hasSlots() bool { return x.frame.locals+x.frame.arguments > 0 || x.Careless }

// slot returns a local or an argument, or a word that straddles two. A careless
// one may be anything near: a caller's local, a dead slot, the return address.
func (x *writer) slot() string {
	f := x.frame
	top := 0
	if f.pointed {
		top = -2
	}
	var offset int // from SP as it was on entry
	switch {
	case f.favourite != 0 && x.Chance(50):
		offset = f.favourite
	case f.locals+f.arguments == 0 || x.Rarely(15):
		offset = generate.Pick(x.Writer, 2, 2, 4, -f.height-2, x.Between(-f.height-6, 10))
	case x.IntN(f.locals+f.arguments) < f.arguments:
		offset = 2 + generate.Pick(x.Writer, 0, 2*x.IntN(f.arguments/2), x.IntN(f.arguments-1))
	default:
		offset = top - generate.Pick(x.Writer, 2, 2*x.Between(1, f.locals/2), x.Between(2, f.locals))
	}
	if x.frame.favourite = offset; f.pointed && x.Chance(85) {
		return fmt.Sprintf("[%s%+d]", x.pointer, offset-top)
	}
	return fmt.Sprintf("[SP%+d]", offset+f.height)
}

func (x *writer) slotOperation() {
	switch {
	case !x.hasSlots():
		x.globalOperation()
	case x.leaks && x.Chance(25):
		x.Say("LEA SI, %s", x.slot())
		if x.Chance(70) {
			x.update("[SI+0]")
		}
	default:
		x.update(x.slot())
	}
}

// farAccess moves SP absurdly far for a few accesses, perhaps in a loop that it creeps through, or behind a branch.
func (x *writer) farAccess() {
	top, skip := x.Label(), x.Label()
	if x.Chance(50) {
		x.JumpSometimes(skip)
	}
	// Seen from the centre, a near access and a far one can lie almost all of memory apart.
	centre := generate.Pick(x.Writer, 0, 0x7F00)
	x.Say("MOV CX, %d / ADD SP, %d / %s:", generate.Pick(x.Writer, 1, 2, 20, 40), centre, top)
	moved := 0
	for range x.Between(1, 3) {
		far := generate.Pick(x.Writer, 0, 0x7FF0, -0x7FF0, 0x7FF0, -0x7FF0, 0x7FFE, 0x8000, -0x4000, -x.memorySize/2, -x.memorySize+x.IntN(64))
		x.Say("ADD SP, %d / %s", int16(far-moved), generate.Pick(x.Writer, "MOV [SP], AX", "MOV [SP], AX", "MOV AX, [SP]"))
		moved = far
	}
	x.Say("ADD SP, %d / LOOP %s / SUB SP, %d / %s:", int16(generate.Pick(x.Writer, 0, 2, -2)-moved), top, centre, skip)
}

// function writes one that may recurse as deep as AX says.
func (x *writer) function() {
	name := fmt.Sprint("f", x.callable)
	var callees []string
	if x.Chance(40) {
		callees = []string{name, name}[:x.Between(1, 2)]
	}
	x.counting(name, callees, 6)
}

// counting writes a function that counts AX down for each of its callees, and returns at once if AX is 0.
func (x *writer) counting(name string, callees []string, size int) {
	done := x.Label()
	x.Define(name)
	if x.frame = (frame{}); callees != nil {
		x.Say("CMP AX, 0 / JLE %s", done)
	}
	if x.Chance(60) {
		x.prologue()
	}
	// A global of its own changes across a call only if the call comes back round.
	own := ""
	if callees != nil && x.Chance(40) {
		own = x.Label()
		x.data = append(x.data, own+": / DW 0")
	}
	for _, callee := range callees {
		x.pushed("AX", "AX", func() {
			if x.Say("DEC AX"); own != "" {
				x.Say("MOV [%s], AX", own)
			}
			if x.call(callee); own != "" {
				x.Say("ADD DX, [%s]", own)
			}
			x.operation()
		})
	}
	x.Body(1, size)
	if x.Chance(40) {
		x.Say("MOV AX, %d", x.IntN(2))
	}
	x.epilogue()
	x.Say("%s: / RET", done)
}

// call calls directly, or through a pointer with PUSH and RET.
func (x *writer) call(name string) {
	if x.Chance(90) || x.Tidy {
		x.Say("CALL %s", name)
		return
	}
	x.Say("MOV BX, %s / PUSH BX / MOV BX, %s / PUSH BX / RET / %[1]s:", x.Label(), name)
}

// callCycle calls into functions that call each other.
func (x *writer) callCycle() {
	members := x.Cycle(func(name string, members []string, next string) {
		x.counting(name, []string{next, generate.Pick(x.Writer, members...)}[:x.Between(1, 2)], 1)
	})
	x.Say("AND AX, 3 / INC AX")
	x.call(members[0])
}

// callWithArguments passes arguments on the stack, one of which may be a local's address, and reads them back.
func (x *writer) callWithArguments() {
	name, count := x.Label(), x.Between(1, 3)
	byAddress := x.leaks && x.hasSlots() && x.Chance(60)
	for i := range count {
		r := x.register()
		if byAddress && i == count-1 {
			x.Say("LEA %s, %s", r, x.slot())
		}
		x.Say("PUSH %s", r)
		x.frame.height += 2
	}
	x.call(name)
	depth := x.frame.depth + x.frame.height + 2
	for range count {
		x.Say("POP %s", x.register())
	}
	if x.frame.height -= 2 * count; x.Chance(50) {
		x.slotOperation()
	}
	x.Later = append(x.Later, func() {
		x.Define(name)
		if x.frame = (frame{arguments: 2 * count, depth: depth}); x.Chance(50) {
			x.prologue()
		}
		if byAddress {
			x.Say("MOV DI, [SP%+d]", x.frame.height+2)
			x.update(fmt.Sprintf("[DI%+d]", x.stray(2)))
		}
		for range x.Between(1, 2) {
			generate.Pick(x.Writer, x.tightLoop, x.tightLoop, x.linkedLoops, x.aliasedLoop, x.slotOperation, func() { x.Block(2) })()
		}
		x.epilogue()
		x.Say("RET")
	})
}
