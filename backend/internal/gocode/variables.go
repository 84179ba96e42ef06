package gocode

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// largestExpression bounds, in operations, what is written inside another expression.
const largestExpression = 10

// An inliner decides which values are written out where they are used. Its tables are by ID.
type inliner struct {
	all  []*ir.Value
	uses []int
	// user holds a value's user if it has one; that of a phi's argument is its edge's terminator.
	user []*ir.Value
	// hot marks the values that more than states need.
	hot     []bool
	inlined []bool
}

// inlinedValues returns the values that get no variable, by ID.
func inlinedValues(f *ir.Func) []bool {
	n := f.NumValues()
	in := &inliner{slices.Collect(f.Values), f.Uses(), make([]*ir.Value, n), make([]bool, n), make([]bool, n)}
	in.findUsers(f)
	in.inlineExpressions()
	in.inlineReads()
	return in.inlined
}

func (in *inliner) findUsers(f *ir.Func) {
	for _, b := range f.Blocks {
		for _, phi := range b.Phis {
			for i, arg := range phi.Args {
				in.hot[arg.ID], in.user[arg.ID] = true, b.Preds[i].Last()
			}
		}
	}
	for _, v := range slices.Backward(in.all) {
		for _, arg := range v.Args {
			if v.Op != ir.Phi {
				in.user[arg.ID] = v
				in.hot[arg.ID] = in.hot[arg.ID] || v.Type != ir.Snapshot && (in.hot[v.ID] || !v.Op.Pure())
			}
		}
	}
}

func (in *inliner) usedOnceHere(v *ir.Value) bool {
	return in.uses[v.ID] == 1 && in.user[v.ID].Block == v.Block
}

// inlineExpressions takes the pure values with one use in their own block, and those
// that only states need: written inside the code that leaves, they cost the path that stays nothing.
func (in *inliner) inlineExpressions() {
	weights := make([]int, len(in.inlined))
	for _, v := range in.all {
		weight := 1
		for _, arg := range v.Args {
			weight += weights[arg.ID]
		}
		// Go only makes a conditional move of an if whose arm computes next to nothing.
		selected := v.Op == ir.Select || v.Type != ir.Bool && in.uses[v.ID] == 1 && in.user[v.ID].Op == ir.Select
		fitsItsUse := !selected && in.usedOnceHere(v) || offsetsParameter(v) || extendsVariable(v)
		if v.Op.Pure() && weight <= largestExpression && (!in.hot[v.ID] || fitsItsUse) {
			in.inlined[v.ID], weights[v.ID] = true, weight
		}
	}
}

// inlineReads takes the gets and loads that reach their one statement without passing an effect.
func (in *inliner) inlineReads() {
	// Going backwards, effects counts those passed. For each value, effectsAtUse holds that count
	// at the statement that it is written in, and single says that there is only one, in its block.
	effects, effectsAtUse, single := 0, make([]int, len(in.inlined)), make([]bool, len(in.inlined))
	for _, v := range slices.Backward(in.all) {
		user := in.user[v.ID]
		direct := in.usedOnceHere(v) && single[user.ID]
		if (v.Op == ir.Get || v.Op == ir.Load) && in.hot[v.ID] && direct && user.Op != ir.Select && user.Op != ir.Resume {
			in.inlined[v.ID] = effectsAtUse[user.ID] == effects
		}
		if in.inlined[v.ID] {
			effectsAtUse[v.ID], single[v.ID] = effectsAtUse[user.ID], direct
			continue
		}
		if v.Type == ir.Void {
			effects++
		}
		effectsAtUse[v.ID], single[v.ID] = effects, true
	}
}

// offsetsParameter reports whether v is like sp - 4: as cheap to compute again as to keep in a register.
func offsetsParameter(v *ir.Value) bool {
	return v.Op == ir.Add && v.Args[0].Op == ir.Param && v.Args[1].Op == ir.Const
}

// extendsVariable reports whether v only widens a value. Go merges those itself.
func extendsVariable(v *ir.Value) bool {
	return (v.Op == ir.Zext || v.Op == ir.Sext) && v.Args[0].Type != ir.Bool && !v.Args[0].Op.Pure()
}
