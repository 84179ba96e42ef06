package opt

import (
	"github.com/vm2go/vm2go/ir"
)

// indexObjects gives each access to an array or an area an index in place of its address.
//
// For this to be right, the address must be the object's start plus the index times the size of an
// element, in wrapping arithmetic. An index that is in range then names the same bytes.
func indexObjects(p *ir.Program) {
	p.Machine.Data.Indexed = true
	for _, f := range p.Funcs {
		for _, block := range f.Blocks {
			rewrite(block, func(b *ir.Builder, v *ir.Value) {
				if v.Object != nil {
					v.Args[0] = indexOf(b, v.Args[0], v.Object)
				}
				if v.Object != nil && v.Op == ir.Repeat {
					size := elementSize(f.Machine, v.Object)
					v.Args[1], v.Imm = b.Immediate(ir.DivU, v.Args[1], size), v.Imm/size
				}
				if v.Object != nil && v.Op == ir.Move {
					v.Args[1], v.Args[2] = indexOf(b, v.Args[1], v.Source()), b.Immediate(ir.DivU, v.Args[2], elementSize(f.Machine, v.Object))
				}
			})
		}
		f.Tidy()
		simplify(f)
		dropWildIndexes(f)
	}
}

// elementSize returns what an index of an object counts in.
func elementSize(m *ir.Machine, object *ir.Object) uint64 {
	if object.Kind == ir.Area {
		return 1
	}
	return m.Cells(object.Element)
}

func indexOf(b *ir.Builder, addr *ir.Value, object *ir.Object) *ir.Value {
	size := elementSize(b.Block.Func.Machine, object)
	if base, offset := plus(addr); size == 1 && offset == object.Start && base != nil {
		return base
	}
	index := affineOf(addr)
	index.constant = (index.constant - object.Start) & addr.Type.Mask()
	if !index.dividesBy(size) || size == 1 && len(index.terms) > 2 {
		rest, constant := splitConstant(b, addr, affineDepth)
		return b.Immediate(ir.DivU, b.Immediate(ir.Add, rest, constant-object.Start), size)
	}
	return index.emitQuotient(b, size)
}

// splitConstant takes the constants out of a sum, and otherwise keeps its shape, since its parts may have other uses.
func splitConstant(b *ir.Builder, sum *ir.Value, depth int) (rest *ir.Value, constant uint64) {
	if depth == 0 || sum.Op != ir.Add {
		return sum, 0
	}
	left, constant := splitConstant(b, sum.Args[0], depth-1)
	if isConstant(sum.Args[1]) {
		return left, constant + sum.Args[1].Imm
	}
	right, more := splitConstant(b, sum.Args[1], depth-1)
	if left == sum.Args[0] && right == sum.Args[1] {
		return sum, 0
	}
	return b.Binary(ir.Add, left, right), constant + more
}

// provesIndex reports whether the run only gets past v if its index is in range. A load that is not checked may yet be removed.
func provesIndex(v *ir.Value) bool {
	return isAccess(v) && v.Object != nil && v.Block.Func.Machine.Data.Indexed && (v.Checked || v.Op == ir.Store)
}

// indexesOf returns the indexes that are in range for an access.
func indexesOf(access *ir.Value) interval {
	object := access.Object
	return between(access.Args[0].Type, 0, (object.End-object.Start)/elementSize(access.Block.Func.Machine, object)-1)
}

// outsideArray is why a lean run ends whose index is out of range.
const outsideArray = "OutsideArray: an index leaves its array, and so would reach other data"

// dropWildIndexes ends the run at a constant index that is out of range, which Go refuses to compile.
func dropWildIndexes(f *ir.Func) {
	isWild := func(index *ir.Value, o *ir.Object) bool {
		return o.Kind == ir.Array && isConstant(index) && index.Imm >= f.Machine.Len(o)
	}
	for changed := true; changed; {
		changed = false
		for _, block := range f.Blocks {
			rewrite(block, func(b *ir.Builder, v *ir.Value) {
				if v.Object != nil && (isWild(v.Args[0], v.Object) || v.Op == ir.Move && isWild(v.Args[1], v.Source())) {
					b.EndUnless(b.Const(ir.Bool, 0), ir.Declines, outsideArray)
					changed = true
				}
			})
		}
		if changed {
			simplify(f)
		}
	}
}

// trapDivisions lets a division be its own guard, since Go checks the divisor anyway.
//
// For this to be right, nothing that can be seen may lie between the guard and the division.
func trapDivisions(f *ir.Func) {
	for _, block := range f.Blocks {
		var guard *ir.Value
		for _, v := range block.Values {
			switch {
			case v.Op == ir.Guard && v.Ending == ir.Faults:
				guard = v
			case guard != nil && v.Op.Divides() && v.PC == guard.PC && !v.Speculable():
				v.Checked = true
				guard.Remove()
				guard = nil
			case v.Type == ir.Void || v.Checked:
				guard = nil
			}
		}
	}
	f.Tidy()
}
