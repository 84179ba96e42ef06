package opt

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// dropOverwritten removes a store to a slot or a global that another overwrites on
// every path, such as the return address of one inlined call before the next.
// The guards in between carry it in their states.
//
// For this to be right, the location must be a [home], and nothing on the way may
// read or write any of it. Each of those guards must have the store as its only way
// in, and no store of its own that may alias. Only a slot may wait across a loop, which may never end.
func dropOverwritten(f *ir.Func) (changed bool) {
	for _, store := range slices.Collect(f.Values) {
		if store.Op != ir.Store {
			continue
		}
		h, isHome := homeOf(store)
		w := &overwrite{home: h, effort: 300}
		if !isHome || !w.follows(store.Block, slices.Index(store.Block.Values, store)+1, true) {
			continue
		}
		for _, guard := range w.guards {
			state := &guard.Args[guard.StateIndex()]
			before(guard, func(b *ir.Builder) { *state = h.deferStore(b, *state, store.Args[1]) })
		}
		store.Remove()
		changed = true
	}
	return changed
}

// An overwrite is the search for the next stores to a location.
type overwrite struct {
	home
	guards []*ir.Value
	seen   []*ir.Block
	effort int
}

// follows reports whether every path from a place overwrites the location unseen.
// Alone is set while all paths to that place come from the store.
func (w *overwrite) follows(b *ir.Block, from int, alone bool) bool {
	const mostGuards = 4
	for _, v := range b.Values[from:] {
		w.effort--
		switch {
		case v.Op == ir.Store && footprintOf(v).location == w.location:
			return true
		case w.effort < 0 || v.Op == ir.Return || touches(v, w.footprint):
			return false
		case v.Op == ir.Guard || v.Op == ir.Exit:
			if !alone || len(w.guards) == mostGuards || w.meetsDeferred(v.Args[v.StateIndex()]) {
				return false
			}
			w.guards = append(w.guards, v)
		}
	}
	for _, succ := range b.Succs {
		if succ.ID <= b.ID && w.class != ir.Frame {
			return false
		}
		if !slices.Contains(w.seen, succ) {
			w.seen = append(w.seen, succ)
			if !w.follows(succ, 0, alone && len(succ.Preds) == 1) {
				return false
			}
		}
	}
	return true
}

func (w *overwrite) meetsDeferred(state *ir.Value) bool {
	for ; state.Op == ir.Defer; state = state.Args[0] {
		if footprintOf(state).mayAlias(w.footprint) {
			return true
		}
	}
	return false
}
