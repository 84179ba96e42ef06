package debug

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/vm2go/vm2go/cmd/internal/machine"
	"github.com/vm2go/vm2go/runtime/host"
)

// A format is what follows a slash in gdb. Its parts are zero where they are not given.
type format struct {
	count, size uint64
	letter      byte
}

var formatSyntax = regexp.MustCompile(`^/(\d{0,5})([xduotcazsibhwg]{0,2})( |$)`)

func cutFormat(argument string) (f format, rest string, err error) {
	if !strings.HasPrefix(argument, "/") {
		return f, argument, nil
	}
	parts := formatSyntax.FindStringSubmatch(argument)
	if parts == nil {
		return f, "", errors.New("a format is a count, a letter (x d u o t c a s i) and a size (b h w g), as in x/8dh")
	}
	f.count, _ = strconv.ParseUint(parts[1], 10, 64) // It is 0 if there are no digits.
	for _, letter := range []byte(parts[2]) {
		if power := strings.IndexByte("bhwg", letter); power >= 0 {
			f.size = 1 << power
		} else {
			f.letter = letter
		}
	}
	return f, argument[len(parts[0]):], nil
}

// formatted gives a value of some bits. Padded has its leading zeros.
func (s *Session) formatted(letter byte, value, bits uint64, padded bool) string {
	digits := func(bitsEach uint64) int {
		if padded || letter == 'z' {
			return int(bits / bitsEach)
		}
		return 1
	}
	switch letter {
	case 'd':
		return strconv.FormatInt(int64(value<<(64-bits))>>(64-bits), 10)
	case 'u':
		return strconv.FormatUint(value, 10)
	case 'o':
		return fmt.Sprintf("%#o", value)
	case 't':
		return fmt.Sprintf("%0*b", digits(1), value)
	case 'c':
		return fmt.Sprintf("%d %s", byte(value), strconv.QuoteRuneToASCII(rune(byte(value))))
	case 'a':
		return fmt.Sprintf("0x%x <%s>", value, s.run.Address(value))
	case 's':
		text, _ := s.stringAt(value)
		return text
	}
	return fmt.Sprintf("0x%0*x", digits(4), value)
}

// stringAt also returns the address after the string.
func (s *Session) stringAt(addr uint64) (quoted string, next uint64) {
	const longest = 200
	text, _, _ := bytes.Cut(s.run.Read(addr, longest), []byte{0})
	return strconv.QuoteToASCII(string(text)), addr + uint64(len(text)) + 1
}

// examine is gdb's x.
func (s *Session) examine(f format, addr uint64) error {
	r := s.run
	cells := r.Traits.WordCells
	switch {
	case r.Traits.CellBytes > 1:
	case f.size != 0:
		cells = f.size
	case f.letter == 'c':
		cells = 1
	}
	perRow := uint64(8)
	if cells*r.Traits.CellBytes >= 4 {
		perRow = 16 / cells / r.Traits.CellBytes
	}
	for left := max(f.count, 1); left > 0 && !s.interrupted.Load(); {
		if len(r.Read(addr, 1)) == 0 && f.letter != 'i' {
			return errOutside(addr)
		}
		heading := fmt.Sprintf("0x%04X", addr)
		if name := r.Address(addr); name != heading {
			heading += " <" + name + ">"
		}
		var row []string
		switch f.letter {
		case 's':
			row = make([]string, 1)
			row[0], addr = s.stringAt(addr)
		case 'i':
			var in machine.Instruction
			if r.Decode(addr, &in); in.Next == addr {
				return fmt.Errorf("there is no instruction at 0x%04X", addr)
			}
			row, addr = []string{host.Printable(r.Machine.Disassemble(addr))}, in.Next
		default:
			for unit := range slices.Chunk(r.Read(addr, min(left, perRow)*cells), int(cells*r.Traits.CellBytes)) {
				if r.Traits.BigEndian {
					slices.Reverse(unit)
				}
				value := uint64(0)
				for i, b := range unit {
					value |= uint64(b) << (8 * i)
				}
				row = append(row, s.formatted(f.letter, value, 8*uint64(len(unit)), true))
				addr += cells
			}
		}
		left -= uint64(len(row))
		s.say("%s:  %s", heading, strings.Join(row, "  "))
	}
	return nil
}

// An autoDisplay is printed at every stop.
type autoDisplay struct {
	number   int
	argument string
}

func (s *Session) display(argument string) error {
	if argument == "" {
		s.showDisplays()
		return nil
	}
	text, err := s.printed(argument)
	if err == nil {
		s.displayed++
		s.displays = append(s.displays, &autoDisplay{number: s.displayed, argument: argument})
		s.say("%d: %s", s.displayed, text)
	}
	return err
}

// showDisplays leaves out those that name a local of another function.
func (s *Session) showDisplays() {
	for _, d := range s.displays {
		if text, err := s.printed(d.argument); err == nil {
			s.say("%d: %s", d.number, text)
		}
	}
}

func (s *Session) listDisplays() {
	for _, d := range s.displays {
		s.say("display %d of %s", d.number, host.Printable(d.argument))
	}
	if len(s.displays) == 0 {
		s.say("nothing is displayed")
	}
}

func (s *Session) undisplay(argument string) error {
	if argument == "" {
		s.displays = nil
	}
	for _, word := range strings.Fields(argument) {
		i := slices.IndexFunc(s.displays, func(d *autoDisplay) bool { return strconv.Itoa(d.number) == word })
		if i < 0 {
			return errors.New("there is no display " + word + "; info display lists them")
		}
		s.displays = slices.Delete(s.displays, i, i+1)
	}
	return nil
}
