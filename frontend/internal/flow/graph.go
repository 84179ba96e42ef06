// Package flow is the part of lifting that is alike on every machine. It finds
// the instructions that can be reached, divides them into functions, and gives a
// machine's lifter an [Emitter] for everything that passes control.
//
// Each guest function of moderate size becomes a callable, and the code at the
// entry becomes the start function. Code that is too large for that is split into
// routines, which the engine enters. So is a second, cold copy of the rest: it is
// where a run comes back to translated code after it has left the callables.
package flow

import (
	"cmp"
	"maps"
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// A Step is what one instruction means for the flow of control.
type Step struct {
	Size uint64
	// Falls is set if control can reach the next instruction, after a call too.
	Falls bool
	// Jumps or Calls passes control to Target, or to a computed address if Indirect is set.
	Jumps, Calls, Indirect bool
	Target                 uint64

	// Leaks is set if the instruction copies a stack address into a general register.
	Leaks bool
	// SetsFrame and RestoresFrame tell the two ways to write the frame pointer.
	SetsFrame, RestoresFrame bool
}

// A Decoder describes the instruction at pc, or reports that it cannot be translated.
type Decoder func(pc uint64) (Step, bool)

// A Graph is the instructions that are to be translated.
type Graph struct {
	decode Decoder
	steps  map[uint64]Step
	// pointers holds the addresses that the program may jump to indirectly.
	pointers []uint64
}

// NewGraph returns the instructions that direct flow reaches from entry.
func NewGraph(decode Decoder, entry uint64) *Graph {
	g := &Graph{decode: decode}
	g.steps, _ = g.explore(entry)
	return g
}

// explore returns the new instructions that start leads to, and whether it leads to nothing else.
func (g *Graph) explore(start uint64) (found map[uint64]Step, clean bool) {
	found, clean = map[uint64]Step{}, true
	for work := []uint64{start}; len(work) > 0; {
		pc := work[len(work)-1]
		work = work[:len(work)-1]
		if _, seen := found[pc]; seen || g.Has(pc) {
			continue
		}
		step, ok := g.decode(pc)
		if !ok {
			clean = false
			continue
		}
		if found[pc] = step; step.Falls {
			work = append(work, pc+step.Size)
		}
		if (step.Jumps || step.Calls) && !step.Indirect {
			work = append(work, step.Target)
		}
	}
	return found, clean
}

// AddPointer notes an address that the program may jump to indirectly. A guess
// is dropped if it leads to bytes that do not decode.
func (g *Graph) AddPointer(addr uint64, guess bool) {
	at, known := slices.BinarySearch(g.pointers, addr)
	if known {
		return
	}
	found, clean := g.explore(addr)
	if guess && !clean {
		return
	}
	if maps.Copy(g.steps, found); g.Has(addr) {
		g.pointers = slices.Insert(g.pointers, at, addr)
	}
}

// Pointers returns the pointers that were kept, in order.
func (g *Graph) Pointers() []uint64 { return g.pointers }

// Has reports whether the instruction at pc is translated.
func (g *Graph) Has(pc uint64) bool {
	_, has := g.steps[pc]
	return has
}

// Addresses returns the instructions' addresses, in order.
func (g *Graph) Addresses() []uint64 { return slices.Sorted(maps.Keys(g.steps)) }

// Indirect reports whether any instruction has a computed target.
func (g *Graph) Indirect() bool { return g.count(func(s Step) bool { return s.Indirect }) > 0 }

func (g *Graph) count(matches func(Step) bool) (n int) {
	for _, step := range g.steps {
		if matches(step) {
			n++
		}
	}
	return n
}

// Spans covers the instructions' bytes.
func (g *Graph) Spans() []ir.Span {
	spans := make([]ir.Span, 0, len(g.steps))
	for pc, step := range g.steps {
		spans = append(spans, ir.Span{Start: pc, End: pc + step.Size})
	}
	return mergeSpans(spans)
}

func mergeSpans(spans []ir.Span) (merged []ir.Span) {
	slices.SortFunc(spans, func(a, b ir.Span) int { return cmp.Compare(a.Start, b.Start) })
	for _, span := range spans {
		if last := len(merged) - 1; last >= 0 && span.Start <= merged[last].End {
			merged[last] = merged[last].Hull(span)
		} else {
			merged = append(merged, span)
		}
	}
	return merged
}
