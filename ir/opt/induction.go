package opt

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// An induction is a phi that each round of its loop adds the same step to.
type induction struct {
	phi, first, next *ir.Value
	step             affine
}

func (l *loop) inductions() (all []induction) {
	for _, phi := range l.header.Phis {
		iv := induction{phi: phi}
		regular := true
		for i, arg := range phi.Args {
			role := &iv.first
			if l.contains(l.header.Preds[i]) {
				role = &iv.next
			}
			regular, *role = regular && (*role == nil || *role == arg), arg
		}
		iv.step = affineOf(iv.next).add(single(phi), phi.Type.Mask())
		if regular && phi.Type != ir.Bool && !slices.ContainsFunc(iv.step.terms, func(t term) bool { return !l.invariant(t.v) }) {
			all = append(all, iv)
		}
	}
	return all
}

// A relation says that a value is always scale·other + offset.
type relation struct {
	other         *ir.Value
	scale, offset uint64
}

// relateInductions finds the inductions that move in step, such as a count and a
// pointer, so that a test of one bounds the other.
func relateInductions(loops *nest) map[*ir.Value][]relation {
	relations := map[*ir.Value][]relation{}
	for _, l := range loops.loops {
		all := l.inductions()
		for _, a := range all {
			for _, b := range all {
				scale, proportional := ratio(b.step, a.step)
				if a.phi == b.phi || !proportional {
					continue
				}
				gap := affineOf(b.first).add(affineOf(a.first), -scale)
				if !gap.isConstant() {
					continue
				}
				relations[b.phi] = append(relations[b.phi], relation{a.phi, scale, gap.constant})
				if precedes(a.next, b.next, loops.dominators) {
					relations[b.next] = append(relations[b.next], relation{a.next, scale, gap.constant})
				}
			}
		}
	}
	return relations
}

// ratio returns k if a is k·b.
func ratio(a, b affine) (k uint64, exact bool) {
	if a.t != b.t || len(a.terms) != len(b.terms) {
		return 0, false
	}
	x, y := a.constant, b.constant
	if !a.isConstant() {
		x, y = a.terms[0].times, b.terms[0].times
	}
	k = ir.Eval(ir.DivS, a.t, x, y)
	rest := a.add(b, -k)
	return k, k != 0 && rest.isConstant() && rest.constant == 0
}

func precedes(a, b *ir.Value, dominators *ir.Dominators) bool {
	if a.Block == b.Block && a.Block != nil {
		return slices.Index(a.Block.Values, a) < slices.Index(a.Block.Values, b)
	}
	return b.Block != nil && dominators.Dominates(a.Block, b.Block)
}

// A progression is a value that is first + n·stride in round n of a loop.
type progression struct {
	first  affine
	stride int64
}

func (l *loop) progressionOf(v *ir.Value, inductions []induction) (p progression, ok bool) {
	whole := affineOf(v)
	p.first = affine{t: v.Type, constant: whole.constant}
	var stride uint64
	for _, t := range whole.terms {
		i := slices.IndexFunc(inductions, func(iv induction) bool { return iv.phi == t.v && iv.step.isConstant() })
		switch {
		case i >= 0:
			p.first, stride = p.first.add(single(inductions[i].first), t.times), stride+t.times*inductions[i].step.constant
		case l.invariant(t.v):
			p.first = p.first.add(single(t.v), t.times)
		default:
			return p, false
		}
	}
	const longestStride = 1 << 14
	p.stride = v.Type.Signed(stride)
	return p, p.stride > -longestStride && p.stride < longestStride
}

func (p progression) distance() uint64 { return uint64(max(p.stride, -p.stride)) }

// A counter is a test, made in every round, that ends a loop when a progression reaches a bound.
type counter struct {
	test, stay *ir.Block
	progression
	// The loop goes on while "value op bound", or "bound op value" if the value falls.
	op    ir.Op
	bound *ir.Value
}

func (l *loop) counter(loops *nest, inductions []induction) (counter, bool) {
	for _, exit := range l.exits() {
		test := exit.from
		if test.Last().Op != ir.If || !test.Last().Args[0].Op.Compares() || !loops.inEveryRound(l, test) {
			continue
		}
		cond := test.Last().Args[0]
		c, left, right := counter{test: test, stay: test.Succs[0], op: cond.Op}, cond.Args[0], cond.Args[1]
		if exit.to == c.stay {
			c.stay, c.op, left, right = test.Succs[1], negated[c.op], right, left
		}
		value, rising := left, true
		if c.bound = right; l.invariant(left) {
			value, c.bound, rising = right, left, false
		}
		var regular bool
		c.progression, regular = l.progressionOf(value, inductions)
		if regular && l.invariant(c.bound) && c.stride != 0 && c.op != ir.Eq && (c.op == ir.Ne || rising == (c.stride > 0)) {
			return c, true
		}
	}
	return counter{}, false
}

// emitRounds computes how often the test lets the loop go on. That only holds,
// and is at least 1, if the returned condition does.
func (c counter) emitRounds(b *ir.Builder) (rounds, holds *ir.Value) {
	first := c.first.emit(b)
	goesOn := func(value *ir.Value) *ir.Value { return b.Binary(c.op, value, c.bound) }
	gap := b.Binary(ir.Sub, c.bound, first)
	if c.stride < 0 {
		goesOn = func(value *ir.Value) *ir.Value { return b.Binary(c.op, c.bound, value) }
		gap = b.Binary(ir.Sub, first, c.bound)
	}
	if c.op != ir.LeS && c.op != ir.LeU {
		gap = b.Immediate(ir.Sub, gap, 1)
	}
	rounds = b.Immediate(ir.Add, b.Immediate(ir.DivU, gap, c.distance()), 1)
	// A value that wraps or steps over its bound does not stop there.
	last := b.Binary(ir.Add, first, b.Immediate(ir.Mul, rounds, uint64(c.stride)))
	return rounds, b.Binary(ir.And, goesOn(first), b.Not(goesOn(last)))
}

// knownRounds is emitRounds for a loop from one constant to another. It leaves dead values in the block.
func (c counter) knownRounds(preheader *ir.Block) (n uint64, known bool) {
	if !c.first.isConstant() || !isConstant(c.bound) {
		return 0, false
	}
	var rounds, holds *ir.Value
	atEnd(preheader, func(b *ir.Builder) { rounds, holds = c.emitRounds(b) })
	return valueOfConstants(rounds), valueOfConstants(holds) == 1
}

// valueOfConstants computes an expression that has only constants, binary operations and nots.
func valueOfConstants(v *ir.Value) uint64 {
	switch v.Op {
	case ir.Const:
		return v.Imm
	case ir.Not:
		return 1 - valueOfConstants(v.Args[0])
	}
	return ir.Eval(v.Op, v.Args[0].Type, valueOfConstants(v.Args[0]), valueOfConstants(v.Args[1]))
}

// atMost emits the test that rounds strides cover less than half of a type's addresses.
func atMost(b *ir.Builder, rounds *ir.Value, t ir.Type, distance uint64) *ir.Value {
	return b.Immediate(ir.LeU, rounds, min(t.Mask()/2/max(distance, 1), rounds.Type.Mask()))
}
