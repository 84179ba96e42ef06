package ir

import "slices"

// A Block is a basic block. No two of its edges join the same pair of blocks.
type Block struct {
	ID   int
	Func *Func
	// Label is the guest's name for the block, if it has one.
	Label string
	Phis  []*Value
	// Values ends with the terminator.
	Values       []*Value
	Preds, Succs []*Block
	// Unlikely marks the header of a loop that is seldom entered.
	Unlikely bool
}

// All visits the block's phis and then its values.
func (b *Block) All(yield func(*Value) bool) {
	for _, list := range [...][]*Value{b.Phis, b.Values} {
		for _, v := range list {
			if !yield(v) {
				return
			}
		}
	}
}

// Last returns the block's terminator.
func (b *Block) Last() *Value { return b.Values[len(b.Values)-1] }

// PredIndex returns the position of pred among the predecessors and in each phi.
func (b *Block) PredIndex(pred *Block) int { return slices.Index(b.Preds, pred) }

// NewPhi adds a phi without arguments.
func (b *Block) NewPhi(t Type, reg *Reg) *Value {
	phi := b.Func.NewValue(Value{Op: Phi, Type: t, Reg: reg})
	phi.Block = b
	b.Phis = append(b.Phis, phi)
	return phi
}

// Link adds an edge. The caller adds an argument to each of succ's phis.
func (b *Block) Link(succ *Block) {
	b.Succs = append(b.Succs, succ)
	succ.Preds = append(succ.Preds, b)
}

// DropPred removes the edge from pred on this block's side, with its phi arguments.
func (b *Block) DropPred(pred *Block) {
	i := b.PredIndex(pred)
	b.Preds = slices.Delete(b.Preds, i, i+1)
	for _, phi := range b.Phis {
		if phi.Op == Phi {
			phi.Args = slices.Delete(phi.Args, i, i+1)
		}
	}
}

// Redirect makes the edge to old lead to succ. The caller adds an argument to each of succ's phis.
func (b *Block) Redirect(old, succ *Block) {
	old.DropPred(b)
	b.Succs[slices.Index(b.Succs, old)] = succ
	succ.Preds = append(succ.Preds, b)
}

// SplitEdge puts a new block on the edge to succ.
func (b *Block) SplitEdge(succ *Block) *Block {
	middle := b.Func.NewBlock()
	middle.Preds, middle.Succs = []*Block{b}, []*Block{succ}
	b.Succs[slices.Index(b.Succs, succ)] = middle
	succ.Preds[succ.PredIndex(b)] = middle
	(&Builder{Block: middle, PC: b.Last().PC}).Emit(Value{Op: Jump})
	return middle
}

// KeepOnly makes the block jump to one of its successors.
func (b *Block) KeepOnly(succ *Block) {
	for _, other := range b.Succs {
		if other != succ {
			other.DropPred(b)
		}
	}
	b.Succs = []*Block{succ}
	last := b.Last()
	last.Op, last.Args, last.Cases = Jump, nil, nil
}
