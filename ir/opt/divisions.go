package opt

import (
	"cmp"
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// signDivisions finds signed divisions on a machine that has none. A compiler there
// divides the magnitudes, and negates the result if the signs say so.
//
// For this to be right, each negation must depend on the very sign that truncated division goes by: the dividend's for a
// remainder, and both for a quotient. The new division stands beside the old, behind its guard.
func signDivisions(f *ir.Func) (changed bool) {
	for _, v := range slices.Collect(f.Values) {
		if v.Op == ir.Ne && v.Args[1].Is(0) {
			// A guard on the divisor need not wait for its magnitude.
			v.Args[0] = cmp.Or(signedOf(v.Args[0].Resolved()), v.Args[0])
		}
		result, sign := negatedIfNegative(v)
		if result == nil {
			continue
		}
		op, magnitudes := divisionOf(result)
		if magnitudes == nil {
			continue
		}
		a, b := signedOf(magnitudes[0].Resolved()), signedOf(magnitudes[1].Resolved())
		if a == nil || b == nil || !decidesSign(sign, op, a, b) {
			continue
		}
		before(result, func(builder *ir.Builder) { v.ReplaceWith(builder.Binary(op, a, b)) })
		changed = true
	}
	return changed
}

// negatedIfNegative returns x and sign if v is -x where sign is negative, and else x.
func negatedIfNegative(v *ir.Value) (x, sign *ir.Value) {
	if v.Op != ir.Phi || len(v.Args) != 2 {
		return nil, nil
	}
	for i, arm := range v.Block.Preds {
		test, x, opposite := v.Block.Preds[1-i], v.Args[1-i].Resolved(), v.Args[i].Resolved()
		if len(arm.Preds) != 1 || arm.Preds[0] != test || test.Last().Op != ir.If {
			continue
		}
		if opposite.Op != ir.Sub || !opposite.Args[0].Is(0) || opposite.Args[1].Resolved() != x {
			continue
		}
		switch cond := test.Last().Args[0]; {
		case cond.Op == ir.LtS && cond.Args[1].Is(0) && arm == test.Succs[0]:
			return x, cond.Args[0].Resolved()
		case cond.Op == ir.LeS && cond.Args[0].Is(0) && arm == test.Succs[1]:
			return x, cond.Args[1].Resolved()
		}
	}
	return nil, nil
}

// signedOf returns the number that v is the magnitude of, or nil.
func signedOf(v *ir.Value) *ir.Value {
	if isConstant(v) && v.Type.Signed(v.Imm) > 0 {
		return v
	}
	if x, sign := negatedIfNegative(v); x == sign {
		return x
	}
	return nil
}

// divisionOf returns the operands of an unsigned division, which may have become a shift or a mask, and its signed counterpart.
func divisionOf(v *ir.Value) (signed ir.Op, operands []*ir.Value) {
	by := func(n uint64) []*ir.Value { return []*ir.Value{v.Args[0], v.Block.Func.Const(v.Type, n)} }
	switch {
	case v.Op == ir.DivU:
		return ir.DivS, v.Args
	case v.Op == ir.RemU:
		return ir.RemS, v.Args
	case v.Op == ir.Shr:
		return ir.DivS, by(1 << v.Args[1].Imm)
	case v.Op == ir.And && isConstant(v.Args[1]) && isPowerOfTwo(v.Args[1].Imm+1):
		return ir.RemS, by(v.Args[1].Imm + 1)
	}
	return 0, nil
}

// decidesSign reports whether a value is negative just where a signed division negates its result.
func decidesSign(sign *ir.Value, op ir.Op, a, b *ir.Value) bool {
	if sign == a {
		return op == ir.RemS || isConstant(b)
	}
	if op != ir.DivS || sign.Op != ir.Xor {
		return false
	}
	x, y := sign.Args[0].Resolved(), sign.Args[1].Resolved()
	return x == a && y == b || x == b && y == a
}
