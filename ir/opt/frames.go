package opt

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// resolveFrames makes one guard cover a whole stack frame, and separates the
// frame from all other accesses: their guards get the frame's bottom as a limit,
// which costs no more than the end of memory did. A slot can then stay in a
// value across any such store.
func resolveFrames(f *ir.Func) bool {
	if f.Machine.Stack == nil {
		return false
	}
	widenStackGuards(f)
	anchor, bottom, framed := findFrame(f)
	for _, block := range f.Blocks {
		rewrite(block, func(b *ir.Builder, v *ir.Value) {
			switch {
			case v.Class == ir.Private && !framed:
				v.Class = ir.Anywhere
			case v.Class == ir.Private && isAccess(v):
				v.Class = ir.BelowFrame
			case v.Class == ir.Private:
				v.Class, v.Args = ir.BelowFrame, append(v.Args, offsetFrom(b, anchor, v.Args[0].Type, uint64(bottom)))
			case v.Class == ir.OnStack && isAccess(v) && framed && baseOf(v.Args[0]) == anchor:
				v.Class = ir.Frame
			}
		})
	}
	return true
}

func baseOf(v *ir.Value) *ir.Value {
	base, _ := plus(v)
	return base
}

// offsetFrom undoes plus.
func offsetFrom(b *ir.Builder, base *ir.Value, t ir.Type, offset uint64) *ir.Value {
	if base == nil {
		return b.Const(t, offset)
	}
	return b.Immediate(ir.Add, base, offset)
}

// findFrame returns what the function's stack addresses are relative to, and the
// lowest offset. That is its stack pointer on entry, or nil if they are constants.
func findFrame(f *ir.Func) (anchor *ir.Value, bottom int64, found bool) {
	stack := f.Machine.Stack.Regions[0]
	switch {
	case f.Kind == ir.Routine, stack.Empty():
		return nil, 0, false
	case f.Kind == ir.Callable:
		anchor = stackParam(f)
	default:
		bottom = int64(stack.End)
	}
	for v := range f.Values {
		if isAccess(v) && v.Class == ir.OnStack {
			switch base, offset := plus(v.Args[0]); {
			case base != anchor:
			case base == nil:
				bottom = min(bottom, int64(offset))
			default:
				bottom = min(bottom, base.Type.Signed(offset))
			}
		}
	}
	return anchor, bottom, true
}

func stackParam(f *ir.Func) *ir.Value {
	return f.Params[slices.IndexFunc(f.Params, func(param *ir.Value) bool { return param.Reg == f.Machine.StackPointer })]
}

// A stackGuard is the first guard on the stack addresses with one base, and the offsets that it is to cover.
type stackGuard struct {
	guard, base *ir.Value
	low, high   int64
}

// widenStackGuards makes the first guard on each base cover the later ones. It
// guesses that they will be reached only where a wrong guess needs the stack to be nearly full.
func widenStackGuards(f *ir.Func) {
	dominators := f.Dominators()
	var firsts []*stackGuard
	for guard := range f.Values {
		if guard.Op != ir.Guard || guard.Args[0].Op != ir.Valid || guard.Args[0].Class != ir.OnStack {
			continue
		}
		base, offset := plus(guard.Args[0].Args[0])
		if base == nil {
			continue
		}
		low := base.Type.Signed(offset)
		high := low + int64(guard.Args[0].Args[1].Imm)
		anywhere := base.Op == ir.Param || base.Op == ir.Get && high <= 0
		i := slices.IndexFunc(firsts, func(g *stackGuard) bool {
			return g.base == base && dominators.Dominates(g.guard.Block, guard.Block) &&
				(anywhere || g.guard.Block == guard.Block || g.low <= low && high <= g.high)
		})
		if i < 0 {
			firsts = append(firsts, &stackGuard{guard, base, low, high})
			continue
		}
		firsts[i].low, firsts[i].high = min(firsts[i].low, low), max(firsts[i].high, high)
		guard.Remove()
	}
	for _, g := range firsts {
		rewrite(g.guard.Block, func(b *ir.Builder, v *ir.Value) {
			if v == g.guard {
				args := []*ir.Value{b.Immediate(ir.Add, g.base, uint64(g.low)), b.Const(g.base.Type, min(uint64(g.high-g.low), g.base.Type.Mask()))}
				v.Args[0] = b.Emit(ir.Value{Op: ir.Valid, Type: ir.Bool, Zone: f.Machine.Stack, Class: ir.OnStack, Args: args})
			}
		})
	}
}
