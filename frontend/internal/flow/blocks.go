package flow

import (
	"cmp"
	"slices"

	"github.com/vm2go/vm2go/ir"
)

const (
	// longestBlock gives straight-line code places to be split at.
	longestBlock = 64
	// mostIndirectEdges bounds computed jumps times their candidates.
	mostIndirectEdges = 4096
)

// A block is a run of guest instructions with one way in.
type block struct {
	pcs []uint64
	end uint64
	// last describes the final instruction.
	last           Step
	succs, callees []*block
	// loops is set if a jump can come back here, as one in every cycle does.
	loops bool
}

func (b *block) start() uint64 { return b.pcs[0] }

func byAddress(a, b *block) int { return cmp.Compare(a.start(), b.start()) }

// blocks is the graph in basic blocks.
type blocks struct {
	all []*block
	at  map[uint64]*block
	// candidates holds the blocks that the target of a computed jump is compared with, and handlers those for a call.
	candidates, handlers []*block
	// sharesDispatch is set if computed calls go through one dispatcher, and so have no callees of their own.
	sharesDispatch bool
	manyJumps      bool
}

// blocks divides the graph. Unless it is lean, too many computed jumps all go through the engine.
func (g *Graph) blocks(entry uint64, lean bool) blocks {
	addresses := g.Addresses()
	leaders := g.leaders(addresses, entry)
	bs := blocks{at: map[uint64]*block{}}
	for _, pc := range addresses {
		if !leaders[pc] {
			continue
		}
		b := &block{end: pc}
		for g.Has(b.end) && (b.end == pc || b.last.Falls && !leaders[b.end]) {
			if len(b.pcs) == longestBlock {
				leaders[b.end] = true
				break
			}
			b.pcs = append(b.pcs, b.end)
			b.last = g.steps[b.end]
			b.end += b.last.Size
		}
		bs.all, bs.at[pc] = append(bs.all, b), b
	}
	bs.manyJumps = len(g.pointers)*g.count(func(s Step) bool { return s.Indirect && s.Jumps }) > mostIndirectEdges
	if lean || !bs.manyJumps {
		bs.candidates = bs.lookUp(g.pointers...)
	}
	if sites := g.count(func(s Step) bool { return s.Indirect && s.Calls }); sites > 0 {
		bs.handlers = bs.lookUp(g.pointers...)
		bs.sharesDispatch = sites > 1 || len(bs.handlers) > widestDispatch
	}
	for _, b := range bs.all {
		bs.link(b)
	}
	return bs
}

func (g *Graph) leaders(addresses []uint64, entry uint64) map[uint64]bool {
	leaders, fallenInto := map[uint64]bool{entry: true}, map[uint64]bool{}
	for _, pc := range slices.Concat(g.pointers, g.exports) {
		leaders[pc] = true
	}
	for _, pc := range addresses {
		step := g.steps[pc]
		next, transfers := pc+step.Size, step.Jumps || step.Calls
		if transfers && !step.Indirect {
			leaders[step.Target] = true
		}
		// Two instructions fall into one where a jump has entered the middle of another.
		if step.Falls && (transfers || fallenInto[next] || g.shifting(pc) != 0) {
			leaders[next] = true
		}
		fallenInto[next] = fallenInto[next] || step.Falls
	}
	return leaders
}

func (bs *blocks) lookUp(addresses ...uint64) (found []*block) {
	for _, addr := range addresses {
		if b := bs.at[addr]; b != nil {
			found = append(found, b)
		}
	}
	return found
}

func (bs *blocks) link(b *block) {
	targets := bs.candidates
	if !b.last.Indirect {
		targets = bs.lookUp(b.last.Target)
	}
	if b.last.Calls && !b.last.Indirect {
		b.callees = targets
	} else if b.last.Calls && !bs.sharesDispatch {
		b.callees = bs.handlers
	}
	if b.last.Jumps {
		b.succs = slices.Clip(targets)
	}
	if b.last.Falls {
		b.succs = append(b.succs, bs.lookUp(b.end)...)
	}
	for _, succ := range b.succs {
		succ.loops = succ.loops || succ.start() <= b.start()
	}
}

func (bs *blocks) loops() (spans []ir.Span) {
	ends := map[*block]uint64{}
	for _, b := range bs.all {
		for _, succ := range b.succs {
			if !b.last.Indirect && succ.start() <= b.start() {
				ends[succ] = b.end
			}
		}
	}
	for _, b := range bs.all {
		if ends[b] != 0 {
			spans = append(spans, ir.Span{Start: b.start(), End: ends[b]})
		}
	}
	return spans
}

// reach returns the blocks that jumps lead to from starts, in address order, and
// their size. It gives up once that is more than limit instructions.
func reach(limit int, starts ...*block) (body []*block, size int) {
	seen := map[*block]bool{}
	for work := slices.Clone(starts); len(work) > 0 && size <= limit; {
		b := work[len(work)-1]
		if work = work[:len(work)-1]; !seen[b] {
			seen[b], body, size = true, append(body, b), size+len(b.pcs)
			work = append(work, b.succs...)
		}
	}
	slices.SortFunc(body, byAddress)
	return body, size
}
