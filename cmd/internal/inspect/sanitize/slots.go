package sanitize

import (
	"fmt"
	"maps"
	"slices"

	"github.com/vm2go/vm2go/cmd/internal/inspect/watch"
	"github.com/vm2go/vm2go/cmd/internal/machine"
	"github.com/vm2go/vm2go/runtime/engine"
)

// slots watches a machine whose only memory is a stack of slots. They start as 0, so none is unset.
type slots struct {
	reporter
	// variables holds the slots that were stored to while they were above the stack's top.
	variables map[uint64]*variable
	// freed holds what each instruction that shrinks the stack has last taken away.
	freed map[uint64]engine.Span
	// closed gives the instruction that closed each descriptor, and emptied the one that last left the stack empty.
	closed  map[uint64]uint64
	emptied *cause
	// capacity is the register that counts the slots.
	capacity int8
}

type variable struct {
	stored uint64
	// overgrown is the push that has written over it since, or nil.
	overgrown *cause
}

func newSlots(r *watch.Recorder) *slots {
	return &slots{reporter: reporter{Recorder: r}, variables: map[uint64]*variable{}, freed: map[uint64]engine.Span{}, closed: map[uint64]uint64{}, capacity: r.Traits.SP + 1}
}

func (s *slots) step() {
	if s.Core.StepsLeft > 0 {
		s.check(&s.Next, s.Register(s.Traits.SP))
	}
	s.execute()
}

func (s *slots) execute() {
	in, sp := &s.Next, s.Register(s.Traits.SP)
	if s.Core.Ended() {
		return
	}
	s.Execute()
	if sp > 0 && s.Register(s.Traits.SP) == 0 && (s.emptied == nil || s.emptied.at != in.Address) {
		s.emptied = &cause{at: in.Address, what: "this took the last value off the stack"}
	}
}

func (s *slots) check(in *machine.Instruction, sp uint64) {
	switch in.Action {
	case machine.Move:
		if in.To.Place == machine.InMemory {
			s.store(in.To.Value, sp)
		} else {
			s.load(in.X.Value, sp)
		}
	case machine.Push:
		if v := s.variables[sp]; v != nil && v.overgrown == nil {
			v.overgrown = &cause{at: in.Address, what: "the stack grew over it here"}
		}
	case machine.Pop:
		if sp == 0 && s.emptied != nil {
			s.report("this pops from an empty stack", "give each POP its PUSH, on every path", *s.emptied)
		}
	case machine.Shrink:
		s.freed[in.Address] = in.Writes
	case machine.Close:
		s.closed[in.X.Value] = in.Address
	case machine.Service:
		if in.External && in.X.Place == machine.Constant {
			delete(s.closed, in.X.Value)
		}
	case machine.UseFile:
		if by, closed := s.closed[in.X.Value]; closed {
			s.report("this uses a file after it was closed", "close a file only when you have finished with it", cause{at: by, what: "it was closed here"})
		}
	}
}

func (s *slots) store(index, sp uint64) {
	s.checkFreed(index)
	switch v := s.variables[index]; {
	case index < sp:
		delete(s.variables, index)
	case v == nil:
		s.variables[index] = &variable{stored: s.Next.Address}
	default:
		*v = variable{stored: s.Next.Address}
	}
}

// load allows a look at a value that is still on the stack.
func (s *slots) load(index, sp uint64) {
	s.checkFreed(index)
	if v := s.variables[index]; v != nil && v.overgrown != nil && index >= sp {
		s.report(fmt.Sprintf("slot %d no longer holds what was stored there", index), "PUSH fills the slots from 0 up: keep variables in higher ones",
			*v.overgrown, cause{at: v.stored, what: "it was stored here"})
	}
}

func (s *slots) checkFreed(index uint64) {
	capacity := s.Register(s.capacity)
	if index < capacity {
		return
	}
	var causes []cause
	for _, by := range slices.Sorted(maps.Keys(s.freed)) {
		if span := s.freed[by]; span.Start <= index && index < span.End {
			causes = append(causes, cause{at: by, what: "it was freed here"})
		}
	}
	if causes != nil {
		s.report(fmt.Sprintf("this uses slot %d after it was freed", index), "FREE and RESIZE take slots from the top: finish with them first", causes...)
	}
}
