package opt

import (
	"math/bits"
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// compareIndexes makes a comparison of addresses that were indexes a comparison of those indexes.
//
//	if 2*i + table < table+20 { ... }    becomes    if i < 10 { ... }
//
// For this to be right, going from index to address must keep the order: for no index that either side
// can have may the address wrap, as the comparison reads it.
func compareIndexes(f *ir.Func) bool {
	c := &comparer{indexes: map[*ir.Value]bool{}, steps: map[*ir.Value]*ir.Value{}, edits: map[*ir.Value]func(*ir.Builder){}}
	for v := range f.Values {
		if isAccess(v) && v.Object != nil && !isConstant(v.Args[0]) {
			c.indexes[baseOf(v.Args[0])] = true
		}
	}
	if len(c.indexes) == 0 {
		return false
	}
	walkRanges(f, c.visit)
	for _, block := range f.Blocks {
		rewrite(block, func(b *ir.Builder, v *ir.Value) {
			if edit := c.edits[v]; edit != nil {
				edit(b)
			}
		})
	}
	return len(c.edits) > 0
}

type comparer struct {
	indexes map[*ir.Value]bool
	// steps gives, for an index that is a phi, its value for the next round, once that has been passed.
	steps map[*ir.Value]*ir.Value
	edits map[*ir.Value]func(*ir.Builder)
}

// A scaled is index·size + start. A constant has no index.
type scaled struct {
	index       *ir.Value
	size, start uint64
}

func scaledOf(v *ir.Value) scaled {
	const largestShift = 3
	base, start := plus(v)
	if base == nil || base.Op != ir.Shl || base.Args[1].Imm > largestShift {
		return scaled{base, 1, start}
	}
	index, step := plus(base.Args[0])
	return scaled{index, 1 << base.Args[1].Imm, start + step<<base.Args[1].Imm}
}

func (c *comparer) visit(r *ranges, v *ir.Value) {
	if base := baseOf(v); base != v && c.indexes[base] && base.Op == ir.Phi && slices.Contains(base.Args, v) {
		c.steps[base] = v
	}
	if !v.Op.Compares() {
		return
	}
	for side, arg := range v.Args {
		own, other := scaledOf(arg), scaledOf(v.Args[1-side])
		if !c.indexes[own.index] || other.index != nil && other.size != own.size {
			continue
		}
		// A loop tests its index after the step, as the source does.
		if next := c.steps[own.index]; next != nil && r.dominators.Dominates(next.Block, v.Block) {
			own.index, own.start = next, own.start-own.size*next.Args[1].Imm
		}
		if own.size > 1 || own.start&arg.Type.Mask() != 0 && (other.index == nil || other.start != 0) {
			c.compare(r, v, side, own, other)
		}
		return
	}
}

// compare plans to compare own's index, on its side of v, with the index that would give the other address.
func (c *comparer) compare(r *ranges, v *ir.Value, side int, own, other scaled) {
	t := own.index.Type
	distance, shift := t.Signed(other.start-own.start), bits.TrailingZeros64(own.size)
	below, above := uint64(distance>>shift), uint64(distance>>shift)
	if uint64(distance)%own.size != 0 {
		above++
	}
	base := exactly(t, 0)
	if other.index != nil {
		base = r.of(other.index)
	}
	indexes := r.of(own.index).union(base.shifted(below)).union(base.shifted(above))
	if indexes.span > t.Mask()/own.size {
		return
	}
	op := v.Op
	switch addresses := indexes.scale(own.size).shifted(own.start); {
	case op.Commutes() && below == above:
	case op.Commutes(), addresses.wraps(op):
		return
	case indexes.wraps(op):
		if op = otherSignedness[op]; indexes.wraps(op) {
			return
		}
	}
	offset := below
	if strict := op == ir.LtU || op == ir.LtS; strict == (side == 0) {
		offset = above
	}
	c.edits[v] = func(b *ir.Builder) {
		bound := b.Const(t, offset)
		if other.index != nil {
			bound = b.Immediate(ir.Add, other.index, offset)
		}
		v.Op, v.Args[side], v.Args[1-side] = op, own.index, bound
	}
}

var otherSignedness = map[ir.Op]ir.Op{ir.LtU: ir.LtS, ir.LtS: ir.LtU, ir.LeU: ir.LeS, ir.LeS: ir.LeU}
