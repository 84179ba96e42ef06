package opt

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// resolveFrames lays out a function's stack frame, so that its slots can stay in
// values. One guard, the function's first, covers every access at a fixed distance
// from the first stack pointer. Those become Frame accesses. The guards of all
// other accesses are tightened to miss the frame, or only its private slots where a
// pointer into the stack may be at hand.
//
// For this to be right:
//   - The first guard comes before every access, and is on the first stack pointer.
//   - A Frame access names its place by the base itself and Imm. No pass replaces
//     or copies the base, so none can hide which slot it is.
//   - Offsets are small beside the address space, so that no sum of them wraps.
//     An access that is further away keeps its own guard.
//   - An access and its guard get the same class. They have the same address and
//     class beforehand, and nothing else decides.
//   - No function is inlined afterwards.
//
// Which slots are private is only a guess, which the tightened guards check.
func resolveFrames(f *ir.Func) bool {
	if f.Machine.Stack == nil {
		return false
	}
	guard, base := findFrameBase(f)
	if base != nil {
		f.Layout = layOut(f, base)
	}
	for _, block := range f.Blocks {
		rewrite(block, func(b *ir.Builder, v *ir.Value) {
			switch {
			case v == guard:
				v.Args[0] = stackCheck(b, base, f.Layout.Extent)
			case v.Op == ir.Guard && v.Args[0].Op == ir.Valid && inFrame(f, v.Args[0]):
				v.Remove()
			case isAccess(v) && inFrame(f, v):
				place, _ := placeOf(f, base, v)
				v.Args[0], v.Imm = base, uint64(place.Low)
				v.Class, v.Zone = ir.Frame, f.Machine.Stack
			case isAccess(v), v.Op == ir.Valid && !inFrame(f, v):
				fence(f, v)
			}
		})
	}
	f.Tidy()
	mergeStackGuards(f)
	return true
}

// findFrameBase returns what the function's stack addresses are relative to, or
// nil if they have nothing in common. The guard is nil if they are constants.
func findFrameBase(f *ir.Func) (guard, base *ir.Value) {
	if f.Machine.Stack.Regions[0].Empty() {
		return nil, nil
	}
	if f.Kind == ir.Start {
		return nil, f.Const(f.Machine.StackPointer.Type, 0)
	}
	entry := f.Blocks[0].Values
	first := slices.IndexFunc(entry, func(v *ir.Value) bool { return v.Op == ir.Load || v.Type == ir.Void })
	if guard = entry[first]; guard.Op != ir.Guard || guard.Args[0].Op != ir.Valid {
		return nil, nil
	}
	base = guard.Args[0].Args[0]
	if base.Op != ir.Param && base.Op != ir.Get || base.Reg != f.Machine.StackPointer {
		return nil, nil
	}
	return guard, base
}

// placeOf returns the offsets from base that an access or a check covers, if they are fixed and could be in a frame.
func placeOf(f *ir.Func, base, v *ir.Value) (place ir.Extent, fixed bool) {
	stack := f.Machine.Stack.Regions[0]
	var cells uint64
	if v.Op == ir.Valid {
		cells = v.Args[1].Imm
	} else {
		cells = f.Machine.Cells(v.Accessed())
	}
	low, fixed := offsetOf(f, base, v.Args[0])
	place = ir.Extent{Low: low, High: low + int64(cells)}
	if base.Op == ir.Const {
		// Other constant addresses are globals.
		fixed = fixed && v.Class == ir.OnStack && uint64(place.High) <= stack.End
	}
	return place, fixed
}

// offsetOf returns how far an address is from base, if that is fixed and no more than the stack could hold.
func offsetOf(f *ir.Func, base, addr *ir.Value) (offset int64, fixed bool) {
	stack := f.Machine.Stack.Regions[0]
	from, n := plus(addr)
	if base.Op == ir.Const {
		return int64(n), from == nil && n >= stack.Start && n <= stack.End
	}
	offset = addr.Type.Signed(n)
	size := int64(stack.End - stack.Start)
	return offset, from == base && offset >= -size && offset <= size
}

func inFrame(f *ir.Func, v *ir.Value) bool {
	if f.Layout == nil {
		return false
	}
	place, fixed := placeOf(f, f.Layout.Base, v)
	return fixed && f.Layout.Covers(place)
}

// fence gives an access that is not in the frame, or its check, the class that keeps it away.
func fence(f *ir.Func, v *ir.Value) {
	switch {
	case v.Class != ir.Private && v.Class != ir.Anywhere:
		return
	case f.Layout == nil || v.Args[0].Op == ir.Const:
		v.Class = ir.Anywhere // A constant address speaks for itself.
	case v.Class == ir.Private:
		v.Class = ir.BelowFrame
	case f.Layout.Private != nil:
		v.Class = ir.BesideFrame
	}
	if v.Op == ir.Valid && v.Class.Fenced() {
		v.Args = append(v.Args, f.Layout.Base)
	}
}

// stackCheck emits the test that offsets from base are on the stack.
func stackCheck(b *ir.Builder, base *ir.Value, offsets ir.Extent) *ir.Value {
	args := []*ir.Value{b.Immediate(ir.Add, base, uint64(offsets.Low)), b.Const(base.Type, uint64(offsets.High-offsets.Low))}
	return b.Emit(ir.Value{Op: ir.Valid, Type: ir.Bool, Zone: b.Block.Func.Machine.Stack, Class: ir.OnStack, Args: args})
}

func stackParam(f *ir.Func) *ir.Value {
	return f.Params[paramIndex(f, f.Machine.StackPointer)]
}

// A stackGuard is the first guard on the stack addresses with one base, and the offsets that it is to cover.
type stackGuard struct {
	guard   *ir.Value
	offsets ir.Extent
	widened bool
}

// mergeStackGuards does for the stack addresses outside the frame what it can
// without one: the first guard on a base covers the later ones in its block.
// A guard may always ask for more than it must, and offsetOf keeps the sums small.
func mergeStackGuards(f *ir.Func) {
	dominators := f.Dominators()
	firsts := map[*ir.Value][]*stackGuard{}
	byGuard := map[*ir.Value]*stackGuard{}
	for guard := range f.Values {
		if guard.Op != ir.Guard || guard.Args[0].Op != ir.Valid || guard.Args[0].Class != ir.OnStack {
			continue
		}
		base := baseOf(guard.Args[0].Args[0])
		if base == nil {
			continue
		}
		offsets, near := placeOf(f, base, guard.Args[0])
		if !near {
			continue
		}
		// Pushes that are not reached only matter when the stack is nearly full.
		anywhere := base.Op == ir.Get && offsets.High <= 0
		i := slices.IndexFunc(firsts[base], func(g *stackGuard) bool {
			return dominators.Dominates(g.guard.Block, guard.Block) && (anywhere || g.guard.Block == guard.Block || g.offsets.Covers(offsets))
		})
		if i < 0 {
			byGuard[guard] = &stackGuard{guard: guard, offsets: offsets}
			firsts[base] = append(firsts[base], byGuard[guard])
			continue
		}
		first := firsts[base][i]
		first.offsets, first.widened = first.offsets.Hull(offsets), true
		guard.Remove()
	}
	for _, block := range f.Blocks {
		rewrite(block, func(b *ir.Builder, v *ir.Value) {
			if g := byGuard[v]; g != nil && g.widened {
				v.Args[0] = stackCheck(b, baseOf(v.Args[0].Args[0]), g.offsets)
			}
		})
	}
}
