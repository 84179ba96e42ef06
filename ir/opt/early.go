package opt

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// earlyLoads finds the loads that a loop makes before it has tested their index, as in
//
//	while (a[j] > key && j >= 0)
//
// The last round then reads what lies beside the array, and harmlessly so. It is only a guess at which arrays should stay in memory.
func earlyLoads(f *ir.Func) map[*ir.Value]bool {
	loops, early := findLoops(f), map[*ir.Value]bool{}
	for v := range f.Values {
		if v.Op != ir.Load || loops.around[v.Block.ID] == nil {
			continue
		}
		l := loops.around[v.Block.ID]
		address := affineOf(v.Args[0])
		movesAddress := func(x *ir.Value) bool {
			return x.Op == ir.Phi && x.Block == l.header && slices.ContainsFunc(address.terms, func(t term) bool { return t.v == x })
		}
		for _, test := range nextExitTests(l, v.Block) {
			early[v] = early[v] || test.Op.Compares() && !test.Op.Commutes() && slices.ContainsFunc(test.Args, movesAddress)
		}
	}
	return early
}

// nextExitTests returns the condition on which a block leaves its loop, and that of a block behind it that does nothing else.
func nextExitTests(l *loop, b *ir.Block) (tests []*ir.Value) {
	for len(tests) < 2 && b.Last().Op == ir.If && l.contains(b.Succs[0]) != l.contains(b.Succs[1]) {
		tests = append(tests, b.Last().Args[0])
		b = b.Succs[slices.IndexFunc(b.Succs, l.contains)]
		if len(b.Preds) > 1 || slices.ContainsFunc(b.Values, writesMemory) {
			break
		}
	}
	return tests
}
