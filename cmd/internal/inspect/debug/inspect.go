package debug

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"slices"
	"strconv"
	"strings"

	"github.com/vm2go/vm2go/cmd/internal/machine"
	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/host"
	"github.com/vm2go/vm2go/runtime/process"
	"github.com/vm2go/vm2go/runtime/terminal"
)

func (s *Session) decimal(word uint64) string {
	return strconv.FormatInt(s.run.Traits.Signed(word), 10)
}

// number gives a word in decimal, and then in hex.
func (s *Session) number(word uint64) string {
	if signed := s.run.Traits.Signed(word); signed < 0 {
		return fmt.Sprintf("%d (0x%04X, or %d without a sign)", signed, word, word)
	}
	return fmt.Sprintf("%d (0x%04X)", word, word)
}

func (s *Session) print(argument string) error {
	text, err := s.printed(argument)
	if err == nil {
		s.say("%s", text)
	}
	return err
}

func (s *Session) printed(argument string) (string, error) {
	f, argument, err := cutFormat(argument)
	if err != nil {
		return "", err
	}
	e, err := s.parse(argument, f.letter == 's')
	if err != nil {
		return "", err
	}
	if e.address != nil {
		if _, exists := s.run.Load(e.address(), e.cells); !exists {
			return "", errOutside(e.address())
		}
	}
	text := host.Printable(argument) + " = "
	switch {
	case f.letter == 'i':
		return text + host.Printable(s.run.Machine.Disassemble(e.value())), nil
	case f.letter != 0:
		return text + s.formatted(f.letter, e.value(), s.run.Traits.WordBits, false), nil
	case s.Guest.Compiled != nil && e.register == "":
		return text + s.describe(e), nil
	case e.address != nil && e.extent > e.cells:
		const longest = 64
		return text + s.number(e.value()) + ", the start of " + s.run.Contents(s.run.Read(e.address(), min(e.extent, longest)), true), nil
	}
	return text + s.number(e.value()), nil
}

// registers leaves out those that are 0 where there are many.
func (s *Session) registers(names string) (err error) {
	const many = 16
	if names != "" {
		for _, name := range strings.Fields(names) {
			err = cmp.Or(err, s.print(name))
		}
		return err
	}
	r := s.run
	for i, value := range r.Registers(nil) {
		if value != 0 || len(r.Traits.Registers) < many || i >= int(r.Traits.SP) {
			s.say("%-5s = %s", r.Traits.Registers[i], s.number(value))
		}
	}
	s.say("%-5s = %s", "PC", s.number(r.Core.PC))
	return nil
}

func (s *Session) memory(argument string) error {
	const most = 1 << 16
	r := s.run
	row := max(16/r.Traits.CellBytes/r.Traits.CellBytes, 1)
	count := 4 * row
	f, argument, err := cutFormat(argument)
	if err != nil {
		return err
	}
	e, err := s.parse(argument, true)
	if space := strings.LastIndexByte(argument, ' '); err != nil && space > 0 {
		if e, err = s.parse(argument[:space], true); err == nil {
			count, err = parseCount(argument[space+1:], 0)
		}
	}
	if err != nil {
		return err
	}
	addr := e.value()
	if e.address != nil && e.kind.Pointers == 0 {
		addr = e.address()
	}
	if f != (format{}) {
		return s.examine(f, addr)
	}
	data := r.Read(addr, min(count, most))
	if len(data) == 0 {
		return errOutside(addr)
	}
	for cells := range slices.Chunk(data, int(row*r.Traits.CellBytes)) {
		if r.Traits.CellBytes > 1 {
			s.say("[%d] = %s", addr, s.number(r.Number(cells)))
		} else {
			s.say("0x%04X  %-47s  %s", addr, fmt.Sprintf("% x", cells), asCharacters(cells))
		}
		addr += row
	}
	return nil
}

func asCharacters(data []byte) []byte {
	text := bytes.Clone(data)
	for i, b := range text {
		if b < ' ' || b > '~' {
			text[i] = '.'
		}
	}
	return text
}

func (s *Session) stack(argument string) error {
	count, err := parseCount(argument, 8)
	r := s.run
	sp := r.Register(r.Traits.SP)
	call := r.Calls
	shown := uint64(0)
	for ; shown < count && err == nil && !s.interrupted.Load(); shown++ {
		addr := sp + shown*r.Traits.WordCells
		if r.Traits.CellBytes > 1 {
			addr = sp - 1 - shown // This stack grows up.
		}
		word, exists := r.Load(addr, r.Traits.WordCells)
		if !exists || addr == r.Traits.Stack.End && addr > 0 {
			break
		}
		for call != nil && call.Slot < addr {
			call = call.Outer
		}
		note := ""
		if call != nil && call.Slot == addr {
			note = "  the return address of the call at " + r.Position(call.Site)
		} else if fp := r.Traits.FramePointer; fp != machine.NoRegister && r.Register(fp) == addr {
			note = "  <- " + r.Traits.Registers[fp]
		}
		s.say("[%s] = %s%s", r.Address(addr), s.number(word), note)
	}
	if shown == 0 && err == nil {
		s.say("the stack is empty")
	}
	return err
}

