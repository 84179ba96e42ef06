package opt

import (
	"math"
	"math/bits"
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// trimAccesses narrows a read-modify-write to the bytes that it changes, and a
// load to those that are used. A wide store overlaps the load of the next pixel
// or byte, and a processor stalls on that.
//
// For this to be right, the bytes that a narrowed store leaves out must already
// hold what it would write. So the old value must be a load of the same place,
// with no write in between, and a test at run time compares those bytes; the
// wide store stays for when they differ. A narrower access lies within the guarded one.
func trimAccesses(f *ir.Func) (changed bool) {
	if f.Machine.CellBits != 8 {
		return false
	}
	loops := findLoops(f)
	var accesses []*ir.Value
	for v := range f.Values {
		// Slots and globals are better left whole, to be kept in values.
		if isAccess(v) && loops.depth(v.Block) > 0 && v.Class != ir.Frame && !isConstant(v.Args[0]) && canNarrow(v) {
			accesses = append(accesses, v)
		}
	}
	for _, v := range accesses {
		if v.Op == ir.Store && trimStore(v) {
			changed = true
		}
	}
	f.Tidy()
	used := usedBits(f)
	for v := range f.Values {
		if v.Op == ir.And && isConstant(v.Args[1]) && v.Args[1].Imm&used[v.ID] == 0 && slices.Contains(accesses, v.Args[0]) {
			v.ReplaceWith(f.Const(v.Type, 0)) // It keeps the bytes that a narrowed store leaves out.
			changed = true
		}
	}
	for _, v := range accesses {
		if v.Op == ir.Load && v.Block != nil && used[v.ID] != 0 && trimLoad(v, used[v.ID]) {
			changed = true
		}
	}
	return changed
}

// usedBits returns, by ID, the bits of each value that any of its uses depends on.
func usedBits(f *ir.Func) []uint64 {
	used := make([]uint64, f.NumValues())
	all := slices.Collect(f.Values)
	for _, v := range all {
		for _, arg := range v.Args {
			if v.Op == ir.Phi {
				used[arg.ID] = arg.Type.Mask()
			}
		}
	}
	for _, v := range slices.Backward(all) {
		needed := uint64(math.MaxUint64)
		switch own := used[v.ID]; {
		case v.Op == ir.And && isConstant(v.Args[1]):
			needed = own & v.Args[1].Imm
		case v.Op == ir.Shr && isConstant(v.Args[1]):
			needed = own << v.Args[1].Imm
		case v.Op == ir.And, v.Op == ir.Or, v.Op == ir.Xor, v.Op == ir.Trunc:
			needed = own
		case v.Op == ir.Add, v.Op == ir.Sub, v.Op == ir.Mul:
			needed = 1<<bits.Len64(own) - 1 // Carries only go up.
		}
		for _, arg := range v.Args {
			used[arg.ID] |= needed & arg.Type.Mask()
		}
	}
	return used
}

// canNarrow reports whether an access could be narrower. A lean load is its own guard, and only an area checks a narrow one as a whole.
func canNarrow(access *ir.Value) bool {
	return access.Block.Func.Machine.Data == nil || access.Object != nil && access.Object.Kind == ir.Area
}

// A window is a narrower value inside a wider one.
type window struct {
	t     ir.Type
	shift uint64
}

// windowOver returns the narrowest window that holds some bits, if that is narrower than the whole.
func windowOver(whole ir.Type, mask uint64) (w window, found bool) {
	w.shift = uint64(bits.TrailingZeros64(mask)) &^ 7
	for w.t = ir.U8; w.t < whole && w.shift+w.t.Bits() <= whole.Bits(); w.t++ {
		if mask&^w.mask() == 0 {
			return w, true
		}
	}
	return w, false
}

func (w window) mask() uint64 { return w.t.Mask() << w.shift }

// access emits one like a wide access, of the window alone.
func (w window) access(b *ir.Builder, wide *ir.Value, t ir.Type, stored ...*ir.Value) *ir.Value {
	offset := w.shift
	if b.Block.Func.Machine.ByteOrder == "Big" {
		offset = wide.Accessed().Bits() - w.t.Bits() - w.shift
	}
	model := *wide
	model.Type, model.Reg = t, nil
	model.Args = append([]*ir.Value{b.Immediate(ir.Add, wide.Args[0], offset/8)}, stored...)
	return b.Emit(model)
}

func trimLoad(load *ir.Value, used uint64) bool {
	w, found := windowOver(load.Type, used)
	if !found || load.Checked && w.shift != 0 {
		return false
	}
	before(load, func(b *ir.Builder) {
		load.ReplaceWith(b.Immediate(ir.Shl, b.Convert(ir.Zext, load.Type, w.access(b, load, w.t)), w.shift))
	})
	return true
}

func trimStore(store *ir.Value) bool {
	x := store.Args[1]
	old, changing := modified(store, x, 3)
	w, found := windowOver(x.Type, changing)
	if old == nil || !found || !unwrittenBetween(old, store) {
		return false
	}
	before := store.Block
	index := slices.Index(before.Values, store)
	after := splitAt(before, index+1)
	before.Values = before.Values[:index]

	b := &ir.Builder{Block: before, PC: store.PC}
	narrow, wide := before.Func.NewBlock(), before.Func.NewBlock()
	b.If(b.Immediate(ir.Eq, b.Immediate(ir.And, differences(b, x, old, w), ^w.mask()), 0), narrow, wide)
	b.Block = narrow
	w.access(b, store, ir.Void, b.Convert(ir.Trunc, w.t, b.Immediate(ir.Shr, x, w.shift)))
	b.Jump(after)
	b.Block = wide
	b.Emit(*store)
	b.Jump(after)
	return true
}

// modified finds the load of the store's own place among the makings of x, and guesses from its mask which bits change.
func modified(store, x *ir.Value, depth int) (old *ir.Value, changing uint64) {
	isOld := func(v *ir.Value) bool {
		return v.Op == ir.Load && footprintOf(v).location == footprintOf(store).location
	}
	if x.Op == ir.And && isOld(x.Args[0]) && isConstant(x.Args[1]) {
		if changing = ^x.Args[1].Imm & x.Type.Mask(); bits.OnesCount64(changing) <= bits.OnesCount64(x.Args[1].Imm) {
			return x.Args[0], changing
		}
	}
	if depth == 0 || x.Op != ir.Or && x.Op != ir.Add && x.Op != ir.Xor && x.Op != ir.Sub {
		return nil, 0
	}
	for i, arg := range x.Args {
		if other := x.Args[1-i]; isOld(arg) && other.Op == ir.And && isConstant(other.Args[1]) {
			return arg, other.Args[1].Imm
		}
		if old, changing = modified(store, arg, depth-1); old != nil {
			return old, changing
		}
	}
	return nil, 0
}

// differences returns a value that is zero outside the window only if x and old are equal there.
func differences(b *ir.Builder, x, old *ir.Value, w window) *ir.Value {
	for i, kept := range x.Args {
		// What is put into a cleared window cannot carry out of it.
		if (x.Op == ir.Or || x.Op == ir.Add) && kept.Op == ir.And && kept.Args[0] == old && kept.Args[1].Is(^w.mask()) {
			return x.Args[1-i]
		}
	}
	return b.Binary(ir.Xor, x, old)
}

// unwrittenBetween reports whether nothing can write memory on the way from a load to a store that it dominates.
func unwrittenBetween(load, store *ir.Value) bool {
	const mostBlocks = 16
	var seen []*ir.Block
	var clean func(b *ir.Block, end int) bool
	clean = func(b *ir.Block, end int) bool {
		for _, v := range slices.Backward(b.Values[:end]) {
			if v == load || writesMemory(v) {
				return v == load
			}
		}
		return len(seen) <= mostBlocks && !slices.ContainsFunc(b.Preds, func(pred *ir.Block) bool {
			if slices.Contains(seen, pred) {
				return false
			}
			seen = append(seen, pred)
			return !clean(pred, len(pred.Values))
		})
	}
	return clean(store.Block, slices.Index(store.Block.Values, store))
}
