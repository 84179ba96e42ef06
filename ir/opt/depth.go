package opt

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// needStack takes a stack pointer and a size, and ends the run unless that much fits below it.
// Where an overflow faults, its Cases pair each push's address with its distance below that pointer.
var needStack = &ir.HostFunc{Name: "Need", Writes: ir.AllMemory}

// checkDepths makes sure that no frame of a lean program covers memory that it can still reach.
// What the program needs outside recursion is marked as dropped before it starts. The rest is checked as it goes.
//
// For this to be right, each frame must be covered before any of its slots is written. Where an overflow
// is a fault, nothing that can be seen may lie between a check and the pushes that it stands for.
func (frames leanFrames) checkDepths(p *ir.Program) {
	data, stack := p.Machine.Data, stackSpan(p.Machine)
	order := calleesFirst(p)
	needs, recursive := frames.needs(order)
	// An unbounded function may be called where no room has been made for it.
	unbounded := map[*ir.Func]bool{}
	data.Deepest = stack.End
	for _, f := range order {
		if f.Kind != ir.Start && !f.Exported {
			continue
		}
		need := needs[f] + frames[f].wordSize()*int64(bit(f.Exported))
		if unbounded[f] = need > int64(stack.End-stack.Start); !unbounded[f] {
			data.Deepest = min(data.Deepest, stack.End-uint64(need))
		}
	}
	for changed := true; changed; {
		changed = false
		for _, f := range slices.Backward(order) {
			unbounded[f] = unbounded[f] || recursive[f]
			for _, call := range callsIn(f) {
				_, fixed := frames[f].height(stackArgument(call))
				if !unbounded[call.Callee] && (!fixed || unbounded[f] && data.OverflowFaults) {
					unbounded[call.Callee], changed = true, true
				}
			}
		}
	}
	for _, f := range order {
		if unbounded[f] && data.OverflowFaults {
			frames[f].checkEachPush()
		} else if unbounded[f] && needs[f] > 0 {
			frames[f].checkOnEntry(min(needs[f], int64(stack.End)))
		}
	}
}

// needs returns how far below its base each function and its callees reach, without going into recursion.
// It also returns functions that break every cycle of calls, each of which must check for itself.
func (frames leanFrames) needs(calleesFirst []*ir.Func) (needs map[*ir.Func]int64, recursive map[*ir.Func]bool) {
	needs, recursive = map[*ir.Func]int64{}, map[*ir.Func]bool{}
	for _, f := range calleesFirst {
		need := -frames[f].low
		for _, call := range callsIn(f) {
			below, done := needs[call.Callee]
			recursive[call.Callee] = recursive[call.Callee] || !done
			if sp, fixed := frames[f].height(stackArgument(call)); fixed && !recursive[call.Callee] {
				need = max(need, below-sp)
			}
		}
		needs[f] = need
	}
	return needs, recursive
}

func (fr *leanFrame) need(b *ir.Builder, size int64) *ir.Value {
	args := []*ir.Value{fr.base, b.Const(fr.base.Type, uint64(size))}
	return b.Emit(ir.Value{Op: ir.Host, Host: needStack, Checked: true, Args: args})
}

// checkOnEntry checks once, as late as it can: a base case that touches no slot needs no room.
func (fr *leanFrame) checkOnEntry(size int64) {
	dominators := fr.f.Dominators()
	var first *ir.Block
	for v := range fr.f.Values {
		if v.Op == ir.Call || fr.pushes(v) {
			first = dominators.Common(first, v.Block)
		}
	}
	if first == nil {
		return
	}
	for loops := findLoops(fr.f); loops.depth(first) > 0; {
		first = dominators.Parent(first)
	}
	done := false
	rewrite(first, func(b *ir.Builder, v *ir.Value) {
		if !done && (v.Type == ir.Void || v.Checked) {
			fr.need(b, size)
			done = true
		}
	})
}

// pushes reports whether v stores below the base, at a fixed offset.
func (fr *leanFrame) pushes(v *ir.Value) bool {
	return v.Op == ir.Store && fr.placeOf(v) != nil && fr.placeOf(v).Low < 0
}

// checkEachPush gives one check to each run of pushes that goes lower than those before it.
func (fr *leanFrame) checkEachPush() {
	dominators := fr.f.Dominators()
	checked := make([]int64, len(fr.f.Blocks))
	for _, block := range fr.f.Blocks {
		depth := checked[dominators.Parent(block).ID]
		var open *ir.Value
		rewrite(block, func(b *ir.Builder, v *ir.Value) {
			if fr.pushes(v) && -fr.placeOf(v).Low > depth {
				depth = -fr.placeOf(v).Low
				if open == nil {
					open = fr.need(b, depth)
				}
				open.Args[1] = b.Const(fr.base.Type, uint64(depth))
				open.Cases = append(open.Cases, v.PC, uint64(depth))
			}
			quiet := isMarker(v) && !fr.varies || isAccess(v) && fr.placeOf(v) != nil && fr.placeOf(v).value != nil
			if (v.Type == ir.Void || v.Checked) && !quiet {
				open = nil
			}
		})
		checked[block.ID] = depth
	}
}
