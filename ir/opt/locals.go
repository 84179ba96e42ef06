package opt

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/vm2go/vm2go/ir"
)

// promoteSlots makes values of the stack slots of a lean program. Those of a caller that
// a callee reaches, such as the return address, become its parameters and results.
//
// The runtime marks each byte of the stack as dropped, unwritten or written. Only written bytes can
// be loaded, and dropped ones cannot be stored to either. For this to be right:
//   - A byte is only marked as written while memory holds what the guest's would.
//     So a private slot is always dropped, and so is all that a callee's frame may cover.
//   - A private slot is only read where it has been written, since the function was
//     entered and since any call that may have covered it. A flag says so, and is guarded.
//   - A slot in memory that a callee takes as a value is dropped for as long as the call lasts.
//   - The stack pointer falls from each call to the next, and never rises above the return address.
//
// Which addresses are used as values only shows once saved registers are gone. So the pass tries
// a copy of the program, and tries again if that finds more of them.
func promoteSlots(p *ir.Program) {
	const mostTries = 4
	if p.Machine.Stack == nil {
		return
	}
	dropUncalled(p)
	taken := make([]map[int64]bool, len(p.Funcs))
	for i, f := range p.Funcs {
		settleHeights(f)
		taken[i] = map[int64]bool{}
	}
	for try := 1; ; try++ {
		trial := cloneProgram(p)
		numbers := map[*ir.Func]int{}
		for i, f := range trial.Funcs {
			numbers[f] = i
		}
		frames := surveyFrames(trial, taken)
		frames.rewrite(trial)
		more := false
		for _, f := range trial.Funcs {
			i := numbers[f]
			for _, offset := range takenOffsets(f, frames[f].base) {
				more = more || !taken[i][offset]
				taken[i][offset] = true
			}
		}
		if !more || try == mostTries {
			p.Funcs = trial.Funcs
			break
		}
	}
	for _, f := range p.Funcs {
		finishFrame(f)
	}
}

// finishFrame forgets what only this pass needs.
func finishFrame(f *ir.Func) {
	for v := range f.Values {
		v.Class = ir.Anywhere
		if v.Op == ir.Get && v.Reg == f.Machine.StackPointer {
			v.ReplaceWith(f.Const(v.Type, stackSpan(f.Machine).End))
		}
	}
	f.Tidy()
	simplify(f)
}

func (frames leanFrames) rewrite(p *ir.Program) {
	for _, f := range p.Funcs {
		frames[f].nameSlots()
	}
	frames.checkDepths(p)
	for _, f := range p.Funcs {
		(&slotPromoter{leanFrame: frames[f], frames: frames}).run()
	}
	for _, f := range p.Funcs {
		f.Tidy()
		simplify(f)
	}
	// What is only passed on to be stored and loaded again must be gone before any address counts as used.
	trimSignatures(p)
	if propagateFlags(p) {
		trimSignatures(p)
	}
}

// nameSlots gives each private slot its registers, and the function a parameter and perhaps a result for each that is its caller's.
func (fr *leanFrame) nameSlots() {
	f := fr.f
	locals := len(fr.private) - len(fr.arguments())
	for _, p := range fr.private {
		if p.saves {
			locals--
		}
	}
	arguments := 0
	for _, p := range fr.private {
		name := "returnTo"
		switch {
		case p.Low > 0:
			arguments++
			name = fmt.Sprint("arg", arguments)
		case p.saves && p.Low < 0:
			name = "saved"
		case p.Low < 0:
			name = fmt.Sprint("local", locals)
			locals--
		}
		name = cmp.Or(p.ownName(), name)
		p.value = &ir.Reg{Name: name, Type: p.t, Slot: true, Named: p.ownName() != "", Index: int(p.Low)}
		p.set = &ir.Reg{Name: name + "Set", Type: ir.Bool, Slot: true, Index: int(p.Low)}
	}
	for _, p := range fr.arguments() {
		for _, r := range [...]*ir.Reg{p.value, p.set} {
			f.Params = append(f.Params, f.NewValue(ir.Value{Op: ir.Param, Type: r.Type, Reg: r}))
			if p.isOutput() {
				f.Results = append(f.Results, r)
			}
		}
	}
}

// arguments returns the private slots that are the caller's.
func (fr *leanFrame) arguments() []*place {
	return fr.private[sort.Search(len(fr.private), func(i int) bool { return fr.private[i].Low >= 0 }):]
}

func (p *place) isOutput() bool { return p.stored || p.pointedAt }

// The runtime's marks. Each takes the start and the end of some bytes.
var (
	claimBytes = &ir.HostFunc{Name: "Claim", Writes: ir.AllMemory}
	dropBytes  = &ir.HostFunc{Name: "Drop", Writes: ir.AllMemory}
	lendBytes  = &ir.HostFunc{Name: "Lend", Reads: ir.AllMemory, Writes: ir.AllMemory}
	// moveSP takes the old stack pointer, the new one, and the top of what moves with it.
	moveSP = &ir.HostFunc{Name: "MoveSP", Writes: ir.AllMemory}
)

