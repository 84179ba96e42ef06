package flow

import (
	"math/bits"
	"slices"

	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/runtime/engine"
)

// A Guest is what a machine's lifter tells this package.
type Guest struct {
	Image   *engine.Image
	Machine *ir.Machine
	// Lift emits the instruction at e.PC. Its guards must come before its effects.
	Lift func(e *Emitter)
	// Initial gives the registers whose first value is known.
	Initial map[*ir.Reg]uint64
	// Resumable is set if code is in memory, and a run can leave translated code without ending.
	Resumable bool
	// Roots lists further addresses that the engine is expected to enter often.
	Roots []uint64

	// ReturnAddress loads the address that a function that has just been called will return to.
	ReturnAddress func(e *Emitter) *ir.Value
	// Returned, if not nil, marks a machine whose calls are hidden from the guest, so that each returns to its caller.
	// A callable there leaves its call on the stack, and this takes it off.
	Returned func(e *Emitter)
	// Balanced gives how registers normally change from a function's entry to its return.
	Balanced []Change
	// Numbered holds the registers by the numbers that [Registers] go by.
	Numbered []*ir.Reg
	// Floor, if not nil, is a pinned register that recursion must not take the
	// stack pointer below. SetFloor moves it; it takes the stack pointer.
	Floor    *ir.Reg
	SetFloor *ir.HostFunc
	// Untranslated says how a lean run ends at an address that has no instruction, and whether that address is to blame.
	Untranslated func(addr uint64) (how ir.Ending, cause string, there bool)
}

// A Change is a number that is added to a register.
type Change struct {
	Reg *ir.Reg
	By  int64
}

var running = &ir.HostFunc{Name: "Running", Results: []ir.Type{ir.Bool}}

// Lift returns the graph as IR.
func (g *Graph) Lift(guestCode *Guest, opts guest.LiftOptions) *guest.Lifted {
	lifted := &guest.Lifted{Program: &ir.Program{Machine: guestCode.Machine}, Patches: g.Patches(), Leaks: map[*ir.Func]uint64{}}
	var p *plan
	if !opts.Lean {
		p = newPlan(g, guestCode, opts.Callable)
	} else if p, lifted.Refusal = newLeanPlan(g, guestCode, opts.Callable); p == nil {
		return lifted
	}
	lifted.Loops = p.loops()
	for _, b := range p.all {
		if _, called := p.callables[b]; called || slices.Contains(g.exports, b.start()) {
			lifted.Targets = append(lifted.Targets, b.start())
		}
	}
	var steps *ir.Reg
	if guestCode.Image.MaxSteps != 0 && !opts.Lean {
		steps = guestCode.Machine.AddReg(ir.Reg{Name: guest.Steps, Type: ir.U64, Field: "StepsLeft", Aside: true, NeverAtHome: true})
	}
	recursion := slices.ContainsFunc(p.units, func(u *unit) bool { return u.recursive })
	for _, u := range p.units {
		e := &Emitter{plan: p, graph: g, unit: u, poll: opts.Poll, moves: opts.Moves, steps: steps, Private: !u.exposed}
		e.liftUnit(recursion)
		if guestCode.Resumable && u.Kind == ir.Routine {
			u.Code = p.code(u)
		}
		if u.leak != 0 {
			lifted.Leaks[u.Func] = u.leak
		}
		lifted.Funcs = append(lifted.Funcs, u.Func)
	}
	if guestCode.Resumable {
		lifted.Code = g.Fixed()
		guestCode.Machine.Fixed = lifted.Code
	}
	lifted.Promote()
	return lifted
}

func (e *Emitter) liftUnit(recursion bool) {
	u := e.unit
	if u.dispatch != nil {
		e.liftDispatch()
		return
	}
	e.Block, e.PC = u.NewBlock(), u.entries[0].start()
	e.blocks = make(map[uint64]*ir.Block, len(u.body))
	for _, b := range u.body {
		e.blocks[b.start()] = u.NewBlock()
		e.blocks[b.start()].Label = e.plan.guest.Image.Symbols.Name(b.start())
	}
	switch u.Kind {
	case ir.Start:
		e.Goto(e.PC)
	case ir.Callable:
		e.enterCallable()
	case ir.Routine:
		e.enterRoutine(recursion)
	}
	for _, b := range u.body {
		e.liftBlock(b)
	}
}

