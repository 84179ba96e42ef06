package sanitize

import (
	"math/bits"

	"github.com/vm2go/vm2go/cmd/internal/machine"
)

// move follows a copy, which may be of anything.
func (s *sanitizer) move() {
	in := s.in
	v := s.read(&in.X)
	if in.To.Is(s.Traits.SP) {
		s.copyToSP(v)
		return
	}
	s.write(&in.To, v)
	if c := s.cellAt(in.To.Value); in.Action == machine.Push && c != nil && in.X.Place == machine.InRegister {
		a := s.current()
		c.kept = s.isScratch(in.X.Register) && s.settings[in.X.Register].by != a
		if in.X.Is(s.Traits.FramePointer) && in.To.Value+s.Traits.WordCells == a.frame.End {
			a.savedPointer, a.savedBy = in.To.Value, in.Address
		}
	}
}

func (s *sanitizer) moveAll() {
	in, word := s.in, s.Traits.WordCells
	for i := range s.Traits.General {
		offset := uint64(s.Traits.General-1-i) * word
		if in.Action == machine.PushAll {
			s.store(in.To.Value+offset, word, s.registers[i])
		} else {
			s.setRegister(int8(i), s.load(in.X.Value+offset, word))
		}
	}
}

// calculate follows which bits of a result were never set. Programs mask and shift such bits away, so
// that is allowed; arithmetic on a value with no other bits is not.
func (s *sanitizer) calculate() {
	in := s.in
	x, y := s.read(&in.X), s.read(&in.Y)
	result := s.derived(x, y)
	if in.To.Place == machine.Absent && !x.points() && in.Y.Place == machine.Constant {
		s.doubtNumber(y, in.Y.Value, "compares with")
	}
	if x.role|y.role != plain {
		s.doubtMeaning(x, &in.X, &in.Y)
		s.doubtMeaning(y, &in.Y, &in.X)
	}
	if x.unset|y.unset != 0 {
		result.unset = s.unsetBits(x, y) & s.mask
		if result.source = x.source; x.unset == 0 {
			result.source = y.source
		}
		if isArithmetic(in.Action) && result.unset != 0 && (x.unset == s.mask || y.unset == s.mask || in.Action == machine.Divide && y.unset != 0) {
			use := "is used in a calculation"
			if in.To.Place == machine.Absent {
				use = "is compared"
			}
			s.reportUnset(result.source, use)
		}
	}
	if in.SetsFlags {
		flags := shade{unset: result.unset, source: result.source}
		if flags.unset != 0 && s.settlesEquality(x, y, result) {
			flags.unset = 0
		}
		s.registers[s.Traits.Flags] = flags
	}
	s.write(&in.To, result)
	s.setResults(shade{unset: result.unset, source: result.source})
}

func isArithmetic(a machine.Action) bool {
	return a == machine.Add || a == machine.Subtract || a == machine.Multiply || a == machine.Divide
}

// derived returns what a result points to: a pointer plus or minus a number points where the pointer does.
func (s *sanitizer) derived(x, y shade) shade {
	if y.object != nil && y.object.kind == local {
		return shade{role: stackAddress, object: y.object}
	}
	switch action := s.in.Action; {
	case action == machine.Subtract && x.block != nil && y.block != nil && x.block != y.block:
		return shade{role: distance}
	case action == machine.Add && !x.points():
		x = y
	case action != machine.Add && action != machine.Subtract && (x.points() || y.points()), action == machine.Add && y.points():
		return shade{object: &object{}} // It may still be an address, such as one that has been rounded.
	case action != machine.Add && action != machine.Subtract || y.points():
		return shade{}
	}
	if !x.points() {
		return shade{}
	}
	if x.role == framePointer {
		x.role = stackAddress
	}
	return shade{block: x.block, object: x.object, role: x.role}
}

func (s *sanitizer) valueOf(o *machine.Operand) uint64 {
	if o.Place != machine.InMemory {
		return o.Value
	}
	value, _ := s.Load(o.Value, uint64(o.Size)) // The instruction faults if it is not there.
	return value
}

