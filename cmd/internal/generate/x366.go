package generate

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/runtime/x366"
)

// scratchSize is the number of bytes at the label scratch that a program may use freely.
const scratchSize = 192

type x366Writer struct {
	*writer
	memorySize int
	// callable is the number of numbered functions that the code being written may call.
	callable int
	frame    frame
	// leaks is set if the program may take the addresses of stack slots.
	leaks bool
	// pointer is the register that the program's frames are reached through.
	pointer string
	// reserved is a register that operations leave alone, or "".
	reserved string
	data     []string
}

// A frame describes the stack of the function being written, in bytes.
type frame struct {
	// locals lie below the saved frame pointer, and arguments above the return address.
	locals, arguments int
	// height is how far SP has gone down since the function was entered.
	height int
	// pointed is set if the frame pointer has been set up.
	pointed bool
	// depth is how far below the end of memory SP should be on entry, if that is known.
	depth int
	// favourite is the offset, from SP on entry, of the slot that was used last.
	favourite int
}

func newX366(w *writer) machine {
	x := &x366Writer{writer: w, memorySize: pick(w, 4, 4, 16) << 10, leaks: w.chance(35), pointer: pick(w, "BP", "BP", "BP", "BP", "DI")}
	if w.large {
		x.memorySize = 16 << 10
	}
	return x
}

func (x *x366Writer) program() {
	x.Name, x.Stdin = "program.asm", "12 -7\nsome text\n99\n"
	if x.chance(30) {
		x.Args = []string{fmt.Sprint(x.number(16))}
	}
	x.say(".MEMORY %dK / main:", x.memorySize>>10)
	for _, r := range x366.RegisterNames[:x366.SP] {
		x.say("MOV %s, %s", r, pick(x.writer, x.global(), x.global(), x.immediate()))
	}
	functions := x.IntN(3)
	if x.callable = functions; x.chance(50) {
		x.prologue()
	}
	x.body(4, 14)
	x.say("%s", pick(x.writer, "HLT", "SYSCALL EXIT"))
	for x.callable = 0; x.callable < functions; x.callable++ {
		x.function()
	}
	x.callable = 0
	x.writeLater()
	x.say(".RODATA / text: / DB \" -42 ok\", 0 / .DATA / scratch: / DW %s", x.numbers(8, 16))
	x.say("DW %d DUP(%s) / DW %s", 12, x.immediate(), x.numbers(24, 16))
	x.say("DW %d DUP(%s)", scratchSize/2-44, x.immediate())
	for _, line := range x.data {
		x.say("%s", line)
	}
}

func (x *x366Writer) damage() Edit {
	if x.chance(50) {
		return x.damagedCode(x366.CodeStart, 3)
	}
	x.Args = []string{"A"}
	field := pick(x.writer, x366.HeapStartAt, x366.HeapStartAt, x366.CodeEndAt, x366.ReadOnlyEndAt, x366.MemorySizeAt)
	value := pick(x.writer, 0, x366.CodeStart+x.IntN(40), x366.CodeStart+x.IntN(300), x.memorySize-x.IntN(40), 1024<<x.IntN(5))
	return Edit{field, binary.BigEndian.AppendUint16(nil, uint16(value))}
}

func (x *x366Writer) define(label string) { x.say("%s:", label) }
func (x *x366Writer) jump(label string)   { x.say("JMP %s", label) }

func (x *x366Writer) condition() string { return pick(x.writer, "E", "NE", "L", "G", "LE", "GE") }

func (x *x366Writer) jumpSometimes(label string) {
	if x.rarely(30) {
		// A branch on which SP is a known number, or one that is always or never taken.
		x.say("CMP %s, %d", pick(x.writer, "SP", "SP", "SP", x.pointer), x.memorySize-pick(x.writer, x.frame.height+2, 2*x.IntN(12), 200))
		x.say("J%s %s", pick(x.writer, "NE", "E", x.condition()), label)
		return
	}
	if r := x.register(); x.chance(60) {
		x.say("CMP %s, %s", r, pick(x.writer, x.register(), x.immediate()))
	}
	if r := x.register(); x.chance(25) {
		x.say("SET%s %s / CMP %[2]s, 0", x.condition(), r)
	}
	x.say("J%s %s", x.condition(), label)
}

func (x *x366Writer) counter(rounds int, entersSideways bool) func(string) {
	if !entersSideways && x.chance(50) {
		x.say("MOV CX, %d / PUSH CX", rounds)
		x.frame.height += 2
		return func(label string) {
			x.frame.height -= 2
			more, done := x.label(), x.label()
			x.say("POP CX / LOOP %s / JMP %s / %[1]s: / PUSH CX / JMP %[3]s / %[2]s:", more, done, label)
		}
	}
	count := x.label()
	x.data = append(x.data, count+": / DW 0")
	x.say("MOV [%s], %d", count, rounds)
	return func(label string) { x.say("DEC [%s] / JG %s", count, label) }
}

