package sanitize

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/vm2go/vm2go/cmd/internal/machine"
	"github.com/vm2go/vm2go/cmd/internal/words"
)

// An access is a read or a write that is about to happen.
type access struct {
	addr, size uint64
	writes     bool
	// base is the register that it goes through, or NoRegister. Fixed is set if the instruction alone gives the address.
	base  int8
	fixed bool
}

func (a access) verb() string {
	if a.writes {
		return "writes"
	}
	return "reads"
}

func (o *object) origin() cause {
	switch o.kind {
	case takenHeap:
		return cause{at: o.defined, what: "this took " + words.Count(o.size(), "byte")}
	case local:
		return cause{at: o.defined, what: fmt.Sprintf("this uses %s, which has %s", o.name, words.Count(o.size(), "byte"))}
	}
	return cause{at: o.defined, what: fmt.Sprintf("%s is defined here, with %s", o.name, words.Count(o.size(), "byte"))}
}

// doubtOperand looks at an operand in memory, other than the top of the stack in a push, a pop, a call or a return.
func (s *sanitizer) doubtOperand(o *machine.Operand, writes bool) {
	action := s.in.Action
	if s.doubts == nil || o.Register == s.Traits.SP && action >= machine.Call && action <= machine.PopAll {
		return
	}
	a := access{addr: o.Value, size: uint64(o.Size), writes: writes, base: o.Register, fixed: o.Register == machine.NoRegister}
	pointer := shade{object: s.named(o)}
	for _, index := range [...]int8{o.Register, o.Index} {
		switch {
		case index == machine.NoRegister || pointer.object != nil:
		case index == s.Traits.SP:
			pointer.object = &s.current().frame
		case s.registers[index].points() || o.Index == machine.NoRegister:
			pointer, a.base = s.registers[index], index
		}
	}
	s.doubtAccess(a, pointer)
}

func (s *sanitizer) doubtAccess(a access, pointer shade) {
	switch o := pointer.object; {
	case o == nil:
		if !a.fixed && !pointer.points() {
			s.doubtStray(a, pointer)
		}
	case o.owner != nil:
		s.doubtFrame(a, o)
	case o.kind == takenHeap:
		covered := func(t takenSpan) bool { return t.Start < a.addr+a.size && a.addr+a.size <= t.End }
		if a.addr >= o.End && !slices.ContainsFunc(s.taken, covered) {
			s.doubt(fmt.Sprintf("this %s past the heap that was taken: at byte %d, where %d were asked for", a.verb(), a.addr-o.Start, o.size()),
				"SBRK counts bytes, and a word takes two", o.origin())
		}
	case o.kind == global:
		s.doubtVariable(a, o)
	}
}

// doubtStray looks at an address that was not made from a label, the stack or the heap.
func (s *sanitizer) doubtStray(a access, pointer shade) {
	name := s.Traits.Registers[a.base]
	set := cause{at: s.writers[a.base], what: "this set " + name}
	const nearNull = 64
	isCode := s.Source != nil && a.addr >= s.Traits.Code && a.addr < s.Traits.Data && s.Guest.Notes.Widths[s.dataLine(a.addr)] == 0 && s.Guest.Compiled == nil
	switch {
	case s.Register(a.base) == 0 && a.addr < max(s.Traits.Code, nearNull*(s.Traits.WordCells-2)):
		s.doubt(fmt.Sprintf("this %s through a null pointer: %s is 0", a.verb(), name), "test a pointer for 0 before you use it", set)
	case pointer.role == text || pointer.role == contents && a.addr < s.Traits.Stack.End:
		s.doubt(fmt.Sprintf("this takes %d for an address, but that is what a variable holds", s.Traits.Signed(s.Register(a.base))),
			"a label in brackets gives what is stored there; without them it gives the address", set)
	case a.addr < s.Traits.Code && s.Traits.Stack.Start == 0:
		s.doubt(fmt.Sprintf("this %s address %d, which is before the program", a.verb(), a.addr), "an index needs the array's address added to it", set)
	case a.base == s.in.Text && s.Source != nil && s.isUntouched(a.addr):
		s.doubt(fmt.Sprintf("this takes %d for the address of a text, but nothing has been stored there", a.addr),
			"this syscall needs the label of a string; a character or a number has a syscall of its own", set)
	case isCode:
		s.doubt(fmt.Sprintf("this %s the program's own code, at an address that was not made from a label", a.verb()),
			"an index needs the array's address added to it", set, cause{at: s.dataLine(a.addr), what: "this instruction is there"})
	}
}

// isUntouched reports whether an address is in the free memory between the program and the stack.
func (s *sanitizer) isUntouched(addr uint64) bool {
	c := s.cellAt(addr)
	return c != nil && !c.written && addr >= s.top && addr < s.sp && s.Machine.Memory()[addr] == 0
}

