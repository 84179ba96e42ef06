package flow

import (
	"maps"

	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/ir"
)

// A Style is what [Graph.Study] needs to know of a machine with a stack, whose code is in memory.
type Style struct {
	Image []byte
	// Describe decodes the instruction that some bytes start with.
	Describe func(code []byte) (Step, Effect, bool)
	// Word reads an address from the start of some bytes, of which there are at least WordSize.
	Word     func([]byte) uint64
	WordSize uint64
	// SP is the stack pointer, which starts as FirstSP.
	SP      Registers
	FirstSP uint64
	// Result is the register that functions answer in.
	Result Registers
	// Exposed is set if the stack may be anywhere, so that any pointer may lead into it.
	Exposed bool
}

// habits are guesses at how a program uses its stack and its own code. Each is
// backed by a guard, so a wrong one only costs time.
type habits struct {
	*Style
	// framed holds the registers that only ever point into the stack, and framing those that are frame pointers somewhere.
	framed, framing Registers
	effects         map[uint64]Effect
	// frames holds the frame pointers that are set up where an instruction runs.
	frames map[uint64]frame
	// leaks holds the instructions that let a stack address into a general register, or into memory.
	leaks   map[uint64]bool
	patches map[guest.Patch]bool
}

// A frame is the frame pointers at one instruction.
type frame struct {
	pointers Registers
	// height, if measured is set, is how far above SP the first of them points.
	height   uint64
	measured bool
}

// Study guesses at the program's habits. It reports whether it has found jumps
// whose targets are patched, for which the caller should add pointers and study again.
func (g *Graph) Study(style *Style) (newIndirect bool) {
	g.habits = habits{
		Style: style, effects: make(map[uint64]Effect, len(g.steps)),
		frames: map[uint64]frame{}, leaks: map[uint64]bool{}, patches: map[guest.Patch]bool{},
	}
	for pc := range g.steps {
		_, g.effects[pc], _ = style.Describe(style.Image[pc:])
	}
	g.findFramePointers()
	t := newTracker(g)
	for _, start := range append(append([]uint64{g.entry}, g.exports...), g.pointers...) {
		t.follow(start)
	}
	var spans []ir.Span
	for patch := range maps.Keys(g.patches) {
		spans = append(spans, patch.Span)
	}
	g.volatile = mergeSpans(spans)
	return g.loosenTargets()
}

// findFramePointers knows them by what they do: they are set from SP, and are saved just before, give SP back, or hold nothing else.
func (g *Graph) findFramePointers() {
	var set, restoring, otherwise, pushed, popped Registers
	for pc, e := range g.effects {
		pushed |= e.Pushes
		popped |= e.Pops
		if next := g.effects[pc+g.steps[pc].Size]; next.copiedFrom(g.SP) && next.Writes == e.Pushes {
			restoring |= e.Pushes
		}
		switch {
		case e.copiedFrom(g.SP):
			set |= e.Writes
		case e.Writes == g.SP && e.copiedFrom(^g.SP):
			restoring |= e.Result.Added
		default:
			otherwise |= e.Writes &^ e.Pops
		}
	}
	g.framed = set &^ otherwise &^ (popped &^ pushed)
	g.framing = g.framed | set&restoring
}

// framesAt returns the registers that are taken to point into the stack, SP aside.
func (g *Graph) framesAt(pc uint64) Registers { return g.framed | g.frames[pc].pointers }
