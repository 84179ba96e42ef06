package gocode

import (
	"slices"
	"strings"

	"github.com/vm2go/vm2go/backend/internal/structure"
	"github.com/vm2go/vm2go/ir"
)

// add appends a statement that takes no comment.
func (w *writer) add(pc uint64, code string) *structure.Simple {
	s := &structure.Simple{Origin: structure.Origin{Line: w.Line(pc)}, Code: code}
	w.out = append(w.out, s)
	return s
}

// addFor appends the statement that does a value's work.
func (w *writer) addFor(v *ir.Value, code string) { w.locate(&w.add(v.PC, code).Origin, v, nil) }

// addIf appends an if that belongs to a value.
func (w *writer) addIf(v *ir.Value, cond *structure.Cond, then func()) *structure.If {
	s := &structure.If{Cond: cond, Then: w.collect(then)}
	w.locate(&s.Origin, v, nil)
	w.out = append(w.out, s)
	return s
}

// collect returns the statements that write adds.
func (w *writer) collect(write func()) []structure.Stmt {
	outer := w.out
	w.out = nil
	write()
	inner := w.out
	w.out = outer
	return inner
}

// statement writes a value, unless it is written where it is used or only passes control to a block.
func (w *writer) statement(v *ir.Value) {
	if !w.isStatement(v) {
		return
	}
	if w.lean && w.leanStatement(v) {
		return
	}
	switch v.Op {
	case ir.Jump, ir.If, ir.Switch:
	case ir.Set:
		// go vet objects to assigning a field to itself.
		if x := v.Args[0]; x.Op != ir.Get || x.Reg != v.Reg || !w.folded[x.ID] {
			w.addFor(v, w.home(v.Reg)+" = "+w.as(v.Reg.Stored, x).text)
		}
	case ir.Store:
		w.addFor(v, w.store(v))
	case ir.Repeat:
		w.addFor(v, call(memoryVar+".Repeat", w.wide(v.Args[0]), w.wide(v.Args[1]), Number(v.Imm)))
	case ir.Move:
		w.addFor(v, call(memoryVar+".Move", w.wide(v.Args[0]), w.wide(v.Args[1]), w.wide(v.Args[2])))
	case ir.Host:
		w.host(v)
	case ir.Call:
		w.call(v)
	case ir.Resume:
		w.add(v.PC, w.jump(w.writeBack(v.PC, v.Args[0]), v.PC, v.Args[1]))
		w.addIf(v, truthOf(call(machineVar+".RunUntil", Address(v.Args[2].Imm))).Not(), func() { w.add(v.PC, "return") })
		w.refreshMemory(v.PC, true)
	case ir.Guard:
		if ok := v.Args[0]; ok.Op != ir.Result || w.guardOf[ok.Args[0]] != v {
			w.addIf(v, w.test(ok).Not(), func() { w.leave(v) })
		}
	case ir.Select:
		w.choose(v)
	case ir.Return:
		w.addFor(v, "return "+strings.Join(append(w.codes(v.Args), "true"), ", "))
	case ir.Exit:
		w.leave(v)
	default:
		if to, e := w.variables[v.ID], w.expression(v); e.text != to.name {
			w.locate(&w.assignment(to, v, e).Origin, v, to.reg)
		}
	}
}

func (w *writer) wide(v *ir.Value) string { return w.as(ir.U64, v).text }

func (w *writer) store(v *ir.Value) string {
	return call(w.access("Store", v.Accessed()), w.place(v), w.code(v.Args[len(v.Args)-1]))
}

// assignment appends the statement that sets a variable to a value's expression, as x++ or x |= y where it can.
func (w *writer) assignment(to *variable, v *ir.Value, e expr) *structure.Simple {
	s := w.add(v.PC, to.name+" = "+e.text)
	s.Assigns = to.name
	s.Defines, s.Definition = []string{to.name}, to.name+" := "+e.text
	if v.Op == ir.Const && v.Type != ir.Bool {
		s.Definition = to.name + " := " + call(to.typeName(), e.text)
	}
	_, arithmetic := operators[v.Op]
	if !arithmetic || isMove(v) || v.Type == ir.Bool || e.prec == precOperand {
		return s
	}
	x, y := v.Args[0], v.Args[1]
	if v.Op.Commutes() && w.variables[y.ID] == to {
		x, y = y, x
	}
	if w.variables[x.ID] != to {
		return s
	}
	s.Code, s.Counts, s.Defines = w.update(to.name, v.Op, y, to.signed), addsConstant(v), nil
	return s
}

// update returns a statement such as x++ or x |= y.
func (w *writer) update(place string, op ir.Op, y *ir.Value, signed bool) string {
	symbol, amount := operators[op].symbol, w.valueAs(y, signed).text
	if op == ir.Add && y.Op == ir.Const && y.Type.Signed(y.Imm) < 0 && (!signed || !isLeast(y)) {
		symbol, amount = "-", w.amount(-y.Imm&y.Type.Mask()).text
	}
	if (op == ir.Add || op == ir.Sub) && amount == "1" {
		return place + symbol + symbol
	}
	return place + " " + symbol + "= " + amount
}

