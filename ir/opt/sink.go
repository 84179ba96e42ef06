package opt

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// sinkStores takes the stores to stack slots and globals out of loops. Each is
// made once, when the loop ends, and a guard inside the loop carries it in its state.
func sinkStores(f *ir.Func) bool {
	// More would only make Go spill them.
	const mostSunk = 6
	return eachLoop(f, func(loops *nest, l *loop) bool {
		// A loop that never ends must still draw what it stores.
		if l.header.Unlikely || l.exits() == nil || l.has(ir.Call, ir.Resume, ir.Repeat, ir.Move) {
			return false
		}
		var sunk []*ir.Value
		for v := range l.values {
			if v.Op != ir.Store || loops.around[v.Block.ID] != l || len(sunk) == mostSunk {
				continue
			}
			seen := func(other *ir.Value) bool { return footprintOf(other).location == footprintOf(v).location }
			if !slices.ContainsFunc(sunk, seen) && isolated(l, footprintOf(v).anywhere(f.Machine)) {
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
			sink(l, footprintOf(store), store.Args[0].Type, exits)
		}
		return true
	})
}

// isolated reports whether the loop only touches p through accesses to exactly that location.
func isolated(l *loop, p footprint) bool {
	if !p.alwaysLoadable(l.header.Func.Machine) {
		return false
	}
	for v := range l.values {
		if isAccess(v) && footprintOf(v).location != p.location && footprintOf(v).mayAlias(p) ||
			v.Op == ir.Host && (v.Host.Reads.Overlaps(p.reach) || v.Host.Writes.Overlaps(p.reach)) {
			return false
		}
	}
	return true
}

func sink(l *loop, p footprint, addressType ir.Type, exits []*ir.Block) {
	x := newVariable(p.t, nil)
	x.last[l.preheader()] = loadAtEnd(l.preheader(), p, addressType)
	matches := func(v *ir.Value) bool { return isAccess(v) && footprintOf(v).location == p.location }
	for v := range l.values {
		if v.Op == ir.Store && matches(v) {
			x.last[v.Block] = v.Args[1]
		}
	}
	for _, block := range l.blocks {
		values, current := block.Values, x.atStart(block)
		block.Values = nil
		for _, v := range values {
			switch b := (&ir.Builder{Block: block, PC: v.PC}); {
			case v.Op == ir.Guard:
				args := []*ir.Value{v.Args[1], offsetFrom(b, p.base, addressType, p.offset), current}
				v.Args[1] = b.Emit(ir.Value{Op: ir.Defer, Type: ir.Snapshot, Args: args})
			case matches(v) && v.Op == ir.Load:
				v.ReplaceWith(current)
			case matches(v):
				current = v.Args[1]
				continue
			}
			block.Values = append(block.Values, v)
		}
	}
	for _, exit := range exits {
		atEnd(exit, func(b *ir.Builder) {
			b.Store(p.class, offsetFrom(b, p.base, addressType, p.offset), x.atStart(exit))
		})
	}
}
