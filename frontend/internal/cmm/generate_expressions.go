package cmm

import (
	"fmt"
	"math"
	"slices"

	"github.com/vm2go/vm2go/frontend/guest"
)

// An expression leaves its value in AX. Without a call in it, it changes only AX to DX, and the spare registers.

func sized(register string, t guest.Type) string {
	if t.Size() == 1 {
		return lowBytes[register]
	}
	return register
}

// place returns a variable as an operand. One that is too far from BP needs a register.
func (g *generator) place(v *variable, scratch string) string {
	switch {
	case !v.local:
		return "[" + g.labels[v.Name] + "]"
	case v.At >= math.MinInt8:
		return fmt.Sprintf("[BP%d]", v.At)
	}
	g.addressOf(v, scratch)
	return "[" + scratch + "]"
}

func (g *generator) addressOf(v *variable, register string) {
	switch {
	case !v.local:
		g.emit("MOV %s, %s", register, g.labels[v.Name])
	case v.At >= math.MinInt8:
		g.emit("LEA %s, [BP%d]", register, v.At)
	default:
		g.emit("MOV %s, BP", register)
		g.emit("SUB %s, %d", register, min(-v.At, math.MaxUint16))
	}
}

func (g *generator) noteUse(v *variable) {
	if v.local {
		g.Code[len(g.Code)-1].Uses = v.Name
	}
}

// storeVariable may change BX.
func (g *generator) storeVariable(v *variable, register string) {
	g.emit("MOV %s, %s", g.place(v, "BX"), sized(register, v.Type))
	g.noteUse(v)
}

func (g *generator) loadVariable(v *variable, register string) {
	if v.array {
		g.addressOf(v, register)
	} else {
		g.emit("MOV %s, %s", sized(register, v.Type), g.place(v, register))
	}
	g.noteUse(v)
}

// isSimple reports whether an expression can be put into any register without another.
func (e *expression) isSimple() bool {
	_, known := e.constant()
	return known || e.form == literal || e.form == named || e.isUnary("&") && e.operands[0].form == named
}

func (g *generator) simple(e *expression, register string) {
	switch n, known := e.constant(); {
	case known:
		g.emit("MOV %s, %d", register, int16(n))
	case e.form == literal:
		g.emit("MOV %s, %s", register, g.addText(e.text))
	case e.form == named:
		g.loadVariable(e.variable, register)
	default:
		g.addressOf(e.operands[0].variable, register)
		g.noteUse(e.operands[0].variable)
	}
}

// keepDuring keeps AX while some code for an expression runs, and returns the register that then has it.
func (g *generator) keepDuring(e *expression, otherwise string, code func()) (register string) {
	if e.calls || len(g.spare) == 0 {
		g.push("AX")
		code()
		g.pop(otherwise)
		return otherwise
	}
	all := g.spare
	register, g.spare = all[0], all[1:]
	g.emit("MOV %s, AX", register)
	code()
	g.spare = all
	return register
}

func (g *generator) value(e *expression) {
	switch {
	case e.isSimple():
		g.simple(e, "AX")
	case e.form == call:
		g.call(e)
	case e.form == element || e.isUnary("*"):
		g.address(e)
		g.emit("MOV %s, [AX]", sized("AX", e.t))
	case e.isUnary("&"):
		g.address(e.operands[0])
	case e.isUnary("-"):
		g.value(e.operands[0])
		g.emit("NEG AX")
	case e.form == binary && conditions[e.text] != "":
		g.emit("SET%s AX", conditions[g.compare(e)])
	case e.isUnary("!"):
		g.emit("SET%s AX", conditions[opposites[g.compare(e.operands[0])]])
	case e.text == "&&" || e.text == "||":
		g.truth(e)
	default:
		g.arithmetic(e)
	}
}

// address puts that of an element, or of *p, into AX.
func (g *generator) address(e *expression) {
	if g.value(e.operands[0]); e.form != element {
		return
	}
	g.scale("AX", e.t.Size())
	g.loadVariable(e.variable, "BX")
	g.emit("ADD AX, BX")
}

