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
	case (v.Class == ir.OnStack || v.Class == ir.Frame) && !onStack, v.Class == ir.OffStack && meetsStack:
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
	if !a.inZone(v.Zone, addr, cells) {
		return false
	}
	if len(v.Args) > 2 {
		return !(ir.Span{Start: addr, End: addr + cells}).Overlaps(ir.Span{Start: a.of(v.Args[2]), End: a.lifted.Machine.Stack.Regions[0].End})
	}
	return true
}
