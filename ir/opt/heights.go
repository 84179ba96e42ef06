package opt

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// stackBase returns the stack pointer that a lean function starts with.
func stackBase(f *ir.Func) *ir.Value {
	if f.Kind == ir.Callable {
		return stackParam(f)
	}
	entry := f.Blocks[0]
	sp := f.Machine.StackPointer
	if i := slices.IndexFunc(entry.Values, func(v *ir.Value) bool { return v.Op == ir.Get && v.Reg == sp }); i >= 0 {
		return entry.Values[i]
	}
	return f.Const(sp.Type, stackSpan(f.Machine).End)
}

func stackSpan(m *ir.Machine) ir.Span { return m.Stack.Regions[0].Span }

// heightOf returns how far a value is from a function's base, if that is fixed and no more than the stack could hold.
func heightOf(base, v *ir.Value, m *ir.Machine) (offset int64, fixed bool) {
	from, n := plus(v)
	offset = v.Type.Signed(n)
	size := int64(stackSpan(m).End - stackSpan(m).Start)
	return offset, from == base && offset >= -size && offset <= size
}

// settleHeights replaces each phi that is always at one distance from the first stack pointer by that sum.
//
// It is right by induction: a phi is taken to have the distance that first reaches it, until an edge brings another.
func settleHeights(f *ir.Func) {
	type height struct {
		offset uint64
		varies bool
	}
	base := stackBase(f)
	heights := map[*ir.Value]height{base: {}}
	of := func(v *ir.Value) (h height, reached bool) {
		from, offset := plus(v)
		if from != base && (from == nil || from.Op != ir.Phi) {
			return height{varies: true}, true
		}
		h, reached = heights[from]
		h.offset = (h.offset + offset) & v.Type.Mask()
		return h, reached
	}
	for changed := true; changed; {
		changed = false
		for _, b := range f.Blocks {
			for _, phi := range b.Phis {
				for _, arg := range phi.Args {
					brought, reached := of(arg)
					known, seen := heights[phi]
					if reached && !known.varies && (!seen || known != brought) {
						brought.varies = brought.varies || seen
						heights[phi], changed = brought, true
					}
				}
			}
		}
	}
	for _, block := range f.Blocks {
		values := block.Values
		block.Values = nil
		b := &ir.Builder{Block: block, PC: values[0].PC}
		for _, phi := range block.Phis {
			if h, reached := heights[phi]; reached && !h.varies {
				phi.ReplaceWith(b.Immediate(ir.Add, base, h.offset))
			}
		}
		block.Values = append(block.Values, values...)
	}
	f.Tidy()
	simplify(f)
}
