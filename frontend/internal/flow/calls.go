package flow

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// An expectation is the value that a register should have after a return.
type expectation struct {
	reg   *ir.Reg
	value *ir.Value
}

// kept returns the changes that callers of a callable may count on.
func (p *plan) kept(u *unit) []Change { return p.keeping(u.touches &^ u.clobbers) }

// keeping returns the changes that a call makes if it restores some frame pointers.
func (p *plan) keeping(pointers Registers) []Change {
	changes := slices.Clone(p.guest.Balanced)
	for number := range pointers.all {
		changes = append(changes, Change{Reg: p.guest.Numbered[number]})
	}
	return changes
}

func (e *Emitter) expect(changes []Change) []expectation {
	expected := make([]expectation, len(changes))
	for i, change := range changes {
		expected[i] = expectation{change.Reg, e.Immediate(ir.Add, e.Get(change.Reg), uint64(change.By))}
	}
	return expected
}

// meets emits the test that the registers are as expected, and that cond holds.
func (e *Emitter) meets(cond *ir.Value, expected []expectation) *ir.Value {
	for _, x := range expected {
		cond = e.Binary(ir.And, cond, e.Binary(ir.Eq, e.Get(x.reg), x.value))
	}
	return cond
}

func (e *Emitter) assume(expected []expectation) {
	for _, x := range expected {
		e.Set(x.reg, x.value)
	}
}

// Call calls a known address, whose return address the lifter has pushed.
func (e *Emitter) Call(target uint64) {
	callee := e.plan.callables[e.plan.at[target]]
	if callee == nil {
		e.resume(e.address(target))
		return
	}
	e.boundRecursion(e.address(target))
	e.call(callee)
}

// boundRecursion keeps a callee that drops its return address from nesting for ever.
func (e *Emitter) boundRecursion(target *ir.Value) {
	if e.unit.recursive && !e.Lean() && e.firstSP != nil {
		e.guardElse(e.Binary(ir.LtU, e.Get(e.plan.guest.Machine.StackPointer), e.firstSP), target)
	}
}

func (e *Emitter) call(callee *unit) {

	changes := e.plan.kept(callee)
	before := make([]*ir.Value, len(changes))
	for i, change := range changes {
		before[i] = e.Get(change.Reg)
	}
	e.Emit(ir.Value{Op: ir.Call, Callee: callee.Func, Args: []*ir.Value{e.State()}})
	for i, change := range changes {
		e.Set(change.Reg, e.Immediate(ir.Add, before[i], uint64(change.By)))
	}
	if e.plan.guest.Returned != nil {
		e.plan.guest.Returned(e)
	}
}

// CallIndirect calls a computed address, whose return address the lifter has pushed.
func (e *Emitter) CallIndirect(target *ir.Value) {
	if e.plan.dispatcher != nil {
		e.callDispatcher(target)
	} else {
		e.choose(target, e.plan.handlers, func(b *block) bool { return e.plan.callables[b] != nil }, func(addr uint64) {
			e.Call(addr)
			e.Goto(e.Next)
		})
	}
	e.resume(target)
}

// resume calls through the engine.
func (e *Emitter) resume(target *ir.Value) {
	if e.Lean() || e.plan.guest.Returned != nil {
		e.Leave(target)
		return
	}
	expected := e.expect(e.plan.keeping(e.graph.framesAt(e.PC)))
	e.Emit(ir.Value{Op: ir.Resume, Args: []*ir.Value{e.State(), target, e.address(e.Next)}})
	if len(e.unit.entries) == 1 && !e.unit.Cold {
		e.guardElse(e.meets(e.Const(ir.Bool, 1), expected), e.address(e.Next))
		e.assume(expected)
	}
}

// Return passes control to the address that pop takes off the stack. If mayJump is set, that may be a computed jump.
func (e *Emitter) Return(pop func() *ir.Value, mayJump bool) {
	if e.Lean() {
		e.returnLean(pop, mayJump)
		return
	}
	target := pop()
	if mayJump {
		e.TryCandidates(target)
	}
	if !e.Called() {
		e.Leave(target)
		return
	}
	e.guardElse(e.meets(e.Binary(ir.Eq, target, e.returnsTo), e.onReturn), target)
	e.Emit(ir.Value{Op: ir.Return})
	e.Block = nil
}

// ReturnToCaller ends a callable on a machine with hidden calls.
func (e *Emitter) ReturnToCaller() {
	e.Emit(ir.Value{Op: ir.Return})
	e.Block = nil
}
