package blackbox4

import (
	"slices"

	"github.com/vm2go/vm2go/runtime/blackbox4"
)

// mostLocals bounds the slots of a frame that become variables.
const mostLocals = 256

// A slotSet holds slots of one frame, by number.
type slotSet [mostLocals / 64]uint64

func (s slotSet) has(slot uint64) bool { return s[slot/64]>>(slot%64)&1 != 0 }

func (s *slotSet) add(slot uint64) { s[slot/64] |= 1 << (slot % 64) }

func (s slotSet) intersect(other slotSet) slotSet {
	for i := range s {
		s[i] &= other[i]
	}
	return s
}

// writtenSlots returns, for each instruction, the slots that its own call has written on every way there.
// It returns nil unless all slots can be variables: the program names each by its number, and never reads
// one that may still hold what an earlier call left.
func (p *program) writtenSlots(exports []uint64) map[uint64]slotSet {
	if p.uses[blackbox4.LOADREF] || p.uses[blackbox4.STOREREF] {
		return nil
	}
	written := map[uint64]slotSet{}
	var work []uint64
	reach := func(pc uint64, slots slotSet) {
		before, seen := written[pc]
		if seen {
			slots = slots.intersect(before)
		}
		if p.graph.Has(pc) && (!seen || slots != before) {
			written[pc] = slots
			work = append(work, pc)
		}
	}
	// Nothing is taken to be written where a computed jump, a syscall or a fault may lead.
	for _, pc := range slices.Concat([]uint64{p.image.Entry}, exports, p.graph.Pointers()) {
		reach(pc, slotSet{})
	}
	for ; len(work) > 0; work = work[1:] {
		pc := work[0]
		in, _ := p.decode(pc)
		slots, known := slotsAfter(&in, written[pc])
		if !known {
			return nil
		}
		step, _ := p.step(pc)
		if step.Falls {
			reach(pc+step.Size, slots)
		}
		if step.Calls {
			reach(step.Target, slotSet{})
		} else if step.Jumps && !step.Indirect {
			reach(step.Target, slots)
		}
	}
	return written
}

// slotsAfter adds the slot that an instruction writes. It reports false if it may read any other than those given.
func slotsAfter(in *blackbox4.Instruction, before slotSet) (after slotSet, known bool) {
	after = before
	for i, o := range in.Operands[:in.Count] {
		switch {
		case o.Kind == blackbox4.LocalAt, o.Kind == blackbox4.Local && o.Value >= mostLocals:
			return after, false
		case o.Kind != blackbox4.Local:
		case in.Op == blackbox4.MOV && i == 0:
			after.add(o.Value)
		case !before.has(o.Value):
			return after, false
		}
	}
	return after, true
}

// countLocals returns one more than the highest slot that is a variable.
func (p *program) countLocals() (count uint64) {
	for pc := range p.written {
		if in, _ := p.decode(pc); in.Op == blackbox4.MOV && in.Operands[0].Kind == blackbox4.Local {
			count = max(count, in.Operands[0].Value+1)
		}
	}
	return count
}