func (s *sanitizer) doubtFrame(a access, o *object) {
	owner := o.owner
	const advice = "a local lasts only as long as its function or its block: return its value, or use the heap"
	switch here := s.in.Address; {
	case s.switched:
	case owner.returned && a.addr < owner.frame.End:
		s.doubt(fmt.Sprintf("this %s a local of %s, which has returned", a.verb(), s.Symbols.Describe(owner.frame.defined)), advice,
			cause{at: owner.returnedAt, what: "it returned here"})
	case o.kind == local && owner == s.current() && (here < o.scope.Start || here >= o.scope.End):
		s.doubt(fmt.Sprintf("this %s %s, whose block has ended", a.verb(), o.name), advice, o.origin())
	case o.kind == local:
		s.doubtBounds(a, o)
	case a.addr < s.sp && a.addr >= s.top:
		s.doubt(fmt.Sprintf("this %s %s below SP, where the next PUSH or CALL will write", a.verb(), words.Count(s.sp-a.addr, "byte")),
			"lower SP by the size of all the locals, and use none after raising it")
	case a.writes && owner.savedPointer != 0 && a.addr < owner.savedPointer+s.Traits.WordCells && a.addr+a.size > owner.savedPointer:
		s.doubt("this writes over the caller's frame pointer", "check the size of the local array, and the count of the loop",
			cause{at: owner.savedBy, what: "that was saved here"})
	}
}

// doubtBounds reports whether an access is outside its object.
func (s *sanitizer) doubtBounds(a access, o *object) bool {
	const advice = "check the index: the last element is at the length less one"
	switch readsByte := !a.writes && o.width == 1; {
	case a.addr >= o.End:
		s.doubt(fmt.Sprintf("this %s past the end of %s: at byte %d, where it has %d", a.verb(), o.name, a.addr-o.Start, o.size()), advice, o.origin())
	case a.addr < o.Start && (!readsByte || a.addr+a.size <= o.Start):
		s.doubt(fmt.Sprintf("this %s %s before the start of %s", a.verb(), words.Count(o.Start-a.addr, "byte"), o.name), advice, o.origin())
	default:
		return false
	}
	return true
}

func (s *sanitizer) doubtVariable(a access, o *object) {
	word := s.Traits.WordCells
	if s.Guest.Compiled != nil {
		s.doubtBounds(a, o)
		return
	}
	if o.mayEnd && a.addr < o.Start {
		return
	}
	// A label of one element may start a record, whose other fields have labels too.
	if o.size() == o.width && (a.addr < o.Start || a.addr >= o.End) || s.doubtBounds(a, o) {
		return
	}
	c := s.cellAt(a.addr)
	switch last := s.cellAt(a.addr + a.size - 1); {
	case o.width == 1 && a.writes && a.addr+a.size > o.End:
		s.doubt(fmt.Sprintf("this stores a word into the last byte of %s, and so changes what follows it", o.name),
			"store a byte from a byte register, such as AL", o.origin())
	case o.size() == 1 && a.size > 1 && a.fixed:
		s.doubt(fmt.Sprintf("this reads a word from %s, which is one byte", o.name), "load it into a byte register, or define it as a word", o.origin())
	case o.width == word && a.size == word && (a.addr-o.Start)%word != 0:
		s.doubt(fmt.Sprintf("this %s across two elements of %s, at byte %d", a.verb(), o.name, a.addr-o.Start),
			fmt.Sprintf("an element takes %d bytes: multiply the index by that", word), o.origin())
	case o.width == word && o.size() == word && a.size == 1 && a.fixed && a.addr == o.Start && s.Traits.BigEndian:
		s.doubt(fmt.Sprintf("this %s only the high byte of the word %s", a.verb(), o.name), "use a whole register, or define it as a byte", o.origin())
	case !a.writes && c != nil && last != nil && !c.written && !last.written && noValue.MatchString(s.Line(s.Guest.LineAt(s.dataLine(a.addr)))):
		s.doubt(fmt.Sprintf("this reads %s before anything was stored there", o.name), "? gives no value: store one first, or define it with 0", o.origin())
	}
}

// initial returns the shade of data that is as the source gave it.
func (s *sanitizer) initial(o *machine.Operand) shade {
	c := s.cellAt(o.Value)
	if s.doubts == nil || o.Value >= s.Traits.Data || c != nil && c.written {
		return shade{}
	}
	if uint64(o.Size) == s.Traits.WordCells && (s.Guest.Compiled != nil || s.mentionAt(s.dataLine(o.Value)).constant != nil) {
		return shade{object: &object{}}
	}
	switch from := s.named(o); {
	case from == nil || from.kind != global || o.Register != machine.NoRegister:
		return shade{}
	case from.width == 1:
		return shade{role: text}
	}
	return shade{role: contents}
}

// doubtNumber looks at a value that is used as a number.
func (s *sanitizer) doubtNumber(v shade, value uint64, use string) {
	if o := v.object; o != nil && o.kind == global && !o.mayEnd && o.size() == s.Traits.WordCells && o.width == o.size() && value == o.Start && s.Guest.Compiled == nil {
		s.doubt(fmt.Sprintf("this %s the address of %s, and not its value", use, o.name), "put the label in brackets to get what is stored there", o.origin())
	}
}

func (s *sanitizer) doubtArguments() {
	in := s.in
	for left := in.Arguments; left != 0 && in.Action != machine.Free; left &= left - 1 {
		index := int8(bits.TrailingZeros16(left))
		switch v := s.registers[index]; {
		case index != in.Text && index != in.Buffer:
			s.doubtNumber(v, s.Register(index), "is given")
			given := machine.Register(index, s.Register(index))
			s.doubtMeaning(v, &given, nil)
		case !v.points() || v.object != nil && v.object.owner != nil:
			s.doubtAccess(access{addr: s.Register(index), size: 1, writes: index == in.Buffer, base: index}, v)
		}
	}
}
