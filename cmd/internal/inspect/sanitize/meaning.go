package sanitize

import (
	"regexp"

	"github.com/vm2go/vm2go/cmd/internal/machine"
)

// doubtMeaning looks at an operand that is calculated with, beside another, or that a syscall is given if that is nil.
func (s *sanitizer) doubtMeaning(v shade, o, other *machine.Operand) {
	if v.role == plain || !s.mayDoubt() {
		return
	}
	loaded := func(what string) (causes []cause) {
		if o.Place == machine.InRegister {
			causes = append(causes, cause{at: s.writers[o.Register], what: what})
		}
		return causes
	}
	compared := other != nil && s.in.To.Place == machine.Absent && s.in.Action == machine.Subtract
	withConstant := other != nil && other.Place == machine.Constant
	switch v.role {
	case returnAddress:
		// A program may move its return address on by a few bytes, or pop it for a purpose of its own.
		moves := withConstant && !compared && (s.in.Action == machine.Add || s.in.Action == machine.Subtract)
		if n := len(s.frames); n > 0 && !s.frames[n-1].taken && !moves && s.frames[n-1].returnTo == s.valueOf(o) {
			s.doubt("this uses the function's return address as a number",
				"the return address lies between the saved registers and the arguments: count the offset again", loaded("it was loaded here")...)
		}
	case twoCharacters:
		if s.in.LowByte || compared && withConstant && other.Value <= 0xFF {
			s.doubt("this takes a word for a character, but it holds two characters of a string",
				"load a character into a byte register, such as AL", loaded("this loaded both")...)
		}
	case noResult:
		s.doubt("this uses the result of a function that has returned none", "end every path through the function with return and a value",
			cause{at: s.resultless, what: "the function ended here"})
	}
}

// loadsTwoCharacters reports whether an operand is a word of text, in data that the source defines as bytes.
func (s *sanitizer) loadsTwoCharacters(o *machine.Operand) bool {
	if o.Size != 2 || o.Register == machine.NoRegister || s.doubts == nil || s.Guest.Compiled != nil {
		return false
	}
	from := s.registers[o.Register].object
	if from == nil && o.Index != machine.NoRegister {
		from = s.registers[o.Index].object
	}
	if from == nil || from.kind != global || from.width != 1 {
		return false
	}
	isPrintable := func(b byte) bool { return b >= ' ' && b <= '~' }
	word := s.valueOf(o)
	return isPrintable(byte(word>>8)) && isPrintable(byte(word))
}

var returnsValue = regexp.MustCompile(`\breturn\b\s*([^;\s]|$)`)

// noteResult marks the result of a function of C-- whose present line returns no value.
func (s *sanitizer) noteResult() {
	if s.doubts != nil && s.Guest.Compiled != nil && s.Source != nil && !s.returnsValueAt(s.in.Address) {
		s.registers[s.result], s.resultless = shade{role: noResult}, s.in.Address
	}
}

func (s *sanitizer) returnsValueAt(addr uint64) bool {
	returns, known := s.valued[addr]
	if !known {
		returns = returnsValue.MatchString(s.Line(s.Guest.LineAt(addr)))
		s.valued[addr] = returns
	}
	return returns
}
