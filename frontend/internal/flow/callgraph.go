package flow

import (
	"iter"
	"maps"
	"slices"

	"github.com/vm2go/vm2go/ir"
)

func calleesOf(u *unit) []*unit { return u.callees }

// analyseCalls finds what each unit inherits from its callers and its callees.
func (p *plan) analyseCalls() {
	for _, u := range p.units {
		p.analyseBody(u)
	}
	groups := components(p.units, calleesOf)
	for _, group := range groups {
		for changed := true; changed; {
			changed = false
			for _, u := range slices.Backward(group) {
				u.recursive = isCycle(group, calleesOf)
				changed = u.inherit() || changed
			}
		}
	}
	for _, group := range slices.Backward(groups) {
		first := slices.IndexFunc(group, func(u *unit) bool { return u.exposed && !u.Cold })
		for _, u := range group {
			for _, callee := range u.callees {
				if first >= 0 && !callee.exposed {
					callee.exposed, callee.leak = true, group[first].leak
				}
			}
		}
	}
}

func (p *plan) analyseBody(u *unit) {
	g := p.graph
	called := map[*unit]bool{}
	for _, b := range u.body {
		for _, pc := range b.pcs {
			if g.leaks[pc] && !u.exposed {
				u.exposed, u.leak = true, pc
			}
			effect := g.effects[pc]
			u.touches |= effect.Writes & g.framing
			u.restores = u.restores&^effect.Writes | effect.Pops
		}
		for c := range p.calledFrom(b) {
			switch {
			case c == nil:
				u.touches |= g.framed
				u.restores |= g.framed
			case !called[c]:
				called[c] = true
				u.callees = append(u.callees, c)
			}
		}
	}
	u.clobbers = u.touches &^ u.restores
	// Who enters a routine is not known. Cold code must cope with whatever made the run leave.
	if u.Kind == ir.Routine && len(g.leaks) > 0 && !u.exposed {
		u.exposed, u.leak = true, p.firstLeak
	}
	u.exposed = u.exposed || u.Cold || g.Style != nil && g.Exposed
}

// calledFrom visits the units that a block may call, and nil for code that has no callable.
func (p *plan) calledFrom(b *block) iter.Seq[*unit] {
	return func(yield func(*unit) bool) {
		if b.last.Calls && b.last.Indirect && p.sharesDispatch {
			yield(p.dispatcher)
		}
		for _, callee := range b.callees {
			if !yield(p.callables[callee]) {
				return
			}
		}
	}
}

func firstOf(addresses map[uint64]bool) uint64 {
	if len(addresses) == 0 {
		return 0
	}
	return slices.Min(slices.Collect(maps.Keys(addresses)))
}

// inherit takes on what the callees do to frame pointers, and reports whether that was news.
func (u *unit) inherit() bool {
	touches, clobbers := u.touches, u.clobbers
	for _, callee := range u.callees {
		u.touches |= callee.touches
		u.clobbers |= callee.clobbers &^ u.restores
	}
	return u.touches != touches || u.clobbers != clobbers
}

// code covers the instructions that must be unchanged for the unit to be entered.
// Where it calls very many functions, that is nil, which stands for all of them.
func (p *plan) code(u *unit) []ir.Span {
	const mostUnits = 64
	var spans []ir.Span
	reached := []*unit{u}
	for i := 0; i < len(reached); i++ {
		for _, b := range reached[i].body {
			spans = append(spans, ir.Span{Start: b.start(), End: b.end})
		}
		for _, callee := range reached[i].callees {
			if !slices.Contains(reached, callee) {
				reached = append(reached, callee)
			}
			if len(reached) > mostUnits {
				return nil
			}
		}
	}
	return without(mergeSpans(spans), p.graph.volatile)
}