func (g *generator) scale(register string, size uint64) {
	if size == wordSize {
		g.emit("SHL %s, 1", register)
	}
}

func (g *generator) truth(e *expression) {
	fails, done := g.newLabel("false"), g.newLabel("done")
	g.jumpIf(e, false, fails)
	g.emit("MOV AX, 1")
	g.emit("JMP %s", done)
	g.define(fails)
	g.emit("MOV AX, 0")
	g.define(done)
}

// operands puts the left one into AX, and returns the right one: a number, or BX.
func (g *generator) operands(e *expression) string {
	left, right := e.operands[0], e.operands[1]
	g.value(left)
	if n, known := right.constant(); known {
		return fmt.Sprint(int16(n))
	}
	if right.isSimple() {
		g.simple(right, "BX")
		return "BX"
	}
	kept := g.keepDuring(right, "AX", func() {
		g.value(right)
		g.emit("MOV BX, AX")
	})
	g.move("AX", kept)
	return "BX"
}

func (g *generator) move(to, from string) {
	if to != from {
		g.emit("MOV %s, %s", to, from)
	}
}

func (g *generator) arithmetic(e *expression) {
	left, right := e.operands[0].t, e.operands[1].t
	operand := g.operands(e)
	n, known := e.operands[1].constant()
	switch e.text {
	case "*":
		g.move("BX", operand)
		g.emit("MUL BX")
		return
	case "/", "%":
		g.move("BX", operand)
		g.divide(e.text == "%", known && int16(n) > 0)
		return
	}
	switch size := e.t.Target().Size(); {
	case e.t.Pointers == 0:
	case left.Pointers == 0:
		g.scale("AX", size)
	case known:
		operand = fmt.Sprint(int16(n * uint16(size)))
	default:
		g.scale("BX", size)
	}
	g.emit("%s AX, %s", map[string]string{"+": "ADD", "-": "SUB"}[e.text], operand)
	if e.text == "-" && left.Pointers > 0 && right.Pointers > 0 && left.Target().Size() == wordSize {
		g.emit("MOV BX, %d", wordSize)
		g.divide(false, true)
	}
}

// divide divides AX by BX with their signs. The machine's own division has none.
func (g *generator) divide(remainder, byPositive bool) {
	negateIf := func(register, tested string) {
		skip := g.newLabel("positive")
		g.emit("CMP %s, 0", tested)
		g.emit("JGE %s", skip)
		g.emit("NEG %s", register)
		g.define(skip)
	}
	g.emit("MOV CX, AX")
	if !remainder && !byPositive {
		g.emit("XOR CX, BX")
	}
	negateIf("AX", "AX")
	if !byPositive {
		negateIf("BX", "BX")
	}
	g.emit("DIV BX")
	if remainder {
		g.emit("MOV AX, DX")
	}
	negateIf("AX", "CX")
}

func (g *generator) call(e *expression) {
	if e.callee != nil {
		g.arguments(e.operands)
		g.callFunction(e.callee)
		return
	}
	for _, argument := range e.operands {
		g.value(argument)
	}
	g.emit("SYSCALL %s", builtIns[e.text].syscall)
}

// arguments works them out from the left. A simple one waits until the end, if no later call could change it.
func (g *generator) arguments(all []*expression) {
	var worked, waiting []int
	for i, e := range all {
		if _, known := e.constant(); known || e.isSimple() && !slices.ContainsFunc(all[i:], func(later *expression) bool { return later.calls }) {
			waiting = append(waiting, i)
			continue
		}
		if worked != nil {
			g.push("AX")
		}
		g.value(e)
		worked = append(worked, i)
	}
	for n, i := range slices.Backward(worked) {
		if n == len(worked)-1 {
			g.move(registers[i], "AX")
		} else {
			g.pop(registers[i])
		}
	}
	for _, i := range waiting {
		g.simple(all[i], registers[i])
	}
}
