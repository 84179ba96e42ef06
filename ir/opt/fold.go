package opt

import (
	"math/bits"
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// A folder places pure values in their simplest form, once each.
type folder struct {
	ir.Builder
	dominators *ir.Dominators
	// known holds the values that have been placed, chained by their hash.
	known   []*placed
	changed bool
}

type placed struct {
	v    *ir.Value
	next *placed
}

// sameExpression reports whether two pure values are bound to be equal.
func sameExpression(a, b *ir.Value) bool {
	return a.Op == b.Op && a.Type == b.Type && a.Class == b.Class && a.Zone == b.Zone && slices.Equal(a.Args, b.Args)
}

func hashExpression(v *ir.Value) uint64 {
	hash := uint64(v.Op)
	for _, arg := range v.Args {
		hash = (hash<<16 + uint64(arg.ID)) * 0x9E3779B97F4A7C15
	}
	return hash >> 32
}

// fold returns a value equal to v, which is in no block yet. It places v if there is no simpler or earlier one.
func (s *folder) fold(v *ir.Value) *ir.Value {
	if v.Op.Commutes() && (v.Args[0].Op == ir.Const || v.Args[1].Op != ir.Const && v.Args[0].ID > v.Args[1].ID) {
		v.Args[0], v.Args[1] = v.Args[1], v.Args[0]
	}
	if w := s.reduce(v); w != nil {
		return w
	}
	chain := &s.known[hashExpression(v)%uint64(len(s.known))]
	for earlier := *chain; earlier != nil; earlier = earlier.next {
		if sameExpression(earlier.v, v) && s.dominators.Dominates(earlier.v.Block, s.Block) {
			return earlier.v
		}
	}
	*chain = &placed{v, *chain}
	v.Block, v.PC = s.Block, s.PC
	s.Block.Values = append(s.Block.Values, v)
	return v
}

func (s *folder) make(op ir.Op, t ir.Type, args ...*ir.Value) *ir.Value {
	return s.fold(s.Block.Func.NewValue(ir.Value{Op: op, Type: t, Args: args}))
}

func (s *folder) binary(op ir.Op, x, y *ir.Value) *ir.Value {
	if op.Compares() {
		return s.make(op, ir.Bool, x, y)
	}
	return s.make(op, x.Type, x, y)
}

func (s *folder) immediate(op ir.Op, x *ir.Value, n uint64) *ir.Value {
	return s.binary(op, x, s.Const(x.Type, n))
}

// reduce returns a simpler value for v, or nil.
func (s *folder) reduce(v *ir.Value) *ir.Value {
	x := v.Args[0]
	switch {
	case v.Op.Binary() && x.Op == ir.Const && v.Args[1].Op == ir.Const:
		return s.Const(v.Type, ir.Eval(v.Op, x.Type, x.Imm, v.Args[1].Imm))
	case v.Op.Compares():
		return s.reduceComparison(v.Op, x, v.Args[1])
	case v.Op.Binary() && v.Args[1].Op == ir.Const:
		return s.reduceImmediate(v.Op, x, v.Args[1].Imm)
	case v.Op.Binary():
		return s.reduceBinary(v.Op, x, v.Args[1])
	case v.Op == ir.Not:
		return s.reduceNot(x)
	case v.Op == ir.Select && (x.Op == ir.Const || v.Args[1] == v.Args[2]):
		return v.Args[2-(x.Imm&1)]
	case v.Op == ir.Select:
		return nil
	case v.Op == ir.Valid:
		return s.reduceValid(v)
	}
	return s.reduceConversion(v.Op, v.Type, x)
}

// plus splits a value into a base and a constant. The base of a constant is nil.
func plus(v *ir.Value) (base *ir.Value, offset uint64) {
	switch {
	case v.Op == ir.Const:
		return nil, v.Imm
	case v.Op == ir.Add && v.Args[1].Op == ir.Const:
		return v.Args[0], v.Args[1].Imm
	}
	return v, 0
}

func baseOf(v *ir.Value) *ir.Value {
	base, _ := plus(v)
	return base
}

func isPowerOfTwo(n uint64) bool { return bits.OnesCount64(n) == 1 }

func (s *folder) reduceImmediate(op ir.Op, x *ir.Value, n uint64) *ir.Value {
	t := x.Type
	chained := x.Op == op && x.Args[1].Op == ir.Const
	switch {
	case n == 0 && (op == ir.Mul || op == ir.And || op.Divides()), n == 1 && (op == ir.RemU || op == ir.RemS):
		return s.Const(t, 0)
	case n == 0, n == 1 && (op == ir.Mul || op == ir.DivU || op == ir.DivS), n == t.Mask() && op == ir.And:
		return x
	case n == t.Mask() && op == ir.Or:
		return s.Const(t, n)
	case t == ir.Bool:
		return s.make(ir.Not, t, x)
	case op == ir.Sub:
		return s.immediate(ir.Add, x, -n)
	case chained && op.Commutes():
		return s.immediate(op, x.Args[0], ir.Eval(op, t, x.Args[1].Imm, n))
	case chained && (op == ir.Shl || op == ir.Shr) && x.Args[1].Imm+n >= t.Bits():
		return s.Const(t, 0)
	case chained && (op == ir.Shl || op == ir.Shr):
		return s.immediate(op, x.Args[0], x.Args[1].Imm+n)
	case op == ir.Shl && x.Op == ir.Shr && x.Args[1].Is(n):
		return s.immediate(ir.And, x.Args[0], t.Mask()<<n)
	case op == ir.Shr && x.Op == ir.Shl && x.Args[1].Is(n):
		return s.immediate(ir.And, x.Args[0], t.Mask()>>n)
	case op == ir.Mul && isPowerOfTwo(n):
		return s.immediate(ir.Shl, x, uint64(bits.TrailingZeros64(n)))
	case op == ir.DivU && isPowerOfTwo(n):
		return s.immediate(ir.Shr, x, uint64(bits.TrailingZeros64(n)))
	case op == ir.RemU && isPowerOfTwo(n):
		return s.immediate(ir.And, x, n-1)
	case op == ir.And && x.Op == ir.Zext && n&x.Args[0].Type.Mask() == x.Args[0].Type.Mask():
		return x
	}
	return nil
}

func (s *folder) reduceBinary(op ir.Op, x, y *ir.Value) *ir.Value {
	switch {
	case x == y && (op == ir.Sub || op == ir.Xor):
		return s.Const(x.Type, 0)
	case x == y && (op == ir.And || op == ir.Or):
		return x
	case x == y && op == ir.Add:
		return s.immediate(ir.Shl, x, 1)
	case op == ir.Sub:
		return s.reduceDifference(x, y)
	case op == ir.Add && x.Op == ir.Sub && x.Args[1] == y:
		return x.Args[0]
	case op == ir.Add && y.Op == ir.Sub && y.Args[1] == x:
		return y.Args[0]
	case op == ir.Or && x.Type == ir.Bool:
		return s.reduceEither(x, y)
	}
	return nil
}

func (s *folder) reduceDifference(x, y *ir.Value) *ir.Value {
	baseX, offsetX := plus(x)
	baseY, offsetY := plus(y)
	switch {
	case baseX == baseY:
		return s.Const(x.Type, offsetX-offsetY)
	case x.Op == ir.Add && x.Args[0] == y:
		return x.Args[1]
	case x.Op == ir.Add && x.Args[1] == y:
		return x.Args[0]
	}
	if rem := s.remainder(x, y); rem != nil {
		return rem
	}
	if rem := s.remainder(y, x); rem != nil {
		return s.binary(ir.Sub, s.Const(x.Type, 0), rem)
	}
	return nil
}

// remainder returns x mod d if product is (x / d) · d, which is how a machine without MOD writes it.
func (s *folder) remainder(x, product *ir.Value) *ir.Value {
	var pairs [][2]*ir.Value
	switch product.Op {
	case ir.Mul:
		pairs = [][2]*ir.Value{{product.Args[0], product.Args[1]}, {product.Args[1], product.Args[0]}}
	case ir.Shl:
		pairs = [][2]*ir.Value{{product.Args[0], s.Const(x.Type, 1<<product.Args[1].Imm)}}
	}
	for _, pair := range pairs {
		switch quotient, divisor := pair[0], pair[1]; {
		case len(quotient.Args) != 2 || quotient.Args[0] != x:
		case quotient.Op == ir.DivS && quotient.Args[1] == divisor:
			return s.binary(ir.RemS, x, divisor)
		case quotient.Op == ir.DivU && quotient.Args[1] == divisor, quotient.Op == ir.Shr && divisor.Is(1<<quotient.Args[1].Imm):
			return s.binary(ir.RemU, x, divisor)
		}
	}
	return nil
}

func (s *folder) reduceConversion(op ir.Op, t ir.Type, x *ir.Value) *ir.Value {
	extended := x.Op == ir.Zext || x.Op == ir.Sext
	switch {
	case x.Op == ir.Const && op == ir.Sext:
		return s.Const(t, uint64(x.Type.Signed(x.Imm)))
	case x.Op == ir.Const:
		return s.Const(t, x.Imm)
	case extended && x.Args[0].Type == t:
		return x.Args[0]
	case op == ir.Trunc && (x.Op == ir.Trunc || extended && x.Args[0].Type > t):
		return s.make(ir.Trunc, t, x.Args[0])
	case extended && (op == ir.Trunc || op == x.Op || x.Op == ir.Zext):
		return s.make(x.Op, t, x.Args[0])
	case op == ir.Trunc && (x.Op == ir.Add || x.Op == ir.Sub) && shrinksFreely(x.Args[0]) && shrinksFreely(x.Args[1]):
		return s.binary(x.Op, s.make(ir.Trunc, t, x.Args[0]), s.make(ir.Trunc, t, x.Args[1]))
	}
	return nil
}

func shrinksFreely(v *ir.Value) bool { return v.Op == ir.Const || v.Op == ir.Sext || v.Op == ir.Zext }

// reduceValid decides the check of a constant address, unless it is fenced.
func (s *folder) reduceValid(v *ir.Value) *ir.Value {
	addr, cells := v.Args[0], v.Args[1]
	if addr.Op != ir.Const || cells.Op != ir.Const || len(v.Args) > 2 {
		return nil
	}
	mayGrow := false
	for _, region := range v.Zone.Regions {
		if addr.Imm >= region.Start && addr.Imm < region.End && cells.Imm <= region.End-addr.Imm {
			return s.Const(ir.Bool, 1)
		}
		mayGrow = mayGrow || region.Size != nil && addr.Imm >= region.Start
	}
	if mayGrow {
		return nil
	}
	return s.Const(ir.Bool, 0)
}
