package opt

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// ranges is an analysis of the values that each value can have at each place.
//
// It walks the dominator tree, narrowing intervals by the branches and guards
// passed. Loop phis start with what enters the loop and are widened until the walk
// changes nothing; two more walks then take back what the widening overshot.
//
// For this to be right, every transfer must cover all results, wrapped ones too. A
// fact from a branch or a guard is undone on leaving the blocks that it dominates, and
// nothing is reported until a whole walk has brought each loop no more than it assumed.
type ranges struct {
	f          *ir.Func
	dominators *ir.Dominators
	// now holds the intervals at the place being walked, by ID, and undo the ones that they replaced.
	now  []interval
	undo []fact

	reached []bool
	// For each phi: what forward edges bring in this walk, and what back edges brought in the last and bring in this.
	entering, returned, returning []interval
	assumed                       []interval
	stops                         map[*ir.Value][]uint64
	relations                     map[*ir.Value][]relation

	phase    phase
	unstable bool
	visit    func(*ir.Value)
}

type fact struct {
	v *ir.Value
	interval
}

type phase uint8

const (
	widening phase = iota
	hurrying       // widening straight to everything, on every edge
	narrowing
)

// walkRanges analyses f, and then shows each value that can be reached to visit.
// Visit may ask the analysis about that place, but must not change the function.
func walkRanges(f *ir.Func, visit func(*ranges, *ir.Value)) { walkRangesFrom(f, nil, visit) }

// walkRangesFrom is walkRanges, with the ranges of some parameters.
func walkRangesFrom(f *ir.Func, given map[*ir.Value]interval, visit func(*ranges, *ir.Value)) {
	const effort = 60_000
	loops := findLoops(f)
	table := func() []interval { return make([]interval, f.NumValues()) }
	r := &ranges{
		f: f, dominators: loops.dominators, reached: make([]bool, len(f.Blocks)),
		now: table(), entering: table(), returned: table(), returning: table(), assumed: table(),
		stops: loopStops(f), relations: relateInductions(loops),
	}
	for _, param := range f.Params {
		r.now[param.ID] = given[param]
	}
	r.reached[0] = true
	patience := 8 + effort/size(f.Blocks)
	for r.walk(); r.unstable; r.walk() {
		if patience--; patience == 0 {
			r.phase = hurrying
		}
	}
	r.phase = narrowing
	if slices.ContainsFunc(f.Blocks, isHeader) {
		r.walk()
		r.walk()
	}
	r.visit = func(v *ir.Value) { visit(r, v) }
	r.walk()
}

func (r *ranges) walk() {
	r.returned, r.returning, r.unstable = r.returning, r.returned, false
	clear(r.returning)
	clear(r.entering)
	r.block(r.f.Blocks[0])
}

func (r *ranges) block(b *ir.Block) {
	if !r.reached[b.ID] {
		return
	}
	defer r.restore(len(r.undo))
	if len(b.Preds) == 1 {
		r.assumeEdge(b.Preds[0], b)
	}
	header := isHeader(b)
	for _, phi := range b.Phis {
		if r.now[phi.ID] = r.entering[phi.ID]; header {
			r.now[phi.ID] = r.loopPhi(phi)
		}
		if r.now[phi.ID].empty() {
			r.now[phi.ID] = everything(phi.Type)
		}
	}
	for v := range b.All {
		if v.Op != ir.Phi && v.Type != ir.Void && v.Type != ir.Snapshot {
			r.now[v.ID] = r.evaluate(v)
		}
		if r.visit != nil {
			r.visit(v)
		}
		if v.Op == ir.Guard {
			r.assume(v.Args[0], true)
		}
		if provesIndex(v) {
			r.restrict(v.Args[0], indexesOf(v))
		}
	}
	for i, succ := range b.Succs {
		if b.Last().Op != ir.If || r.phase == hurrying || !r.condition(b.Last().Args[0]).is(uint64(i)) {
			r.follow(b, succ)
		}
	}
	for _, child := range r.dominators.Children(b) {
		r.block(child)
	}
}

func (r *ranges) follow(b, succ *ir.Block) {
	defer r.restore(len(r.undo))
	r.assumeEdge(b, succ)
	back, index := succ.ID <= b.ID, succ.PredIndex(b)
	r.unstable = r.unstable || back && !r.reached[succ.ID]
	r.reached[succ.ID] = true
	for _, phi := range succ.Phis {
		if brought := r.of(phi.Args[index]); back {
			r.returning[phi.ID] = r.returning[phi.ID].union(brought)
			r.unstable = r.unstable || !r.assumed[phi.ID].covers(brought)
		} else {
			r.entering[phi.ID] = r.entering[phi.ID].union(brought)
		}
	}
}

