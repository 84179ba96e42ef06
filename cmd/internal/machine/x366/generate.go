package x366

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/cmd/internal/machine/generate"
	"github.com/vm2go/vm2go/runtime/x366"
)

// scratchSize is the number of bytes at the label scratch that a program may use freely.
const scratchSize = 192

type writer struct {
	*generate.Writer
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

func newWriter(w *generate.Writer) generate.Style {
	x := &writer{Writer: w, memorySize: generate.Pick(w, 4, 4, 16) << 10, leaks: w.Chance(35), pointer: generate.Pick(w, "BP", "BP", "BP", "BP", "DI")}
	if w.Tidy {
		x.pointer = "BP"
	}
	if w.Large {
		x.memorySize = 16 << 10
	}
	return x
}

func (x *writer) Program() {
	x.Name, x.Stdin = "program.asm", "12 -7\nsome text\n99\n"
	if x.Chance(30) {
		x.Args = []string{fmt.Sprint(x.Number(16))}
	}
	switch kind := x.IntN(100); {
	case kind == 1 && !x.Tidy:
		x.atTheEnd()
		return
	case kind >= 96, kind >= 85 && x.Lean:
		x.compiled()
		return
	}
	x.Say(".MEMORY %dK / main:", x.memorySize>>10)
	for _, r := range x366.RegisterNames[:x366.SP] {
		x.Say("MOV %s, %s", r, generate.Pick(x.Writer, x.global(), x.global(), x.immediate()))
	}
	functions := x.IntN(3)
	if x.callable = functions; x.Chance(50) {
		x.prologue()
	}
	x.Body(4, 14)
	if x.Lean {
		x.reportAll()
	}
	x.Say("%s", generate.Pick(x.Writer, "HLT", "SYSCALL EXIT"))
	for x.callable = 0; x.callable < functions; x.callable++ {
		x.function()
	}
	x.callable = 0
	x.WriteLater()
	x.Say(".RODATA / text: / DB \" -42 ok\", 0 / .DATA / scratch: / DW %s", x.Numbers(8, 16))
	x.Say("DW %d DUP(%s) / DW %s", 12, x.immediate(), x.Numbers(24, 16))
	x.Say("DW %d DUP(%s)", scratchSize/2-44, x.immediate())
	for _, line := range x.data {
		x.Say("%s", line)
	}
}

func (x *writer) Damage() generate.Edit {
	if x.Chance(50) {
		return x.DamagedCode(x366.CodeStart, 3)
	}
	x.Args = []string{"A"}
	field := generate.Pick(x.Writer, x366.HeapStartAt, x366.HeapStartAt, x366.CodeEndAt, x366.ReadOnlyEndAt, x366.MemorySizeAt)
	value := generate.Pick(x.Writer, 0, x366.CodeStart+x.IntN(40), x366.CodeStart+x.IntN(300), x.memorySize-x.IntN(40), 1024<<x.IntN(5))
	return generate.Edit{At: field, Bytes: binary.BigEndian.AppendUint16(nil, uint16(value))}
}

func (x *writer) Define(label string) { x.Say("%s:", label) }
func (x *writer) Jump(label string)   { x.Say("JMP %s", label) }

func (x *writer) condition() string {
	return generate.Pick(x.Writer, "E", "NE", "L", "G", "LE", "GE")
}

func (x *writer) JumpSometimes(label string) {
	if x.Rarely(30) {
		// A branch on which SP is a known number, or one that is always or never taken.
		x.Say("CMP %s, %d", generate.Pick(x.Writer, "SP", "SP", "SP", x.pointer), x.memorySize-generate.Pick(x.Writer, x.frame.height+2, 2*x.IntN(12), 200))
		x.Say("J%s %s", generate.Pick(x.Writer, "NE", "E", x.condition()), label)
		return
	}
	if r := x.register(); x.Chance(60) {
		x.Say("CMP %s, %s", r, generate.Pick(x.Writer, x.register(), x.immediate()))
	}
	if r := x.register(); x.Chance(25) {
		x.Say("SET%s %s / CMP %[2]s, 0", x.condition(), r)
	}
	x.Say("J%s %s", x.condition(), label)
}

func (x *writer) Counter(rounds int, entersSideways bool) func(string) {
	if !entersSideways && x.Chance(50) {
		x.Say("MOV CX, %d / PUSH CX", rounds)
		x.frame.height += 2
		return func(label string) {
			x.frame.height -= 2
			more, done := x.Label(), x.Label()
			x.Say("POP CX / LOOP %s / JMP %s / %[1]s: / PUSH CX / JMP %[3]s / %[2]s:", more, done, label)
		}
	}
	count := x.Label()
	x.data = append(x.data, count+": / DW 0")
	x.Say("MOV [%s], %d", count, rounds)
	return func(label string) { x.Say("DEC [%s] / JG %s", count, label) }
}

func (x *writer) register() string {
	if r := x366.RegisterNames[x.IntN(x366.SP)]; r != x.reserved && (r != x.pointer || x.Rarely(10)) {
		return r
	}
	return "DX"
}

func (x *writer) immediate() string { return fmt.Sprint(x.Number(16)) }

func (x *writer) global() string {
	if x.Rarely(40) {
		// The stack grows over this one, and it may be a slot of the present frame.
		return fmt.Sprintf("[%d]", x.memorySize-generate.Pick(x.Writer, x.frame.depth-x.frame.favourite, x.frame.depth-x.frame.favourite, x.Between(2, 16)))
	}
	return fmt.Sprintf("[scratch+%d]", generate.Pick(x.Writer, 0, 2, 4, x.IntN(scratchSize-1)))
}

func (x *writer) Simple() {
	switch roll := x.IntN(100); {
	case roll < 2:
		x.patch()
	case roll == 2:
		generate.Pick(x.Writer, x.patch, x.rewrite)()
	case roll < 5 && x.leaks:
		x.localArray()
	case roll == 5:
		x.allocate()
	case roll == 6:
		generate.Pick(x.Writer, x.halfWords, x.halfWords, x.widen)()
	case roll < 9 && x.leaks:
		x.sharedLocal()
	case roll < 40:
		x.operation()
	case roll < 48:
		x.tightLoop()
	case roll < 51 && x.Careless:
		x.farAccess()
	case roll < 53 && x.MayCallForMore():
		x.callCycle()
	case roll < 59 && x.MayCallForMore():
		x.callWithArguments()
	case roll < 63:
		x.pushed(x.register(), x.register(), x.operation)
	case roll < 74 && x.callable > 0:
		x.Say("AND AX, %d / CALL f%d", generate.Pick(x.Writer, 1, 3), x.IntN(x.callable))
		if skip := x.Label(); x.Chance(40) {
			x.Say("CMP AX, 0 / JE %s / INC %s / %[1]s:", skip, x.register())
		}
	case roll < 74:
		x.slotOperation()
	case roll < 82:
		x.sweep(false)
	case roll < 84:
		x.tally()
	case roll < 86:
		x.Say("MOV SI, AX / MOV BX, %d / DIV BX / MUL BX / SUB SI, AX", generate.Pick(x.Writer, 2, 3, 8, 10))
	case roll < 88:
		x.tableJump()
	default:
		x.syscall()
	}
}

// operation writes an instruction of any form that neither jumps nor moves SP.
func (x *writer) operation() {
	form := &x366.Forms[x.IntN(len(x366.Forms))]
	for form.Op == x366.HLT || form.Op >= x366.JMP {
		form = &x366.Forms[x.IntN(len(x366.Forms))]
	}
	var operands []string
	for _, field := range form.Fields {
		operands = append(operands, x.operand(field.Kind))
	}
	if form.Op == x366.DIV {
		x.Say("OR %s, %d", operands[0], 1<<x.IntN(15))
	}
	x.Say("%s %s", form.Mnemonic, strings.Join(operands, ", "))
}

// operand first writes whatever makes an address valid.
func (x *writer) operand(kind x366.Kind) string {
	switch kind {
	case x366.Register:
		return x.register()
	case x366.ByteRegister:
		return x366.ByteRegisterNames[slices.Index(x366.RegisterNames, x.register())]
	case x366.Word:
		return x.immediate()
	case x366.Byte, x366.Count:
		return fmt.Sprint(generate.Pick(x.Writer, x.IntN(17), x.IntN(256)))
	case x366.Absolute:
		return x.global()
	case x366.Indexed:
		x.Say("MOV BX, scratch / AND SI, 127")
		return "[BX+SI]"
	}
	r := x.register()
	switch {
	case x.hasSlots() && x.leaks && x.Chance(30):
		x.Say("LEA %s, %s", r, x.slot())
		return "[" + r + "]"
	case x.hasSlots() && kind == x366.Relative && x.Chance(70):
		return x.slot()
	case x.Rarely(10):
		x.Say("AND %s, 6 / ADD %[1]s, %d", r, x.memorySize-48)
	case x.Chance(60):
		x.Say("AND %s, 63 / ADD %[1]s, %s", r, generate.Pick(x.Writer, "scratch+32", "scratch+32", "0x4020"))
	default:
		x.Say("MOV %s, scratch+32", r)
	}
	if kind == x366.Indirect {
		return "[" + r + "]"
	}
	return fmt.Sprintf("[%s%+d]", r, x.Between(-32, 32))
}
