package gocode

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// largestExpression bounds, in operations, what is written inside another expression.
const largestExpression = 10

// inlinedValues decides which values are written out where they are used, by ID.
// The others get variables.
//
// What only states need is written inside the code that leaves, so the path that
// stays never computes it. Otherwise a value needs a single use in its own block,
// and one that reads the machine must not pass anything that writes to it.
func inlinedValues(f *ir.Func, uses []int) []bool {
	all := slices.Collect(f.Values)
	hot := make([]bool, f.NumValues())
	user := make([]*ir.Value, f.NumValues())
	for _, b := range f.Blocks {
		for _, phi := range b.Phis {
			for i, arg := range phi.Args {
				hot[arg.ID], user[arg.ID] = true, b.Preds[i].Last()
			}
		}
	}
	for _, v := range slices.Backward(all) {
		for _, arg := range v.Args {
			if v.Op != ir.Phi {
				user[arg.ID] = v
				hot[arg.ID] = hot[arg.ID] || v.Type != ir.Snapshot && (hot[v.ID] || !v.Op.Pure())
			}
		}
	}

	inlined := make([]bool, f.NumValues())
	weights := make([]int, f.NumValues())
	usedOnceHere := func(v *ir.Value) bool { return uses[v.ID] == 1 && user[v.ID].Block == v.Block }
	for _, v := range all {
		weight := 1
		for _, arg := range v.Args {
			weight += weights[arg.ID]
		}
		// Go only makes a conditional move of an if whose arm computes next to nothing.
		selected := v.Op == ir.Select || v.Type != ir.Bool && uses[v.ID] == 1 && user[v.ID].Op == ir.Select
		fitsItsUse := !selected && usedOnceHere(v) || offsetsParameter(v) || extendsVariable(v)
		if v.Op.Pure() && weight <= largestExpression && (!hot[v.ID] || fitsItsUse) {
			inlined[v.ID], weights[v.ID] = true, weight
		}
	}

	// Going backwards, writes counts the writes that follow a value, and writesAfterUse those that follow the statement it ends up in.
	writes, writesAfterUse := 0, make([]int, f.NumValues())
	once := make([]bool, f.NumValues()) // written in one place, in its own block
	for _, v := range slices.Backward(all) {
		if (v.Op == ir.Get || v.Op == ir.Load) && hot[v.ID] && usedOnceHere(v) && user[v.ID].Op != ir.Select && (!inlined[user[v.ID].ID] || once[user[v.ID].ID]) {
			inlined[v.ID] = writesAfterUse[user[v.ID].ID] == writes && user[v.ID].Op != ir.Resume
		}
		if inlined[v.ID] {
			writesAfterUse[v.ID] = writesAfterUse[user[v.ID].ID]
			once[v.ID] = usedOnceHere(v) && (!inlined[user[v.ID].ID] || once[user[v.ID].ID])
			continue
		}
		if v.Type == ir.Void {
			writes++
		}
		writesAfterUse[v.ID] = writes
	}
	return inlined
}

// offsetsParameter reports whether v is like sp - 4: as cheap to compute again as to keep in a register.
func offsetsParameter(v *ir.Value) bool {
	return v.Op == ir.Add && v.Args[0].Op == ir.Param && v.Args[1].Op == ir.Const
}

// extendsVariable reports whether v only widens a value. Go merges those itself.
func extendsVariable(v *ir.Value) bool {
	return (v.Op == ir.Zext || v.Op == ir.Sext) && v.Args[0].Type != ir.Bool && !v.Args[0].Op.Pure()
}