func (r *ranges) loopPhi(phi *ir.Value) interval {
	assumed, entering, returned := &r.assumed[phi.ID], r.entering[phi.ID], r.returned[phi.ID]
	switch grown := assumed.union(entering); {
	case r.phase == narrowing:
		*assumed = assumed.intersect(entering.union(returned))
	case grown.covers(returned):
		*assumed = grown
	case r.phase == hurrying:
		*assumed = everything(phi.Type)
	default:
		*assumed = widen(grown, grown.union(returned), r.stops[phi])
	}
	return *assumed
}

// widen moves each end that had to move on to the next likely stop.
func widen(old, needed interval, stops []uint64) interval {
	if old.empty() {
		return needed
	}
	t := needed.t
	half := signBit(t)
	up, down := t.Mask(), t.Mask()
	for _, stop := range append([]uint64{0, half / 2, half/2 + half/4, half - 2, half - 1, half, half + 1, -(half / 2), t.Mask()}, stops...) {
		up, down = min(up, (stop-needed.high())&t.Mask()), min(down, (needed.low-stop)&t.Mask())
	}
	if needed.high() != old.high() {
		needed = needed.add(interval{t, 0, up})
	}
	if needed.low != old.low {
		needed = needed.add(interval{t, -down & t.Mask(), down})
	}
	return needed
}

// loopStops returns, for each phi, the values next to the constants that it is compared with.
func loopStops(f *ir.Func) map[*ir.Value][]uint64 {
	stops := map[*ir.Value][]uint64{}
	for v := range f.Values {
		if !v.Op.Compares() {
			continue
		}
		for i, arg := range v.Args {
			if base, other := baseOf(arg), v.Args[1-i]; base != nil && base.Op == ir.Phi && other.Op == ir.Const {
				stops[base] = append(stops[base], other.Imm-1, other.Imm, other.Imm+1)
			}
		}
	}
	return stops
}

// of returns the values that v can have here.
func (r *ranges) of(v *ir.Value) interval {
	known := r.own(v)
	meet := func(other interval) {
		if both := known.intersect(other); !both.empty() {
			known = both
		}
	}
	if base, offset := plus(v); base != nil && base != v {
		meet(r.of(base).shifted(offset))
	}
	if v.Op == ir.Zext && v.Args[0].Type != ir.Bool {
		meet(conversion(ir.Zext, v.Type, r.of(v.Args[0])))
	}
	for _, rel := range r.relations[v] {
		meet(r.own(rel.other).scale(rel.scale).shifted(rel.offset))
	}
	return known
}

func (r *ranges) own(v *ir.Value) interval {
	switch {
	case v.Op == ir.Const:
		return exactly(v.Type, v.Imm)
	case r.now[v.ID].empty():
		return everything(v.Type)
	}
	return r.now[v.ID]
}

// condition is of for a condition, which may have been computed before the facts that decide it.
func (r *ranges) condition(cond *ir.Value) interval {
	if known := r.of(cond); known.span == 0 || !cond.Op.Pure() {
		return known
	}
	return r.evaluate(cond)
}

func (r *ranges) assumeEdge(from, to *ir.Block) {
	if last := from.Last(); last.Op == ir.If {
		r.assume(last.Args[0], to == from.Succs[0])
	}
}

func (r *ranges) assume(cond *ir.Value, holds bool) {
	r.restrict(cond, truth(holds, !holds))
	switch op := cond.Op; {
	case op == ir.Not:
		r.assume(cond.Args[0], !holds)
	case op == ir.And && holds, op == ir.Or && !holds:
		r.assume(cond.Args[0], holds)
		r.assume(cond.Args[1], holds)
	case op == ir.Valid && holds:
		r.restrict(cond.Args[0], r.validAddresses(cond))
	case op.Compares():
		a, b := cond.Args[0], cond.Args[1]
		if !holds {
			op, a, b = negated[op], b, a
		}
		r.restrict(a, satisfying(op, true, r.of(b)))
		r.restrict(b, satisfying(op, false, r.of(a)))
	}
}

func (r *ranges) restrict(v *ir.Value, to interval) {
	narrowed := r.of(v).intersect(to)
	if v.Op == ir.Const || narrowed.empty() {
		return
	}
	r.undo = append(r.undo, fact{v, r.now[v.ID]})
	r.now[v.ID] = narrowed
	if base, offset := plus(v); base != v {
		r.restrict(base, narrowed.shifted(-offset))
	}
}

func (r *ranges) restore(length int) {
	for _, old := range slices.Backward(r.undo[length:]) {
		r.now[old.v.ID] = old.interval
	}
	r.undo = r.undo[:length]
}
