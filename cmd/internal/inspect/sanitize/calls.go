package sanitize

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/cmd/internal/machine"
)

// A frame is a call that has not returned.
type frame struct {
	site, returnTo, slot uint64
	// taken is set once SP has passed the return address, by the instruction takenBy.
	taken   bool
	takenBy uint64
	// pointers holds some registers that were the caller's frame pointers.
	pointers   [2]savedPointer
	activation *activation
}

type savedPointer struct {
	index int8
	value uint64
}

// A clobbering is a return that has left a frame pointer changed.
type clobbering struct{ call, change, ret uint64 }

func (s *sanitizer) called() {
	in := s.in
	if s.switched || s.Core.PC == in.Next {
		return // A call of the next instruction only asks for its address.
	}
	// A callee that has lost its return address may still call others before it finds out. Any before it have been abandoned.
	if n := len(s.frames); n > 1 && s.frames[n-1].taken && s.frames[n-2].taken {
		last := s.frames[n-1]
		for len(s.frames) > 0 && s.frames[len(s.frames)-1].taken {
			s.frames = s.frames[:len(s.frames)-1]
		}
		s.frames = append(s.frames, last)
	}
	f := frame{site: in.Address, returnTo: in.Next, slot: s.sp, activation: newActivation(s.Core.PC, s.sp)}
	found := 0
	for index := int8(len(s.registers)) - 1; index >= 0 && found < len(f.pointers); index-- {
		if s.registers[index].role == framePointer && (index == s.Traits.FramePointer || s.Traits.FramePointer == machine.NoRegister) {
			f.pointers[found] = savedPointer{index: index, value: s.Register(index)}
			found++
		}
	}
	s.frames = append(s.frames, f)
}

// dropFrames drops the frames whose return addresses lie below an address.
func (s *sanitizer) dropFrames(addr uint64) {
	for n := len(s.frames); n > 0 && s.frames[n-1].slot < addr; n-- {
		s.frames = s.frames[:n-1]
	}
}

// usedDeliberately notes a value that is used as an address. If it is a return address that has been popped, the program meant to.
func (s *sanitizer) usedDeliberately(v *shade) {
	if n := len(s.frames); v.role == returnAddress && n > 0 && s.frames[n-1].taken {
		s.frames = s.frames[:n-1]
	}
}

func (s *sanitizer) returning() {
	slot := s.in.X.Value
	if s.switched {
		return
	}
	var f *frame
	if n := len(s.frames); n > 0 {
		f = &s.frames[n-1]
	}
	memory := s.Machine.Memory()
	var target uint64
	if end := slot + s.Traits.WordCells; slot < end && end <= uint64(len(memory)) {
		target = s.Number(memory[slot:end])
	}
	switch {
	case f != nil && target == f.returnTo && (slot == f.slot || f.taken):
		s.checkPointers(f)
		s.noteResult()
		f.activation.returned, f.activation.returnedAt = !f.taken, s.in.Address
		s.frames = s.frames[:len(s.frames)-1]
		return
	case f != nil && f.taken:
		s.returnAfterPop(f, target)
	case s.cellAt(slot) == nil:
	case s.isMeant(slot, target):
		if c := s.cellAt(slot); f != nil && slot < f.slot && c.kept && !s.precedes(uint64(c.writer)) {
			s.doubt("RET takes a register that was saved, and not its return address", leftOverAdvice,
				cause{at: uint64(c.writer), what: "what this put on the stack is still there"}, f.origin())
		}
	case f != nil && slot == f.slot:
		s.report(fmt.Sprintf("RET finds %d in place of its return address", s.Traits.Signed(target)),
			"check that store's offset: the return address lies between a function's locals and its arguments",
			cause{at: uint64(s.cellAt(slot).writer), what: "this wrote over it"}, f.origin())
	default:
		s.reportLeftOver(f, target)
	}
	s.dropFrames(slot + 1)
}

const leftOverAdvice = "on every path to RET, give each PUSH its POP, and undo any change to SP"

// precedes reports whether the instruction at an address is just before the present one.
func (s *sanitizer) precedes(addr uint64) bool {
	var in machine.Instruction
	s.Decode(addr, &in)
	return in.Next == s.in.Address
}

func (f *frame) origin() cause {
	return cause{at: f.site, what: "the return address belongs to this call"}
}

