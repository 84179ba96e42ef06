package opt

import (
	"cmp"
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// An affine is a constant plus multiples of values, in one type's wrapping arithmetic.
type affine struct {
	t        ir.Type
	constant uint64
	terms    []term
}

type term struct {
	v     *ir.Value
	times uint64
}

// affineDepth is how many operations deep a sum is taken apart.
const affineDepth = 6

// affineOf takes v apart as far as its sums and constant multiples go.
func affineOf(v *ir.Value) affine { return expandAffine(v, affineDepth) }

func expandAffine(v *ir.Value, depth int) affine {
	zero := affine{t: v.Type}
	switch {
	case v.Op == ir.Const:
		return affine{t: v.Type, constant: v.Imm}
	case depth == 0:
	case v.Op == ir.Add:
		return expandAffine(v.Args[0], depth-1).add(expandAffine(v.Args[1], depth-1), 1)
	case v.Op == ir.Sub:
		return expandAffine(v.Args[0], depth-1).add(expandAffine(v.Args[1], depth-1), v.Type.Mask())
	case v.Op == ir.Shl:
		return zero.add(expandAffine(v.Args[0], depth-1), 1<<v.Args[1].Imm)
	case v.Op == ir.Mul && v.Args[1].Op == ir.Const:
		return zero.add(expandAffine(v.Args[0], depth-1), v.Args[1].Imm)
	}
	return single(v)
}

func single(v *ir.Value) affine {
	if isConstant(v) {
		return affine{t: v.Type, constant: v.Imm}
	}
	return affine{t: v.Type, terms: []term{{v, 1}}}
}

// add returns a + times·b.
func (a affine) add(b affine, times uint64) affine {
	sum := affine{a.t, (a.constant + times*b.constant) & a.t.Mask(), slices.Clone(a.terms)}
	for _, added := range b.terms {
		i := slices.IndexFunc(sum.terms, func(t term) bool { return t.v == added.v })
		if i < 0 {
			i, sum.terms = len(sum.terms), append(sum.terms, term{v: added.v})
		}
		sum.terms[i].times = (sum.terms[i].times + times*added.times) & a.t.Mask()
	}
	sum.terms = slices.DeleteFunc(sum.terms, func(t term) bool { return t.times == 0 })
	return sum
}

func (a affine) isConstant() bool { return len(a.terms) == 0 }

func (a affine) emit(b *ir.Builder) *ir.Value {
	sum := b.Const(a.t, 0)
	for _, t := range a.terms {
		sum = b.Binary(ir.Add, sum, b.Immediate(ir.Mul, t.v, t.times))
	}
	return b.Immediate(ir.Add, sum, a.constant)
}

// dividesBy reports whether every part of the sum is a multiple of size, which is a power of two.
func (a affine) dividesBy(size uint64) bool {
	return a.constant%size == 0 && !slices.ContainsFunc(a.terms, func(x term) bool { return x.times%size != 0 })
}

// emitQuotient emits a value that gives the sum when multiplied by size, which must divide it.
func (a affine) emitQuotient(b *ir.Builder, size uint64) *ir.Value {
	sum := b.Const(a.t, 0)
	slices.SortStableFunc(a.terms, func(x, y term) int { return cmp.Compare(a.t.Signed(y.times), a.t.Signed(x.times)) })
	for _, x := range a.terms {
		if times := a.t.Signed(x.times) / int64(size); times < 0 {
			sum = b.Binary(ir.Sub, sum, b.Immediate(ir.Mul, x.v, uint64(-times)))
		} else {
			sum = b.Binary(ir.Add, sum, b.Immediate(ir.Mul, x.v, uint64(times)))
		}
	}
	return b.Immediate(ir.Add, sum, uint64(a.t.Signed(a.constant)/int64(size)))
}
