package opt

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// threadJumps removes branches on a phi of constants, such as the tests of a
// return code. The blocks from the phi to those branches are copied for each
// constant, which in effect inlines a subroutine that is entered by a jump.
//
// For this to be right, the copied blocks must have no way in but through the
// phi's block, and later uses must take their values from the copy that ran.
func threadJumps(f *ir.Func) (changed bool) {
	const mostCopies = 48
	room := largestCaller
	for range mostCopies {
		phi, region := findThread(f, room)
		if phi == nil {
			break
		}
		room -= size(region)
		specialise(phi, region)
		f.Tidy()
		simplify(f)
		changed = true
	}
	return changed
}

// findThread returns a phi that decides branches, and the blocks that lead from it to them.
func findThread(f *ir.Func, room int) (*ir.Value, []*ir.Block) {
	const largestRegion, largestForSome = 160, 12
	var phis []*ir.Value
	branches := map[*ir.Value][]*ir.Block{}
	for _, b := range f.Blocks {
		if len(b.Succs) < 2 {
			continue
		}
		if phi := decidingPhi(b.Last().Args[0], 4); phi != nil && slices.ContainsFunc(phi.Args, isConstant) {
			if branches[phi] == nil {
				phis = append(phis, phi)
			}
			branches[phi] = append(branches[phi], b)
		}
	}
	// The smallest goes first, as callees do in inlining.
	var best *ir.Value
	var smallest []*ir.Block
	for _, phi := range phis {
		limit := min(largestRegion, room/len(phi.Args))
		if slices.ContainsFunc(phi.Args, func(arg *ir.Value) bool { return !isConstant(arg) }) {
			if limit = min(limit, largestForSome); isHeader(phi.Block) {
				continue // That would peel a counted loop, or give it a second way in.
			}
		}
		if region := regionFrom(phi.Block, branches[phi], limit); region != nil && (best == nil || size(region) < size(smallest)) {
			best, smallest = phi, region
		}
	}
	return best, smallest
}

func isConstant(v *ir.Value) bool { return v.Op == ir.Const }

// decidingPhi returns the phi that a value is computed from, if nothing else goes into it.
func decidingPhi(v *ir.Value, depth int) (phi *ir.Value) {
	if v.Op == ir.Phi {
		return v
	}
	if depth == 0 || !v.Speculable() {
		return nil
	}
	for _, arg := range v.Args {
		if isConstant(arg) {
			continue
		}
		source := decidingPhi(arg, depth-1)
		if source == nil || phi != nil && source != phi {
			return nil
		}
		phi = source
	}
	return phi
}

// regionFrom returns the blocks on the ways from top to others that it dominates, or nil if they are larger than limit.
func regionFrom(top *ir.Block, ends []*ir.Block, limit int) []*ir.Block {
	region := []*ir.Block{top}
	limit -= len(top.Values)
	for work := slices.Clone(ends); len(work) > 0 && limit >= 0; work = work[1:] {
		if b := work[0]; !slices.Contains(region, b) {
			region = append(region, b)
			work = append(work, b.Preds...)
			limit -= len(b.Values)
		}
	}
	if limit < 0 {
		return nil
	}
	return region
}

// specialise gives the edges that bring one of a phi's constants their own copy of the region.
func specialise(phi *ir.Value, region []*ir.Block) {
	top := phi.Block
	for _, pred := range slices.Clone(top.Preds) {
		if slices.Contains(region, pred) {
			pred.SplitEdge(top) // An edge of the copy would otherwise lead to the copy.
		}
	}
	c := newClone(top.Func)
	c.copy(region)
	constant := phi.Args[slices.IndexFunc(phi.Args, isConstant)]
	for _, pred := range slices.Clone(top.Preds) {
		if phi.Args[top.PredIndex(pred)] == constant {
			c.enter(top, pred)
			top.DropPred(pred)
			pred.Succs[slices.Index(pred.Succs, top)] = c.blocks[top]
		}
	}
	c.repair()
}