// returnAfterPop looks at a return from a call whose return address has been taken off the stack.
func (s *sanitizer) returnAfterPop(f *frame, target uint64) {
	slot := s.in.X.Value
	what := "RET has lost its return address, and has nothing to return to"
	for i := len(s.frames) - 2; i >= 0 && s.frames[i].slot <= slot; i-- {
		if s.frames[i].slot == slot && !s.frames[i].taken {
			// The callee may have jumped back into its caller, whose own RET this is.
			if s.leadsTo(s.frames[i+1].returnTo, s.in.Address) {
				return
			}
			what = "RET has lost its return address, and takes its caller's: the rest of the caller is skipped"
			slot = s.Traits.Stack.End
		}
	}
	if c := s.cellAt(slot); c != nil && c.unset == 0 {
		if s.isMeant(slot, target) {
			s.frames = s.frames[:len(s.frames)-1]
			return
		}
		what = fmt.Sprintf("RET has lost its return address, and takes %d instead", s.Traits.Signed(target))
	}
	s.report(what, "a function must take off the stack just what it has put there; its arguments lie above its return address",
		cause{at: f.takenBy, what: "this took the return address off the stack"}, f.origin())
}

func (s *sanitizer) reportLeftOver(f *frame, target uint64) {
	const most = 4
	var causes []cause
	for _, g := range slices.Backward(s.growth) {
		if f != nil && g.from > f.slot || len(causes) == most {
			break
		}
		if left := (cause{at: g.by, what: "what this put on the stack is still there"}); !slices.Contains(causes, left) {
			causes = append(causes, left)
		}
	}
	if f == nil {
		s.report(fmt.Sprintf("RET takes %d for an address, but no call is in progress", s.Traits.Signed(target)),
			"only a function that was called can return; end the program instead", causes...)
		return
	}
	s.report(fmt.Sprintf("RET takes %d from the stack, and not its return address", s.Traits.Signed(target)),
		leftOverAdvice, append(causes, f.origin())...)
}

// isMeant reports whether a return to an address that no call has left in its slot looks like a jump on purpose.
func (s *sanitizer) isMeant(slot, target uint64) bool {
	c := s.cellAt(slot)
	var there machine.Instruction
	if s.Decode(target, &there); c.unset != 0 || there.Next == target || target < s.Traits.Code {
		return false
	}
	switch {
	case s.precedes(uint64(c.writer)) && (s.Guest.LineAt(target) > 0 || s.Guest.Lines == nil || target >= s.Traits.Data):
		return true
	case s.Guest.Lines == nil:
		return target < s.Traits.Data
	case c.role == returnAddress:
		return s.Guest.LineAt(target) > 0
	}
	// A number may happen to be an instruction's address. It is only a pointer if the source takes that of its label.
	name, _, labelled := s.Variable(target)
	return labelled && s.Guest.LineAt(target) > 0 && (s.Source == nil || s.takesAddress(s.Symbols.Name(target), name))
}

var jumpOrCall = regexp.MustCompile(`(?i)^(j[a-z]+|call|loop)$`)

// takesAddress reports whether the source has one of some labels as an operand, other than to jump to it.
func (s *sanitizer) takesAddress(labels ...string) bool {
	if s.pointedTo == nil {
		s.pointedTo = map[string]bool{}
		for _, line := range s.Source {
			code, _, _ := strings.Cut(line, ";")
			words := strings.FieldsFunc(code[strings.LastIndexByte(code, ':')+1:], func(r rune) bool { return strings.ContainsRune(" \t,$[]()+-", r) })
			for _, word := range words {
				s.pointedTo[word] = s.pointedTo[word] || !jumpOrCall.MatchString(words[0])
			}
		}
	}
	return slices.ContainsFunc(labels, func(label string) bool { return s.pointedTo[label] })
}

// leadsTo reports whether jumps lead from one address to another, stepping over calls.
func (s *sanitizer) leadsTo(from, to uint64) bool {
	key := [2]uint64{from, to}
	if s.paths[key] {
		return true
	}
	seen := map[uint64]bool{}
	for work := []uint64{from}; len(work) > 0; {
		addr := work[len(work)-1]
		if work = work[:len(work)-1]; seen[addr] {
			continue
		}
		seen[addr] = true
		var in machine.Instruction
		if s.Decode(addr, &in); !in.Stops {
			work = append(work, in.Next)
		}
		if in.Action == machine.Jump && in.X.Place == machine.Constant {
			work = append(work, in.X.Value)
		}
	}

	s.paths[key] = seen[to]
	return seen[to]
}

// checkPointers notes each frame pointer that a return leaves changed. The caller may yet restore it.
func (s *sanitizer) checkPointers(f *frame) {
	for _, saved := range f.pointers {
		if saved.value != 0 && s.Register(saved.index) != saved.value && s.clobbered[saved.index] == nil {
			s.clobbered[saved.index] = &clobbering{call: f.site, change: s.writers[saved.index], ret: s.in.Address}
		}
	}
}

func (s *sanitizer) reportClobbered(index int8) {
	name, c := s.Traits.Registers[index], s.clobbered[index]
	s.report(name+" is used as the frame pointer, but a function that was called has changed it",
		fmt.Sprintf("a function that uses %s must push it first, and pop it before it returns", name),
		cause{at: c.ret, what: "this returned without restoring " + name},
		cause{at: c.change, what: "this changed it"}, cause{at: c.call, what: "the function was called here"})
}
