package opt

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// sinkStores takes the stores to stack slots and globals out of loops. Each is
// made once, when the loop ends, and a guard inside the loop carries it in its state.
//
// For this to be right, the location must be a [home], since it is loaded and stored
// on paths where the guest does neither. Nothing else in the loop may read or write
// any of it, by what is true of it everywhere and not only at the store.
func sinkStores(f *ir.Func) bool {
	// More would only make Go spill them.
	const mostSunk = 8
	return eachLoop(f, func(_ *nest, l *loop) bool {
		// A loop that never ends must still draw what it stores.
		if l.header.Unlikely || !l.innermost || l.exits() == nil {
			return false
		}
		var sunk []*ir.Value
		for v := range l.values {
			if v.Op != ir.Store || len(sunk) == mostSunk {
				continue
			}
			seen := func(other *ir.Value) bool { return footprintOf(other).location == footprintOf(v).location }
			if h, isHome := homeOf(v); isHome && !slices.ContainsFunc(sunk, seen) && isolated(l, h.footprint) {
				sunk = append(sunk, v)
			}
		}
		if sunk == nil {
			return false
		}
		var exits []*ir.Block
		for _, exit := range l.exits() {
			exits = append(exits, exit.from.SplitEdge(exit.to))
		}
		for _, store := range sunk {
			h, _ := homeOf(store)
			sink(l, h, exits)
		}
		return true
	})
}

// isolated reports whether the loop only touches p through accesses to exactly that location.
func isolated(l *loop, p footprint) bool {
	for v := range l.values {
		if touches(v, p) && (!isAccess(v) || footprintOf(v).location != p.location) {
			return false
		}
	}
	return true
}

func sink(l *loop, h home, exits []*ir.Block) {
	x := newVariable(h.t, nil)
	atEnd(l.preheader(), func(b *ir.Builder) { x.last[b.Block] = h.load(b) })
	matches := func(v *ir.Value) bool { return isAccess(v) && footprintOf(v).location == h.location }
	for v := range l.values {
		if v.Op == ir.Store && matches(v) {
			x.last[v.Block] = v.Args[1]
		}
	}
	for _, block := range l.blocks {
		current := x.atStart(block)
		rewrite(block, func(b *ir.Builder, v *ir.Value) {
			switch {
			case v.Op == ir.Guard && v.Ending == ir.Leaves:
				v.Args[1] = h.deferStore(b, v.Args[1], current)
			case matches(v) && v.Op == ir.Load:
				v.ReplaceWith(current)
			case matches(v):
				current = v.Args[1]
				v.Remove()
			}
		})
	}
	for _, exit := range exits {
		atEnd(exit, func(b *ir.Builder) { h.store(b, x.atStart(exit)) })
	}
}
