package opt

import (
	"slices"
	"strconv"

	"github.com/vm2go/vm2go/ir"
)

// lower prepares a function for the back end. A check becomes a comparison with
// the region that its address probably lies in, and a valid without a limit for the
// others. Addresses are widened to 64 bits.
func lower(f *ir.Func) {
	if !f.Cold {
		widenAddresses(f)
	}
	for _, block := range f.Blocks {
		rewrite(block, func(b *ir.Builder, v *ir.Value) {
			if v.ResolveArgs(); v.Op == ir.Valid {
				v.ReplaceWith(lowerCheck(b, v))
			}
		})
	}
	f.Tidy()
	simplify(f)
}

func lowerCheck(b *ir.Builder, check *ir.Value) *ir.Value {
	addr, cells := check.Args[0], check.Args[1]
	likely := likeliestRegion(addr, check.Zone)
	result := b.Const(ir.Bool, 0)
	rest := &ir.Zone{Name: check.Zone.Name + "But" + strconv.Itoa(likely)}
	var later []*ir.Value
	for i, region := range check.Zone.Regions {
		var limit *ir.Value
		if len(check.Args) > 2 && region.Overlaps(b.Block.Func.Machine.Stack.Regions[0].Span) {
			limit = check.Args[2]
		}
		switch {
		case region.Empty():
		case i == likely:
			result = within(b, addr, cells, region, limit)
		case limit != nil || len(check.Zone.Regions) == 2:
			later = append(later, within(b, addr, cells, region, limit))
		default:
			rest.Regions = append(rest.Regions, region)
		}
	}
	if rest.Regions != nil {
		later = append(later, b.Emit(ir.Value{Op: ir.Valid, Type: ir.Bool, Zone: rest, Args: []*ir.Value{addr, cells}}))
	}
	for _, test := range later {
		result = b.Binary(ir.Or, result, test)
	}
	return result
}

// within emits the test that cells at addr lie in a region, and below limit unless that is nil.
func within(b *ir.Builder, addr, cells *ir.Value, region ir.Region, limit *ir.Value) *ir.Value {
	regionSize := b.Const(addr.Type, region.End-region.Start)
	smallest := region.End - region.Start
	switch {
	case limit != nil:
		regionSize, smallest = b.Immediate(ir.Sub, limit, region.Start), b.Block.Func.Machine.Stack.Regions[0].Start-region.Start
	case region.Size != nil:
		regionSize = b.Get(region.Size)
	}
	inside := b.Binary(ir.LeU, b.Immediate(ir.Sub, addr, region.Start), b.Binary(ir.Sub, regionSize, cells))
	if cells.Op == ir.Const && cells.Imm <= smallest {
		return inside
	}
	return b.Binary(ir.And, b.Binary(ir.LeU, cells, regionSize), inside)
}

// likeliestRegion looks for a constant that the address is derived from.
func likeliestRegion(addr *ir.Value, zone *ir.Zone) int {
	const mostValues = 32
	best, highest := 0, uint64(0)
	for i, work := 0, []*ir.Value{addr}; i < len(work) && i < mostValues; i++ {
		switch v := work[i].Resolved(); v.Op {
		case ir.Const:
			// Small constants are offsets, even where they happen to be addresses too.
			region := slices.IndexFunc(zone.Regions, func(r ir.Region) bool { return v.Imm >= r.Start && v.Imm < r.End })
			if region >= 0 && v.Imm > max(highest, 255) {
				best, highest = region, v.Imm
			}
		case ir.Add, ir.Phi:
			work = append(work, slices.DeleteFunc(slices.Clone(v.Args), func(arg *ir.Value) bool { return slices.Contains(work, arg) })...)
		case ir.Sub:
			work = append(work, v.Args[0])
		}
	}
	return best
}
