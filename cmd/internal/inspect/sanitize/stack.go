package sanitize

import (
	"slices"

	"github.com/vm2go/vm2go/cmd/internal/machine"
)

// mostRegisters bounds the index of a register that can hold an address.
const mostRegisters = 16

type stack struct {
	sp uint64
	// growth holds the instructions that have lowered SP to where it is, in order.
	growth []growth
	frames []frame
	// switched is set once the program has moved to a stack of its own making. Nothing is then known about it.
	switched bool

	// pointedTo and paths remember the answers of takesAddress and leadsTo.
	pointedTo map[string]bool
	paths     map[[2]uint64]bool

	// writers holds the instruction that set each register, and clobbered is set for a frame pointer that a callee has left changed.
	writers   [mostRegisters]uint64
	clobbered [mostRegisters]*clobbering
}

type growth struct{ by, from uint64 }

// copyToSP looks at a value that is about to become SP.
func (s *sanitizer) copyToSP(v shade) {
	from := &s.in.X
	if v.unset != 0 {
		s.reportUnset(v.source, "becomes the stack pointer")
	}
	if from.Place == machine.InRegister && s.clobbered[from.Register] != nil {
		s.reportClobbered(from.Register)
	}
	to := s.valueOf(from)
	inCall := len(s.frames) > 0
	foreign := v.role != framePointer && v.role != stackAddress
	leavesCall := inCall && to > s.frames[len(s.frames)-1].slot && !from.Is(s.Traits.FramePointer)
	if leavesCall || foreign && (inCall || to <= s.top || to > s.Traits.Stack.End) {
		s.switched = true
	}
}

func (s *sanitizer) moveSP(sp uint64) {
	old := s.sp
	s.sp = sp
	// An address may also be worked out in SP itself.
	if s.switched = s.switched || sp > s.Traits.Stack.End && s.Traits.Signed(sp) > 0 && len(s.frames) == 0; s.switched {
		return
	}
	if s.Traits.Signed(sp-old) < 0 {
		s.grow(old)
		return
	}
	s.forget(old, sp)
	for n := len(s.growth); n > 0 && s.growth[n-1].from <= sp; n-- {
		s.growth = s.growth[:n-1]
	}
	for i := len(s.frames) - 1; i >= 0 && s.frames[i].slot < sp; i-- {
		if f := &s.frames[i]; !f.taken {
			f.taken = true
			f.takenBy = s.in.Address
		}
	}
}

func (s *sanitizer) grow(old uint64) {
	low := s.sp
	if low > old {
		low = 0 // It has wrapped.
	}
	s.growth = append(s.growth, growth{by: s.in.Address, from: old})
	if low < s.top {
		s.checkRoom(low, min(old, s.top))
	}
	if s.in.To.Place == machine.InMemory {
		return
	}
	for addr := max(low, s.Traits.Stack.Start); addr < min(old, s.Traits.Stack.End); addr++ {
		if c := s.cellAt(addr); !c.written {
			c.unset = 0xFF
		}
	}
}

// checkRoom reports the highest thing that the stack has grown over.
func (s *sanitizer) checkRoom(low, high uint64) {
	const advice = "look for a PUSH without a POP in a loop, or recursion that does not stop; or give the program more memory"
	if s.Traits.Stack.Start > 0 {
		s.report("the stack has grown past the end of its room", advice)
		return
	}
	for addr := high - 1; addr+1 > low && !s.Core.Ended(); addr-- {
		taken := slices.IndexFunc(s.taken, func(t takenSpan) bool { return t.Start <= addr && addr < t.End })
		switch name, extent, labelled := s.Variable(addr); {
		case s.liveBlockAt(addr) != nil:
			s.report("the stack has grown over a heap block that is in use", advice, s.blockAt(addr).history()...)
		case taken >= 0:
			s.report("the stack has grown over the heap", advice, cause{at: s.taken[taken].by, what: "the heap took that memory here"})
		case labelled:
			s.report("the stack has grown over "+name, advice, cause{at: extent.Start, what: name + " is defined here"})
		case addr < s.Traits.Data:
			s.report("the stack has grown over the program itself, at "+s.Address(addr), advice)
		}
	}
}
