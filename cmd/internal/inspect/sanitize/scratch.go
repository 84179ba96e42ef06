package sanitize

import (
	"fmt"
	"math/bits"

	"github.com/vm2go/vm2go/cmd/internal/machine"
)

// scratch follows which call has set each register.
//
// A function may return a result in any register. But if its caller had put a value there which nothing
// has used, and goes on to use the register, it probably expects that value. So it does if it goes on counting in it.
type scratch struct {
	settings [mostRegisters]setting
	// result is the register that every function may change.
	result int8
}

type setting struct {
	by *activation
	at uint64
	// lent is set once a callee has read the value, and pushed once anything has saved it.
	unused, lent, pushed bool
}

// A loss is a value that a callee has written over, or an instruction that does not name its register.
type loss struct {
	value, setAt, changedAt uint64
	wasUsed, byCall         bool
}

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
		case o.Place == machine.InRegister && in.Action == machine.Push && s.isScratch(o.Register):
			s.settings[o.Register].pushed = true
		}
	}
	for left := in.Arguments; left != 0; left &= left - 1 {
		s.useRegister(int8(bits.TrailingZeros16(left)))
	}
	switch {
	case in.To.Place == machine.InRegister:
		s.changeRegister(in.To.Register, in.Action != machine.Pop)
	case s.isCountedJump():
		if name := s.Traits.Registers[in.Y.Register]; in.Y.Value == 0 {
			s.doubt(fmt.Sprintf("this counts %s down from 0, so the loop goes round %d more times", name, s.mask),
				"test the count for 0 before the loop, and keep other code from changing it",
				cause{at: s.writers[in.Y.Register], what: "this left 0 in " + name})
		}
		s.changeRegister(in.Y.Register, true)
	}
	for left := in.Results; left != 0; left &= left - 1 {
		s.changeUnnamed(int8(bits.TrailingZeros16(left)))
	}
}

func (s *sanitizer) isCountedJump() bool {
	return s.in.Action == machine.Jump && s.in.Y.Place == machine.InRegister && s.in.Y.Register != s.Traits.Flags
}

// stepsLoop reports whether the present instruction counts in a register, just before a jump back.
func (s *sanitizer) stepsLoop(index int8) bool {
	const nearby = 4
	in := *s.in
	steps := (in.Action == machine.Add || in.Action == machine.Subtract) && in.To.Is(index) && in.Y.Place == machine.Constant
	for i := 0; steps && i < nearby && !in.Stops; i++ {
		if s.Decode(in.Next, &in); in.Action == machine.Jump && in.X.Place == machine.Constant && in.X.Value <= s.in.Address {
			return true
		}
	}
	return s.isCountedJump()
}

// changeUnnamed follows a second result, such as a remainder. To clear its register first is a habit from other machines.
func (s *sanitizer) changeUnnamed(index int8) {
	if !s.isScratch(index) {
		return
	}
	a, old := s.current(), s.settings[index]
	s.changeRegister(index, false)
	if old.unused && !old.pushed && old.by == a && s.Register(index) != 0 && s.in.Action == machine.Divide {
		a.losses[index] = &loss{value: s.Register(index), setAt: old.at, changedAt: s.in.Address}
	}
}

func (s *sanitizer) isScratch(index int8) bool {
	return index != machine.NoRegister && index < s.Traits.SP && index != s.result && index != s.Traits.FramePointer
}

func (s *sanitizer) useRegister(index int8) {
	if !s.isScratch(index) {
		return
	}
	a, own := s.current(), &s.settings[index]
	own.unused = false
	own.lent = own.lent || own.by != a
	if l := a.losses[index]; l != nil && l.value != s.Register(index) && (!l.wasUsed || s.stepsLoop(index)) {
		name := s.Traits.Registers[index]
		culprit, advice := "a division", "a division leaves its remainder in %s: keep your own value in another register"
		if l.byCall {
			culprit, advice = "a function that was called", "a call may change %s: push it before the call and pop it after, or keep the value in the frame"
		}
		s.doubt(fmt.Sprintf("this uses %s, which %s has changed", name, culprit), fmt.Sprintf(advice, name),
			cause{at: l.setAt, what: fmt.Sprintf("this put %d in it", s.Traits.Signed(l.value))}, cause{at: l.changedAt, what: "this changed it"})
	}
	a.losses[index] = nil
}

func (s *sanitizer) changeRegister(index int8, meant bool) {
	if !s.isScratch(index) {
		return
	}
	a, old := s.current(), s.settings[index]
	if old.by != nil && old.by != a && !old.by.returned && !old.lent {
		old.by.losses[index] = &loss{value: s.Register(index), setAt: old.at, changedAt: s.in.Address, wasUsed: !old.unused, byCall: true}
	}
	a.losses[index] = nil
	s.settings[index] = setting{by: a, at: s.in.Address, unused: meant}
}
