package opt

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// A location is memory that a value of one type is loaded from or stored to.
type location struct {
	base   *ir.Value // nil for a constant address
	offset uint64
	t      ir.Type
}

// A footprint is a location and what else is known of where it is.
type footprint struct {
	location
	cells uint64
	mask  uint64 // of an address
	reach ir.Span
	class ir.Class
}

func isAccess(v *ir.Value) bool { return v.Op == ir.Load || v.Op == ir.Store }

func writesMemory(v *ir.Value) bool {
	switch v.Op {
	case ir.Store, ir.Repeat, ir.Move, ir.Call, ir.Resume:
		return true
	}
	return v.Op == ir.Host && !v.Host.Writes.Empty()
}

// footprintOf describes a load or a store.
func footprintOf(access *ir.Value) footprint {
	machine := access.Block.Func.Machine
	p := footprint{mask: access.Args[0].Type.Mask(), reach: access.Reach, class: access.Class}
	p.base, p.offset = plus(access.Args[0].Resolved())
	if p.t = access.Type; access.Op == ir.Store {
		p.t = access.Args[1].Type
	}
	p.cells = machine.Cells(p.t)
	if p.base == nil || p.onStack() && p.reach == ir.AllMemory {
		p = p.anywhere(machine)
	}
	return p
}

// anywhere drops what only holds on the path to one access.
func (p footprint) anywhere(machine *ir.Machine) footprint {
	switch {
	case p.base == nil:
		if p.reach = (ir.Span{Start: p.offset, End: p.offset + p.cells}); p.reach.Empty() {
			p.reach = ir.AllMemory
		}
	case p.onStack():
		p.reach = machine.Stack.Regions[0].Span
	default:
		p.reach = ir.AllMemory
	}
	return p
}

func (p footprint) onStack() bool { return p.class == ir.OnStack || p.class == ir.Frame }

// alwaysLoadable reports whether the location can be loaded anywhere after the function's first guard.
func (p footprint) alwaysLoadable(machine *ir.Machine) bool {
	if p.base == nil {
		return machine.Lasting.Covers(p.reach)
	}
	return p.class == ir.Frame
}

// apart reports whether accesses of two classes never meet.
func apart(a, b ir.Class) bool {
	one := func(a, b ir.Class) bool {
		return a == ir.BelowFrame && b == ir.Frame || a == ir.OffStack && (b == ir.OnStack || b == ir.Frame)
	}
	return one(a, b) || one(b, a)
}

func (p footprint) mayAlias(q footprint) bool {
	if p.base == q.base {
		return (q.offset-p.offset)&p.mask < p.cells || (p.offset-q.offset)&p.mask < q.cells
	}
	return p.reach.Overlaps(q.reach) && !apart(p.class, q.class)
}

// A summary says what memory a callable and its callees may write.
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
	s := all[f]
	for v := range f.Values {
		switch {
		case !writesMemory(v):
		case v.Op == ir.Host:
			s.other = s.other.Hull(v.Host.Writes)
		case v.Op == ir.Store:
			s.addStore(footprintOf(v), f.Machine)
		case v.Op == ir.Call:
			callee := all[v.Callee]
			s.data, s.other = s.data.Hull(callee.data), s.other.Hull(callee.other)
			if base, offset := plus(stackArgument(v)); base == stackParam(f) && base.Type.Signed(offset) <= 0 {
				s.top = max(s.top, base.Type.Signed(offset)+callee.top)
			} else {
				s.other = s.other.Hull(f.Machine.Stack.Regions[0].Span)
			}
		default:
			s.other = ir.AllMemory
		}
	}
}

func (s *summary) addStore(p footprint, machine *ir.Machine) {
	switch {
	case p.class == ir.Frame:
		s.top = max(s.top, p.base.Type.Signed(p.offset)+int64(p.cells))
	case apart(p.class, ir.Frame) || !p.reach.Overlaps(machine.Stack.Regions[0].Span):
		s.data = s.data.Hull(p.reach)
	default:
		s.other = s.other.Hull(p.reach)
	}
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
		return v.Host.Writes.Overlaps(p.reach)
	case ir.Call:
		s := all[v.Callee]
		if s == nil || s.other.Overlaps(p.reach) {
			return true
		}
		if sp := stackArgument(v); p.class == ir.Frame {
			base, offset := plus(sp)
			return base != p.base || sp.Type.Signed(p.offset-offset) < s.top
		}
		return s.data.Overlaps(p.reach) || p.class != ir.OffStack && v.Callee.Machine.Stack.Regions[0].Overlaps(p.reach)
	}
	return writesMemory(v)
}

// touches reports whether v may read or write the memory of p.
func touches(v *ir.Value, p footprint) bool {
	switch {
	case isAccess(v):
		return footprintOf(v).mayAlias(p)
	case v.Op == ir.Host:
		return v.Host.Reads.Overlaps(p.reach) || v.Host.Writes.Overlaps(p.reach)
	}
	return writesMemory(v)
}
