package opt

import (
	"math/bits"
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// evaluate returns the interval of a value that is not a phi, from those of its arguments.
func (r *ranges) evaluate(v *ir.Value) interval {
	switch {
	case v.Op == ir.Get:
		return between(v.Type, v.Reg.Min, v.Type.Mask())
	case !v.Op.Pure():
		return everything(v.Type)
	case v.Op == ir.Valid:
		return r.validity(v)
	case v.Op == ir.Select:
		return r.of(v.Args[1]).union(r.of(v.Args[2]))
	case v.Op == ir.Not:
		return r.of(v.Args[0]).shifted(1)
	case v.Op.Compares():
		return r.comparison(v.Op, v.Args[0], v.Args[1])
	case v.Op.Binary():
		return arithmetic(v.Op, r.of(v.Args[0]), r.of(v.Args[1]))
	}
	return conversion(v.Op, v.Type, r.of(v.Args[0]))
}

func conversion(op ir.Op, t ir.Type, x interval) interval {
	switch {
	case op == ir.Zext:
		least, greatest := x.bounds()
		return between(t, least, greatest)
	case op == ir.Sext:
		return conversion(ir.Zext, t, x.biased()).shifted(-signBit(x.t))
	case x.span <= t.Mask():
		return interval{t, x.low & t.Mask(), x.span}
	}
	return everything(t)
}

func arithmetic(op ir.Op, x, y interval) interval {
	t := x.t
	leastX, greatestX := x.bounds()
	leastY, greatestY := y.bounds()
	if x.nonNegative() && y.nonNegative() {
		op = unsigned(op)
	}
	switch {
	case x.span == 0 && y.span == 0:
		return exactly(t, ir.Eval(op, t, x.low, y.low))
	case op == ir.Add:
		return x.add(y)
	case op == ir.Sub:
		return x.add(y.negate())
	case op == ir.Shl:
		return x.scale(1 << y.low)
	case op == ir.Shr:
		return between(t, leastX>>y.low, greatestX>>y.low)
	case op == ir.Mul && y.span == 0:
		return x.scale(y.low)
	case op == ir.Mul && (greatestY == 0 || greatestX <= t.Mask()/greatestY):
		return between(t, leastX*leastY, greatestX*greatestY)
	case op == ir.And && y.span == 0 && greatestX < y.low&-y.low:
		return exactly(t, 0)
	case op == ir.And:
		return between(t, 0, min(greatestX, greatestY))
	case op == ir.Or:
		return between(t, max(leastX, leastY), 1<<bits.Len64(greatestX|greatestY)-1)
	case op == ir.Xor:
		return between(t, 0, 1<<bits.Len64(greatestX|greatestY)-1)
	case op == ir.DivU:
		return between(t, 0, greatestX/max(leastY, 1))
	case op == ir.DivS && y.span == 0 && t.Signed(y.low) > 0:
		least, greatest := x.biased().bounds()
		return between(t, ir.Eval(op, t, least^signBit(t), y.low), ir.Eval(op, t, greatest^signBit(t), y.low))
	case op == ir.RemU:
		return between(t, 0, min(greatestX, greatestY-1))
	case op == ir.RemS && y.nonNegative() && greatestY > 0:
		return between(t, 1-greatestY, greatestY-1)
	}
	return everything(t)
}

// unsigned returns the operation that does the same to numbers that are not negative.
func unsigned(op ir.Op) ir.Op {
	switch op {
	case ir.DivS:
		return ir.DivU
	case ir.RemS:
		return ir.RemU
	}
	return op
}

func truth(mayHold, mayFail bool) interval {
	switch {
	case !mayFail:
		return exactly(ir.Bool, 1)
	case !mayHold:
		return exactly(ir.Bool, 0)
	}
	return everything(ir.Bool)
}

// satisfying returns the values on one side of a comparison for which some value of other makes it true.
func satisfying(op ir.Op, onLeft bool, other interval) interval {
	t := other.t
	least, greatest := other.bounds()
	var strict uint64
	switch op {
	case ir.Eq:
		return other
	case ir.Ne:
		if other.span == 0 {
			return between(t, other.low+1, other.low-1)
		}
		return everything(t)
	case ir.LtS, ir.LeS:
		result := satisfying(map[ir.Op]ir.Op{ir.LtS: ir.LtU, ir.LeS: ir.LeU}[op], onLeft, other.biased())
		if result.empty() {
			return result
		}
		return result.biased()
	case ir.LtU:
		strict = 1
	}
	switch {
	case onLeft && greatest >= strict:
		return between(t, 0, greatest-strict)
	case !onLeft && least <= t.Mask()-strict:
		return between(t, least+strict, t.Mask())
	}
	return interval{}
}

func (r *ranges) comparison(op ir.Op, a, b *ir.Value) interval {
	x, y := r.of(a), r.of(b)
	baseA, offsetA := plus(a)
	if baseB, offsetB := plus(b); baseA == baseB && baseA != nil && (op == ir.LtU || op == ir.LeU) {
		// Two offsets from one base compare alike for all its values, if neither wraps in between.
		base := r.of(baseA)
		if x, y := base.shifted(offsetA), base.shifted(offsetB); x.low <= x.high() && y.low <= y.high() {
			return exactly(ir.Bool, ir.Eval(op, x.t, x.low, y.low))
		}
	}
	return truth(!x.intersect(satisfying(op, true, y)).empty(), !x.intersect(satisfying(negated[op], false, y)).empty())
}

// validity proves a check where one region holds every address that it can be asked about.
func (r *ranges) validity(v *ir.Value) interval {
	least, greatest := r.of(v.Args[0]).bounds()
	_, cells := r.of(v.Args[1]).bounds()
	for _, region := range v.Zone.Regions {
		end := region.End
		if v.Class.Fenced() && region.Overlaps(r.f.Machine.Stack.Regions[0].Span) {
			if v.Class == ir.BesideFrame && r.betweenPrivateSlots(v.Args[0], cells) {
				return exactly(ir.Bool, 1)
			}
			bottom, _ := r.of(v.Args[2]).shifted(uint64(r.f.Layout.Low)).bounds()
			end = min(end, bottom)
		}
		if least >= region.Start && greatest < end && cells <= end-greatest && v.Class != ir.Private {
			return exactly(ir.Bool, 1)
		}
	}
	return everything(ir.Bool)
}

// betweenPrivateSlots reports whether the cells at an address are always in the frame, and in none of its private slots.
func (r *ranges) betweenPrivateSlots(addr *ir.Value, cells uint64) bool {
	layout := r.f.Layout
	distance := affineOf(addr).add(affineOf(layout.Base), addr.Type.Mask())
	offsets := exactly(addr.Type, distance.constant)
	for _, t := range distance.terms {
		offsets = offsets.add(r.of(t.v).scale(t.times))
	}
	size := uint64(layout.High - layout.Low)
	if offsets.span > size || cells > size || (offsets.low-uint64(layout.Low))&addr.Type.Mask() > size {
		return false
	}
	low := addr.Type.Signed(offsets.low)
	touched := ir.Extent{Low: low, High: low + int64(offsets.span+cells)}
	return layout.Covers(touched) && !slices.ContainsFunc(layout.Private, touched.Overlaps)
}

// validAddresses covers the addresses that pass a check.
func (r *ranges) validAddresses(v *ir.Value) interval {
	t := v.Args[0].Type
	var hull ir.Span
	for _, region := range v.Zone.Regions {
		if hull = hull.Hull(region.Span); region.Size != nil {
			hull.End = t.Mask()
		}
	}
	cells, _ := r.of(v.Args[1]).bounds()
	if hull.Empty() || cells > hull.End-hull.Start {
		return everything(t)
	}
	return between(t, hull.Start, hull.End-cells)
}
