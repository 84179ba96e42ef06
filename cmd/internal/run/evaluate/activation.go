package evaluate

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/lean"
)

// An activation is one run of one function.
type activation struct {
	*evaluator
	// values holds each value's latest result, by ID.
	values []uint64
	// results holds those of the last call or host. They are read before the next.
	results []uint64
	layout  *ir.Layout
	// frameBase is what the layout's base must be, taken from the machine and not from the IR.
	frameBase uint64
}

// call runs a function, and reports whether it returned. If not, it has left.
func (e *evaluator) call(f *ir.Func, args []uint64) (results []uint64, returned bool) {
	a := activation{evaluator: e, layout: f.Layout}
	if f.Kind == ir.Routine && f.Layout != nil {
		a.frameBase = e.get(f.Machine.StackPointer)
	}
	if last := len(e.spare) - 1; last >= 0 {
		a.values, e.spare = e.spare[last], e.spare[:last]
	}
	a.values = slices.Grow(a.values[:0], f.NumValues())[:f.NumValues()]
	for i, param := range f.Params {
		a.values[param.ID] = args[i]
		if f.Kind == ir.Callable && param.Reg == f.Machine.StackPointer {
			a.frameBase = args[i]
		}
	}
	results, returned = a.run(f.Blocks[0])
	e.spare = append(e.spare, a.values)
	return results, returned
}

func (a *activation) run(b *ir.Block) (results []uint64, returned bool) {
	for {
		last := b.Last()
		if !a.burn() {
			violate(last, neverEnds)
		}
		if a.counts != nil {
			a.counts[b]++
		}
		for _, v := range b.Values[:len(b.Values)-1] {
			if !a.execute(v) {
				return nil, false
			}
		}
		switch last.Op {
		case ir.Return:
			return a.all(last.Args), true
		case ir.Exit:
			a.leave(last)
			return nil, false
		}
		next := a.successor(b)
		a.assignPhis(b, next)
		b = next
	}
}

func (a *activation) of(v *ir.Value) uint64 {
	if v.Op == ir.Const {
		return v.Imm
	}
	return a.values[v.ID]
}

func (a *activation) all(values []*ir.Value) []uint64 {
	numbers := make([]uint64, len(values))
	for i, v := range values {
		numbers[i] = a.of(v)
	}
	return numbers
}

func (a *activation) successor(b *ir.Block) *ir.Block {
	last := b.Last()
	switch last.Op {
	case ir.If:
		return b.Succs[1-a.of(last.Args[0])]
	case ir.Switch:
		if i := slices.Index(last.Cases, a.of(last.Args[0])); i >= 0 {
			return b.Succs[i]
		}
	}
	return b.Succs[len(b.Succs)-1]
}

// assignPhis reads all the arguments first, since one may be another phi.
func (a *activation) assignPhis(from, to *ir.Block) {
	edge := to.PredIndex(from)
	incoming := make([]uint64, 0, 32)
	for _, phi := range to.Phis {
		incoming = append(incoming, a.of(phi.Args[edge]))
	}
	for i, phi := range to.Phis {
		a.values[phi.ID] = incoming[i]
	}
}

// execute runs a value that is not a terminator, and reports whether control gets past it.
func (a *activation) execute(v *ir.Value) bool {
	a.pc = v.PC
	switch v.Op {
	case ir.State, ir.Defer:
	case ir.Set:
		a.set(v.Reg, a.of(v.Args[0]))
	case ir.Store:
		if a.objects != nil {
			a.leanAccess(v, a.of(v.Args[1]))
		} else {
			a.store(v, v.Args[0], v.Args[1])
		}
	case ir.Repeat:
		if a.objects != nil {
			a.leanRepeat(v)
		} else {
			a.repeat(v)
		}
	case ir.Move:
		if a.objects != nil {
			a.leanMove(v)
		} else {
			a.move(v)
		}
	case ir.Host:
		a.results = a.host(v, a.all(v.Args))
		lean.Must(!v.Checked || len(a.results) == 0 || a.results[len(a.results)-1] == 1)
	case ir.Call:
		var returned bool
		if a.results, returned = a.call(v.Callee, a.all(v.Args[1:])); !returned {
			a.writeBack(v.Args[0])
		}
		return returned
	case ir.Resume:
		a.writeBack(v.Args[0])
		a.core.Jump(v.PC, a.of(v.Args[1]))
		return a.core.RunUntil(a.of(v.Args[2]))
	case ir.Guard:
		if a.of(v.Args[0]) == 0 {
			a.leave(v)
			return false
		}
	default:
		a.values[v.ID] = a.compute(v)
	}
	return true
}

func (a *activation) compute(v *ir.Value) uint64 {
	switch v.Op {
	case ir.Get:
		return a.current(v)
	case ir.Address:
		return v.Imm
	case ir.Load:
		if a.objects != nil {
			return a.leanAccess(v)
		}
		return a.load(v)
	case ir.Result:
		return a.results[v.Imm]
	case ir.Valid:
		return uint64(engine.Bit(a.valid(v)))
	case ir.Select:
		return a.of(v.Args[2-a.of(v.Args[0])])
	case ir.Not:
		return 1 - a.of(v.Args[0])
	case ir.Zext, ir.Trunc:
		return a.of(v.Args[0]) & v.Type.Mask()
	case ir.Sext:
		return uint64(v.Args[0].Type.Signed(a.of(v.Args[0]))) & v.Type.Mask()
	}
	x, y := a.of(v.Args[0]), a.of(v.Args[1])
	if v.Op.Divides() && y == 0 && v.Checked {
		panic(lean.Fault("division by zero"))
	}
	if v.Op.Divides() && y == 0 {
		violate(v, "a division by zero has no guard")
	}
	return ir.Eval(v.Op, v.Args[0].Type, x, y)
}

func (a *activation) current(get *ir.Value) uint64 {
	n := a.get(get.Reg)
	if n < get.Reg.Min {
		violate(get, "%s is %d, below its stated minimum", get.Reg.Name, n)
	}
	return n
}

// leave takes the way out of a guard or an exit.
func (a *activation) leave(v *ir.Value) {
	a.pc = v.PC
	if v.Ending != ir.Leaves {
		end(v)
	}
	a.writeBack(v.Args[v.StateIndex()])
	if target := v.Target(); target != nil {
		a.core.Jump(v.PC, a.of(target))
	} else {
		a.core.Bail(v.PC)
	}
}

func (a *activation) writeBack(state *ir.Value) {
	for ; state.Op == ir.Defer; state = state.Args[0] {
		a.store(state, state.Args[1], state.Args[2])
	}
	for i, r := range state.Regs {
		a.set(r, a.of(state.Args[i]))
	}
}
