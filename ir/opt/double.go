package opt

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// doubleLoops makes each round of a small counted loop do the work of two, or of four. Go unrolls
// no loop, and a processor takes only one branch a cycle.
//
// The copy keeps every test, so that is right for any count. Where the count is known, the last round falls
// to one of the two copies, and the other's test goes. For that to be right, the count must be exact.
func doubleLoops(f *ir.Func) (changed bool) {
	const largestLoop, passes = 24, 2
	room := largestInlined
	for pass := range passes {
		needed := neededValues(f)
		doubled := eachLoop(f, func(loops *nest, l *loop) bool {
			runsOnce := l.depth == 1 && f.Kind == ir.Start
			if !l.innermost || l.header.Unlikely || runsOnce || len(l.exits()) != 1 || l.has(ir.Call, ir.Host, ir.Resume, ir.Switch) {
				return false
			}
			work := 0
			for v := range l.values {
				work += bit(v.Op != ir.Phi && needed[v])
			}
			count, counted := l.counter(loops, l.inductions())
			if !counted || work > largestLoop || size(l.blocks) > room {
				return false
			}
			rounds, known := count.knownRounds(l.preheader())
			if !known && pass > 0 {
				return false
			}
			room -= size(l.blocks)
			stays := slices.Index(count.test.Succs, count.stay)
			twin := l.double()
			if passed := [...]*ir.Block{twin.blocks[count.test], count.test}[rounds%2]; known {
				passed.KeepOnly(passed.Succs[stays])
			}
			return true
		})
		if f.Tidy(); !doubled {
			break
		}
		simplify(f)
		changed = true
	}
	return changed
}

// double copies a loop, and makes the two copies go on with each other.
func (l *loop) double() *clone {
	twin := newClone(l.header.Func)
	twin.copy(l.blocks)
	first, second := l.header, twin.blocks[l.header]
	for i, latch := range first.Preds {
		if !l.contains(latch) {
			continue
		}
		other := twin.blocks[latch]
		j := second.PredIndex(other)
		latch.Succs[slices.Index(latch.Succs, first)] = second
		other.Succs[slices.Index(other.Succs, second)] = first
		first.Preds[i], second.Preds[j] = other, latch
		for n, phi := range first.Phis {
			phi.Args[i], second.Phis[n].Args[j] = second.Phis[n].Args[j], phi.Args[i]
		}
	}
	twin.repair()
	return twin
}
