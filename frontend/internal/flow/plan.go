package flow

import (
	"fmt"
	"math"
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// The most instructions that are kept in one Go function: of any code, and of code that loops.
const (
	largestFunction = 2 * pieceSize
	largestLoop     = 4 * pieceSize
)

// A unit is the guest code of one IR function.
type unit struct {
	*ir.Func
	body, entries []*block
	callees       []*unit
	*dispatch
	// exposed is set if a pointer into the stack may be at hand. Leak is an instruction that makes one, or 0.
	exposed   bool
	leak      uint64
	recursive bool
	// touches holds the frame pointers that it or a callee writes, and clobbers those that stay changed.
	touches, restores, clobbers Registers
}

// A plan divides the blocks into units.
type plan struct {
	blocks
	graph     *Graph
	guest     *Guest
	units     []*unit
	callables map[*block]*unit
	// dispatcher is what computed calls go through, if they share it.
	dispatcher *unit
	// roots holds the blocks that are the one entry of a routine.
	roots     map[*block]bool
	oversized []*block
	firstLeak uint64
	lean      bool
	// spare is how many more instructions may be copied: functions that share a tail each get their own.
	spare, spareForNests, spareVariants int
}

func newPlan(g *Graph, guest *Guest, forGo bool) *plan {
	p := &plan{blocks: g.blocks(g.entry, false), graph: g, guest: guest, callables: map[*block]*unit{}, roots: map[*block]bool{}}
	p.firstLeak = firstOf(g.leaks)
	p.spare = 2*len(g.steps) + 4*largestLoop
	p.spareForNests = mostInNests
	p.spareVariants = 4 * pieceSize
	for _, entry := range p.lookUp(g.entry) {
		if start := p.addFunction(ir.Start, entry); start != nil {
			start.Initial = guest.Initial
		}
	}
	roots, targets := p.lookUp(guest.Roots...), p.lookUp(g.exports...)
	if guest.ReturnAddress == nil {
		roots, targets = targets, nil
	}
	for _, root := range roots {
		p.roots[root] = p.roots[root] || p.addFunction(ir.Routine, root) != nil
	}
	for _, b := range p.all {
		targets = append(targets, b.callees...)
	}
	for _, target := range append(targets, p.handlers...) {
		if _, tried := p.callables[target]; !tried {
			p.callables[target] = p.addFunction(ir.Callable, target)
		}
		if forGo && p.callables[target] != nil && !p.roots[target] {
			p.addGate(target)
		}
	}
	p.addPieces()
	if p.sharesDispatch {
		p.addDispatch()
	}
	p.analyseCalls()
	return p
}

// addGate adds a routine with no body, through which the engine calls a callable.
func (p *plan) addGate(target *block) {
	gate := p.newUnit(ir.Routine, "call_", target, nil)
	gate.entries = []*block{target}
	gate.callees = []*unit{p.callables[target]}
	p.roots[target] = true
}

func (p *plan) newUnit(kind ir.Kind, prefix string, first *block, body []*block) *unit {
	name := p.guest.Image.Symbols.Name(first.start())
	switch {
	case name == "" && kind == ir.Start:
		name = "start"
	case name == "":
		name = fmt.Sprintf("at_%04X", first.start())
	}
	u := &unit{Func: &ir.Func{Name: prefix + name, Kind: kind, Machine: p.guest.Machine, Address: first.start()}, body: body}
	p.units = append(p.units, u)
	return u
}

// addFunction adds a unit for all that jumps reach from entry, unless that is too much.
func (p *plan) addFunction(kind ir.Kind, entry *block) *unit {
	limit := min(largestLoop, p.spare)
	body, size := reach(limit, entry)
	if size > limit || size > largestFunction && !hasLoop(body) {
		p.oversized = append(p.oversized, entry)
		return nil
	}
	p.spare -= size
	u := p.newUnit(kind, "", entry, body)
	u.entries = []*block{entry}
	return u
}

// addPieces gives each block to one routine: the cold copies of nests, what is left of the
// oversized functions, and then, if a run can leave the callables and go on, a cold copy of the rest.
func (p *plan) addPieces() {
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
	for _, nest := range p.addNests(large, 0) {
		claim("resume_", true, nest.body)
	}
	claim("part_", false, large)
	if p.guest.Resumable {
		for _, f := range functions {
			claim("resume_", true, f.body)
		}
		claim("resume_", true, p.all)
	}

	entered := map[*block]bool{}
	for _, b := range slices.Concat(p.oversized, p.lookUp(p.graph.pointers...)) {
		entered[b] = true
	}
	for b, u := range owner {
		entered[b] = entered[b] || u.Cold && b.loops
		for _, callee := range b.callees {
			entered[callee] = true
		}
		comesBack := b.last.Calls || p.graph.shifting(b.pcs[len(b.pcs)-1]) != 0
		for _, succ := range b.succs {
			entered[succ] = entered[succ] || comesBack || owner[succ] != u
		}
	}
	for _, b := range p.all {
		if entered[b] && !p.roots[b] {
			owner[b].entries = append(owner[b].entries, b)
		}
	}
	p.units = slices.DeleteFunc(p.units, func(u *unit) bool { return u.entries == nil })
}
