package flow

import (
	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/ir"
)

// mostVisits bounds how often the tracker comes back to an instruction with another address of code at hand.
const mostVisits = 16

// A tracker follows constants along every edge of the graph, to see where stores
// and frame pointers point. It takes no branch's side, and keeps what the first
// path to an instruction brings, so all that it finds is a guess.
type tracker struct {
	*Graph
	code []ir.Span
	mask uint64
	// bases holds the registers that some store takes its address from.
	bases  Registers
	visits map[uint64]visits
	// indirectEdges counts those that it has followed.
	indirectEdges int
	// stored holds the words that were last written: an address of code, or else 0.
	stored map[uint64]uint64
}

type visits struct {
	count int
	// last sums up the addresses of code that the last one had.
	last uint64
}

// A path is where the tracker has got to, and what it knows there.
type path struct {
	pc            uint64
	values        [16]uint64
	known, frames Registers
}

func newTracker(g *Graph) *tracker {
	t := &tracker{Graph: g, code: g.Spans(), visits: make(map[uint64]visits, len(g.steps)), stored: map[uint64]uint64{}}
	t.mask = ^uint64(0) >> (64 - 8*g.WordSize)
	for _, e := range g.effects {
		if e.Stores > 0 {
			t.bases |= e.Place.Added &^ g.SP
		}
	}
	return t
}

func (t *tracker) isCode(addr uint64) bool {
	return overlapsAny(t.code, ir.Span{Start: addr, End: addr + 1})
}

func (t *tracker) sum(p *path, s Sum) (n uint64, known bool) {
	n = s.Constant
	for r := range s.Added.all {
		n += p.values[r]
	}
	for r := range s.Subtracted.all {
		n -= p.values[r]
	}
	return n & t.mask, (s.Added|s.Subtracted)&^p.known == 0
}

func (p *path) set(regs Registers, n uint64, known bool) {
	for r := range regs.all {
		p.values[r] = n
	}
	if p.known &^= regs; known {
		p.known |= regs
	}
}

func (t *tracker) follow(start uint64) {
	first := path{pc: start}
	first.set(t.SP, t.FirstSP, true)
	for work := []path{first}; len(work) > 0; {
		p := work[len(work)-1]
		work = work[:len(work)-1]
		step, translated := t.steps[p.pc]
		if !translated || !t.arrive(&p) {
			continue
		}
		t.execute(&p)
		next, target := p, p
		next.pc += step.Size
		target.pc = step.Target
		if step.Calls {
			next.known &^= t.Result
			target.frames = 0
			t.grow(&target, int64(t.WordSize))
		}
		if step.Falls {
			work = append(work, next)
		}
		switch {
		case step.Indirect && t.visits[p.pc].count == 1 && t.indirectEdges+len(t.pointers) <= mostIndirectEdges:
			t.indirectEdges += len(t.pointers)
			for _, target.pc = range t.pointers {
				work = append(work, target)
			}
		case step.Jumps || step.Calls:
			work = append(work, target)
		}
	}
}

// arrive reports whether the path has anything new to show here.
func (t *tracker) arrive(p *path) bool {
	var addresses uint64
	for r := range (p.known & t.bases).all {
		if t.isCode(p.values[r]) {
			addresses = addresses*31 + p.values[r]
		}
	}
	before := t.visits[p.pc]
	if before.count > 0 && (before.last == addresses || addresses == 0 || before.count == mostVisits) {
		return false
	}
	t.visits[p.pc] = visits{before.count + 1, addresses}
	if before.count == 0 && p.frames != 0 {
		f := frame{pointers: p.frames}
		f.height, f.measured = t.sum(p, Sum{Added: p.frames & -p.frames, Subtracted: t.SP})
		t.frames[p.pc] = f
	}
	return true
}

func (t *tracker) execute(p *path) {
	e := t.effects[p.pc]
	setsFrame := e.copiedFrom(t.SP) && (e.Writes&t.framed != 0 || e.Writes&t.framing != 0 && e.Result.Constant == 0)
	passesOn := e.Reads&(p.frames|t.framed|t.SP) != 0 && !setsFrame && e.Writes != t.SP
	if passesOn || e.Source&(p.frames&^t.framed|t.SP) != 0 {
		t.leaks[p.pc] = true
	}
	if p.frames &^= e.Writes; setsFrame {
		p.frames |= e.Writes
	}

	place, placed := t.sum(p, e.Place)
	result, known := t.sum(p, e.Result)
	known = known && e.Computes
	switch {
	case placed && e.Stores > 0:
		t.store(p, e, place)
	case placed && e.Loads:
		result = t.load(place)
		known = t.isCode(result)
	}
	p.set(e.Writes, result, known)
	t.grow(p, e.Grows)
}

func (t *tracker) grow(p *path, bytes int64) {
	sp, known := t.sum(p, Sum{Added: t.SP, Constant: uint64(-bytes)})
	p.set(t.SP, sp, known)
}

func (t *tracker) store(p *path, e Effect, place uint64) {
	value, known := t.sum(p, Sum{Added: e.Source})
	if t.stored[place] = 0; known && t.isCode(value) {
		t.stored[place] = value
	}
	written := ir.Span{Start: place, End: place + e.Stores}
	if e.Place.Added&t.SP == 0 && overlapsAny(t.code, written) {
		t.patches[guest.Patch{By: p.pc, Span: written}] = true
	}
}

func (t *tracker) load(place uint64) uint64 {
	value, stored := t.stored[place]
	if size := uint64(len(t.Image)); !stored && place < size && size-place >= t.WordSize {
		return t.Word(t.Image[place:])
	}
	return value
}
