package opt

import "github.com/vm2go/vm2go/ir"

// testCounters makes a test that follows a count look at the new value, as the source does. Folding has
// turned n-1 == 0 into n == 1, which is quicker, and keeps both values alive.
//
// It is right because adding a constant to both sides keeps them equal or unequal, wrapped or not.
func testCounters(f *ir.Func) {
	for _, b := range f.Blocks {
		counted := map[*ir.Value]*ir.Value{}
		for _, v := range b.Values {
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
