package debug

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/frontend/guest"
)

// variable finds a name as the code at the parser's place would.
func (p *parser) variable(name string) (e expression, found bool, err error) {
	s := p.s
	compiled := s.Guest.Compiled
	if f := compiled.FunctionAt(p.place); f != nil {
		for _, v := range slices.Backward(f.Variables) {
			if v.Name != name || p.place >= f.Body && (p.place < v.Scope.Start || p.place >= v.Scope.End) {
				continue
			}
			if p.place < f.Body {
				return e, true, fmt.Errorf("%s has no place yet: step once", name)
			}
			p.usesFrame = true
			return p.declared(&v, func() uint64 { return s.run.Register(s.run.Traits.FramePointer) }), true, nil
		}
	}
	for _, v := range compiled.Globals {
		if v.Name == name {
			return p.declared(&v, fixed(0)), true, nil
		}
	}
	return e, false, nil
}

// declared makes an array stand for its address, as C does.
func (p *parser) declared(v *guest.Variable, base func() uint64) expression {
	e := p.typed(func() uint64 { return (base() + uint64(v.At)) & p.s.run.Traits.Mask() }, v.Type)
	if v.Length > 0 {
		e.value, e.extent, e.length, e.kind = e.address, v.Size(), v.Length, v.Type.Pointer()
	}
	return e
}

func (p *parser) typed(address func() uint64, t guest.Type) expression {
	e := p.memory(address, t.Size())
	e.kind = t
	return e
}

// describe gives a value by its type in C.
func (s *Session) describe(e expression) string {
	const mostElements = 32
	switch target := e.kind.Target(); {
	case e.kind.Pointers == 1 && e.kind.Byte && e.length > 0:
		text, _, _ := strings.Cut(string(s.run.Read(e.value(), e.length)), "\x00")
		return fmt.Sprintf("%+.200q", text)
	case e.length > 0:
		var elements []string
		for i := range min(e.length, mostElements) {
			word, _ := s.run.Load(e.value()+i*target.Size(), target.Size()) // What is not there shows as 0.
			elements = append(elements, s.decimal(word))
		}
		if e.length > mostElements {
			elements = append(elements, "...")
		}
		return "{" + strings.Join(elements, ", ") + "}"
	case e.kind.Pointers == 1 && e.kind.Byte && e.value() != 0:
		return fmt.Sprintf("0x%04X %s", e.value(), s.formatted('s', e.value(), 0, false))
	case e.kind.Pointers > 0:
		return fmt.Sprintf("0x%04X", e.value())
	case e.kind.Byte:
		return s.formatted('c', e.value(), 8, false)
	}
	return s.decimal(e.value())
}

// variablesOf describes the parameters of a function, or the locals that it can see from a place.
func (s *Session) variablesOf(f *guest.Function, place, frame uint64, parameters bool) (texts []string) {
	p := &parser{s: s}
	for i, v := range f.Variables {
		if parameters == (i < f.Parameters) && (parameters || v.Scope.Start <= place && place < v.Scope.End) {
			texts = append(texts, v.Name+" = "+s.describe(p.declared(&v, fixed(frame))))
		}
	}
	return texts
}

func (s *Session) showVariables(parameters bool) error {
	r := s.run
	if s.Guest.Compiled == nil {
		return errors.New("only a program in C-- has named locals; try stack")
	}
	var texts []string
	if f := s.Guest.Compiled.FunctionAt(r.Core.PC); f != nil && r.Core.PC >= f.Body {
		texts = s.variablesOf(f, r.Core.PC, r.Register(r.Traits.FramePointer), parameters)
	}
	if texts == nil {
		texts = []string{"there are none here"}
	}
	s.say("%s", strings.Join(texts, "\n"))
	return nil
}

// compiledBacktrace finds each frame just below its return address, so a damaged frame pointer does not mislead it.
func (s *Session) compiledBacktrace(most int) {
	r := s.run
	place := r.Core.PC
	for call := r.Calls; call != nil; place, call = call.Site, call.Outer {
		f := s.Guest.Compiled.FunctionAt(call.Target)
		if most--; most < 0 {
			s.say("and %d more calls", call.Depth)
			return
		} else if f == nil {
			continue
		}
		arguments := []string{"..."}
		if place >= f.Body {
			arguments = s.variablesOf(f, place, call.Slot-r.Traits.WordCells, true)
		}
		line := fmt.Sprintf("in %s(%s)", f.Name, strings.Join(arguments, ", "))
		if call.Outer != nil {
			line += ", called from " + r.Position(call.Site)
		}
		s.say("%s", line)
	}
}

// atStatement reports whether a step may end here. In assembly it always may.
func (s *Session) atStatement() bool {
	compiled, pc := s.Guest.Compiled, s.run.Core.PC
	if compiled == nil {
		return true
	}
	f := compiled.FunctionAt(pc)
	return f != nil && pc >= f.Body && compiled.StartsStatement(pc)
}

// locate is where to stop for a place. In a compiled function that is after its frame has been made.
func (s *Session) locate(place string) (uint64, error) {
	addr, err := s.run.Locate(place)
	if compiled := s.Guest.Compiled; err == nil && compiled != nil && !strings.HasPrefix(place, "*") && !strings.HasPrefix(place, "0x") {
		if f := compiled.FunctionAt(addr); f != nil {
			addr = max(addr, f.Body)
		} else if i := slices.IndexFunc(compiled.Functions, func(f guest.Function) bool { return s.Guest.LineAt(f.Start) == s.Guest.LineAt(addr) }); i >= 0 && addr < compiled.Functions[i].Start {
			addr = compiled.Functions[i].Body // The code that calls main has main's line.
		}
	}
	return addr, err
}
