package opt

import (
	"slices"
	"strconv"

	"github.com/vm2go/vm2go/ir"
)

// lower prepares a function for the back end. A check becomes a comparison with
// the region that its address probably lies in, and a plain valid for the others.
// Addresses are widened to 64 bits.
//
// For this to be right, each comparison must imply the check that it stands for. A
// fenced check comes after the frame's guard, so the frame lies within the stack,
// and the stack within any region that it overlaps: no size below can be negative.
func lower(f *ir.Func) {
	if !f.Cold {
		widenAddresses(f)
	}
	for _, block := range f.Blocks {
		rewrite(block, func(b *ir.Builder, v *ir.Value) {
			if v.ResolveArgs(); v.Op == ir.Valid {
				v.ReplaceWith(check{b, v, v.Args[0], v.Args[1]}.lower())
			}
		})
	}
	f.Tidy()
	simplify(f)
}

// A check is a valid that is being lowered.
type check struct {
	*ir.Builder
	valid, addr, cells *ir.Value
}

func (c check) lower() *ir.Value {
	zone := c.valid.Zone
	likely, inFrame := likeliestRegion(c.Block.Func, c.addr, zone)
	rest := &ir.Zone{Name: zone.Name + "But" + strconv.Itoa(likely)}
	var first, later []*ir.Value
	for i, region := range zone.Regions {
		var tests []*ir.Value
		switch fenced := c.valid.Class.Fenced() && region.Overlaps(c.stack()); {
		case region.Empty():
		case fenced:
			tests = c.aroundFrame(region, inFrame)
		case i == likely || len(zone.Regions) == 2:
			tests = append(tests, c.inRegion(region))
		default:
			rest.Regions = append(rest.Regions, region)
		}
		if i == likely {
			first = tests
		} else {
			later = append(later, tests...)
		}
	}
	if rest.Regions != nil {
		later = append(later, c.Emit(ir.Value{Op: ir.Valid, Type: ir.Bool, Zone: rest, Args: []*ir.Value{c.addr, c.cells}}))
	}
	result := c.Const(ir.Bool, 0)
	for _, test := range append(first, later...) {
		result = c.Binary(ir.Or, result, test)
	}
	return result
}

func (c check) stack() ir.Span { return c.Block.Func.Machine.Stack.Regions[0].Span }

func (c check) number(n uint64) *ir.Value { return c.Const(c.addr.Type, n) }

func (c check) inRegion(region ir.Region) *ir.Value {
	size := c.number(region.End - region.Start)
	if region.Size != nil {
		size = c.Get(region.Size)
	}
	return c.within(c.number(region.Start), size, region.End-region.Start)
}

// aroundFrame returns a test for each part of a region that a fenced access may be in, the likeliest first.
func (c check) aroundFrame(region ir.Region, inFrame bool) []*ir.Value {
	layout := c.Block.Func.Layout
	at := func(offset int64) *ir.Value { return c.Immediate(ir.Add, c.valid.Args[2], uint64(offset)) }
	below := func(offset int64) *ir.Value {
		return c.within(c.number(region.Start), c.Immediate(ir.Sub, at(offset), region.Start), c.stack().Start-region.Start)
	}
	if c.valid.Class == ir.BelowFrame {
		return []*ir.Value{below(layout.Low)}
	}
	runs := layout.Private
	var gaps []*ir.Value
	for i := 1; i < len(runs); i++ {
		size := uint64(runs[i].Low - runs[i-1].High)
		gaps = append(gaps, c.within(at(runs[i-1].High), c.number(size), size))
	}
	top := at(runs[len(runs)-1].High)
	gaps = append(gaps, c.within(top, c.Binary(ir.Sub, c.number(region.End), top), 0))
	if inFrame {
		return append(gaps, below(runs[0].Low))
	}
	return slices.Insert(gaps, 0, below(runs[0].Low))
}

// within emits the test that the cells lie in the size cells from start. Size is known to be at least smallest.
func (c check) within(start, size *ir.Value, smallest uint64) *ir.Value {
	inside := c.Binary(ir.LeU, c.Binary(ir.Sub, c.addr, start), c.Binary(ir.Sub, size, c.cells))
	if c.cells.Op == ir.Const && c.cells.Imm <= smallest {
		return inside
	}
	return c.Binary(ir.And, c.Binary(ir.LeU, c.cells, size), inside)
}

// likeliestRegion looks for a constant that the address is derived from, or for the frame's base.
func likeliestRegion(f *ir.Func, addr *ir.Value, zone *ir.Zone) (best int, inFrame bool) {
	const mostValues = 32
	regionOf := func(addr uint64) int {
		return slices.IndexFunc(zone.Regions, func(r ir.Region) bool { return addr >= r.Start && addr < r.End })
	}
	var highest uint64
	for i, work := 0, []*ir.Value{addr}; i < len(work) && i < mostValues; i++ {
		switch v := work[i].Resolved(); {
		case v.Op == ir.Const && f.Layout != nil && isConstant(f.Layout.Base) && f.Layout.Low <= int64(v.Imm) && int64(v.Imm) < f.Layout.High:
			return max(regionOf(v.Imm), 0), true
		case v.Op == ir.Const:
			// Small constants are offsets, even where they happen to be addresses too.
			if region := regionOf(v.Imm); region >= 0 && v.Imm > max(highest, 255) {
				best, highest = region, v.Imm
			}
		case f.Layout != nil && v == f.Layout.Base:
			return max(regionOf(f.Machine.Stack.Regions[0].Start), 0), true
		case v.Op == ir.Add, v.Op == ir.Phi:
			work = append(work, slices.DeleteFunc(slices.Clone(v.Args), func(arg *ir.Value) bool { return slices.Contains(work, arg) })...)
		case v.Op == ir.Sub:
			work = append(work, v.Args[0])
		}
	}
	return best, false
}
