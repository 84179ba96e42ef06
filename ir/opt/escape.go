package opt

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// slotUse is how a function uses one place in its frame.
type slotUse struct {
	// pointedAt is set if the guest reaches it other than through its stack or frame pointer.
	pointedAt   bool
	readInALoop bool
}

// layOut finds a frame's extent, and guesses which of its slots are private.
//
// A pointer to a local may lead to anything above it: an array's elements, a
// record's fields. So the slots from the lowest taken address up are shared, but for
// those that a loop reads by name, which are variables in their own right. What is
// never accessed by name, such as the inside of an array, is not private either.
//
// A routine may be entered with nothing on the stack, and then never reach its
// pops. Only what its loops access stretches its frame upwards.
func layOut(f *ir.Func, base *ir.Value) *ir.Layout {
	layout := &ir.Layout{Base: base}
	if base.Op == ir.Const {
		top := int64(f.Machine.Stack.Regions[0].End)
		layout.Extent = ir.Extent{Low: top, High: top}
	}
	loops := findLoops(f)
	uses := map[ir.Extent]slotUse{}
	taken := map[int64]bool{}
	lowestTaken := int64(math.MaxInt64)
	for v := range f.Values {
		for i, arg := range v.Args {
			if offset, fixed := offsetOf(f, base, arg); fixed && takesAddress(v, i) {
				taken[offset], lowestTaken = true, min(lowestTaken, offset)
			}
		}
		if !isAccess(v) {
			continue
		}
		if place, fixed := placeOf(f, base, v); fixed {
			inALoop := loops.depth(v.Block) > 0
			if f.Kind != ir.Routine || place.High <= 0 || inALoop {
				layout.Extent = layout.Hull(place)
			}
			use := uses[place]
			use.pointedAt = use.pointedAt || v.Class != ir.OnStack
			use.readInALoop = use.readInALoop || v.Op == ir.Load && inALoop
			uses[place] = use
		}
	}
	byOffset := func(a, b ir.Extent) int { return cmp.Or(cmp.Compare(a.Low, b.Low), cmp.Compare(a.High, b.High)) }
	for _, place := range slices.SortedFunc(maps.Keys(uses), byOffset) {
		use := uses[place]
		if layout.Covers(place) && !use.pointedAt && !taken[place.Low] && (place.High <= lowestTaken || use.readInALoop) {
			layout.Private = addRun(layout.Private, place)
		}
	}
	layout.Private = fewRuns(layout.Private)
	return layout
}

// takesAddress reports whether v lets its argument i, a stack address, go where accesses are not followed.
func takesAddress(v *ir.Value, i int) bool {
	switch v.Op {
	case ir.Load, ir.Valid, ir.State, ir.Sext, ir.Return:
		return false
	case ir.Store:
		return i == 1
	case ir.Add:
		return i == 1 || v.Args[1].Op != ir.Const
	case ir.Call:
		return i > 0 && v.Callee.Params[i-1].Reg != v.Block.Func.Machine.StackPointer
	}
	return !v.Op.Compares()
}

// addRun adds a place to sorted runs, none of which starts after it.
func addRun(runs []ir.Extent, place ir.Extent) []ir.Extent {
	if last := len(runs) - 1; last >= 0 && place.Low <= runs[last].High {
		runs[last] = runs[last].Hull(place)
		return runs
	}
	return append(runs, place)
}

// fewRuns bounds the comparisons that a guard needs to miss the runs, by giving up the smallest.
func fewRuns(runs []ir.Extent) []ir.Extent {
	const mostRuns = 4
	for len(runs) > mostRuns {
		smallest := slices.MinFunc(runs, func(a, b ir.Extent) int { return cmp.Compare(a.High-a.Low, b.High-b.Low) })
		runs = slices.DeleteFunc(runs, func(run ir.Extent) bool { return run == smallest })
	}
	return runs
}
