package flow

import "github.com/vm2go/vm2go/ir"

// An Emitter builds the IR of one instruction. Block is nil once control cannot go on to Next.
type Emitter struct {
	ir.Builder
	// Next is the address of the following instruction.
	Next uint64
	// Code starts with the instruction's bytes, on machines whose code can change.
	Code []byte
	// Private is set where no general register should hold a stack address.
	Private bool

	plan   *plan
	graph  *Graph
	unit   *unit
	blocks map[uint64]*ir.Block
	poll   bool
	moves  bool
	// steps is nil unless steps are counted. Counted is set once this instruction has been.
	steps   *ir.Reg
	counted bool

	// In a callable: the stack pointer on entry, the return address, and the kept registers.
	firstSP, returnsTo *ir.Value
	onReturn           []expectation
	switchboard        *switchboard
}

var halt = &ir.HostFunc{Name: "Halt"}

func (e *Emitter) address(pc uint64) *ir.Value { return e.Const(ir.U64, pc) }

// Set writes a register.
func (e *Emitter) Set(r *ir.Reg, x *ir.Value) {
	if e.moves && x.Reg != nil && x.Reg != r {
		x = e.Immediate(ir.Or, x, 0)
	}
	if e.Lean() && r == e.unit.Machine.StackPointer {
		e.Host(ir.MoveSP, "", e.Get(r), x)
	}
	e.Builder.Set(r, x)
}

// IsFramePointer reports whether a register is taken to point into the stack here.
func (e *Emitter) IsFramePointer(number uint8) bool { return e.graph.framesAt(e.PC).Has(number) }

// Called reports whether the code only runs inside a guest call.
func (e *Emitter) Called() bool { return e.unit.Kind == ir.Callable }

// stateBefore returns the state in which the interpreter can execute this instruction.
func (e *Emitter) stateBefore() *ir.Value {
	if !e.counted {
		return e.State()
	}
	left := e.Get(e.steps)
	e.Set(e.steps, e.Immediate(ir.Add, left, 1))
	state := e.State()
	e.Set(e.steps, left)
	return state
}

// Guard hands the instruction to the interpreter unless cond holds.
func (e *Emitter) Guard(cond *ir.Value) {
	if e.Lean() {
		e.EndUnless(cond, ir.Declines, patchedCode)
		return
	}
	e.Emit(ir.Value{Op: ir.Guard, Args: []*ir.Value{cond, e.stateBefore()}})
}

// Check guards an access to size cells at addr. A lean access is its own guard.
func (e *Emitter) Check(zone *ir.Zone, class ir.Class, addr *ir.Value, size uint64) {
	if e.Lean() {
		return
	}
	args := []*ir.Value{addr, e.Const(addr.Type, size)}
	e.Guard(e.Emit(ir.Value{Op: ir.Valid, Type: ir.Bool, Zone: zone, Class: class, Args: args}))
}

// Read loads from an address that a guard has shown to be in zone.
func (e *Emitter) Read(zone *ir.Zone, class ir.Class, t ir.Type, addr *ir.Value) *ir.Value {
	return e.within(zone, e.Load(t, class, addr))
}

// Write stores at an address that a guard has shown to be in zone.
func (e *Emitter) Write(zone *ir.Zone, class ir.Class, addr, x *ir.Value) {
	e.within(zone, e.Store(class, addr, x))
}

func (e *Emitter) within(zone *ir.Zone, access *ir.Value) *ir.Value {
	if !e.Lean() {
		access.Zone = zone
	}
	// A machine without a stack pointer has guards of its own.
	access.Checked = e.Lean() && e.unit.Machine.StackPointer != nil
	return access
}

// Interpret hands the instruction to the interpreter.
func (e *Emitter) Interpret() {
	if e.Lean() {
		e.end(ir.Declines, patchedCode)
		return
	}
	e.Emit(ir.Value{Op: ir.Exit, Args: []*ir.Value{e.stateBefore()}})
	e.Block = nil
}

// guardElse has the engine go on at target unless cond holds.
func (e *Emitter) guardElse(cond, target *ir.Value) *ir.Value {
	return e.Emit(ir.Value{Op: ir.Guard, Args: []*ir.Value{cond, e.State(), target}})
}