func (s *sanitizer) unsetBits(x, y shade) uint64 {
	in := s.in
	a, b := s.valueOf(&in.X), s.valueOf(&in.Y)
	either := x.unset | y.unset
	same := in.X.Place == machine.InRegister && in.Y.Is(in.X.Register)
	switch action := in.Action; {
	case same && (action == machine.Xor || action == machine.Subtract), action == machine.Multiply && (a|x.unset == 0 || b|y.unset == 0):
		return 0
	case action == machine.And:
		return either & (a | x.unset) & (b | y.unset)
	case action == machine.Or:
		return either & (^a | x.unset) & (^b | y.unset)
	case action == machine.Xor:
		return either
	case action == machine.ShiftLeft:
		return x.unset << (b & 63)
	case action == machine.ShiftRight:
		return x.unset >> (b & 63)
	case action == machine.Add:
		// Only the bits that a carry could reach are in doubt.
		return either | (((a &^ x.unset) + (b &^ y.unset)) ^ ((a | x.unset) + (b | y.unset)))
	case action == machine.Divide && y.unset == 0 && bits.OnesCount64(b) == 1:
		return 0 // This may be a way to take the bits that are set, as its quotient or as its remainder.
	case action == machine.Divide:
		return s.mask
	}
	return either | -either
}

// settlesEquality reports whether the bits that are set already show that a result is not zero.
func (s *sanitizer) settlesEquality(x, y, result shade) bool {
	a, b := s.valueOf(&s.in.X), s.valueOf(&s.in.Y)
	switch s.in.Action {
	case machine.Subtract, machine.Xor:
		return (a^b)&^(x.unset|y.unset) != 0
	case machine.And:
		return a&b&^result.unset != 0
	case machine.Or:
		return (a|b)&^result.unset != 0
	}
	return false
}

func (s *sanitizer) setResults(v shade) {
	for left := s.in.Results; left != 0; left &= left - 1 {
		s.setRegister(int8(bits.TrailingZeros16(left)), v)
	}
}

func (s *sanitizer) needFlags(o *machine.Operand) {
	if o.Place == machine.InRegister && s.registers[o.Register].unset != 0 {
		s.reportUnset(s.registers[o.Register].source, "decides what happens here")
	}
}

func (s *sanitizer) needWhole(o *machine.Operand, use string) {
	if o.Place == machine.Constant {
		return
	}
	v := s.read(o)
	if v.unset != 0 {
		s.reportUnset(v.source, use)
	}
	s.usedDeliberately(&v)
}

// serve checks what a service is given, and returns the shade of its buffer.
func (s *sanitizer) serve() (buffer shade) {
	in := s.in
	wanted := s.mask
	if in.LowByte {
		wanted = 0xFF
	}
	for left := in.Arguments; left != 0; left &= left - 1 {
		if v := s.registers[bits.TrailingZeros16(left)]; v.unset&wanted != 0 {
			s.reportUnset(v.source, "is given to a syscall, in "+s.Traits.Registers[bits.TrailingZeros16(left)])
		}
	}
	s.doubtArguments()
	if in.Text != machine.NoRegister {
		s.checkText(s.Register(in.Text), &s.registers[in.Text])
	}
	if in.Buffer != machine.NoRegister {
		buffer = s.registers[in.Buffer]
	}
	if in.Action == machine.Free {
		s.freeing()
	}
	var result shade
	if in.Text != machine.NoRegister && in.Digits {
		result.object = &object{} // One result points past the number.
	}
	s.setResults(result)
	return buffer
}

// checkText checks the bytes that a service is about to read.
func (s *sanitizer) checkText(start uint64, pointer *shade) {
	s.usedDeliberately(pointer)
	memory := s.Machine.Memory()
	begun := false
	for addr := start; addr-start < s.in.TextLength && addr < uint64(len(memory)) && !s.Core.Ended(); addr++ {
		if s.owners != nil {
			s.checkHeap(addr, 1, pointer.block, false)
		}
		if v := s.load(addr, 1); v.unset != 0 {
			s.reportUnset(v.source, "is part of the text that this syscall reads; is its NUL missing?")
		}
		if o := pointer.object; o != nil && o.kind == global && o.size() > 1 && addr == o.End && addr > start && memory[addr] != 0 && !s.in.Digits {
			s.doubt("the text that this syscall reads runs past the end of "+o.name, "end the string with a 0", o.origin())
		}
		b := memory[addr]
		digit := b >= '0' && b <= '9'
		sign := !begun && (b == '+' || b == '-')
		blank := !begun && (b == ' ' || b == '\t' || b == '\r' || b == '\n')
		if b == 0 || s.in.Digits && !digit && !sign && !blank {
			return
		}
		begun = !blank
	}
}
