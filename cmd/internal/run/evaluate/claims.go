package evaluate

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/runtime/engine"
)

// falseClaim returns what the IR says of an access that is not true of the cells that it touches, or "".
func (a *activation) falseClaim(v *ir.Value, touched ir.Span) string {
	machine := a.lifted.Machine
	onStack := machine.Stack != nil && machine.Stack.Regions[0].Covers(touched)
	meetsStack := machine.Stack != nil && machine.Stack.Regions[0].Overlaps(touched)
	switch {
	case v.Zone != nil && !a.inZone(v.Zone, touched.Start, touched.End-touched.Start):
		return "in a region of the zone " + v.Zone.Name
	case v.Zone == nil && v.Op == ir.Load && !machine.Lasting.Covers(touched):
		return "in lasting memory, and has no guard"
	case (v.Op == ir.Load || v.Op == ir.Store) && !v.Reach.Covers(touched):
		return "within its stated reach"
	case (v.Class == ir.OnStack || v.Class == ir.Frame) && !onStack, v.Class == ir.OffStack && meetsStack,
		v.Class == ir.Frame && !a.inFrame(a.layout.Extent).Covers(touched), !a.keepsFence(v.Class, touched):
		return "of the class " + v.Class.String()
	}
	return ""
}

func (a *activation) inZone(zone *ir.Zone, addr, cells uint64) bool {
	return slices.ContainsFunc(zone.Regions, func(region ir.Region) bool {
		size := region.End - region.Start
		if region.Size != nil {
			size = a.get(region.Size)
		}
		return engine.Within(addr-region.Start, cells, size)
	})
}

func (a *activation) valid(v *ir.Value) bool {
	addr, cells := a.of(v.Args[0]), a.of(v.Args[1])
	return a.inZone(v.Zone, addr, cells) && a.keepsFence(v.Class, ir.Span{Start: addr, End: addr + cells})
}

// inFrame returns the addresses of some offsets in this activation's frame.
func (a *activation) inFrame(offsets ir.Extent) ir.Span {
	base := a.frameBase - uint64(a.layout.First)
	return ir.Span{Start: base + uint64(offsets.Low), End: base + uint64(offsets.High)}
}

// keepsFence reports whether some cells keep as clear of the frame as their class says.
func (a *activation) keepsFence(class ir.Class, touched ir.Span) bool {
	switch class {
	case ir.BelowFrame:
		return !touched.Overlaps(ir.Span{Start: a.inFrame(a.layout.Extent).Start, End: a.lifted.Machine.Stack.Regions[0].End})
	case ir.BesideFrame:
		return !slices.ContainsFunc(a.layout.Private, func(run ir.Extent) bool { return touched.Overlaps(a.inFrame(run)) })
	}
	return true
}
