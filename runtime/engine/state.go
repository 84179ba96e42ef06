package engine

import (
	"bytes"
	"fmt"
	"runtime"
	"strconv"
	"strings"

	"github.com/vm2go/vm2go/runtime/memory"
)

// A State is a guest at the end of a run, in the detail that the cross-check compares.
type State struct {
	// Steps is the number of instructions executed, if they were all counted.
	Steps       uint64
	Interpreted uint64
	// Registers starts with the program counter.
	Registers []Register
	// Pages holds the pages of memory that are not all zero, by address.
	Pages []Page
	// Frames holds a checksum of each frame.
	Frames []uint64
}

// A Page is a piece of guest memory.
type Page struct {
	Addr  uint64
	Bytes []byte
}

// State returns the guest's state, without Frames.
func (g *Guest) State() *State {
	s := &State{
		Steps:       g.Image.stepBudget() - g.StepsLeft,
		Interpreted: g.interpreted,
		Registers:   append([]Register{{"PC", g.PC}}, g.machine.Registers()...),
	}
	// A machine whose memory is in parts says where they lie.
	if parted, ok := g.machine.(interface{ Pages() []Page }); ok {
		s.Pages = parted.Pages()
	}
	memory.Survey(g.machine.Memory(), func(offset int, page []byte) {
		s.Pages = append(s.Pages, Page{uint64(offset), bytes.Clone(page)})
	})
	runtime.KeepAlive(g.machine)
	return s
}

// Encode returns the state as lines of a kind, a number and a quoted text. Only
// the vm2go that built the executable reads them.
func (s *State) Encode() []byte {
	var out []byte
	put := func(kind string, n uint64, text string) { out = fmt.Appendf(out, "%s %d %q\n", kind, n, text) }
	put("steps", s.Steps, "")
	put("interpreted", s.Interpreted, "")
	for _, r := range s.Registers {
		put("register", r.Value, r.Name)
	}
	for _, p := range s.Pages {
		put("page", p.Addr, string(p.Bytes))
	}
	for _, sum := range s.Frames {
		put("frame", sum, "")
	}
	return out
}

// DecodeState undoes [State.Encode].
func DecodeState(data []byte) (*State, error) {
	s := new(State)
	for line := range strings.Lines(string(data)) {
		kind, rest, _ := strings.Cut(strings.TrimSuffix(line, "\n"), " ")
		number, quoted, _ := strings.Cut(rest, " ")
		n, err := strconv.ParseUint(number, 10, 64)
		text, quoteErr := strconv.Unquote(quoted)
		if err != nil || quoteErr != nil {
			return nil, fmt.Errorf("damaged state line %.40q", line)
		}
		switch kind {
		case "steps":
			s.Steps = n
		case "interpreted":
			s.Interpreted = n
		case "register":
			s.Registers = append(s.Registers, Register{text, n})
		case "page":
			s.Pages = append(s.Pages, Page{n, []byte(text)})
		case "frame":
			s.Frames = append(s.Frames, n)
		}
	}
	return s, nil
}
