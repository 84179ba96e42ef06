package opt

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// testCounters makes a test that follows a count look at the new value, as the source does. Folding has
// turned n-1 == 0 into n == 1, which is quicker, and keeps both values alive.
//
// It is right because adding a constant to both sides keeps them equal or unequal, wrapped or not.
func testCounters(f *ir.Func) {
	for _, b := range f.Blocks {
		counted := map[*ir.Value]*ir.Value{}
		for _, v := range b.Values {
			if v.Op == ir.Add && isConstant(v.Args[1]) {
				addCounted(v, counted)
			}
			// That may have left the sum without its constant.
			if v.Op == ir.Add && isConstant(v.Args[1]) {
				counted[v.Args[0]] = v
			}
			if v.Op != ir.Eq && v.Op != ir.Ne || !isConstant(v.Args[1]) {
				continue
			}
			if next := counted[v.Args[0]]; next != nil && next.PC <= v.PC {
				v.Args = []*ir.Value{next, f.Const(next.Type, v.Args[1].Imm+next.Args[1].Imm)}
			}
		}
	}
}

// addCounted makes (a + n) - 1 into a + (n - 1), if the variable n has already been counted down.
func addCounted(sum *ir.Value, counted map[*ir.Value]*ir.Value) {
	inner := sum.Args[0]
	if inner.Op != ir.Add {
		return
	}
	for i, term := range inner.Args {
		if next := counted[term]; next != nil && next.Args[1] == sum.Args[1] && isVariable(next) && !isConstant(inner.Args[1-i]) {
			sum.Args = []*ir.Value{inner.Args[1-i], next}
			return
		}
	}
}

// testVariables makes a test of a number that has just been stored look at its variable, which leaves the
// number one use: m.left--, and then m.left == 0.
//
// For this to be right, nothing may write the variable between the store and the test.
func testVariables(f *ir.Func) {
	uses := f.Uses()
	for _, block := range f.Blocks {
		var store *ir.Value
		rewrite(block, func(b *ir.Builder, v *ir.Value) {
			switch {
			case v.Op == ir.Store && v.Object != nil && v.Object.Kind == ir.Variable:
				store = v
			case v.Type == ir.Void:
				store = nil
			case store != nil && v.Op.Compares():
				stored := store.Args[1]
				if side := slices.Index(v.Args, stored); side >= 0 && stored.Op.Binary() && uses[stored.ID] == 2 {
					v.Args[side] = b.Load(stored.Type, store.Class, store.Args[0])
					v.Args[side].Object, v.Args[side].Zone = store.Object, store.Zone
				}
			}
		})
	}
}
