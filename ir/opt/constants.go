package opt

import "github.com/vm2go/vm2go/ir"

// spellConstants rewrites only what Go refuses to compile: arithmetic on
// constants alone, which may overflow, a division by the constant 0, and a switch
// with no case. It shares nothing with the optimiser, whose faults it helps to find.
//
// It is right if every division comes after a guard on its divisor, so that one by 0 never runs.
func spellConstants(f *ir.Func) {
	for v := range f.Values {
		if v.Op == ir.Phi {
			continue
		}
		v.ResolveArgs()
		if n, constant := constantValue(v); constant {
			v.ReplaceWith(f.Const(v.Type, n))
		} else if v.Op == ir.Switch && (len(v.Cases) == 0 || v.Args[0].Op == ir.Const) {
			v.Block.KeepOnly(taken(v.Block, v.Args[0].Imm))
		}
	}
	f.Tidy()
}

func constantValue(v *ir.Value) (n uint64, constant bool) {
	if !v.Op.Pure() || v.Op == ir.Valid {
		return 0, false
	}
	if v.Op.Divides() && v.Args[1].Is(0) {
		return 0, true
	}
	for _, arg := range v.Args {
		if arg.Op != ir.Const {
			return 0, false
		}
	}
	switch x := v.Args[0]; {
	case v.Op.Binary():
		return ir.Eval(v.Op, x.Type, x.Imm, v.Args[1].Imm), true
	case v.Op == ir.Not:
		return 1 - x.Imm, true
	case v.Op == ir.Select:
		return v.Args[2-x.Imm].Imm, true
	case v.Op == ir.Sext:
		return uint64(x.Type.Signed(x.Imm)), true
	default:
		return x.Imm, true
	}
}
