package gocode

import (
	"github.com/dave/jennifer/jen"

	"github.com/vm2go/vm2go/ir"
)

// statement writes a value that is not a terminator, unless it is written where it is used.
func (w *writer) statement(v *ir.Value) {
	if w.inlined[v.ID] || v.Type == ir.Snapshot || v.Op == ir.Result {
		return
	}
	switch v.Op {
	case ir.Set:
		// go vet objects to assigning a field to itself.
		if x := v.Args[0]; x.Op != ir.Get || x.Reg != v.Reg || !w.inlined[x.ID] {
			w.add(v.PC, home(v.Reg).Op("=").Add(w.as(v.Reg.Stored, x).Statement))
		}
	case ir.Store:
		w.store(v.PC, v.Args[0], v.Imm, v.Args[1])
	case ir.Repeat:
		w.add(v.PC, jen.Id(memoryVar).Dot("Repeat").Call(w.address(v.Args[0], 0), w.address(v.Args[1], 0), Number(v.Imm)))
	case ir.Move:
		w.add(v.PC, jen.Id(memoryVar).Dot("Move").Call(w.address(v.Args[0], 0), w.address(v.Args[1], 0), w.address(v.Args[2], 0)))
	case ir.Host:
		w.host(v)
	case ir.Call:
		w.call(v)
	case ir.Resume:
		w.writeBack(v.PC, v.Args[0])
		w.add(v.PC, w.jump(v.PC, v.Args[1]))
		w.add(v.PC, jen.If(jen.Op("!").Add(machine()).Dot("RunUntil").Call(Address(v.Args[2].Imm))).Block(jen.Return()))
		w.refreshMemory(v.PC, true)
	case ir.Guard:
		w.add(v.PC, jen.If(w.test(v.Args[0], true).Statement).Block(w.collect(func() { w.leave(v) })...))
	case ir.Select:
		// In this shape Go makes a conditional move.
		w.assign(v, w.code(v.Args[2]))
		w.add(v.PC, jen.If(w.code(v.Args[0])).Block(w.collect(func() { w.assign(v, w.code(v.Args[1])) })...))
	default:
		w.assign(v, w.expression(v).Statement)
	}
}

func (w *writer) assign(v *ir.Value, code jen.Code) {
	w.add(v.PC, jen.Id(w.names[v.ID]).Op("=").Add(code))
}

func (w *writer) store(pc uint64, base *ir.Value, offset uint64, x *ir.Value) {
	w.add(pc, w.access("Store", x.Type).Call(w.address(base, offset), w.code(x)))
}

// receivers returns the variables for a call's results, with blanks for the unused ones.
func (w *writer) receivers(call *ir.Value, count int) []jen.Code {
	variables := make([]jen.Code, count)
	for i := range variables {
		variables[i] = jen.Id("_")
	}
	for _, result := range w.results[call] {
		variables[result.Imm] = w.code(result)
	}
	return variables
}

func (w *writer) host(v *ir.Value) {
	args := w.codes(v.Args)
	if v.Host.TakesText {
		args = append(args, jen.Lit(v.Text))
	}
	call := machine().Dot(v.Host.Name).Call(args...)
	if w.results[v] != nil {
		call = jen.List(w.receivers(v, len(v.Host.Results))...).Op("=").Add(call)
	}
	w.add(v.PC, call)
	w.refreshMemory(v.PC, v.Host.Moves)
}

func (w *writer) call(v *ir.Value) {
	call := jen.Id(w.funcs[v.Callee]).Call(append([]jen.Code{machine()}, w.codes(v.Args[1:])...)...)
	receivers := append(w.receivers(v, len(v.Callee.Results)), jen.Id(okVar))
	unwind := w.collect(func() { w.writeBack(v.PC, v.Args[0]) })
	w.add(v.PC, jen.If(jen.List(receivers...).Op("=").Add(call), jen.Op("!").Id(okVar)).Block(append(unwind, jen.Return())...))
	w.refreshMemory(v.PC, w.memoryMoves)
}

func (w *writer) refreshMemory(pc uint64, moved bool) {
	if moved && w.usesMemory {
		w.add(pc, jen.Id(memoryVar).Op("=").Add(machine()).Dot("View").Call())
	}
}

// leave writes the way out of a guard or an exit.
func (w *writer) leave(v *ir.Value) {
	w.writeBack(v.PC, v.Args[v.StateIndex()])
	if v.Target() == nil {
		w.add(v.PC, machine().Dot("Bail").Call(Address(v.PC)))
	} else {
		w.add(v.PC, w.jump(v.PC, v.Target()))
	}
	w.out = append(w.out, jen.Return())
}

func (w *writer) jump(from uint64, to *ir.Value) jen.Code {
	target := w.as(ir.U64, to).Statement
	if to.Op == ir.Const {
		target = Address(to.Imm)
	}
	return machine().Dot("Jump").Call(Address(from), target)
}

// writeBack makes a state's deferred stores, and writes its registers home.
func (w *writer) writeBack(pc uint64, state *ir.Value) {
	for ; state.Op == ir.Defer; state = state.Args[0] {
		w.store(pc, state.Args[1], state.Imm, state.Args[2])
	}
	var homes, values []jen.Code
	for i, r := range state.Regs {
		homes, values = append(homes, home(r)), append(values, w.as(r.Stored, state.Args[i]).Statement)
	}
	if homes != nil {
		w.add(pc, jen.List(homes...).Op("=").List(values...))
	}
}