func (e *Emitter) enterCallable() {
	g, u := e.plan.guest, e.unit
	if g.ReturnAddress == nil {
		e.Goto(e.PC) // It is an export of a lean program that has no calls, and returns where it halts.
		return
	}
	if g.Returned == nil {
		e.firstSP = e.Get(g.Machine.StackPointer)
	}
	if e.moves && u.recursive && e.firstSP != nil {
		e.firstSP = e.Immediate(ir.Or, e.firstSP, 0)
	}
	e.returnsTo = g.ReturnAddress(e)
	if u.recursive && g.Floor != nil && !e.Lean() {
		e.guardElse(e.Binary(ir.LeU, e.Get(g.Floor), e.firstSP), e.address(e.PC)).Imm = ir.BoundsRecursion
	}
	if !e.Lean() || u.recursive {
		e.pollHere()
	}
	changes := e.plan.kept(u)
	for _, change := range changes {
		u.Kept = append(u.Kept, change.Reg)
	}
	e.onReturn = e.expect(changes)
	e.Goto(e.PC)
}

func (e *Emitter) enterRoutine(recursion bool) {
	g, u := e.plan.guest, e.unit
	u.Params = []*ir.Value{u.NewValue(ir.Value{Op: ir.Param, Type: ir.U64})}
	if len(u.entries) == 1 && !u.Cold && g.Machine.Stack != nil {
		e.establishFrame()
	}
	if recursion && g.Floor != nil {
		e.Host(g.SetFloor, "", e.Get(g.Machine.StackPointer))
	}
	var cases []uint64
	var targets []*ir.Block
	for i, entry := range u.entries {
		u.Entries = append(u.Entries, entry.start())
		cases, targets = append(cases, uint64(i)), append(targets, e.blocks[entry.start()])
	}
	if u.body == nil {
		e.liftGate()
		return
	}
	e.Switch(u.Params[0], cases[:len(cases)-1], targets)
}

// establishFrame starts a routine as a callable starts, with a guard on SP, and ties the frame pointer to SP.
func (e *Emitter) establishFrame() {
	m := e.plan.guest.Machine
	sp := e.Get(m.StackPointer)
	e.Check(m.Stack, ir.OnStack, sp, 0)
	if f := e.graph.frames[e.PC]; f.measured && e.unit.body != nil {
		pointer := e.plan.guest.Numbered[bits.TrailingZeros16(uint16(f.pointers))]
		expected := e.Immediate(ir.Add, sp, f.height)
		e.Guard(e.Binary(ir.Eq, e.Get(pointer), expected))
		e.Set(pointer, expected)
	}
}

// liftGate calls the callable at the routine's entry, whose return address is on the stack.
func (e *Emitter) liftGate() {
	g := e.plan.guest
	if g.Floor != nil {
		// Below the floor the callable would hand control straight back to this gate.
		e.Guard(e.Binary(ir.LeU, e.Get(g.Floor), e.Get(g.Machine.StackPointer)))
	}
	returnsTo := g.ReturnAddress(e)
	e.Call(e.PC)
	e.Leave(returnsTo)
}

func (e *Emitter) liftBlock(b *block) {
	e.Block, e.PC, e.counted = e.blocks[b.start()], b.start(), false
	if b.loops {
		e.pollHere()
	}
	if e.steps != nil {
		// Short of steps for the whole block, the interpreter takes the last few.
		e.Guard(e.Binary(ir.LeU, e.Const(ir.U64, uint64(len(b.pcs))), e.Get(e.steps)))
	}
	for _, pc := range b.pcs {
		e.PC, e.Next = pc, pc+e.graph.steps[pc].Size
		if e.counted = e.steps != nil; e.counted {
			e.Set(e.steps, e.Immediate(ir.Sub, e.Get(e.steps), 1))
		}
		if e.liftInstruction(); e.Block == nil {
			return
		}
	}
	e.Goto(b.end)
}

func (e *Emitter) liftInstruction() {
	if e.graph.shifting(e.PC) != 0 {
		e.liftShifting()
		return
	}
	if e.graph.Style != nil {
		e.Code = e.graph.Image[e.PC:]
	}
	e.plan.guest.Lift(e)
}

func (e *Emitter) pollHere() {
	if e.poll && e.Lean() {
		e.Try(running, "")
	} else if e.poll {
		e.guardElse(e.Host(running, "")[0], e.address(e.PC))
	}
}
