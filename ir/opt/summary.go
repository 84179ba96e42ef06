package opt

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// A summary says what memory a callable and its callees may write.
//
// It rests on two things. A frame's guard has put it on the stack, so the distance
// between two frames does not wrap. And a frame reaches down at least to its
// function's first stack pointer, so a store below it misses every caller's live slots.
type summary struct {
	// top is how far above its first stack pointer its frames reach.
	top int64
	// data covers the stores that miss its callers' frames, and other the rest.
	data, other ir.Span
}

// summaries holds the callables' summaries. A call of any other may write anything.
type summaries map[*ir.Func]*summary

func summarise(p *ir.Program) summaries {
	all := summaries{}
	order := calleesFirst(p)
	for _, f := range order {
		all[f] = new(summary)
	}
	for changed := true; changed; {
		changed = false
		for _, f := range order {
			if f.Kind == ir.Callable {
				before := *all[f]
				all.update(f)
				changed = changed || before != *all[f]
			}
		}
	}
	return all
}

func (all summaries) update(f *ir.Func) {
	if f.Machine.Data != nil {
		all.updateLean(f)
		return
	}
	s, stack := all[f], f.Machine.Stack.Regions[0].Span
	for v := range f.Values {
		switch {
		case !writesMemory(v):
		case v.Op == ir.Host:
			s.other = s.other.Hull(v.Host.Writes)
		case v.Op == ir.Store && v.Class == ir.Frame:
			s.top = max(s.top, v.Offsets().High-f.Layout.First)
		case v.Op == ir.Store:
			s.addStore(footprintOf(v), stack)
		case v.Op == ir.Call:
			callee := all[v.Callee]
			s.data, s.other = s.data.Hull(callee.data), s.other.Hull(callee.other)
			if offset, fixed := distanceOf(v); fixed && offset <= 0 {
				s.top = max(s.top, offset+callee.top)
			} else {
				s.other = s.other.Hull(stack)
			}
		default:
			s.other = ir.AllMemory
		}
	}
}

// updateLean has no frames to reckon with. Data covers the objects that may be written, and other the bytes of memory.
func (all summaries) updateLean(f *ir.Func) {
	s := all[f]
	for v := range f.Values {
		switch {
		case v.Op == ir.Call:
			s.data, s.other = s.data.Hull(all[v.Callee].data), s.other.Hull(all[v.Callee].other)
		case v.Op == ir.Store && footprintOf(v).isApart():
			s.data = s.data.Hull(v.Object.Span)
		case writesMemory(v):
			s.other = ir.AllMemory
		}
	}
}

func (s *summary) addStore(p footprint, stack ir.Span) {
	if p.class == ir.BelowFrame || p.class == ir.OffStack || !p.reach.Overlaps(stack) {
		s.data = s.data.Hull(p.reach)
	} else {
		s.other = s.other.Hull(p.reach)
	}
}

// distanceOf returns how far a call's stack pointer is from its caller's first one.
func distanceOf(call *ir.Value) (offset int64, fixed bool) {
	f := call.Block.Func
	if f.Layout == nil {
		return offsetOf(f, stackParam(f), stackArgument(call))
	}
	offset, fixed = offsetOf(f, f.Layout.Base, stackArgument(call))
	return offset - f.Layout.First, fixed
}

func stackArgument(call *ir.Value) *ir.Value {
	return call.Args[1+slices.Index(call.Callee.Params, stackParam(call.Callee))]
}

// clobbers reports whether v may change the memory of p.
func (all summaries) clobbers(v *ir.Value, p footprint) bool {
	switch v.Op {
	case ir.Store:
		return footprintOf(v).mayAlias(p)
	case ir.Host:
		return !p.isApart() && v.Host.Writes.Overlaps(p.reach)
	case ir.Call:
		s := all[v.Callee]
		if s != nil && p.isApart() {
			return s.data.Overlaps(p.object.Span)
		}
		if s != nil && v.Callee.Machine.Data != nil {
			return !s.other.Empty()
		}
		if s == nil || s.other.Overlaps(p.reach) {
			return true
		}
		if f := v.Block.Func; p.class == ir.Frame {
			sp := stackArgument(v)
			offset, fixed := offsetOf(f, f.Layout.Base, sp)
			return !fixed || sp.Type.Signed(p.offset)-offset < s.top
		}
		return s.data.Overlaps(p.reach) || p.class != ir.OffStack && v.Callee.Machine.Stack.Regions[0].Overlaps(p.reach)
	}
	return writesMemory(v)
}
