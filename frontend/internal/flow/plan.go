package flow

import (
	"fmt"
	"math"
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// largestFunction is the most instructions that are kept in one Go function.
const largestFunction = 2 * pieceSize

// A unit is the guest code of one IR function.
type unit struct {
	*ir.Func
	body, entries []*block
	callees       []*unit

	// exposed is set if a pointer into the stack may be at hand.
	exposed   bool
	recursive bool
	// setsFrame is set if it or a callee writes the frame pointer, and clobbers if one does not restore it.
	setsFrame, clobbers bool
}

// A plan divides the blocks into units.
type plan struct {
	blocks
	guest     *Guest
	units     []*unit
	callables map[*block]*unit
	// spare is how many more instructions may be copied: functions that share a tail each get their own.
	spare     int
	oversized []*block
}

func newPlan(g *Graph, guest *Guest) *plan {
	p := &plan{blocks: g.blocks(guest.Image.Entry), guest: guest, callables: map[*block]*unit{}}
	p.spare = 2*len(g.steps) + 4*largestFunction
	for _, entry := range p.lookUp(guest.Image.Entry) {
		if start := p.addFunction(ir.Start, entry); start != nil {
			start.Initial = guest.Initial
		}
	}
	roots := map[*block]bool{}
	for _, root := range p.lookUp(guest.Roots...) {
		roots[root] = p.addFunction(ir.Routine, root) != nil
	}
	for _, b := range p.all {
		for _, callee := range b.callees {
			if _, tried := p.callables[callee]; !tried {
				p.callables[callee] = p.addFunction(ir.Callable, callee)
			}
		}
	}
	p.addPieces(roots, p.lookUp(g.pointers...))
	p.analyseCalls()
	return p
}

func (p *plan) newUnit(kind ir.Kind, prefix string, first *block, body []*block) *unit {
	name := p.guest.Image.Symbols.Name(first.start())
	switch {
	case name == "" && kind == ir.Start:
		name = "start"
	case name == "":
		name = fmt.Sprintf("at_%04X", first.start())
	}
	u := &unit{Func: &ir.Func{Name: prefix + name, Kind: kind, Machine: p.guest.Machine}, body: body}
	p.units = append(p.units, u)
	return u
}

// addFunction adds a unit for all that jumps reach from entry, unless that is too much.
func (p *plan) addFunction(kind ir.Kind, entry *block) *unit {
	limit := min(largestFunction, p.spare)
	body, size := reach(limit, entry)
	if size > limit {
		p.oversized = append(p.oversized, entry)
		return nil
	}
	p.spare -= size
	u := p.newUnit(kind, "", entry, body)
	u.entries = []*block{entry}
	return u
}

// addPieces gives each block to one routine: first the oversized functions, and
// then, if a run can leave the callables and go on, the cold copy of the rest.
func (p *plan) addPieces(roots map[*block]bool, pointers []*block) {
	functions := slices.Clone(p.units)
	owner := map[*block]*unit{}
	claim := func(prefix string, cold bool, body []*block) {
		body = slices.DeleteFunc(slices.Clone(body), func(b *block) bool { return owner[b] != nil })
		for _, piece := range split(body) {
			u := p.newUnit(ir.Routine, prefix, piece[0], piece)
			u.Cold = cold
			for _, b := range piece {
				owner[b] = u
			}
		}
	}
	large, _ := reach(math.MaxInt, p.oversized...)
	claim("part_", false, large)
	if p.guest.Resumable {
		for _, f := range functions {
			claim("resume_", true, f.body)
		}
		claim("resume_", true, p.all)
	}

	entered := map[*block]bool{}
	for _, b := range slices.Concat(p.oversized, pointers) {
		entered[b] = true
	}
	for b, u := range owner {
		entered[b] = entered[b] || u.Cold && b.loops
		for _, callee := range b.callees {
			entered[callee] = true
		}
		for _, succ := range b.succs {
			entered[succ] = entered[succ] || b.last.Calls || owner[succ] != u
		}
	}
	for _, b := range p.all {
		if entered[b] && !roots[b] {
			owner[b].entries = append(owner[b].entries, b)
		}
	}
	p.units = slices.DeleteFunc(p.units, func(u *unit) bool { return u.entries == nil })
}

func (p *plan) analyseCalls() {
	anyLeak := slices.ContainsFunc(p.all, func(b *block) bool { return b.last.Leaks })
	for _, u := range p.units {
		var restores bool
		for _, b := range u.body {
			u.exposed = u.exposed || b.last.Leaks
			u.setsFrame, restores = u.setsFrame || b.last.SetsFrame, restores || b.last.RestoresFrame
			for _, callee := range b.callees {
				if c := p.callables[callee]; c != nil && !slices.Contains(u.callees, c) {
					u.callees = append(u.callees, c)
				}
			}
		}
		u.setsFrame, u.clobbers = u.setsFrame || restores, u.setsFrame && !restores
		// Who enters a routine is not known. Cold code must cope with whatever made the run leave.
		u.exposed = u.exposed || u.Kind == ir.Routine && anyLeak || u.Cold
	}
	for _, u := range p.units {
		for _, callee := range u.transitiveCallees() {
			callee.exposed = callee.exposed || u.exposed && !u.Cold
			u.recursive = u.recursive || callee == u
			u.setsFrame, u.clobbers = u.setsFrame || callee.setsFrame, u.clobbers || callee.clobbers
		}
	}
}

func (u *unit) transitiveCallees() []*unit {
	seen := map[*unit]bool{}
	var all []*unit
	for work := slices.Clone(u.callees); len(work) > 0; work = work[1:] {
		if callee := work[0]; !seen[callee] {
			seen[callee], all, work = true, append(all, callee), append(work, callee.callees...)
		}
	}
	return all
}

// code covers the instructions that must be unchanged for the unit to be entered.
func (u *unit) code() []ir.Span {
	var spans []ir.Span
	for _, part := range append(u.transitiveCallees(), u) {
		for _, b := range part.body {
			spans = append(spans, ir.Span{Start: b.start(), End: b.end})
		}
	}
	return mergeSpans(spans)
}
