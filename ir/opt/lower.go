package opt

import (
	"slices"
	"strconv"

	"github.com/vm2go/vm2go/ir"
)

// lower prepares a function for the back end. A check becomes a comparison with
// the region that its address probably lies in, and a valid without a limit for the
// others. A constant offset that cannot wrap moves into its load or store.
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

// widenAddresses computes a narrow address such as 2·i + 300 in 64 bits where it
// cannot wrap, so that the processor's addressing does all of the work.
func widenAddresses(f *ir.Func) {
	wide := map[*ir.Value]affine{}
	walkRanges(f, func(r *ranges, v *ir.Value) {
		if !isAccess(v) || v.Args[0].Type == ir.U64 {
			return
		}
		base, offset := plus(v.Args[0])
		if base == nil {
			return
		}
		for _, form := range [...]affine{affineOf(v.Args[0]), {base.Type, offset, []term{{base, 1}}}} {
			if len(form.terms) != 1 || !isPowerOfTwo(form.terms[0].times) || form.terms[0].times > 8 {
				continue
			}
			least, greatest := r.of(form.terms[0].v).bounds()
			scale, offset := form.terms[0].times, form.t.Signed(form.constant)
			if int64(least*scale)+offset >= 0 && int64(greatest*scale)+offset <= int64(form.t.Mask()) {
				wide[v] = form
				return
			}
		}
	})
	for _, block := range f.Blocks {
		rewrite(block, func(b *ir.Builder, v *ir.Value) {
			if form, found := wide[v]; found {
				v.Args[0], v.Imm = form.terms[0].v, uint64(form.t.Signed(form.constant))
				if scale := form.terms[0].times; scale > 1 {
					v.Args[0] = b.Immediate(ir.Mul, b.Convert(ir.Zext, ir.U64, v.Args[0]), scale)
				}
			}
		})
	}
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
