package opt

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// A clone is a copy of some blocks.
type clone struct {
	into   *ir.Func
	blocks map[*ir.Block]*ir.Block
	values map[*ir.Value]*ir.Value
}

func newClone(into *ir.Func) *clone {
	return &clone{into, map[*ir.Block]*ir.Block{}, map[*ir.Value]*ir.Value{}}
}

func (c *clone) of(v *ir.Value) *ir.Value {
	if v.Op == ir.Const {
		return c.into.Const(v.Type, v.Imm)
	}
	if copied := c.values[v]; copied != nil {
		return copied
	}
	return v
}

// copy copies blocks, with the edges among them and out of them, but not those into them.
func (c *clone) copy(blocks []*ir.Block) {
	for _, b := range blocks {
		twin := c.into.NewBlock()
		twin.Label, twin.Unlikely, c.blocks[b] = b.Label, b.Unlikely, twin
		for v := range b.All {
			copied := c.into.NewValue(*v)
			copied.Block, copied.Args, copied.Regs, c.values[v] = twin, nil, slices.Clone(v.Regs), copied
			if v.Op == ir.Phi {
				twin.Phis = append(twin.Phis, copied)
			} else {
				twin.Values = append(twin.Values, copied)
			}
		}
	}
	for _, b := range blocks {
		for _, v := range b.Values {
			for _, arg := range v.Args {
				c.values[v].Args = append(c.values[v].Args, c.of(arg))
			}
		}
		for _, succ := range b.Succs {
			target, edge := succ, succ.PredIndex(b)
			if c.blocks[succ] != nil {
				target = c.blocks[succ]
			}
			c.blocks[b].Link(target)
			for i, phi := range succ.Phis {
				target.Phis[i].Args = append(target.Phis[i].Args, c.of(phi.Args[edge]))
			}
		}
	}
}

// enter makes one of b's predecessors a predecessor of its copy too. The caller sets pred's successors.
func (c *clone) enter(b, pred *ir.Block) {
	twin := c.blocks[b]
	twin.Preds = append(twin.Preds, pred)
	for i, phi := range b.Phis {
		twin.Phis[i].Args = append(twin.Phis[i].Args, phi.Args[b.PredIndex(pred)])
	}
}

// repair restores SSA form after a copy within one function: a later use of a copied value takes whichever of the two ran.
func (c *clone) repair() {
	isCopy := map[*ir.Block]bool{}
	for _, twin := range c.blocks {
		isCopy[twin] = true
	}
	variables := map[*ir.Value]*variable{}
	for _, v := range slices.Collect(c.into.Values) {
		for i, arg := range v.Args {
			user := v.Block
			if v.Op == ir.Phi {
				user = user.Preds[i]
			}
			if c.values[arg] == nil || c.blocks[user] != nil || isCopy[user] {
				continue
			}
			if variables[arg] == nil {
				x := newVariable(arg.Type, arg.Reg)
				x.last[arg.Block], x.last[c.blocks[arg.Block]], variables[arg] = arg, c.values[arg], x
			}
			v.Args[i] = variables[arg].atStart(user)
		}
	}
}

// cloneFunc copies a lean function.
func cloneFunc(f *ir.Func) *ir.Func {
	twin := &ir.Func{
		Name: f.Name, Kind: f.Kind, Machine: f.Machine, Address: f.Address,
		Results: slices.Clone(f.Results), Kept: f.Kept, Synthetic: f.Synthetic,
	}
	c := newClone(twin)
	for _, param := range f.Params {
		c.values[param] = twin.NewValue(*param)
		twin.Params = append(twin.Params, c.values[param])
	}
	c.copy(f.Blocks)
	return twin
}

func cloneProgram(p *ir.Program) *ir.Program {
	copies := map[*ir.Func]*ir.Func{}
	copied := &ir.Program{Machine: p.Machine}
	for _, f := range p.Funcs {
		copies[f] = cloneFunc(f)
		copies[f].Exported = f.Exported
		copied.Funcs = append(copied.Funcs, copies[f])
	}
	for _, f := range copied.Funcs {
		for _, call := range callsIn(f) {
			call.Callee = copies[call.Callee]
		}
	}
	return copied
}