// Leave has the engine go on at target.
func (e *Emitter) Leave(target *ir.Value) {
	if e.Lean() {
		e.leaveLean(target)
		return
	}
	e.Emit(ir.Value{Op: ir.Exit, Args: []*ir.Value{e.State(), target}})
	e.Block = nil
}

// Try calls a runtime method whose last result is false if it has ended the run, and returns the others.
func (e *Emitter) Try(fn *ir.HostFunc, text string, args ...*ir.Value) []*ir.Value {
	results := e.Host(fn, text, args...)
	if ok := results[len(results)-1]; e.Lean() {
		ok.Args[0].Checked = true
	} else {
		e.guardElse(ok, e.address(e.PC))
	}
	return results[:len(results)-1]
}

// End calls a runtime method that ends the run.
func (e *Emitter) End(fn *ir.HostFunc) {
	e.Host(fn, "")
	e.Leave(e.address(e.PC))
}

// Halt ends the run normally.
func (e *Emitter) Halt() {
	if e.Lean() {
		e.end(ir.Halts, "")
	} else {
		e.End(halt)
	}
}

// When emits code that only runs if cond holds, and goes on after it or without it.
func (e *Emitter) When(cond *ir.Value, then func()) {
	if cond.Is(1) {
		then()
		return
	}
	taken, rest := e.unit.NewBlock(), e.unit.NewBlock()
	e.If(cond, taken, rest)
	e.Block = taken
	if then(); e.Block != nil {
		e.Jump(rest)
	}
	e.Block = rest
}

// Goto jumps to a known address.
func (e *Emitter) Goto(target uint64) {
	if e.blocks[target] == nil {
		e.Leave(e.address(target))
		return
	}
	e.Jump(e.blocks[target])
	e.Block = nil
}

// GotoIndirect jumps to a computed address.
func (e *Emitter) GotoIndirect(target *ir.Value) {
	e.TryCandidates(target)
	e.Leave(target)
}

// GotoAmong is GotoIndirect for an address that the runtime holds, and that translated code can only have given one of
// a few values. In a lean program there is no other code, so the last of them needs no test.
func (e *Emitter) GotoAmong(target *ir.Value, few []uint64) {
	const most = 8
	switch {
	case len(few) > most && e.plan.manyJumps:
		e.GotoIndirect(target)
	case e.Lean() && len(few) > 0:
		e.switchOn(target, few[:len(few)-1], func(i int) { e.Goto(few[i]) })
		e.Goto(few[len(few)-1])
	default:
		e.switchOn(target, few, func(i int) { e.Goto(few[i]) })
		e.Leave(target)
	}
}

// TryCandidates jumps to target if it is one of the pointers in this function, and else goes on.
func (e *Emitter) TryCandidates(target *ir.Value) {
	if e.Lean() && e.plan.manyJumps {
		e.jumpThroughSwitchboard(target)
	} else {
		e.choose(target, e.plan.candidates, e.hasBlock, e.Goto)
	}
}

func (e *Emitter) hasBlock(b *block) bool { return e.blocks[b.start()] != nil }

// GotoRoot goes on at an address that the engine would have entered.
func (e *Emitter) GotoRoot(target *ir.Value) {
	if e.Lean() && len(e.plan.guest.Roots) > 0 {
		e.jumpThroughSwitchboard(target)
	}
	e.Leave(target)
}

// choose switches on target, with a case for each eligible candidate, and goes on in the default.
func (e *Emitter) choose(target *ir.Value, candidates []*block, eligible func(*block) bool, arm func(addr uint64)) {
	var cases []uint64
	for _, b := range candidates {
		if eligible(b) {
			cases = append(cases, b.start())
		}
	}
	e.switchOn(target, cases, func(i int) { arm(cases[i]) })
}

// switchOn emits an arm for each case, and goes on in the default.
func (e *Emitter) switchOn(x *ir.Value, cases []uint64, arm func(i int)) {
	arms := make([]*ir.Block, len(cases)+1)
	for i := range arms {
		arms[i] = e.unit.NewBlock()
	}
	e.Switch(x, cases, arms)
	for i := range cases {
		e.Block = arms[i]
		arm(i)
	}
	e.Block = arms[len(cases)]
}
