package opt

import "github.com/vm2go/vm2go/ir"

// unrollLoops writes out small loops that make a few rounds, known in advance. A [specialiser]
// copies the body for each value of the counter, and says what must be true.
func unrollLoops(f *ir.Func) (changed bool) {
	const deepestNest = 2
	for range deepestNest {
		loops := findLoops(f)
		followed, scope := map[*ir.Value]bool{}, map[*ir.Value]*loop{}
		room := largestCaller
		for _, l := range loops.loops {
			growth := l.unrolledSize(loops)
			if growth == 0 || growth > room {
				continue
			}
			room -= growth
			for _, iv := range l.inductions() {
				if isConstant(iv.first) && iv.step.isConstant() {
					followed[iv.phi], scope[iv.phi] = true, l
					followed[iv.next], scope[iv.next] = true, l
				}
			}
		}
		if len(followed) == 0 {
			break
		}
		s := &specialiser{f: f}
		s.carry(followed, func(v *ir.Value, b *ir.Block) bool { return scope[v].contains(b) })
		if !s.explore(size(f.Blocks) + largestCaller) {
			break
		}
		s.rebuild()
		f.Tidy()
		simplify(f)
		changed = true
	}
	return changed
}

// unrolledSize returns the number of values in all of a loop's rounds, or 0 if it is better left a loop.
func (l *loop) unrolledSize(loops *nest) int {
	const largest = 200
	if !l.innermost || l.header.Unlikely || l.has(ir.Call, ir.Host, ir.Resume, ir.Valid) || l.depth == 1 && l.header.Func.Kind == ir.Start {
		return 0
	}
	if total := l.fewRounds(loops) * size(l.blocks); total <= largest {
		return total
	}
	return 0
}

// fewRounds returns how often a loop makes its test, if that is known and small, or else 0.
func (l *loop) fewRounds(loops *nest) int {
	const most = 10
	c, counted := l.counter(loops, l.inductions())
	if !counted || !c.first.isConstant() || !isConstant(c.bound) {
		return 0
	}
	t, value := c.bound.Type, c.first.constant
	for rounds := 1; rounds <= most; rounds++ {
		left, right := value&t.Mask(), c.bound.Imm
		if c.stride < 0 {
			left, right = right, left
		}
		if ir.Eval(c.op, t, left, right) == 0 {
			return rounds
		}
		value += uint64(c.stride)
	}
	return 0
}