const (
	unsetSlot   = "UnsetLocal: it reads a place on the stack that nothing has written, and so what an earlier call left there"
	popsTooMuch = "StackUnbalanced: it takes more off the stack than it has put there"
)

// A slotPromoter rewrites one function.
type slotPromoter struct {
	*leanFrame
	*ir.Builder
	frames    leanFrames
	variables map[*ir.Reg]*variable
	// reads holds stand-ins for what a variable is at the start of a block, which is known once every block is done.
	reads []*ir.Value
	// results holds those of each call.
	results map[*ir.Value][]*ir.Value
}

func (s *slotPromoter) run() {
	s.variables = map[*ir.Reg]*variable{}
	s.results = map[*ir.Value][]*ir.Value{}
	for v := range s.f.Values {
		if isCallResult(v) {
			s.results[v.Args[0]] = append(s.results[v.Args[0]], v)
		}
	}
	for _, block := range s.f.Blocks {
		values := s.pushesAfterMoves(block.Values)
		block.Values = nil
		s.Builder = &ir.Builder{Block: block, PC: values[0].PC}
		if block.ID == 0 {
			values = s.enter(values)
		}
		for _, v := range values {
			s.PC = v.PC
			s.promote(v)
		}
	}
	for _, read := range s.reads {
		read.ReplaceWith(s.variables[read.Reg].atStart(read.Block))
	}
}

// pushesAfterMoves puts the stores of each push behind the move of the stack pointer, which makes room for them.
func (s *slotPromoter) pushesAfterMoves(values []*ir.Value) []*ir.Value {
	var ordered, stores []*ir.Value
	for _, v := range values {
		if v.Op == ir.Store && v.Class == ir.OnStack && (stores == nil || stores[0].PC == v.PC) {
			stores = append(stores, v)
			continue
		}
		if len(stores) > 0 && !v.Op.Pure() && (!isMarker(v) || v.PC != stores[0].PC) {
			ordered, stores = append(ordered, stores...), nil
		}
		if v.Op == ir.Store && v.Class == ir.OnStack {
			stores = append(stores, v)
		} else {
			ordered = append(ordered, v)
		}
	}
	return ordered
}

// enter starts the entry block, and returns the values that are left of it.
func (s *slotPromoter) enter(values []*ir.Value) []*ir.Value {
	if s.base.Op == ir.Get {
		s.Block.Values = append(s.Block.Values, s.base)
		values = slices.DeleteFunc(values, func(v *ir.Value) bool { return v == s.base })
	}
	for _, p := range s.private {
		for _, r := range [...]*ir.Reg{p.value, p.set} {
			s.variables[r] = newVariable(r.Type, r)
			s.write(r, s.Const(r.Type, 0))
			if p.Low >= 0 {
				s.write(r, s.f.Params[paramIndex(s.f, r)])
			}
		}
	}
	s.markShared(claimBytes, 0)
	return values
}

func (s *slotPromoter) write(r *ir.Reg, x *ir.Value) { s.variables[r].last[s.Block] = x }

func (s *slotPromoter) read(r *ir.Reg) *ir.Value {
	if x := s.variables[r].last[s.Block]; x != nil {
		return x
	}
	read := s.Emit(ir.Value{Op: ir.Get, Type: r.Type, Reg: r})
	s.reads = append(s.reads, read)
	return read
}

func (s *slotPromoter) at(offset int64) *ir.Value { return s.Immediate(ir.Add, s.base, uint64(offset)) }

func (s *slotPromoter) mark(fn *ir.HostFunc, args ...*ir.Value) {
	s.Emit(ir.Value{Op: ir.Host, Host: fn, Checked: true, Args: args})
}

// markShared marks the shared bytes below an offset.
func (s *slotPromoter) markShared(fn *ir.HostFunc, below int64) {
	for _, run := range s.shared {
		if run.Low < below {
			s.mark(fn, s.at(run.Low), s.at(min(run.High, below)))
		}
	}
}

// privateAt returns the private slot at an address, or nil.
func (s *slotPromoter) privateAt(addr *ir.Value, above int64, t ir.Type) *place {
	offset, fixed := s.height(addr)
	p := s.places[ir.Extent{Low: offset + above, High: offset + above + int64(s.f.Machine.Cells(t))}]
	if !fixed || p == nil || p.value == nil {
		return nil
	}
	return p
}

