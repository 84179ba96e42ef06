package opt

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// bulkLoops does all but the last round of a fill or copy loop in one operation.
// The loop itself then runs the rest, which leaves every register as it should be.
//
// For this to be right, the loop must have no guard left and no other effect, so that
// every address is valid and nothing sees the order of the stores. Its count must
// hold and its length not wrap, and a copy must never read what it has written.
// A lean object is only filled or copied if all of that lies within it.
func bulkLoops(f *ir.Func) bool { return eachLoop(f, bulk) }

// A transfer is a loop that stores one value, or what it loads, at consecutive addresses.
type transfer struct {
	store, load *ir.Value
	to, from    progression
	cells       uint64
}

func findTransfer(l *loop, inductions []induction) (t transfer, ok bool) {
	uses := map[*ir.Value]bool{}
	for v := range l.values {
		switch {
		case v.Op == ir.Store && t.store == nil:
			t.store = v
		case v.Op == ir.Load && t.load == nil:
			t.load = v
		case v.Checked, !v.Op.Pure() && v.Op != ir.Phi && v.Op != ir.Jump && (v.Op != ir.If || v.Block != l.exits()[0].from):
			return t, false
		}
		for _, arg := range v.Args {
			uses[arg] = true
		}
	}
	// Any other phi must be one that the last round sets afresh.
	for _, phi := range l.header.Phis {
		if uses[phi] && !slices.ContainsFunc(inductions, func(iv induction) bool { return iv.phi == phi }) {
			return t, false
		}
	}
	if t.store == nil || !mayRepeat(t.store) || t.load != nil && !mayMove(t.store, t.load) {
		return t, false
	}
	t.cells = footprintOf(t.store).cells
	if t.to, ok = l.progressionOf(t.store.Args[0], inductions); !ok || t.to.distance() != t.cells {
		return t, false
	}
	if t.load == nil {
		return t, l.invariant(t.store.Args[1])
	}
	t.from, ok = l.progressionOf(t.load.Args[0], inductions)
	return t, ok && t.store.Args[1] == t.load && t.from.stride == t.to.stride
}

// mayRepeat reports whether a store needs no check, or only one that it lies within an object of a fixed size.
func mayRepeat(store *ir.Value) bool {
	if store.Object != nil {
		return store.Object.Kind == ir.Array || !store.Block.Func.Machine.Data.Far
	}
	return !store.Checked
}

// mayMove reports whether a store and a load are to arrays, or else to plain bytes and need no check.
func mayMove(store, load *ir.Value) bool {
	if store.Object != nil && load.Object != nil {
		return store.Object.Kind == ir.Array && load.Object.Kind == ir.Array
	}
	return store.Block.Func.Machine.CellBits == 8 && store.Object == nil && load.Object == nil && !load.Checked
}

func bulk(loops *nest, l *loop) bool {
	// Below this many rounds, the call costs more than it saves.
	const fewestRounds = 8
	if !l.innermost || len(l.exits()) != 1 {
		return false
	}
	inductions := l.inductions()
	count, counted := l.counter(loops, inductions)
	t, isTransfer := findTransfer(l, inductions)
	if !counted || !isTransfer {
		return false
	}

	preheader, f := l.preheader(), l.header.Func
	quick := &ir.Builder{Block: f.NewBlock(), PC: t.store.PC}
	var worthwhile, skipped, length, to, from *ir.Value
	atEnd(preheader, func(b *ir.Builder) {
		rounds, holds := count.emitRounds(b)
		addressType := t.store.Args[0].Type
		worthwhile = b.Binary(ir.And, holds, b.Binary(ir.LtU, b.Const(rounds.Type, fewestRounds), rounds))
		worthwhile = b.Binary(ir.And, worthwhile, atMost(b, rounds, addressType, t.cells))
		skipped = b.Immediate(ir.Sub, rounds, 1)
		length = b.Immediate(ir.Mul, b.Convert(ir.Zext, addressType, skipped), t.cells)
		if to = t.lowest(b, t.to, length); t.load != nil {
			// A copy that would read what it has written repeats a pattern, and stays a loop.
			from = t.lowest(b, t.from, length)
			ahead := b.Binary(ir.Sub, to, from)
			if t.to.stride < 0 {
				ahead = b.Binary(ir.Sub, from, to)
			}
			worthwhile = b.Binary(ir.And, worthwhile, b.Binary(ir.LeU, length, ahead))
			if object := t.load.Object; object != nil {
				worthwhile = b.Binary(ir.And, worthwhile, check{b, nil, from, length}.inRegion(ir.Region{Span: object.Span}))
			}
		}
		if object := t.store.Object; object != nil {
			worthwhile = b.Binary(ir.And, worthwhile, check{b, nil, to, length}.inRegion(ir.Region{Span: object.Span}))
		}
	})
	operation := ir.Value{Op: ir.Move, Class: t.store.Class, Zone: t.store.Zone, Object: t.store.Object, Args: []*ir.Value{to, from, length}}
	if t.load == nil {
		first := quick.Store(t.store.Class, to, t.store.Args[1])
		first.Zone, first.Object, first.Checked = t.store.Zone, t.store.Object, t.store.Checked
		operation.Op, operation.Imm, operation.Args = ir.Repeat, t.cells, []*ir.Value{to, length}
	} else if t.load.Object != nil {
		operation.Imm = t.load.Object.Start
	}
	quick.Emit(operation)
	for _, phi := range l.header.Phis {
		first := phi.Args[l.header.PredIndex(preheader)]
		if i := slices.IndexFunc(inductions, func(iv induction) bool { return iv.phi == phi }); i >= 0 {
			first = quick.Binary(ir.Add, first, quick.Binary(ir.Mul, inductions[i].step.emit(quick), quick.Convert(ir.Zext, phi.Type, skipped)))
		}
		phi.Args = append(phi.Args, first)
	}
	quick.Jump(l.header)
	preheader.Succs = []*ir.Block{quick.Block, l.header}
	quick.Block.Preds = []*ir.Block{preheader}
	preheader.Last().Op, preheader.Last().Args = ir.If, []*ir.Value{worthwhile}
	return true
}

// lowest returns the first address of the length cells that the skipped rounds cover.
func (t transfer) lowest(b *ir.Builder, p progression, length *ir.Value) *ir.Value {
	first := p.first.emit(b)
	if p.stride > 0 {
		return first
	}
	return b.Immediate(ir.Add, b.Binary(ir.Sub, first, length), t.cells)
}
