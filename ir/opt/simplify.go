package opt

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// simplify folds constants, applies algebraic rules, merges equal values, decides
// branches and guards that are constant, and removes the blocks and phis that this frees.
//
// For this to be right, each rule must hold for every value of its type, in wrapping
// arithmetic, and an earlier value only stands in where it dominates. Only a
// speculable value is computed in a new place.
func simplify(f *ir.Func) {
	const mostRounds = 12
	for round := 1; ; round++ {
		changed := mergeBlocks(f)
		changed = f.RemoveRedundantPhis() || changed
		changed = foldAll(f) || changed
		if f.Tidy(); !changed || round == mostRounds {
			return
		}
	}
}

func foldAll(f *ir.Func) bool {
	s := &folder{dominators: f.Dominators(), known: make([]*placed, size(f.Blocks))}
	for _, b := range f.Blocks {
		values := b.Values
		s.Block, b.Values = b, make([]*ir.Value, 0, len(values))
		s.PC = values[0].PC
		s.foldPhis(b)
		for _, v := range values {
			s.PC = v.PC
			if v.ResolveArgs(); !s.foldStatement(v) {
				break
			}
		}
	}
	return s.changed
}

// foldStatement places a value in the block, if it is still needed, and reports whether control gets past it.
func (s *folder) foldStatement(v *ir.Value) bool {
	b := s.Block
	switch {
	case v.Op.Pure():
		if w := s.fold(v); w != v {
			v.ReplaceWith(w)
			s.changed = true
		}
		return true
	case v.Op == ir.Guard && v.Args[0].Is(1):
		s.changed = true
		return true
	}
	b.Values = append(b.Values, v)
	switch {
	case v.Op == ir.Guard && v.Args[0].Is(0):
		for _, succ := range b.Succs {
			succ.DropPred(b)
		}
		v.Op, v.Args, v.Imm, b.Succs, s.changed = ir.Exit, v.Args[1:], 0, nil, true
		return false
	case v.Op == ir.If && v.Args[0].Op == ir.Const:
		b.KeepOnly(taken(b, v.Args[0].Imm))
		s.changed = true
	case v.Op == ir.Switch && (v.Args[0].Op == ir.Const || len(v.Cases) == 0):
		b.KeepOnly(taken(b, v.Args[0].Imm))
		s.changed = true
	}
	return true
}

// taken returns the successor that an if or a switch goes to for a value.
func taken(b *ir.Block, n uint64) *ir.Block {
	if b.Last().Op == ir.If {
		return b.Succs[1-n]
	}
	if i := slices.Index(b.Last().Cases, n); i >= 0 {
		return b.Succs[i]
	}
	return b.Succs[len(b.Succs)-1]
}

func (s *folder) foldPhis(b *ir.Block) {
	joinsOnly := len(b.Preds) > 0 && !isHeader(b)
	for i, phi := range b.Phis {
		if phi.Op != ir.Phi {
			continue
		}
		phi.ResolveArgs()
		twin := slices.IndexFunc(b.Phis[:i], func(other *ir.Value) bool { return other.Op == ir.Phi && sameInputs(phi, other) })
		switch {
		case twin >= 0:
			if kept := b.Phis[twin]; phi.Reg != nil && phi.Reg.Slot && (kept.Reg == nil || !kept.Reg.Slot) {
				kept.Reg = phi.Reg // A variable's name says more than a register's.
			}
			phi.ReplaceWith(b.Phis[twin])
		case !joinsOnly:
			continue
		case !slices.ContainsFunc(phi.Args, func(arg *ir.Value) bool { return arg != phi.Args[0] }):
			phi.ReplaceWith(phi.Args[0])
		case s.congruent(phi.Args):
			model := *phi.Args[0]
			model.Args = slices.Clone(model.Args)
			phi.ReplaceWith(s.fold(b.Func.NewValue(model)))
		default:
			continue
		}
		s.changed = true
	}
}

// sameInputs reports whether two phis of one block always hold the same value.
func sameInputs(a, b *ir.Value) bool {
	return a.Type == b.Type && slices.EqualFunc(a.Args, b.Args, func(x, y *ir.Value) bool { return x == y || x == a && y == b })
}

// congruent reports whether the values are one expression, computed on several paths.
func (s *folder) congruent(values []*ir.Value) bool {
	first := values[0]
	return first.Speculable() && !slices.ContainsFunc(values, func(v *ir.Value) bool {
		return !sameExpression(v, first)
	})
}

// isHeader reports whether an edge leads back to the block.
func isHeader(b *ir.Block) bool {
	return slices.ContainsFunc(b.Preds, func(pred *ir.Block) bool { return pred.ID >= b.ID })
}
