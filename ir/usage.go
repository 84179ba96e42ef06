package ir

import (
	"cmp"
	"slices"
)

// A usage says which registers a function and its callees use, by register number.
// Pinned registers are left out.
type usage struct {
	used, written []bool
	// resumes is set if the engine may run other code, which can use any register.
	resumes bool
}

func (p *Program) registerUsage() map[*Func]*usage {
	all := map[*Func]*usage{}
	callers := map[*Func][]*Func{}
	for _, f := range p.Funcs {
		u := &usage{used: make([]bool, len(p.Machine.Regs)), written: make([]bool, len(p.Machine.Regs))}
		all[f] = u
		for v := range f.Values {
			switch v.Op {
			case Get, Set:
				u.note(v.Reg, v.Op == Set)
			case Call:
				callers[v.Callee] = append(callers[v.Callee], f)
			case Resume:
				u.resumes = true
				for _, r := range p.Machine.Regs {
					u.note(r, true)
				}
			}
		}
	}
	// A usage only grows, by a register at least, so each function comes up a bounded number of times.
	for work := slices.Clone(p.Funcs); len(work) > 0; {
		callee := work[len(work)-1]
		work = work[:len(work)-1]
		for _, caller := range callers[callee] {
			if all[caller].include(all[callee]) {
				work = append(work, caller)
			}
		}
	}
	return all
}

func (u *usage) note(r *Reg, written bool) {
	if !r.Pinned {
		u.used[r.number] = true
		u.written[r.number] = u.written[r.number] || written
	}
}

func (u *usage) include(callee *usage) (changed bool) {
	add := func(to *bool, from bool) {
		if from && !*to {
			*to, changed = true, true
		}
	}
	add(&u.resumes, callee.resumes)
	for i := range u.used {
		add(&u.used[i], callee.used[i])
		add(&u.written[i], callee.written[i])
	}
	return changed
}

// stateBudget returns how many registers a state can afford to hold. Each costs
// code at every guard, so a large program keeps some registers at home instead.
func (p *Program) stateBudget() int {
	const total = 4000
	states := 1
	for _, f := range p.Funcs {
		for v := range f.Values {
			if v.Op == State {
				states++
			}
		}
	}
	return total / states
}

// chooseLocals picks the registers to hold in values: in a callable all, and
// elsewhere those that loops use most.
func chooseLocals(f *Func, u *usage, budget int) []*Reg {
	const loopWeight, hotLocals = 1000, 24
	var locals []*Reg
	for _, r := range f.Machine.Regs {
		if u.used[r.number] {
			locals = append(locals, r)
		}
	}
	if f.Kind == Callable || f.Machine.Data != nil || len(locals) <= budget {
		return locals
	}

	// A retreating edge stands for a loop around all the blocks between its ends.
	depthChange := make([]int, len(f.Blocks)+1)
	for _, b := range f.Blocks {
		for _, succ := range b.Succs {
			if succ.ID <= b.ID {
				depthChange[succ.ID]++
				depthChange[b.ID+1]--
			}
		}
	}
	weights := make([]int, len(f.Machine.Regs))
	depth := 0
	for _, b := range f.Blocks {
		depth += depthChange[b.ID]
		for _, v := range b.Values {
			if v.Op == Get || v.Op == Set {
				weights[v.Reg.number] += 1 + loopWeight*depth*depth
			}
		}
	}
	slices.SortStableFunc(locals, func(a, b *Reg) int { return cmp.Compare(weights[b.number], weights[a.number]) })
	count := budget
	for !f.Cold && count < min(len(locals), hotLocals) && weights[locals[count].number] > loopWeight {
		count++
	}
	locals = append(locals[:count], slices.DeleteFunc(locals[count:], func(r *Reg) bool {
		// A first stack pointer that is known gives every frame outside recursion a fixed place.
		return !r.NeverAtHome && (f.Kind != Start || r != f.Machine.StackPointer)
	})...)
	slices.SortFunc(locals, func(a, b *Reg) int { return a.number - b.number })
	return locals
}
