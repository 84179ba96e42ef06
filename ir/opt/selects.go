package opt

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// makeSelects replaces a branch over a little arithmetic with selects, which Go
// makes conditional moves of. Go would do that itself, were it not for the flags
// and dead registers that also differ; as selects, those cost nothing until a guard fails.
//
// For this to be right, the arms must hold nothing that can fail or has an effect,
// and have no other way in.
func makeSelects(f *ir.Func) (changed bool) {
	needed := neededValues(f)
	for _, b := range slices.Backward(f.Blocks) {
		if len(b.Succs) == 2 && b.Last().Op == ir.If {
			changed = convertBranch(b, needed) || changed
		}
	}
	return changed
}

// neededValues returns the values that something other than a state depends on.
func neededValues(f *ir.Func) map[*ir.Value]bool {
	needed := map[*ir.Value]bool{}
	var need func(*ir.Value)
	need = func(v *ir.Value) {
		if needed[v] || v.Type == ir.Snapshot {
			return
		}
		needed[v] = true
		for _, arg := range v.Args {
			need(arg)
		}
	}
	for v := range f.Values {
		if v.Type == ir.Void {
			need(v)
		}
	}
	return needed
}

func convertBranch(b *ir.Block, needed map[*ir.Value]bool) bool {
	// Both sides are always computed afterwards, so there must be little of them.
	const mostSelects, mostWork, mostValues = 2, 4, 12
	// Each side reaches the join from its arm, or from b if it has none.
	var from, joins [2]*ir.Block
	var moved []*ir.Value
	for side, succ := range b.Succs {
		if from[side], joins[side] = b, succ; len(succ.Preds) == 1 && len(succ.Phis) == 0 && succ.Last().Op == ir.Jump {
			from[side], joins[side] = succ, succ.Succs[0]
			moved = append(moved, succ.Values[:len(succ.Values)-1]...)
		}
	}
	join := joins[0]
	if join != joins[1] || len(moved) > mostValues || slices.ContainsFunc(moved, func(v *ir.Value) bool { return !v.Speculable() }) {
		return false
	}
	yes, no := join.PredIndex(from[0]), join.PredIndex(from[1])
	differing := slices.DeleteFunc(slices.Clone(join.Phis), func(phi *ir.Value) bool { return phi.Args[yes] == phi.Args[no] })
	count := func(values []*ir.Value) int {
		return len(slices.DeleteFunc(slices.Clone(values), func(v *ir.Value) bool { return !needed[v] }))
	}
	if count(differing) > mostSelects || count(moved) > mostWork {
		return false
	}

	cond := b.Last().Args[0]
	atEnd(b, func(builder *ir.Builder) {
		for _, v := range moved {
			v.Block, b.Values = b, append(b.Values, v)
		}
		for _, phi := range differing {
			choice := builder.Select(cond, phi.Args[yes], phi.Args[no])
			choice.Reg, phi.Args[yes] = phi.Reg, choice
		}
	})
	if from[0] != b {
		from[0].Values = from[0].Values[len(from[0].Values)-1:]
	}
	b.KeepOnly(b.Succs[0])
	return true
}
