package opt

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// mergeBlocks joins blocks that always follow each other, and bypasses empty ones.
func mergeBlocks(f *ir.Func) (changed bool) {
	for _, b := range f.Blocks {
		if len(b.Preds) == 0 && b.ID != 0 {
			continue
		}
		for b.Last().Op == ir.Jump && len(b.Succs[0].Preds) == 1 && b.Succs[0] != b {
			absorb(b, b.Succs[0])
			changed = true
		}
		if b.ID != 0 && len(b.Phis) == 0 && b.Values[0].Op == ir.Jump && b.Succs[0] != b {
			changed = bypass(b) || changed
		}
	}
	if changed {
		f.Tidy()
	}
	return changed
}

func absorb(b, next *ir.Block) {
	for _, phi := range next.Phis {
		phi.ReplaceWith(phi.Args[0])
	}
	for _, v := range next.Values {
		v.Block = b
	}
	if len(b.Values) == 1 && b.Label == "" {
		b.Label = next.Label
	}
	b.Values, b.Succs = append(b.Values[:len(b.Values)-1], next.Values...), next.Succs
	for _, succ := range b.Succs {
		succ.Preds[succ.PredIndex(next)] = b
	}
	next.Preds, next.Succs = nil, nil
}

// bypass sends the predecessors of an empty block straight to its successor.
func bypass(b *ir.Block) (changed bool) {
	succ := b.Succs[0]
	for _, pred := range slices.Clone(b.Preds) {
		through, direct := succ.PredIndex(b), succ.PredIndex(pred)
		differs := func(phi *ir.Value) bool { return phi.Args[through].Resolved() != phi.Args[direct].Resolved() }
		switch {
		case direct < 0:
			pred.Redirect(b, succ)
			for _, phi := range succ.Phis {
				phi.Args = append(phi.Args, phi.Args[through])
			}
		case pred.Last().Op == ir.If && !slices.ContainsFunc(succ.Phis, differs):
			pred.KeepOnly(succ)
		default:
			continue
		}
		changed = true
	}
	if len(b.Preds) == 0 {
		succ.DropPred(b)
		b.Succs = nil
	}
	return changed
}

// atEnd emits values before a block's terminator.
func atEnd(b *ir.Block, emit func(*ir.Builder)) {
	last := b.Last()
	b.Values = b.Values[:len(b.Values)-1]
	emit(&ir.Builder{Block: b, PC: last.PC})
	b.Values = append(b.Values, last)
}

// rewrite shows each value of a block to edit, with a builder that emits just before it.
func rewrite(block *ir.Block, edit func(*ir.Builder, *ir.Value)) {
	values := block.Values
	block.Values = make([]*ir.Value, 0, len(values))
	for _, v := range values {
		edit(&ir.Builder{Block: block, PC: v.PC}, v)
		block.Values = append(block.Values, v)
	}
}

// splitAt moves a block's values from an index on, and its successors, to a new
// block. The old one is left without a terminator.
func splitAt(b *ir.Block, index int) *ir.Block {
	rest := b.Func.NewBlock()
	rest.Values, rest.Succs = slices.Clone(b.Values[index:]), b.Succs
	b.Values, b.Succs = b.Values[:index], nil
	for _, v := range rest.Values {
		v.Block = rest
	}
	for _, succ := range rest.Succs {
		succ.Preds[succ.PredIndex(b)] = rest
	}
	return rest
}

// size counts the values that turn into code.
func size(blocks []*ir.Block) (n int) {
	for _, b := range blocks {
		n += len(b.Values)
	}
	return n
}

// atStart emits values before all of a block's own.
func atStart(b *ir.Block, emit func(*ir.Builder)) { before(b.Values[0], emit) }

// before emits values just before one that is in a block.
func before(v *ir.Value, emit func(*ir.Builder)) {
	rewrite(v.Block, func(b *ir.Builder, here *ir.Value) {
		if here == v {
			emit(b)
		}
	})
}
