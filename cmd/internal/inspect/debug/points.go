package debug

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/host"
)

// A point is a breakpoint, or a watch if watched is set.
type point struct {
	number int
	// text is as the user would say it.
	text      string
	addr      uint64
	condition func() uint64
	watched   *watched
	temporary bool
	// ignored counts the times that it will not stop.
	ignored uint64
}

// A watched is a register, or else some cells, and what it last held.
type watched struct {
	register func() uint64
	cells    engine.Span
	value    uint64
	bytes    []byte
	// depth is that of the call whose local it is, or 0. What is declared in C is shown as such.
	depth    int
	declared bool
}

func (s *Session) add(p *point) {
	s.numbered++
	p.number = s.numbered
	s.points = append(s.points, p)
	s.say("%s", p)
}

func (p *point) String() string {
	if p.watched != nil {
		return fmt.Sprintf("watch %d on %s", p.number, p.text)
	}
	if p.temporary {
		return fmt.Sprintf("temporary breakpoint %d at %s", p.number, p.text)
	}
	return fmt.Sprintf("breakpoint %d at %s", p.number, p.text)
}

func (s *Session) setBreak(argument string) error {
	if argument == "" {
		for _, p := range s.points {
			s.say("%s", p)
		}
		if len(s.points) == 0 {
			s.say("nothing is set: give a label, a line or an address")
		}
		return nil
	}
	return s.addBreak(argument, false)
}

func (s *Session) setTemporaryBreak(argument string) error { return s.addBreak(argument, true) }

// hit describes a breakpoint that has stopped the program.
func (s *Session) hit(p *point) string {
	if p.temporary {
		s.points = slices.DeleteFunc(s.points, func(other *point) bool { return other == p })
	}
	return p.String()
}

func (s *Session) dropDeadWatches() (reasons []string) {
	s.points = slices.DeleteFunc(s.points, func(p *point) bool {
		dead := p.watched != nil && s.run.Depth() < p.watched.depth
		if dead {
			reasons = append(reasons, p.String()+" is deleted, since its function has returned")
		}
		return dead
	})
	return reasons
}

func (s *Session) addBreak(argument string, temporary bool) (err error) {
	place, condition, conditional := strings.Cut(" "+argument+" ", " if ")
	p := &point{addr: s.run.Core.PC, temporary: temporary}
	if place = strings.TrimSpace(place); place != "" {
		if p.addr, err = s.locate(place); err != nil {
			return err
		}
	}
	if _, isLabel := s.run.Symbols.Address(place); isLabel && s.Guest.Notes.Widths[p.addr] != 0 && !s.isCode(p.addr) {
		return fmt.Errorf("%s is data, and not code: watch %s stops when it changes", place, place)
	}
	if s.run.Machine.Disassemble(p.addr) == "" {
		return fmt.Errorf("there is no instruction at %s; watch stops when data changes", place)
	}
	p.text = s.run.Position(p.addr)
	if conditional {
		e, err := s.parseAt(p.addr, condition, false)
		if err != nil {
			return err
		}
		p.condition = e.value
		p.text += " if " + host.Printable(strings.TrimSpace(condition))
	}
	s.add(p)
	return nil
}

func (s *Session) setWatch(argument string) error {
	e, err := s.parse(argument, false)
	if err != nil {
		return err
	}
	w := &watched{declared: s.Guest.Compiled != nil && e.address != nil && e.length == 0}
	if e.usesFrame && e.address != nil && e.address() >= s.run.Register(s.run.Traits.SP) && e.address() < s.run.Register(s.run.Traits.FramePointer) {
		w.depth = s.run.Depth()
	}
	switch {
	case e.register != "":
		w.register = e.value
	case e.address != nil:
		w.cells = engine.Span{Start: e.address(), End: e.address() + e.extent}
	default:
		w.cells = engine.Span{Start: e.value(), End: e.value() + s.run.Traits.WordCells}
	}
	if w.register == nil && len(s.run.Read(w.cells.Start, 1)) == 0 {
		return errOutside(w.cells.Start)
	}
	s.add(&point{text: host.Printable(argument), watched: w})
	return nil
}

func errOutside(addr uint64) error { return fmt.Errorf("0x%04X is outside memory", addr) }

func (s *Session) delete(argument string) error {
	if argument == "" {
		s.points = nil
		s.say("deleted all")
	}
	for _, word := range strings.Fields(argument) {
		i := slices.IndexFunc(s.points, func(p *point) bool { return strconv.Itoa(p.number) == word })
		if i < 0 {
			return errors.New("there is no breakpoint or watch " + word + "; break lists them")
		}
		s.say("deleted %s", s.points[i])
		s.points = slices.Delete(s.points, i, i+1)
	}
	return nil
}

// breakpointHere returns the breakpoint that stops the next instruction, or nil.
func (s *Session) breakpointHere() *point {
	for _, p := range s.points {
		if p.watched == nil && p.addr == s.run.Core.PC && (p.condition == nil || p.condition() != 0) {
			return p
		}
	}
	return nil
}

// noteWatched takes what is watched as it is now.
func (s *Session) noteWatched() {
	for _, p := range s.points {
		if w := p.watched; w != nil && w.register != nil {
			w.value = w.register()
		} else if w != nil {
			w.bytes = s.run.Read(w.cells.Start, w.cells.End-w.cells.Start)
		}
	}
}

// watchedChanges describes what the last instruction did to all that is watched.
func (s *Session) watchedChanges() (changes []string) {
	r := s.run
	for _, p := range s.points {
		w := p.watched
		var what, before, after string
		switch {
		case w == nil:
			continue
		case w.register != nil:
			value := w.register()
			if value == w.value {
				continue
			}
			what, before, after = p.text, s.decimal(w.value), s.decimal(value)
			w.value = value
		case max(w.cells.Start, r.Next.Writes.Start) >= min(w.cells.End, r.Next.Writes.End):
			continue
		default:
			if what, before, after = s.changeOf(w); what == "" {
				continue
			} else if w.declared {
				what = p.text
			}
		}
		changes = append(changes, fmt.Sprintf("watch %d: %s changes from %s to %s, by %s", p.number, what, before, after, r.Show(r.Next.Address)))
	}
	return changes
}

// changeOf returns the first word of watched memory that has changed, or "".
func (s *Session) changeOf(w *watched) (what, before, after string) {
	r := s.run
	old := w.bytes
	w.bytes = r.Read(w.cells.Start, w.cells.End-w.cells.Start)
	word := int(r.Traits.WordCells * r.Traits.CellBytes)
	wordAt := func(data []byte, at int) uint64 { return r.Number(data[min(at, len(data)):min(at+word, len(data))]) }
	for at := 0; at < max(len(old), len(w.bytes)); at += word {
		if x, y := wordAt(old, at), wordAt(w.bytes, at); x != y {
			return "[" + r.Address(w.cells.Start+uint64(at)/r.Traits.CellBytes) + "]", s.decimal(x), s.decimal(y)
		}
	}
	return "", "", ""
}
