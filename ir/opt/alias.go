package opt

import (
	"github.com/vm2go/vm2go/ir"
)

// Alias analysis says which accesses cannot meet. It goes by their addresses
// where those have one base, and else by their reach and class.
//
// Reach and class are only true where the access itself runs, past its guard. A
// pass that accesses a location anywhere else must do so through a [home].

// A location is memory that a value of one type is loaded from or stored to.
type location struct {
	base   *ir.Value // nil for a constant address
	offset uint64
	t      ir.Type
	// object is what a lean access is checked to lie in. One that goes by another object does not stand in for it.
	object *ir.Object
}

// A footprint is a location and what else is known of where it is.
type footprint struct {
	location
	cells uint64
	mask  uint64 // of an address
	reach ir.Span
	class ir.Class
	// private is set for a private slot of the frame.
	private bool
}

func isAccess(v *ir.Value) bool { return v.Op == ir.Load || v.Op == ir.Store }

func writesMemory(v *ir.Value) bool {
	switch v.Op {
	case ir.Store, ir.Repeat, ir.Move, ir.Call, ir.Resume:
		return true
	}
	return v.Op == ir.Host && !v.Host.Writes.Empty()
}

// footprintOf describes a load, a store or a defer, where it runs.
func footprintOf(access *ir.Value) footprint {
	f, addr := access.Block.Func, access.Address().Resolved()
	p := footprint{mask: addr.Type.Mask(), reach: access.Reach, class: access.Class}
	p.base, p.offset = plus(addr)
	p.offset = (p.offset + access.Imm) & p.mask
	p.t, p.object = access.Accessed(), access.Object
	p.cells = f.Machine.Cells(p.t)
	p.private = p.class == ir.Frame && f.Layout.IsPrivate(access.Offsets())
	switch {
	case p.base == nil:
		p.reach = reachOf(exactly(addr.Type, p.offset), p.cells)
	case p.onStack() && p.reach == ir.AllMemory:
		p.reach = f.Machine.Stack.Regions[0].Span
	}
	return p
}

func (p footprint) onStack() bool { return p.class == ir.OnStack || p.class == ir.Frame }

// A home is a location that can be accessed anywhere after the function's first
// guard: a slot of the frame, or a global. Its footprint holds everywhere.
type home struct {
	footprint
	// model has the address, class and zone for a new access.
	model ir.Value
}

// homeOf returns the home that an access is to, if it is to one.
func homeOf(access *ir.Value) (h home, isHome bool) {
	f := access.Block.Func
	h.footprint = footprintOf(access)
	h.model = ir.Value{Args: []*ir.Value{access.Args[0].Resolved()}, Imm: access.Imm, Zone: access.Zone, Reach: ir.AllMemory}
	if h.class != ir.Frame {
		h.class = ir.Anywhere
		if f.Machine.Data != nil {
			h.model.Object = h.object
			isOrdinary := h.object == nil && staysOrdinary(access, h.reach)
			return h, h.base == nil && (h.isApart() && h.object.Covers(h.reach) || isOrdinary)
		}
		return h, h.base == nil && f.Machine.Lasting.Covers(h.reach)
	}
	if h.model.Class = ir.Frame; h.base != nil {
		h.reach = f.Machine.Stack.Regions[0].Span
	}
	return h, true
}

func (h home) emit(b *ir.Builder, op ir.Op, t ir.Type, args ...*ir.Value) *ir.Value {
	v := h.model
	v.Op, v.Type, v.Args = op, t, args
	return b.Emit(v)
}

func (h home) load(b *ir.Builder) *ir.Value {
	load := h.emit(b, ir.Load, h.t, h.model.Args[0])
	if load.Class != ir.Frame {
		load.Zone = nil // No guard has run yet, and lasting memory needs none.
	}
	return load
}

func (h home) store(b *ir.Builder, x *ir.Value) { h.emit(b, ir.Store, ir.Void, h.model.Args[0], x) }

// deferStore returns a state that also stores x.
func (h home) deferStore(b *ir.Builder, state, x *ir.Value) *ir.Value {
	return h.emit(b, ir.Defer, ir.Snapshot, state, h.model.Args[0], x)
}

// isApart reports whether p is in a variable or an array, which nothing else can reach.
func (p footprint) isApart() bool { return p.object != nil && p.object.Kind != ir.Area }

// avoids reports whether p's class keeps it away from q.
func (p footprint) avoids(q footprint) bool {
	switch p.class {
	case ir.BelowFrame:
		return q.class == ir.Frame
	case ir.BesideFrame:
		return q.private
	}
	return p.class == ir.OffStack && q.onStack()
}

func (p footprint) mayAlias(q footprint) bool {
	if p.object != q.object && (p.isApart() || q.isApart() || p.object != nil && q.object != nil) {
		return false
	}
	if p.base == q.base {
		return (q.offset-p.offset)&p.mask < p.cells || (p.offset-q.offset)&p.mask < q.cells
	}
	return p.reach.Overlaps(q.reach) && !p.avoids(q) && !q.avoids(p)
}

// touches reports whether v may read or write the memory of p.
func touches(v *ir.Value, p footprint) bool {
	switch {
	case isAccess(v):
		return footprintOf(v).mayAlias(p)
	case v.Op == ir.Host:
		return !p.isApart() && (v.Host.Reads.Overlaps(p.reach) || v.Host.Writes.Overlaps(p.reach))
	}
	return writesMemory(v)
}
