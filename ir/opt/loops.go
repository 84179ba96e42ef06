package opt

import (
	"cmp"
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// A loop is a natural loop: one way in, through its header.
type loop struct {
	header *ir.Block
	// blocks is in reverse postorder, and includes those of inner loops.
	blocks    []*ir.Block
	members   map[*ir.Block]bool
	parent    *loop
	depth     int
	innermost bool
}

// A nest is a function's loops, outer ones first.
type nest struct {
	dominators *ir.Dominators
	loops      []*loop
	// around holds each block's innermost loop, by ID.
	around []*loop
}

func findLoops(f *ir.Func) *nest {
	n := &nest{dominators: f.Dominators(), around: make([]*loop, len(f.Blocks))}
	for _, header := range f.Blocks {
		work := slices.DeleteFunc(slices.Clone(header.Preds), func(pred *ir.Block) bool { return !n.dominators.Dominates(header, pred) })
		if len(work) == 0 {
			continue
		}
		l := &loop{header, []*ir.Block{header}, map[*ir.Block]bool{header: true}, n.around[header.ID], 1, true}
		for ; len(work) > 0; work = work[1:] {
			if b := work[0]; !l.members[b] {
				l.members[b], l.blocks, work = true, append(l.blocks, b), append(work, b.Preds...)
			}
		}
		slices.SortFunc(l.blocks, func(a, b *ir.Block) int { return cmp.Compare(a.ID, b.ID) })
		if l.parent != nil {
			l.depth, l.parent.innermost = l.parent.depth+1, false
		}
		for _, b := range l.blocks {
			n.around[b.ID] = l
		}
		n.loops = append(n.loops, l)
	}
	return n
}

// findEnteredLoops is findLoops after giving every loop a preheader, and a header of its own.
func findEnteredLoops(f *ir.Func) *nest {
	for {
		n := findLoops(f)
		count := len(f.Blocks)
		for _, l := range n.loops {
			l.addPreheader()
		}
		if len(f.Blocks) == count {
			return n
		}
		f.Tidy()
	}
}

// restarts reports whether an edge to the header gives a counter its first value again, and so belongs to a loop around this one.
func (l *loop) restarts(latch, entry *ir.Block) bool {
	return slices.ContainsFunc(l.header.Phis, func(phi *ir.Value) bool {
		first := phi.Args[l.header.PredIndex(entry)]
		counts := slices.ContainsFunc(phi.Args, func(arg *ir.Value) bool { return arg != phi && baseOf(arg) == phi })
		return counts && isConstant(first) && phi.Args[l.header.PredIndex(latch)] == first
	})
}

func (l *loop) addPreheader() {
	entries := slices.DeleteFunc(slices.Clone(l.header.Preds), l.contains)
	for _, latch := range l.header.Preds {
		if l.contains(latch) && l.restarts(latch, entries[0]) {
			entries = append(entries, latch)
		}
	}
	if len(entries) == 1 && len(entries[0].Succs) == 1 {
		return
	}
	preheader := l.header.Func.NewBlock()
	for _, phi := range l.header.Phis {
		merged := phi.Args[l.header.PredIndex(entries[0])]
		if slices.ContainsFunc(entries, func(entry *ir.Block) bool { return phi.Args[l.header.PredIndex(entry)] != merged }) {
			merged = preheader.NewPhi(phi.Type, phi.Reg)
			for _, entry := range entries {
				merged.Args = append(merged.Args, phi.Args[l.header.PredIndex(entry)])
			}
		}
		phi.Args = append(phi.Args, merged)
	}
	(&ir.Builder{Block: preheader, PC: l.header.Values[0].PC}).Jump(l.header)
	for _, entry := range entries {
		entry.Redirect(l.header, preheader)
	}
}

func (n *nest) depth(b *ir.Block) int {
	if l := n.around[b.ID]; l != nil {
		return l.depth
	}
	return 0
}

// inEveryRound reports whether the loop cannot come round without passing b.
func (n *nest) inEveryRound(l *loop, b *ir.Block) bool {
	return !slices.ContainsFunc(l.header.Preds, func(pred *ir.Block) bool { return l.contains(pred) && !n.dominators.Dominates(b, pred) })
}

func (l *loop) contains(b *ir.Block) bool { return l.members[b] }

// invariant reports whether a value is computed outside the loop. A nil one, the base of a constant, is.
func (l *loop) invariant(v *ir.Value) bool { return v == nil || !l.members[v.Block] }

// preheader returns the one block that enters the loop, after findEnteredLoops.
func (l *loop) preheader() *ir.Block {
	return l.header.Preds[slices.IndexFunc(l.header.Preds, func(b *ir.Block) bool { return !l.members[b] })]
}

// values visits the loop's phis and values.
func (l *loop) values(yield func(*ir.Value) bool) {
	for _, b := range l.blocks {
		for v := range b.All {
			if !yield(v) {
				return
			}
		}
	}
}

// has reports whether the loop has one of the operations.
func (l *loop) has(ops ...ir.Op) bool {
	for v := range l.values {
		if slices.Contains(ops, v.Op) {
			return true
		}
	}
	return false
}

// An edge leads from one block to another.
type edge struct{ from, to *ir.Block }

func (l *loop) exits() (exits []edge) {
	for _, b := range l.blocks {
		for _, succ := range b.Succs {
			if !l.members[succ] {
				exits = append(exits, edge{b, succ})
			}
		}
	}
	return exits
}

// eachLoop offers each loop, outer ones first, to a transformation that may change the blocks.
func eachLoop(f *ir.Func, transform func(*nest, *loop) bool) (changed bool) {
	n := findEnteredLoops(f)
	var headers []*ir.Block
	for _, l := range n.loops {
		headers = append(headers, l.header)
	}
	for _, header := range headers {
		if i := slices.IndexFunc(n.loops, func(l *loop) bool { return l.header == header }); i >= 0 && transform(n, n.loops[i]) {
			f.Tidy()
			n, changed = findEnteredLoops(f), true
		}
	}
	return changed
}

// enterLoopsOnce gives each loop one way in, so that its variables get their first values in one place. It changes no value.
func enterLoopsOnce(f *ir.Func) {
	findEnteredLoops(f)
	f.RemoveRedundantPhis()
	f.Tidy()
}
