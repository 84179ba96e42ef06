package flow

import (
	"cmp"
	"maps"
	"math/bits"
	"slices"

	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/ir"
)

// Bytes of code that the program is expected to write are volatile. Nothing is
// assumed of them: an operand is loaded from its place in memory, and any other
// byte is compared with its likely values. So stores may reach them freely.

// Patches returns the stores that are expected to change code, in order.
func (g *Graph) Patches() []guest.Patch {
	return slices.SortedFunc(maps.Keys(g.patches), func(a, b guest.Patch) int {
		return cmp.Or(cmp.Compare(a.By, b.By), cmp.Compare(a.Start, b.Start))
	})
}

// Fixed covers the instructions' bytes that are not volatile. No translated store may reach them.
func (g *Graph) Fixed() []ir.Span { return without(g.Spans(), g.volatile) }

// volatileBytes returns a bit for each such byte of the instruction at pc.
func (g *Graph) volatileBytes(pc uint64) (bytes uint16) {
	if g.volatile == nil {
		return 0
	}
	for i := range g.steps[pc].Size {
		if overlapsAny(g.volatile, ir.Span{Start: pc + i, End: pc + i + 1}) {
			bytes |= 1 << i
		}
	}
	return bytes
}

// shifting returns the volatile bytes that can make it another instruction.
func (g *Graph) shifting(pc uint64) uint16 { return g.volatileBytes(pc) &^ g.steps[pc].Numbers }

// loosenTargets makes computed jumps of those whose targets are volatile, and reports whether there were any.
func (g *Graph) loosenTargets() (found bool) {
	if g.volatile == nil {
		return false
	}
	for _, pc := range g.Addresses() {
		if step := g.steps[pc]; (step.Jumps || step.Calls) && !step.Indirect && g.volatileBytes(pc)&step.Numbers != 0 {
			step.Indirect = true
			g.steps[pc] = step
			g.AddPointer(step.Target, false)
			found = true
		}
	}
	return found
}

// variants returns the instruction at pc, and those that a change to one of some bytes makes of it without changing its flow.
func (g *Graph) variants(pc uint64, shifting uint16, most int) [][]byte {
	original := g.Image[pc:][:g.steps[pc].Size]
	found := [][]byte{original}
	step, effect, _ := g.Describe(original)
	for at := range original {
		for value := 0; value < 256 && shifting>>at&1 != 0 && len(found) < most; value++ {
			changed := slices.Clone(original)
			changed[at] = byte(value)
			other, e, valid := g.Describe(changed)
			sameStack := e.Grows == effect.Grows && (e.Writes^effect.Writes)&(g.SP|g.framing) == 0
			if valid && other == step && sameStack && changed[at] != original[at] {
				found = append(found, changed)
			}
		}
	}
	return found
}

// Patched loads the operand at an offset in the instruction, if it is volatile, and else returns nil.
func (e *Emitter) Patched(t ir.Type, offset uint64) *ir.Value {
	if e.graph.volatileBytes(e.PC)>>offset&(1<<(t.Bits()/8)-1) == 0 {
		return nil
	}
	return e.loadCode(t, offset)
}

func (e *Emitter) loadCode(t ir.Type, offset uint64) *ir.Value {
	return e.Load(t, ir.Anywhere, e.Const(e.plan.guest.Machine.StackPointer.Type, e.PC+offset))
}

// liftShifting lifts each likely form of an instruction, and leaves any other to the interpreter.
// The forms are told apart by a key of up to eight bytes. Any further byte must be as it was.
func (e *Emitter) liftShifting() {
	const mostVariants, keyBytes = 24, 8
	keyed := e.graph.shifting(e.PC)
	for bits.OnesCount16(keyed) > keyBytes {
		last := uint64(bits.Len16(keyed) - 1)
		keyed &^= 1 << last
		e.Guard(e.Immediate(ir.Eq, e.loadCode(ir.U8, last), uint64(e.graph.Image[e.PC+last])))
	}
	variants := e.graph.variants(e.PC, keyed, min(mostVariants, e.plan.spareVariants))
	e.plan.spareVariants -= len(variants) - 1
	key := e.Const(ir.U64, 0)
	cases := make([]uint64, len(variants))
	for at := range variants[0] {
		if keyed>>at&1 == 0 {
			continue
		}
		key = e.Binary(ir.Or, e.Immediate(ir.Shl, key, 8), e.Convert(ir.Zext, ir.U64, e.loadCode(ir.U8, uint64(at))))
		for i, variant := range variants {
			cases[i] = cases[i]<<8 | uint64(variant[at])
		}
	}
	e.switchOn(key, cases, func(i int) {
		e.Code = variants[i]
		if e.plan.guest.Lift(e); e.Block != nil {
			e.Goto(e.Next)
		}
	})
	e.Interpret()
}
