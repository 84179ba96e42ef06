package sanitize

import (
	"fmt"
	"math/bits"

	"github.com/vm2go/vm2go/cmd/internal/machine"
)

// scratch follows which call has set each register.
//
// A function may return a result in any register. But if its caller had put a value there which nothing
// has used, and goes on to use the register, it probably expects that value.
type scratch struct {
	settings [mostRegisters]setting
	// result is the register that every function may change.
	result int8
}

type setting struct {
	by     *activation
	at     uint64
	unused bool
}

// A loss is an unused value that a callee has written over.
type loss struct{ value, setAt, changedAt uint64 }

func (s *sanitizer) followRegisters() {
	in := s.in
	if s.doubts == nil || s.Guest.Compiled != nil || s.switched {
		return
	}
	clears := in.X.Place == machine.InRegister && in.Y.Is(in.X.Register) && (in.Action == machine.Xor || in.Action == machine.Subtract)
	for _, o := range [...]*machine.Operand{&in.X, &in.Y, &in.To} {
		switch {
		case o.Place == machine.InMemory:
			s.useRegister(o.Register)
			s.useRegister(o.Index)
		case o.Place == machine.InRegister && o != &in.To && !clears && in.Action != machine.Push:
			s.useRegister(o.Register)
		}
	}
	for left := in.Arguments; left != 0; left &= left - 1 {
		s.useRegister(int8(bits.TrailingZeros16(left)))
	}
	switch {
	case in.To.Place == machine.InRegister:
		s.changeRegister(in.To.Register, in.Action != machine.Pop)
	case in.Action == machine.Jump && in.Y.Place == machine.InRegister && in.Y.Register != s.Traits.Flags:
		s.changeRegister(in.Y.Register, true) // It counts a loop.
	}
	for left := in.Results; left != 0; left &= left - 1 {
		s.changeRegister(int8(bits.TrailingZeros16(left)), false)
	}
}

func (s *sanitizer) isScratch(index int8) bool {
	return index != machine.NoRegister && index < s.Traits.SP && index != s.result && index != s.Traits.FramePointer
}

func (s *sanitizer) useRegister(index int8) {
	if !s.isScratch(index) {
		return
	}
	s.settings[index].unused = false
	a := s.current()
	if l := a.losses[index]; l != nil && l.value != s.Register(index) {
		name := s.Traits.Registers[index]
		s.doubt(fmt.Sprintf("this uses %s, which a function that was called has changed", name),
			fmt.Sprintf("a call may change %s: push it before the call and pop it after, or keep the value in the frame", name),
			cause{at: l.setAt, what: fmt.Sprintf("this put %d in it", s.Traits.Signed(l.value))}, cause{at: l.changedAt, what: "this changed it"})
	}
	a.losses[index] = nil
}

func (s *sanitizer) changeRegister(index int8, meant bool) {
	if !s.isScratch(index) {
		return
	}
	a, old := s.current(), s.settings[index]
	if old.unused && old.by != a && !old.by.returned {
		old.by.losses[index] = &loss{value: s.Register(index), setAt: old.at, changedAt: s.in.Address}
	}
	a.losses[index] = nil
	s.settings[index] = setting{by: a, at: s.in.Address, unused: meant}
}
