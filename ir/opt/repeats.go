package opt

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// repeatSums gives each use of a short sum of a function's variables a copy of its own, as the source has it.
// Merged, it would need a variable that the source has no name for.
//
//	ax := i - 1; if a[ax] > a[i] { ...; i = ax }    becomes    if a[i-1] > a[i] { ...; i-- }
//
// For this to be right, the sum must be speculable, and a copy stand where the sum's own arguments are known.
func repeatSums(f *ir.Func) {
	uses := f.Uses()
	repeated := map[*ir.Value]bool{}
	for v := range f.Values {
		repeated[v] = !isVariable(v) && v.Speculable() && isShortSum(v)
	}
	var again func(b *ir.Builder, v *ir.Value) *ir.Value
	again = func(b *ir.Builder, v *ir.Value) *ir.Value {
		if !repeated[v] {
			return v
		}
		twin := *v
		twin.Args = nil
		for _, arg := range v.Args {
			twin.Args = append(twin.Args, again(b, arg))
		}
		return b.Emit(twin)
	}
	for _, block := range f.Blocks {
		rewrite(block, func(b *ir.Builder, v *ir.Value) {
			for i, arg := range v.Args {
				if !repeated[v] {
					v.Args[i] = again(b, arg)
				}
			}
		})
	}
	for _, block := range f.Blocks {
		for _, phi := range block.Phis {
			for i, arg := range phi.Args {
				if repeated[arg] && (uses[arg.ID] > 1 || slices.ContainsFunc(arg.Args, func(x *ir.Value) bool { return repeated[x] })) {
					atEnd(block.Preds[i], func(b *ir.Builder) { phi.Args[i] = again(b, arg) })
				}
			}
		}
	}
	f.Tidy()
}

// isVariable reports whether the source keeps a value in a slot of its frame.
func isVariable(v *ir.Value) bool {
	return v.Reg != nil && v.Reg.Slot || v.Op == ir.Param && v.Text != ""
}

// isShortSum reports whether a value is a few operations on variables and constants.
func isShortSum(v *ir.Value) bool {
	room := 4
	var fits func(*ir.Value) bool
	fits = func(v *ir.Value) bool {
		if isConstant(v) || isVariable(v) {
			return true
		}
		room--
		return room >= 0 && v.Speculable() && !v.Op.Divides() && !slices.ContainsFunc(v.Args, func(arg *ir.Value) bool { return !fits(arg) })
	}
	return fits(v)
}