func (s *Session) backtrace(string) error {
	const most = 100
	s.say("at %s", s.run.Show(s.run.Core.PC))
	if s.Guest.Compiled != nil {
		s.compiledBacktrace(most)
		return nil
	}
	for _, line := range s.run.Backtrace(most) {
		s.say("%s", line)
	}
	return nil
}

func (s *Session) list(argument string) (err error) {
	const lines = 10
	r := s.run
	addr := r.Core.PC
	if argument != "" {
		if addr, err = r.Locate(argument); err != nil {
			return err
		}
		s.listed = 0
	}
	marker := func(here bool) string { return map[bool]string{true: "=>", false: "  "}[here] }
	if r.Source == nil || r.Guest.LineAt(addr) == 0 {
		var in machine.Instruction
		for range lines {
			if r.Decode(addr, &in); in.Next == addr {
				break
			}
			s.say("%s 0x%04X  %s", marker(addr == r.Core.PC), addr, host.Printable(r.Machine.Disassemble(addr)))
			addr = in.Next
		}
		return nil
	}
	first := cmp.Or(s.listed, max(r.Guest.LineAt(addr)-lines/2, 1))
	if first > len(r.Source) {
		return errors.New("that was the end of the source")
	}
	for s.listed = first; s.listed < first+lines && s.listed <= len(r.Source); s.listed++ {
		s.say("%s", strings.TrimRight(fmt.Sprintf("%s %4d  %s", marker(s.listed == r.Guest.LineAt(r.Core.PC)), s.listed, r.Line(s.listed)), " "))
	}
	return nil
}

func (s *Session) set(argument string) error {
	r := s.run
	what, value, found := strings.Cut(strings.TrimPrefix(argument, "var "), "=")
	if !found {
		what, value, _ = strings.Cut(argument, " ")
	}
	to, err := s.parse(what, false)
	from, fromErr := s.parse(value, false)
	switch {
	case cmp.Or(err, fromErr) != nil:
		return cmp.Or(err, fromErr)
	case r.Core.Ended():
		return errors.New("the program has ended: go back first")
	case to.register == "PC":
		r.edit(engine.Span{}, func() { r.Core.Jump(r.Core.PC, from.value()) })
	case to.register != "":
		r.edit(engine.Span{}, func() {
			if !r.Machine.SetRegister(to.register, from.value()) {
				err = fmt.Errorf("%s cannot be set to that", to.register)
			}
		})
	case to.address != nil && to.length == 0:
		err = s.store(to.address(), to.cells, from.value())
	default:
		err = errors.New("only a register, a label of data or an [address] can be set")
	}
	if err != nil {
		return err
	}
	return s.print(strings.TrimSpace(what))
}

func (s *Session) store(addr, cells, value uint64) (err error) {
	r := s.run
	if _, exists := r.Load(addr, cells); !exists {
		return errOutside(addr)
	}
	data := r.Traits.Bytes(value, cells)
	r.edit(engine.Span{Start: addr, End: addr + cells}, func() { _, err = r.Machine.WriteAt(data, int64(addr*r.Traits.CellBytes)) })
	return err
}

func (s *Session) screen(path string) error {
	screen := s.run.Machine.Screen()
	if screen == nil {
		return errors.New("this machine has no screen")
	}
	picture := s.run.Core.Capture(screen).Picture
	if path == "" {
		if columns, rows, coloured := s.Console.Window(); coloured {
			s.say("%s", strings.TrimSuffix(terminal.Still(picture, columns, max(rows-2, 1)), "\n"))
		} else {
			s.say("%s", sketch(picture))
		}
		return nil
	}
	var file bytes.Buffer
	err := errors.Join(process.Replaceable(path, "a picture", process.StartsWith("\x89PNG")), png.Encode(&file, picture))
	if err == nil {
		err = process.WriteFile(path, file.Bytes(), 0o666)
	}
	if err == nil {
		s.say("saved %s", host.Printable(path))
	}
	return err
}

// sketch draws a picture in characters, each as bright as its brightest pixel.
func sketch(picture *image.RGBA) string {
	const columns, shades = 80, " .:-=+*#%@"
	width := picture.Rect.Dx() / columns
	var rows []string
	for top := 0; top < picture.Rect.Dy(); top += 2 * width {
		var row [columns]byte
		for i := range 2 * width * picture.Rect.Dx() {
			x := i % picture.Rect.Dx()
			row[x/width] = max(row[x/width], color.GrayModel.Convert(picture.At(x, top+i/picture.Rect.Dx())).(color.Gray).Y)
		}
		for i, brightness := range row {
			row[i] = shades[int(brightness)*len(shades)/256]
		}
		rows = append(rows, string(row[:]))
	}
	return strings.Join(rows, "\n")
}
