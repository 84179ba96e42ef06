package ir

import "slices"

// Promote turns the gets and sets that a lifter emits into SSA values. It gives
// callables their signatures, calls their arguments, and states their registers.
func (p *Program) Promote() {
	for _, f := range p.Funcs {
		f.Tidy()
	}
	usage := p.registerUsage()
	for _, f := range p.Funcs {
		if f.Kind != Callable {
			continue
		}
		for _, r := range p.Machine.Regs {
			if usage[f].used[r.number] {
				f.Params = append(f.Params, f.NewValue(Value{Op: Param, Type: r.Type, Reg: r}))
			}
			if usage[f].written[r.number] && !slices.Contains(f.Kept, r) {
				f.Results = append(f.Results, r)
			}
		}
	}
	budget := p.stateBudget()
	for _, f := range p.Funcs {
		(&promoter{f: f, usage: usage, locals: chooseLocals(f, usage[f], budget)}).run()
	}
}

// A promoter renames one function's registers, block by block in reverse postorder.
type promoter struct {
	f      *Func
	usage  map[*Func]*usage
	locals []*Reg
	// current holds each local's value, by register number; it is nil for the others.
	current []*Value
	b       Builder
}

func (p *promoter) run() {
	atEnd := make([][]*Value, len(p.f.Blocks))
	var initial []*Value
	for _, block := range p.f.Blocks {
		values := block.Values
		block.Values = nil
		p.b = Builder{Block: block, PC: values[0].PC}
		if block.ID == 0 {
			p.enter()
			initial = slices.Clone(p.current)
		} else {
			p.merge(block, atEnd)
		}
		for _, v := range values {
			p.b.PC = v.PC
			p.rename(v)
		}
		atEnd[block.ID] = p.current
	}
	for _, block := range p.f.Blocks {
		for _, phi := range block.Phis {
			for _, pred := range block.Preds {
				phi.Args = append(phi.Args, atEnd[pred.ID][phi.Reg.number])
			}
		}
	}
	p.f.RemoveRedundantPhis()
	p.f.Tidy()
	if p.f.Kind != Callable && !p.usage[p.f].resumes {
		p.dropUnchanged(initial)
	}
}

func (p *promoter) enter() {
	p.current = make([]*Value, len(p.f.Machine.Regs))
	if p.f.Kind == Callable {
		for _, param := range p.f.Params {
			if slices.Contains(p.locals, param.Reg) {
				p.current[param.Reg.number] = param
			}
		}
		return
	}
	for _, r := range p.locals {
		if n, known := p.f.Initial[r]; known {
			p.current[r.number] = p.f.Const(r.Type, n)
		} else {
			p.current[r.number] = p.b.Get(r)
		}
	}
}

func (p *promoter) merge(block *Block, atEnd [][]*Value) {
	first := slices.IndexFunc(block.Preds, func(pred *Block) bool { return atEnd[pred.ID] != nil })
	p.current = slices.Clone(atEnd[block.Preds[first].ID])
	for _, r := range p.locals {
		differs := func(pred *Block) bool {
			return atEnd[pred.ID] == nil || atEnd[pred.ID][r.number] != p.current[r.number]
		}
		if p.usage[p.f].written[r.number] && slices.ContainsFunc(block.Preds, differs) {
			p.current[r.number] = block.NewPhi(r.Type, r)
		}
	}
}

func (p *promoter) read(r *Reg) *Value {
	if v := p.current[r.number]; v != nil {
		return v
	}
	return p.b.Get(r)
}

func (p *promoter) rename(v *Value) {
	v.ResolveArgs()
	switch local := v.Reg != nil && p.current[v.Reg.number] != nil; {
	case v.Op == Get && local:
		v.ReplaceWith(p.current[v.Reg.number])
		return
	case v.Op == Set && local:
		p.current[v.Reg.number] = v.Args[0]
		return
	case v.Op == State && p.f.Machine.Data == nil:
		for _, r := range p.locals {
			if p.usage[p.f].written[r.number] {
				v.Regs, v.Args = append(v.Regs, r), append(v.Args, p.current[r.number])
			}
		}
	case v.Op == Return:
		for _, r := range p.f.Results {
			v.Args = append(v.Args, p.read(r))
		}
	case v.Op == Call:
		// A callee that leaves writes back the registers that it may change.
		v.Args[0].dropRegs(func(r *Reg, _ *Value) bool { return p.usage[v.Callee].written[r.number] })
		for _, param := range v.Callee.Params[len(v.Args)-1:] {
			v.Args = append(v.Args, p.read(param.Reg))
		}
	}
	p.b.Block.Values = append(p.b.Block.Values, v)
	p.receive(v)
}

// receive takes the registers that a call or a resume has changed.
func (p *promoter) receive(v *Value) {
	if v.Op == Resume {
		for _, r := range p.locals {
			p.current[r.number] = p.b.Get(r)
		}
	}
	if v.Op != Call {
		return
	}
	for i, r := range v.Callee.Results {
		result := p.b.Emit(Value{Op: Result, Type: r.Type, Reg: r, Imm: uint64(i), Args: []*Value{v}})
		if p.current[r.number] != nil {
			p.current[r.number] = result
		} else {
			p.b.Set(r, result)
		}
	}
}

// dropUnchanged takes out of states the registers whose homes already hold their values.
func (p *promoter) dropUnchanged(initial []*Value) {
	for v := range p.f.Values {
		if v.Op == State {
			v.dropRegs(func(r *Reg, value *Value) bool { return value == initial[r.number] })
		}
	}
	p.f.Tidy()
}

func (v *Value) dropRegs(drop func(r *Reg, value *Value) bool) {
	kept := 0
	for i, r := range v.Regs {
		if !drop(r, v.Args[i]) {
			v.Regs[kept], v.Args[kept] = r, v.Args[i]
			kept++
		}
	}
	v.Regs, v.Args = v.Regs[:kept], v.Args[:kept]
}
