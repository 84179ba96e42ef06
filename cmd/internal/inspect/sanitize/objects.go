package sanitize

import (
	"regexp"
	"sort"
	"strconv"
	"strings"

	"github.com/vm2go/vm2go/cmd/internal/machine"
	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/runtime/engine"
)

// An object is what a pointer was made from.
type object struct {
	kind objectKind
	name string
	engine.Span
	// width is the size of its elements, or 0 if they differ. Defined is the data or the instruction that made it.
	width, defined uint64
	// mayEnd is set if its label may also mark the end of what lies before it.
	mayEnd bool
	// owner is the call whose frame holds it, and scope the code that can see a local.
	owner *activation
	scope ir.Span
}

type objectKind uint8

const (
	// unbounded is for a label of code.
	unbounded objectKind = iota
	global
	local
	wholeFrame
	takenHeap
)

func (o *object) size() uint64 { return o.End - o.Start }

// An activation is one call of a function.
type activation struct {
	// frame is the object of a pointer that was made from SP.
	frame object
	// savedPointer is where it has pushed its caller's frame pointer, by the instruction savedBy, or 0.
	savedPointer, savedBy uint64
	returned              bool
	returnedAt            uint64
	losses                [mostRegisters]*loss
}

func newActivation(function, slot uint64) *activation {
	a := new(activation)
	a.frame = object{kind: wholeFrame, Span: engine.Span{End: slot}, defined: function, owner: a}
	return a
}

func (s *sanitizer) current() *activation {
	if n := len(s.frames); n > 0 {
		return s.frames[n-1].activation
	}
	return s.outermost
}

type objects struct {
	outermost *activation
	// mentions and variables remember answers, by the address of the instruction or of the label.
	mentions  map[uint64]mention
	variables map[uint64]*object
	// assembly holds the lines of a compiled program's assembly.
	assembly []string
}

// A mention holds the labels that a line names, within brackets and outside them.
type mention struct{ address, constant *object }

var (
	lineWord = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|[\pL_.][\pL\pN_.]*:?|\d\w*|[\[\];]`)
	marksEnd = regexp.MustCompile(`(?i)end|top|last|stack`)
	noValue  = regexp.MustCompile(`^[^;"']*\?`)
)

// mentionAt looks at the source, since a number that is a label's address need not be a pointer.
func (s *sanitizer) mentionAt(addr uint64) mention {
	m, known := s.mentions[addr]
	if known {
		return m
	}
	inBrackets, constants := false, 0
	for _, word := range lineWord.FindAllString(s.Line(s.Guest.LineAt(addr)), -1) {
		label, isLabel := s.Symbols.Address(word)
		if word == ";" {
			break
		}
		switch inBrackets = word == "[" || inBrackets && word != "]"; {
		case isLabel && inBrackets:
			m.address = s.objectAt(label)
		case isLabel:
			m.constant = s.objectAt(label)
			constants++
		}
	}
	if constants > 1 {
		m.constant = &object{} // It may be a length, or a table.
	}
	s.mentions[addr] = m
	return m
}

func (s *sanitizer) objectAt(label uint64) *object {
	if o := s.variables[label]; o != nil {
		return o
	}
	o := &object{defined: label}
	s.variables[label] = o
	name, extent, labelled := s.Variable(label)
	first := sort.Search(len(s.Symbols), func(i int) bool { return s.Symbols[i].Addr >= label })
	shared := first+1 < len(s.Symbols) && s.Symbols[first+1].Addr == label
	widths := s.Guest.Notes.Widths
	if !labelled || widths[label] == 0 {
		return o
	}
	o.mayEnd = s.Guest.Compiled == nil && (shared || marksEnd.MatchString(name))
	o.kind, o.name, o.Span, o.width = global, name, extent, widths[label]
	for addr := extent.Start; addr < extent.End; addr++ {
		if width := widths[addr]; width != 0 && width != o.width {
			o.width = 0
		}
	}
	return o
}

// named returns the object that an operand of the present instruction names, or nil.
func (s *sanitizer) named(o *machine.Operand) *object {
	switch {
	case s.doubts == nil:
		return nil
	case s.Guest.Compiled != nil:
		return s.compiledObject(o)
	case o.Place == machine.Constant:
		return s.mentionAt(s.in.Address).constant
	}
	return s.mentionAt(s.in.Address).address
}

func (s *sanitizer) compiledObject(o *machine.Operand) *object {
	compiled := s.Guest.Compiled
	if o.Place == machine.InMemory && o.Register == s.Traits.FramePointer || o.Place == machine.Constant && s.in.X.Is(s.Traits.FramePointer) {
		return s.localNamed(s.Guest.Notes.Names[s.in.Address])
	}
	value := o.Value
	if o.Place == machine.InMemory && o.Register != machine.NoRegister {
		value = uint64(o.Offset) & s.mask
	}
	if s.Guest.Notes.Widths[value] == 0 {
		return nil
	}
	if s.assembly == nil {
		s.assembly = strings.Split(compiled.Assembly, "\n")
	}
	line := sort.Search(len(compiled.Placed), func(i int) bool { return compiled.Placed[i].Addr >= s.in.Address })
	if line == len(compiled.Placed) || strings.Contains(s.assembly[compiled.Placed[line].Number-1], strconv.FormatUint(value, 10)) {
		return nil
	}
	for _, v := range compiled.Globals {
		if uint64(v.At) == value {
			whole := s.objectAt(value)
			whole.End = value + v.Size()
			return whole
		}
	}
	return &object{}
}

func (s *sanitizer) localNamed(name string) *object {
	f := s.Guest.Compiled.FunctionAt(s.in.Address)
	if f == nil || name == "" {
		return nil
	}
	var found *guest.Variable
	for i, v := range f.Variables {
		if v.Name == name && v.Scope.Start <= s.in.Address && s.in.Address < v.Scope.End {
			found = &f.Variables[i]
		}
	}
	if found == nil {
		return nil
	}
	start := (s.Register(s.Traits.FramePointer) + uint64(found.At)) & s.mask
	return &object{
		kind: local, name: name, Span: engine.Span{Start: start, End: start + found.Size()}, width: found.Type.Size(),
		defined: s.in.Address, owner: s.current(), scope: found.Scope,
	}
}

// dataLine returns the address at which the line starts that defines some data.
func (s *sanitizer) dataLine(addr uint64) uint64 {
	lines := s.Guest.Lines
	if i := sort.Search(len(lines), func(i int) bool { return lines[i].Addr > addr }); i > 0 {
		return lines[i-1].Addr
	}
	return 0
}
