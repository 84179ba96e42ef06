package opt

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// negated gives the comparison that is true when op is false, with its arguments swapped.
var negated = map[ir.Op]ir.Op{ir.Eq: ir.Ne, ir.Ne: ir.Eq, ir.LtU: ir.LeU, ir.LeU: ir.LtU, ir.LtS: ir.LeS, ir.LeS: ir.LtS}

func (s *folder) reduceNot(x *ir.Value) *ir.Value {
	switch {
	case x.Op == ir.Const:
		return s.Const(ir.Bool, x.Imm^1)
	case x.Op == ir.Not:
		return x.Args[0]
	case x.Op.Compares():
		return s.binary(negated[x.Op], x.Args[1], x.Args[0])
	}
	return nil
}

// reduceEither turns "less or equal", written as two tests, into one.
func (s *folder) reduceEither(x, y *ir.Value) *ir.Value {
	for _, pair := range [...][2]*ir.Value{{x, y}, {y, x}} {
		less, equal := pair[0], pair[1]
		if less.Op != ir.LtS || equal.Op != ir.Eq {
			continue
		}
		// The equality may have been rewritten, so it is compared in its folded form.
		if s.binary(ir.Eq, less.Args[0], less.Args[1]) == equal {
			return s.binary(ir.LeS, less.Args[0], less.Args[1])
		}
	}
	return nil
}

func (s *folder) reduceComparison(op ir.Op, x, y *ir.Value) *ir.Value {
	if x == y {
		return s.Const(ir.Bool, ir.Eval(op, x.Type, 0, 0))
	}
	if x.Op == y.Op && (x.Op == ir.Sext || x.Op == ir.Zext && op.Commutes()) && x.Args[0].Type == y.Args[0].Type {
		return s.binary(op, x.Args[0], y.Args[0])
	}
	if baseX, offsetX := plus(x); op.Commutes() {
		if baseY, offsetY := plus(y); baseX == baseY {
			return s.Const(ir.Bool, ir.Eval(op, x.Type, offsetX, offsetY))
		}
	}

	// The remaining rules compare a value with a constant, on either side.
	c := constantTest{s, op, x.Op == ir.Const}
	if c.swapped {
		x, y = y, x
	}
	switch {
	case y.Op != ir.Const:
		return nil
	case x.Op == ir.Zext && x.Args[0].Type == ir.Bool:
		return c.ofBit(x, y.Imm)
	case op.Commutes():
		return s.reduceEquality(op, x, y.Imm)
	case op == ir.LtS || op == ir.LeS:
		return c.ofExact(x, x.Type.Signed(y.Imm))
	}
	return nil
}

// A constantTest is a comparison whose constant is on the left if swapped is set.
type constantTest struct {
	*folder
	op      ir.Op
	swapped bool
}

func (c constantTest) emit(x, y *ir.Value) *ir.Value {
	if c.swapped {
		x, y = y, x
	}
	return c.binary(c.op, x, y)
}

// ofBit compares a condition that was turned into 0 or 1.
func (c constantTest) ofBit(x *ir.Value, n uint64) *ir.Value {
	ifClear, ifSet := c.emit(c.Const(x.Type, 0), c.Const(x.Type, n)), c.emit(c.Const(x.Type, 1), c.Const(x.Type, n))
	switch {
	case ifClear == ifSet:
		return ifSet
	case ifSet.Is(1):
		return x.Args[0]
	}
	return c.make(ir.Not, ir.Bool, x.Args[0])
}

// ofExact narrows the signed test of a sum or difference that was made in a wider
// type, where it cannot overflow. This is what fuses a compare with its branch.
func (c constantTest) ofExact(x *ir.Value, n int64) *ir.Value {
	narrow := func(v *ir.Value) (ir.Type, bool) {
		if v.Op != ir.Sext && v.Op != ir.Zext {
			return 0, false
		}
		return v.Args[0].Type, v.Args[0].Type.Bits() <= v.Type.Bits()/2
	}
	small := func(n int64) bool { return max(n, -n)>>(x.Type.Bits()-3) == 0 && max(n, -n) >= 0 }
	exact := func(v *ir.Value) bool {
		_, isNarrow := narrow(v)
		return isNarrow || v.Op == ir.Const && small(v.Type.Signed(v.Imm))
	}
	switch {
	case x.Op == ir.Sext:
		if t, _ := narrow(x); t.Signed(uint64(n)) == n {
			return c.emit(x.Args[0], c.Const(t, uint64(n)))
		}
		return c.emit(c.Const(x.Type, 0), c.Const(x.Type, uint64(n)))
	case x.Op == ir.Zext && n >= 0 && uint64(n) <= x.Args[0].Type.Mask():
		c.op = otherSignedness[c.op]
		return c.emit(x.Args[0], c.Const(x.Args[0].Type, uint64(n)))
	case x.Op != ir.Add && x.Op != ir.Sub || !small(n) || slices.ContainsFunc(x.Args, func(v *ir.Value) bool { return !exact(v) }):
		return nil
	case x.Op == ir.Sub && n == 0:
		return c.emit(x.Args[0], x.Args[1])
	case x.Op == ir.Add && x.Args[1].Op == ir.Const:
		return c.emit(x.Args[0], c.Const(x.Type, uint64(n)-x.Args[1].Imm))
	}
	return nil
}

func (s *folder) reduceEquality(op ir.Op, x *ir.Value, n uint64) *ir.Value {
	switch {
	case x.Op == ir.Add && x.Args[1].Op == ir.Const:
		return s.immediate(op, x.Args[0], n-x.Args[1].Imm)
	case (x.Op == ir.Sub || x.Op == ir.Xor) && n == 0:
		return s.binary(op, x.Args[0], x.Args[1])
	case x.Op == ir.RemS && n == 0 && x.Args[1].Op == ir.Const && isPowerOfTwo(x.Args[1].Imm):
		return s.immediate(op, s.immediate(ir.And, x.Args[0], x.Args[1].Imm-1), 0)
	case x.Op == ir.Zext && n <= x.Args[0].Type.Mask():
		return s.immediate(op, x.Args[0], n)
	}
	return nil
}
