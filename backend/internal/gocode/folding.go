package gocode

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// largestExpression bounds, in operations, what is written inside another expression.
const largestExpression = 10

// A folder decides which values are written out where they are used. Its tables are by ID.
//
// Folding only ever puts a value off, so none runs ahead of its guard. A pure value may be written
// anywhere that it dominates, since its arguments' variables are kept for it. Reads and calls have more to keep to; see foldReads.
type folder struct {
	all         []*ir.Value
	plain, lean bool
	line        func(pc uint64) int
	uses        []int
	// user holds a value's user if it has one; that of a phi's argument is its edge's terminator.
	user []*ir.Value
	// hot marks the values that more than states need.
	hot, feedsPhi []bool
	// effects counts those that come before a value, guards aside.
	effects []int
	folded  []bool
}

// foldedValues returns the values that get no variable, by ID. Those in unfolded get one.
func (g *Generator) foldedValues(f *ir.Func, unfolded map[*ir.Value]bool) []bool {
	n := f.NumValues()
	in := &folder{
		all: slices.Collect(f.Values), plain: g.Plain, lean: g.lean, line: g.Line, uses: f.Uses(),
		user: make([]*ir.Value, n), hot: make([]bool, n), effects: make([]int, n), folded: make([]bool, n),
		feedsPhi: make([]bool, n),
	}
	in.findUsers(f)
	in.foldExpressions(unfolded)
	in.foldReads(unfolded)
	return in.folded
}

func (in *folder) findUsers(f *ir.Func) {
	for _, b := range f.Blocks {
		for _, phi := range b.Phis {
			for i, arg := range phi.Args {
				in.hot[arg.ID] = in.hot[arg.ID] || !in.isAside(arg)
				in.user[arg.ID] = b.Preds[i].Last()
				in.feedsPhi[arg.ID] = true
			}
		}
	}
	for _, v := range slices.Backward(in.all) {
		if v.Op == ir.Phi {
			continue
		}
		for _, arg := range v.Args {
			in.user[arg.ID] = v
			needed := v.Type != ir.Snapshot && (in.hot[v.ID] || !v.Op.Pure() || v.Checked)
			in.hot[arg.ID] = in.hot[arg.ID] || needed && (v.Op != ir.Return && v.Op != ir.Call || !in.isAside(arg))
		}
	}
	effects := 0
	for _, v := range in.all {
		if in.effects[v.ID] = effects; v.Type == ir.Void && v.Op != ir.Guard {
			effects++
		}
	}
}

// isAside reports whether a value is a by-product of an instruction, such as its flags.
// A plain translation only writes those out where they are handed on.
func (in *folder) isAside(v *ir.Value) bool {
	return in.plain && v.Reg != nil && v.Reg.Aside && v.Op.Pure()
}

func (in *folder) usedOnceHere(v *ir.Value) bool {
	return in.uses[v.ID] == 1 && in.user[v.ID].Block == v.Block
}

// foldExpressions takes the pure values with one use in their own block, before any store or call. It also
// takes those that only states need: written inside the code that leaves, they cost the path that stays nothing.
func (in *folder) foldExpressions(unfolded map[*ir.Value]bool) {
	weights := make([]int, len(in.folded))
	// acts marks the expressions that could hold a check or a call, which an edge's assignments cannot.
	acts := make([]bool, len(in.folded))
	for _, v := range in.all {
		if !v.Op.Pure() || v.Checked || unfolded[v] || in.keepsName(v) {
			continue
		}
		weight := 1
		for _, arg := range v.Args {
			weight += weights[arg.ID]
			isOwn := in.lean && in.usedOnceHere(arg) && !in.keepsName(arg)
			acts[v.ID] = acts[v.ID] || isOwn && (in.folded[arg.ID] && acts[arg.ID] || arg.Checked || arg.Op == ir.Result)
		}
		if acts[v.ID] && in.feedsPhi[v.ID] {
			continue
		}
		if weight <= largestExpression && (in.fitsItsUse(v) || !in.hot[v.ID] && (!in.plain || v.Reg == nil || v.Reg.Aside)) {
			in.folded[v.ID] = true
			weights[v.ID] = weight
		}
	}
}

func (in *folder) fitsItsUse(v *ir.Value) bool {
	user := in.user[v.ID]
	switch {
	case in.plain && v.Reg == nil && (addsConstant(v) && user.PC == v.PC && user.Block == v.Block || len(v.Args) == 1):
		return true
	case in.plain && v.Reg != nil && user.Type == ir.Snapshot:
		return false
	case !in.plain && (offsetsParameter(v) || extendsVariable(v)):
		return true
	case v.Op == ir.Select || v.Type != ir.Bool && user.Op == ir.Select:
		// Go only makes a conditional move of an if whose arm computes next to nothing.
		return false
	}
	return in.usedOnceHere(v) && (in.effects[v.ID] == in.effects[user.ID] || in.lean && in.line(v.PC) == in.line(user.PC))
}

// keepsName reports whether a value is a variable of the source's, and so should be one in the Go.
func (in *folder) keepsName(v *ir.Value) bool {
	return v.Reg != nil && v.Reg.Named && in.user[v.ID] != nil && !in.feedsPhi[v.ID]
}

// offsetsParameter reports whether v is like sp - 4: as cheap to compute again as to keep in a register.
func offsetsParameter(v *ir.Value) bool {
	return v.Op == ir.Add && v.Args[0].Op == ir.Param && v.Args[1].Op == ir.Const
}

// extendsVariable reports whether v only widens a value. Go merges those itself.
func extendsVariable(v *ir.Value) bool {
	return (v.Op == ir.Zext || v.Op == ir.Sext) && v.Args[0].Type != ir.Bool && !v.Args[0].Op.Pure()
}
