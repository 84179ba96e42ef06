package opt

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// schedule moves each pure value to the block where it runs least: out of loops
// that it does not vary in, and else as late as its uses allow, so that what only
// an exit or a later path needs is not computed on the way. Go does neither.
//
// For this to be right, a value must stay below its arguments and above its uses in
// the dominator tree, and only a speculable one may move.
func schedule(f *ir.Func) {
	findEnteredLoops(f)
	for _, b := range slices.Clone(f.Blocks) {
		for _, succ := range slices.Clone(b.Succs) {
			// Values that only feed a phi can then wait for their edge. A loop's own are best left in it.
			if len(b.Succs) > 1 && len(succ.Phis) > 0 && succ.ID > b.ID {
				b.SplitEdge(succ)
			}
		}
	}
	f.Tidy()
	loops := findLoops(f)
	all := slices.Collect(f.Values)

	earliest := make([]*ir.Block, f.NumValues())
	for _, v := range all {
		if earliest[v.ID] = v.Block; !v.Speculable() {
			continue
		}
		earliest[v.ID] = f.Blocks[0]
		for _, arg := range v.Args {
			if at := earliest[arg.ID]; at != nil && at.ID > earliest[v.ID].ID {
				earliest[v.ID] = at
			}
		}
	}

	latest := make([]*ir.Block, f.NumValues())
	for _, b := range f.Blocks {
		for _, phi := range b.Phis {
			for i, arg := range phi.Args {
				latest[arg.ID] = loops.dominators.Common(latest[arg.ID], b.Preds[i])
			}
		}
	}
	for _, v := range slices.Backward(all) {
		if v.Speculable() {
			v.Block = loops.bestBlock(v, earliest[v.ID], latest[v.ID])
		}
		for _, arg := range v.Args {
			if v.Op != ir.Phi {
				latest[arg.ID] = loops.dominators.Common(latest[arg.ID], v.Block)
			}
		}
	}
	reorder(f, all)
}

// bestBlock chooses among the blocks from earliest down to latest in the dominator tree.
func (n *nest) bestBlock(v *ir.Value, earliest, latest *ir.Block) *ir.Block {
	// What is as cheap as a move is not worth a register across a loop.
	cheap := v.Op.Compares() || len(v.Args) == 1 || v.Op == ir.Shl || baseOf(v) != v
	best := latest
	if l := n.around[latest.ID]; l != nil && l.header.Unlikely {
		cheap = true
	}
	for b := latest; b != earliest; {
		if l := n.around[best.ID]; l == nil || cheap && l.contains(v.Block) {
			break
		}
		if b = n.dominators.Parent(b); n.depth(b) < n.depth(best) {
			best = b
		}
	}
	return best
}

// reorder rebuilds each block: its effects in their order, and each moved value just before it is needed.
func reorder(f *ir.Func, all []*ir.Value) {
	placed := make([]bool, f.NumValues())
	var place func(v *ir.Value)
	place = func(v *ir.Value) {
		placed[v.ID] = true
		for _, arg := range v.Args {
			if arg.Speculable() && arg.Block == v.Block && !placed[arg.ID] {
				place(arg)
			}
		}
		v.Block.Values = append(v.Block.Values, v)
	}
	var terminators []*ir.Value
	for _, b := range f.Blocks {
		terminators, b.Values = append(terminators, b.Last()), nil
	}
	for _, v := range all {
		if v.Op != ir.Phi && !v.Speculable() && v != terminators[v.Block.ID] {
			place(v)
		}
	}
	for _, v := range all {
		if v.Speculable() && !placed[v.ID] {
			place(v)
		}
	}
	for _, v := range terminators {
		place(v)
	}
}
