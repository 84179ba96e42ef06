package flow

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// A computed call is a switch over the addresses that the program mentions. With one
// site and few handlers, the switch stands at the site. Otherwise it exists once, as a tree
// of callables that take the address. A tree that does not know the address returns
// with the stack pointer as it was, which no handler can do, and the site then resumes.

// widestDispatch bounds the cases of one switch of calls.
const widestDispatch = 64

// A dispatch makes a unit a node of that tree.
type dispatch struct {
	// bounds holds the lowest address that each of the unit's callees stands for.
	bounds []uint64
	// inner is set if the callees are further nodes.
	inner bool
}

// addDispatch adds the tree, once the handlers have their callables.
func (p *plan) addDispatch() {
	var level []*unit
	for _, handler := range p.handlers {
		if callable := p.callables[handler]; callable != nil {
			level = append(level, callable)
		}
	}
	for inner := false; len(level) > 1 || len(level) == 1 && !inner; inner = true {
		var above []*unit
		for callees := range slices.Chunk(level, widestDispatch) {
			node := &unit{callees: callees, dispatch: &dispatch{inner: inner}}
			node.Func = &ir.Func{Name: "dispatch", Kind: ir.Callable, Machine: p.guest.Machine, Address: callees[0].Address}
			address := &ir.Reg{Name: "target", Type: p.guest.Machine.StackPointer.Type}
			node.Params = []*ir.Value{node.NewValue(ir.Value{Op: ir.Param, Type: address.Type, Reg: address})}
			node.Synthetic = true
			for _, callee := range callees {
				node.bounds = append(node.bounds, callee.Address)
			}
			p.units = append(p.units, node)
			above = append(above, node)
		}
		level = above
		p.dispatcher = level[0]
	}
}

func (e *Emitter) liftDispatch() {
	u := e.unit
	e.Block, e.PC = u.NewBlock(), u.Address
	target := u.Params[0]
	e.Get(u.Machine.StackPointer)
	returns := func() {
		e.Emit(ir.Value{Op: ir.Return})
		e.Block = nil
	}
	if u.inner {
		for i, node := range slices.Backward(u.callees) {
			e.When(e.Binary(ir.LeU, e.Const(target.Type, u.bounds[i]), target), func() {
				e.Emit(ir.Value{Op: ir.Call, Callee: node.Func, Args: []*ir.Value{e.State(), target}})
				returns()
			})
		}
	} else {
		e.switchOn(target, u.bounds, func(i int) {
			e.call(u.callees[i])
			returns()
		})
	}
	returns()
}

// callDispatcher calls the handler at target and goes on after the call, or else goes on here.
func (e *Emitter) callDispatcher(target *ir.Value) {
	sp := e.plan.guest.Machine.StackPointer
	before := e.Get(sp)
	expected := e.expect(e.plan.kept(e.plan.dispatcher))
	e.boundRecursion(target)
	e.Emit(ir.Value{Op: ir.Call, Callee: e.plan.dispatcher.Func, Args: []*ir.Value{e.State(), target}})
	e.When(e.Binary(ir.Ne, e.Get(sp), before), func() {
		if e.Lean() {
			// The handler has checked that it is balanced.
			e.EndUnless(e.meets(e.Const(ir.Bool, 1), expected[len(e.plan.guest.Balanced):]), ir.Declines, oddReturn)
		} else {
			e.guardElse(e.meets(e.Const(ir.Bool, 1), expected), e.address(e.Next))
		}
		e.Builder.Set(sp, before)
		e.assume(expected)
		e.Goto(e.Next)
	})
	e.Builder.Set(sp, before)
}
