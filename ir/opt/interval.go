package opt

import "github.com/vm2go/vm2go/ir"

// An interval is the values low, low+1, ..., low+span of one type. It may wrap,
// so it serves signed and unsigned readings alike. The zero interval is empty.
type interval struct {
	t         ir.Type
	low, span uint64
}

func everything(t ir.Type) interval { return interval{t, 0, t.Mask()} }

func exactly(t ir.Type, n uint64) interval { return interval{t, n & t.Mask(), 0} }

func between(t ir.Type, low, high uint64) interval {
	return interval{t, low & t.Mask(), (high - low) & t.Mask()}
}

func signBit(t ir.Type) uint64 { return 1 << (t.Bits() - 1) }

func (a interval) empty() bool { return a.t == ir.Void }

func (a interval) high() uint64 { return (a.low + a.span) & a.t.Mask() }

func (a interval) is(n uint64) bool { return a == exactly(a.t, n) }

func (a interval) contains(n uint64) bool { return (n-a.low)&a.t.Mask() <= a.span }

func (a interval) covers(b interval) bool {
	if a.empty() || b.empty() {
		return b.empty()
	}
	offset := (b.low - a.low) & a.t.Mask()
	return a.span == a.t.Mask() || offset <= a.span && b.span <= a.span-offset
}

// union returns the smallest interval that covers both.
func (a interval) union(b interval) interval {
	if a.covers(b) {
		return a
	}
	if b.covers(a) {
		return b
	}
	best := everything(a.t)
	for _, c := range [...]interval{between(a.t, a.low, b.high()), between(a.t, b.low, a.high())} {
		if c.covers(a) && c.covers(b) && c.span < best.span {
			best = c
		}
	}
	return best
}

// intersect returns an interval that covers all that both do.
func (a interval) intersect(b interval) interval {
	switch {
	case a.covers(b):
		return b
	case b.covers(a):
		return a
	case a.contains(b.low) && b.contains(a.low) && b.span < a.span:
		return b // The intersection is in two pieces.
	case a.contains(b.low) && b.contains(a.low):
		return a
	case a.contains(b.low):
		return between(a.t, b.low, a.high())
	case b.contains(a.low):
		return between(a.t, a.low, b.high())
	}
	return interval{}
}

// bounds returns the least and the greatest value, read as unsigned.
func (a interval) bounds() (least, greatest uint64) {
	if a.low > a.high() {
		return 0, a.t.Mask()
	}
	return a.low, a.high()
}

// biased maps signed order onto unsigned order, and back.
func (a interval) biased() interval { return a.shifted(signBit(a.t)) }

// wraps reports whether the values are out of order, as a comparison reads them.
func (a interval) wraps(comparison ir.Op) bool {
	if comparison == ir.LtS || comparison == ir.LeS {
		a = a.biased()
	}
	return a.low > a.high()
}

func (a interval) nonNegative() bool { return between(a.t, 0, signBit(a.t)-1).covers(a) }

func (a interval) shifted(n uint64) interval { return interval{a.t, (a.low + n) & a.t.Mask(), a.span} }

func (a interval) add(b interval) interval {
	if b.span > a.t.Mask()-a.span {
		return everything(a.t)
	}
	return interval{a.t, (a.low + b.low) & a.t.Mask(), a.span + b.span}
}

func (a interval) negate() interval { return interval{a.t, -a.high() & a.t.Mask(), a.span} }

func (a interval) scale(k uint64) interval {
	if k &= a.t.Mask(); k > signBit(a.t) {
		return a.negate().scale(-k)
	}
	if k != 0 && a.span > a.t.Mask()/k {
		return everything(a.t)
	}
	return interval{a.t, a.low * k & a.t.Mask(), a.span * k}
}
