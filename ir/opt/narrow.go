package opt

import "github.com/vm2go/vm2go/ir"

// narrow applies value ranges: it removes the guards and branches that they
// decide, replaces values that can only be one thing, drops the sign handling of
// numbers that are never negative, and records how far each access can reach.
//
// For this to be right, the ranges must hold at each value's own place, and an edit
// must only matter there. A value that is later moved may then compute something
// else on other paths, where nothing uses it. Accesses, whose reach it sets, never move.
func narrow(f *ir.Func) bool { return narrowFrom(f, nil) }

// narrowFrom is narrow, with the ranges of some parameters.
func narrowFrom(f *ir.Func, given map[*ir.Value]interval) bool {
	var edits []func()
	walkRangesFrom(f, given, func(r *ranges, v *ir.Value) {
		switch {
		case v.Op == ir.Guard || v.Op == ir.If:
			if cond := r.condition(v.Args[0]); cond.span == 0 {
				edits = append(edits, func() { v.Args[0] = f.Const(ir.Bool, cond.low) })
			}
		case v.Op == ir.State:
			// A constant in a state keeps no register busy.
			for i, arg := range v.Args {
				if known := r.of(arg); known.span == 0 && arg.Op != ir.Const {
					edits = append(edits, func() { v.Args[i] = f.Const(known.t, known.low) })
				}
			}
		case isAccess(v):
			v.Reach = reachOf(r.of(v.Args[0]).shifted(v.Imm), footprintOf(v).cells)
			if footprintOf(v).isApart() && v.Object.Covers(v.Reach) || v.Checked && staysOrdinary(v, v.Reach) {
				v.Checked = false
			}
		case !v.Op.Pure() && v.Op != ir.Phi:
		case r.of(v).span == 0:
			n := r.of(v).low
			edits = append(edits, func() { v.ReplaceWith(f.Const(v.Type, n)) })
		case v.Op == ir.Zext && v.Args[0].Op == ir.Trunc && survives(r, v.Args[0], v.Type):
			whole := v.Args[0].Args[0]
			edits = append(edits, func() { v.ReplaceWith(whole) })
		case unsigned(v.Op) != v.Op && r.of(v.Args[0]).nonNegative() && r.of(v.Args[1]).nonNegative():
			edits = append(edits, func() { v.Op = unsigned(v.Op) })
		}
	})
	for _, edit := range edits {
		edit()
	}
	return edits != nil
}

// survives reports whether a value of some type is the same once it has been truncated and widened again.
func survives(r *ranges, truncated *ir.Value, t ir.Type) bool {
	whole := truncated.Args[0]
	return whole.Type == t && between(t, 0, truncated.Type.Mask()).covers(r.of(whole))
}

func reachOf(addresses interval, cells uint64) ir.Span {
	least, greatest := addresses.bounds()
	if greatest > ir.AllMemory.End-cells {
		return ir.Span{Start: least, End: ir.AllMemory.End}
	}
	return ir.Span{Start: least, End: greatest + cells}
}