func (x *x366Writer) register() string {
	if r := x366.RegisterNames[x.IntN(x366.SP)]; r != x.reserved && (r != x.pointer || x.rarely(10)) {
		return r
	}
	return "DX"
}

func (x *x366Writer) immediate() string { return fmt.Sprint(x.number(16)) }

func (x *x366Writer) global() string {
	if x.rarely(40) {
		// The stack grows over this one, and it may be a slot of the present frame.
		return fmt.Sprintf("[%d]", x.memorySize-pick(x.writer, x.frame.depth-x.frame.favourite, x.frame.depth-x.frame.favourite, x.between(2, 16)))
	}
	return fmt.Sprintf("[scratch+%d]", pick(x.writer, 0, 2, 4, x.IntN(scratchSize-1)))
}

func (x *x366Writer) simple() {
	switch roll := x.IntN(100); {
	case roll < 3:
		x.patch()
	case roll < 5 && x.leaks:
		x.localArray()
	case roll == 5:
		x.allocate()
	case roll == 6:
		x.halfWords()
	case roll < 9 && x.leaks:
		x.sharedLocal()
	case roll < 40:
		x.operation()
	case roll < 48:
		x.tightLoop()
	case roll < 51 && x.careless:
		x.farAccess()
	case roll < 53 && x.mayCallForMore():
		x.callCycle()
	case roll < 59 && x.mayCallForMore():
		x.callWithArguments()
	case roll < 63:
		x.pushed(x.register(), x.register(), x.operation)
	case roll < 74 && x.callable > 0:
		x.say("AND AX, %d / CALL f%d", pick(x.writer, 1, 3), x.IntN(x.callable))
		if skip := x.label(); x.chance(40) {
			x.say("CMP AX, 0 / JE %s / INC %s / %[1]s:", skip, x.register())
		}
	case roll < 74:
		x.slotOperation()
	case roll < 82:
		x.sweep(false)
	case roll < 84:
		x.tally()
	case roll < 86:
		x.say("MOV SI, AX / MOV BX, %d / DIV BX / MUL BX / SUB SI, AX", pick(x.writer, 2, 3, 8, 10))
	case roll < 88:
		x.tableJump()
	default:
		x.syscall()
	}
}

// operation writes an instruction of any form that neither jumps nor moves SP.
func (x *x366Writer) operation() {
	form := &x366.Forms[x.IntN(len(x366.Forms))]
	for form.Op == x366.HLT || form.Op >= x366.JMP {
		form = &x366.Forms[x.IntN(len(x366.Forms))]
	}
	var operands []string
	for _, field := range form.Fields {
		operands = append(operands, x.operand(field.Kind))
	}
	if form.Op == x366.DIV {
		x.say("OR %s, %d", operands[0], 1<<x.IntN(15))
	}
	x.say("%s %s", form.Mnemonic, strings.Join(operands, ", "))
}

// operand first writes whatever makes an address valid.
func (x *x366Writer) operand(kind x366.Kind) string {
	switch kind {
	case x366.Register:
		return x.register()
	case x366.ByteRegister:
		return x366.ByteRegisterNames[slices.Index(x366.RegisterNames, x.register())]
	case x366.Word:
		return x.immediate()
	case x366.Byte, x366.Count:
		return fmt.Sprint(pick(x.writer, x.IntN(17), x.IntN(256)))
	case x366.Absolute:
		return x.global()
	case x366.Indexed:
		x.say("MOV BX, scratch / AND SI, 127")
		return "[BX+SI]"
	}
	r := x.register()
	switch {
	case x.hasSlots() && x.leaks && x.chance(30):
		x.say("LEA %s, %s", r, x.slot())
		return "[" + r + "]"
	case x.hasSlots() && kind == x366.Relative && x.chance(70):
		return x.slot()
	case x.rarely(10):
		x.say("AND %s, 6 / ADD %[1]s, %d", r, x.memorySize-48)
	case x.chance(60):
		x.say("AND %s, 63 / ADD %[1]s, %s", r, pick(x.writer, "scratch+32", "scratch+32", "0x4020"))
	default:
		x.say("MOV %s, scratch+32", r)
	}
	if kind == x366.Indirect {
		return "[" + r + "]"
	}
	return fmt.Sprintf("[%s%+d]", r, x.between(-32, 32))
}
