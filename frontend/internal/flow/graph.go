// Package flow is the part of lifting that is alike on every machine. It finds
// the instructions that can be reached, divides them into functions, and gives a
// machine's lifter an [Emitter] for everything that passes control.
//
// Each guest function of moderate size becomes a callable, and the code at the
// entry becomes the start function. Code that is too large for that is split into
// routines, which the engine enters: one for each nest of loops, and pieces for the
// rest. So is a second, cold copy of it all: that is where a run comes back to
// translated code after it has left the callables.
package flow

import (
	"maps"
	"slices"

	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/ir"
)

// A Graph is the instructions that are to be translated.
type Graph struct {
	decode Decoder
	steps  map[uint64]Step
	// pointers holds the addresses that the program may jump to indirectly.
	pointers []uint64
	// exports holds the addresses that a Go program may call.
	exports []uint64
	entry   uint64
	habits
	volatile []ir.Span
}

// NewGraph returns the instructions that direct flow reaches from the program's entry and its exports.
func NewGraph(decode Decoder, program *guest.Program) *Graph {
	g := &Graph{decode: decode, entry: program.Image.Entry, exports: program.Exports}
	g.steps, _ = g.explore(g.entry)
	for _, export := range g.exports {
		found, _ := g.explore(export)
		maps.Copy(g.steps, found)
	}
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

// AddPointer notes an address that the program may jump to indirectly, and returns the addresses
// of the new instructions that it leads to. A guess is dropped if it leads to bytes that do not decode.
func (g *Graph) AddPointer(addr uint64, guess bool) (added []uint64) {
	at, known := slices.BinarySearch(g.pointers, addr)
	if known {
		return nil
	}
	found, clean := g.explore(addr)
	if guess && !clean {
		return nil
	}
	maps.Copy(g.steps, found)
	if g.Has(addr) {
		g.pointers = slices.Insert(g.pointers, at, addr)
	}
	return slices.Sorted(maps.Keys(found))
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