func (s *slotPromoter) promote(v *ir.Value) {
	switch {
	case isAccess(v) && s.privateAt(v.Args[0], 0, v.Accessed()) != nil:
		s.access(v, s.privateAt(v.Args[0], 0, v.Accessed()))
		return
	case isMarker(v):
		s.move(v.Args[0], v.Args[1])
		return
	case v.Op == ir.Call:
		s.call(v)
		return
	case isCallResult(v):
		return // It stays right behind its call.
	case v.Op == ir.Return:
		s.markShared(dropBytes, 0)
		for _, r := range s.f.Results[len(v.Args):] {
			v.Args = append(v.Args, s.read(r))
		}
	}
	s.Block.Values = append(s.Block.Values, v)
}

func (s *slotPromoter) access(v *ir.Value, p *place) {
	if v.Op == ir.Store {
		// The value lives in the slot, and only passes through the register.
		switch x, named := v.Args[1].Resolved(), p.ownName() != ""; {
		case x.Op == ir.Param && named && !x.Reg.Slot:
			x.Text = cmp.Or(x.Text, p.ownName())
		case x.Op == ir.Const, x.Op == ir.Param, x.Op == ir.Phi, x.Op == ir.Get, x.Reg != nil && x.Reg.Slot:
		case p.readInALoop || named:
			x.Reg = p.value
		}
		s.write(p.value, v.Args[1])
		s.write(p.set, s.Const(ir.Bool, 1))
		return
	}
	s.EndUnless(s.read(p.set), ir.Declines, unsetSlot)
	v.ReplaceWith(s.read(p.value))
}

func (s *slotPromoter) move(old, moved *ir.Value) {
	from, wasFixed := s.height(old)
	to, isFixed := s.height(moved)
	highest := s.wordSize() * int64(bit(s.f.Kind == ir.Callable))
	if isFixed && to > highest {
		s.EndUnless(s.Const(ir.Bool, 0), ir.Declines, popsTooMuch)
	}
	if s.varies && (!wasFixed || !isFixed || min(from, to) < s.top) {
		s.mark(moveSP, old, moved, s.at(s.top))
	}
}

func (s *slotPromoter) call(call *ir.Value) {
	sp := stackArgument(call)
	offset, fixed := s.height(sp)
	switch {
	case !fixed:
		s.EndUnless(s.Binary(ir.LtU, sp, s.at(s.top)), ir.Declines, popsTooMuch)
		offset = math.MinInt64
	case offset >= 0 && !s.f.Synthetic:
		s.EndUnless(s.Const(ir.Bool, 0), ir.Declines, popsTooMuch)
	}
	callee := s.frames[call.Callee]
	slots := callee.arguments()
	passed := make([]*ir.Value, len(slots))
	for i, theirs := range slots {
		set := s.Const(ir.Bool, 1)
		if p := s.privateAt(sp, theirs.Low, theirs.t); p != nil {
			passed[i], set = s.read(p.value), s.read(p.set)
		} else {
			passed[i] = s.lend(sp, theirs)
		}
		call.Args = append(call.Args, passed[i], set)
	}
	s.markShared(dropBytes, offset)
	s.Block.Values = append(s.Block.Values, call)
	received := map[*ir.Reg]*ir.Value{}
	for i, r := range call.Callee.Results {
		if r.Slot {
			received[r] = s.Emit(ir.Value{Op: ir.Result, Type: r.Type, Imm: uint64(i), Args: []*ir.Value{call}})
		}
	}
	s.Block.Values = append(s.Block.Values, s.results[call]...)
	s.markShared(claimBytes, offset)
	for _, p := range s.private {
		if p.Low < offset {
			s.write(p.set, s.Const(ir.Bool, 0))
		}
	}
	for i, theirs := range slots {
		if p := s.privateAt(sp, theirs.Low, theirs.t); p == nil {
			s.giveBack(sp, theirs, cmp.Or(received[theirs.value], passed[i]))
		} else if theirs.isOutput() {
			s.write(p.value, received[theirs.value])
			s.write(p.set, received[theirs.set])
		}
	}
}

func (s *slotPromoter) bounds(sp *ir.Value, slot *place) (start, end *ir.Value) {
	return s.Immediate(ir.Add, sp, uint64(slot.Low)), s.Immediate(ir.Add, sp, uint64(slot.High))
}

// lend takes a slot out of memory for the length of a call, and returns what it held.
func (s *slotPromoter) lend(sp *ir.Value, slot *place) *ir.Value {
	start, end := s.bounds(sp, slot)
	s.mark(lendBytes, start, end)
	load := s.Load(slot.t, ir.OnStack, start)
	load.Checked = true
	s.mark(dropBytes, start, end)
	return load
}

func (s *slotPromoter) giveBack(sp *ir.Value, slot *place, x *ir.Value) {
	start, end := s.bounds(sp, slot)
	s.mark(claimBytes, start, end)
	s.Store(ir.OnStack, start, x).Checked = true
}