// choose writes a select, in the shapes that Go makes a conditional move of.
func (w *writer) choose(v *ir.Value) {
	to := w.variables[v.ID]
	cond := w.test(v.Args[0])
	yes, no := v.Args[1], v.Args[2]
	if w.variables[yes.ID] == to {
		cond = cond.Not()
		yes, no = no, yes
	}
	set := func(x *ir.Value) {
		if w.code(x) != to.name {
			w.add(v.PC, to.name+" = "+w.valueAs(x, to.signed).text)
		}
	}
	stillRead := false
	for _, arg := range [...]*ir.Value{v.Args[0], yes} {
		w.eachRead(arg, func(read *ir.Value) { stillRead = stillRead || w.variables[read.ID] == to })
	}
	if !stillRead {
		set(no)
	}
	s := w.addIf(v, cond, func() { set(yes) })
	if stillRead {
		s.Else = w.collect(func() { set(no) })
	}
}

// receivers returns the variables for a call's results, with blanks for the unused ones.
func (w *writer) receivers(call *ir.Value, count int) []string {
	names := slices.Repeat([]string{"_"}, count)
	for _, result := range w.results[call] {
		if landing := w.landings[result]; landing != nil {
			names[result.Imm] = landing.name
		} else if to := w.variables[result.ID]; to != nil {
			names[result.Imm] = to.name
		}
	}
	return names
}

// invocation returns the call of a runtime method.
func (w *writer) invocation(v *ir.Value) string {
	var args []string
	for _, arg := range v.Args {
		args = append(args, w.valueAs(arg, v.Host.Signed).text)
	}
	if v.Host.TakesText {
		args = append(args, Text(v.Text))
	}
	if len(args) == 1 && len(v.Args) == 1 && v.Args[0].Op == ir.Const && v.Args[0].Type == ir.U8 && strings.HasPrefix(v.Host.Name, "Print") {
		args[0] = character(byte(v.Args[0].Imm))
	}
	return call(machineVar+"."+v.Host.Name, args...)
}

func (w *writer) host(v *ir.Value) {
	invocation := w.invocation(v)
	receivers := w.receivers(v, len(v.Host.Results))
	guard := w.guardOf[v]
	switch {
	case guard != nil && len(receivers) == 1:
		w.addIf(v, truthOf(invocation).Not(), func() { w.leave(guard) })
	case guard != nil:
		receivers[guard.Args[0].Imm] = okVar
		w.try(v, receivers, invocation, func() { w.leave(guard) })
	case w.results[v] != nil:
		w.addFor(v, strings.Join(receivers, ", ")+" = "+invocation)
	default:
		w.addFor(v, invocation)
	}
	for _, result := range w.results[v] {
		if landing := w.landings[result]; landing != nil {
			w.add(v.PC, w.variables[result.ID].name+" = "+landing.name)
		}
	}
	w.refreshMemory(v.PC, v.Host.Moves)
}

// try writes a call that sets ok among its receivers, and what follows if that is false.
func (w *writer) try(v *ir.Value, receivers []string, invocation string, failed func()) {
	w.usesOK = true
	w.addIf(v, truthOf(okVar).Not(), failed).Init = strings.Join(receivers, ", ") + " = " + invocation
}

func (w *writer) call(v *ir.Value) {
	invocation := call(w.funcs[v.Callee], append([]string{machineVar}, w.codes(v.Args[1:])...)...)
	unwind := func() {
		if saving := w.writeBack(v.PC, v.Args[0]); saving != machineVar {
			w.add(v.PC, saving)
		}
		w.add(v.PC, "return")
	}
	if len(v.Callee.Results) == 0 {
		w.addIf(v, truthOf(invocation).Not(), unwind)
	} else {
		w.try(v, append(w.receivers(v, len(v.Callee.Results)), okVar), invocation, unwind)
	}
	w.refreshMemory(v.PC, w.memoryMoves)
}

func (w *writer) refreshMemory(pc uint64, moved bool) {
	if moved && w.usesMemory {
		w.add(pc, memoryVar+" = "+machineVar+".View()")
	}
}

// leave writes the way out of a guard or an exit.
func (w *writer) leave(v *ir.Value) {
	if w.lean {
		w.add(v.PC, w.ending(v))
		return
	}
	machine := w.writeBack(v.PC, v.Args[v.StateIndex()])
	if v.Target() == nil {
		w.add(v.PC, call(machine+".Bail", Address(v.PC)))
	} else {
		w.add(v.PC, w.jump(machine, v.PC, v.Target()))
	}
	w.add(v.PC, "return")
}

func (w *writer) jump(machine string, from uint64, to *ir.Value) string {
	if to.Op == ir.Const {
		return call(machine+".Jump", Address(from), Address(to.Imm))
	}
	return call(machine+".Jump", Address(from), w.wide(to))
}

// writeBack makes a state's deferred stores. It returns an expression
// for the machine, which writes the registers home unless that is done too.
func (w *writer) writeBack(pc uint64, state *ir.Value) (machine string) {
	for ; state.Op == ir.Defer; state = state.Args[0] {
		w.add(pc, w.store(state))
	}
	if len(state.Regs) > 1 && !w.f.Cold {
		return call(w.saver(state.Regs), append([]string{machineVar}, w.codes(state.Args)...)...)
	}
	var homes, values []string
	for i, r := range state.Regs {
		homes = append(homes, w.home(r))
		values = append(values, w.as(r.Stored, state.Args[i]).text)
	}
	if homes != nil {
		w.add(pc, strings.Join(homes, ", ")+" = "+strings.Join(values, ", "))
	}
	return machineVar
}
