package opt

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// mergeGuards gives one guard to a place that a block loads and then stores to: the load's guard asks what the store's would.
//
// A guard may always ask for more than it must. For this to be right, the two must have the same address,
// size and class, and the store's zone must lie within the load's. What is valid stays so, since regions only grow.
func mergeGuards(f *ir.Func) (changed bool) {
	for _, block := range f.Blocks {
		byAddress := map[*ir.Value]*ir.Value{}
		for _, guard := range block.Values {
			if guard.Op == ir.Host || guard.Op == ir.Call || guard.Op == ir.Resume {
				clear(byAddress) // Memory may grow, and a check ahead of that would fail for nothing.
			}
			if guard.Op != ir.Guard || guard.Args[0].Op != ir.Valid {
				continue
			}
			valid := guard.Args[0]
			first := byAddress[valid.Args[0]]
			if first == nil || !implies(valid, first.Args[0]) {
				byAddress[valid.Args[0]] = guard
				continue
			}
			stricter := *valid
			stricter.Args = slices.Clone(valid.Args)
			before(first, func(b *ir.Builder) { first.Args[0] = b.Emit(stricter) })
			guard.Remove()
			changed = true
		}
	}
	return changed
}

// implies reports whether one valid only holds where another does.
func implies(strict, loose *ir.Value) bool {
	outside := func(inner ir.Region) bool {
		return !inner.Empty() && !slices.ContainsFunc(loose.Zone.Regions, func(outer ir.Region) bool {
			return outer.Covers(inner.Span) && (inner.Size == nil || inner == outer)
		})
	}
	return strict.Class == loose.Class && slices.Equal(strict.Args, loose.Args) && !slices.ContainsFunc(strict.Zone.Regions, outside)
}
