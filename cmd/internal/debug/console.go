package debug

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"golang.org/x/term"

	"github.com/vm2go/vm2go/runtime/display"
)

// ErrInterrupted is Ctrl-C at a prompt.
var ErrInterrupted = errors.New("interrupted")

// A Console is where commands and the guest's input come from.
type Console interface {
	// ReadLine returns a line without its end. Words is nil for the guest's
	// input, and else returns the words that could follow some others.
	ReadLine(prompt string, words func(before []string) []string) (string, error)
	// Window returns the size of a terminal that shows colours, if there is one.
	Window() (columns, rows int, ok bool)
}

// NewConsole returns a line editor on a terminal, and else reads a script.
func NewConsole(in, out *os.File) Console {
	if !term.IsTerminal(int(in.Fd())) {
		return Script(in)
	}
	if !display.IsTerminal(out) || display.IsDumb() {
		return &script{lines: bufio.NewReader(in), prompts: os.Stderr}
	}
	e := &editor{in: in, out: out}
	e.commands = term.NewTerminal(e, "")
	e.inputs = term.NewTerminal(e, "")
	return e
}

// Script returns a console that reads lines, and shows no prompt.
func Script(lines io.Reader) Console {
	return &script{lines: bufio.NewReader(lines), prompts: io.Discard}
}

type script struct {
	lines   *bufio.Reader
	prompts io.Writer
}

func (s *script) ReadLine(prompt string, _ func([]string) []string) (string, error) {
	fmt.Fprint(s.prompts, prompt)
	line, err := s.lines.ReadString('\n')
	if line != "" {
		err = nil
	}
	return strings.TrimRight(strings.TrimPrefix(line, "\uFEFF"), "\r\n"), err
}

func (*script) Window() (columns, rows int, ok bool) { return 0, 0, false }

// An editor has one history for commands, and one for the guest's input.
type editor struct {
	in, out          *os.File
	commands, inputs *term.Terminal
	// typed holds keys that have been read, and not yet given to either.
	typed       []byte
	interrupted bool
}

// Read gives one key at a time, since a line may be followed by one for the other history.
// Package term takes Ctrl-C for the end of input, so that becomes the keys which abandon a line.
func (e *editor) Read(p []byte) (int, error) {
	if len(e.typed) == 0 {
		keys := make([]byte, 256)
		n, err := e.in.Read(keys)
		if e.typed = keys[:n]; n == 0 {
			return 0, err
		}
	}
	if rest, found := bytes.CutPrefix(e.typed, []byte{3}); found {
		e.interrupted = true
		e.typed = append([]byte("\x05\x15\r"), rest...)
	}
	n := copy(p, e.typed[:1])
	e.typed = e.typed[n:]
	return n, nil
}

func (e *editor) Write(p []byte) (int, error) { return e.out.Write(p) }

func (e *editor) Window() (columns, rows int, ok bool) {
	columns, rows, ok = display.TerminalSize(e.out)
	return columns, rows, ok && columns > 0
}

func (e *editor) ReadLine(prompt string, words func([]string) []string) (line string, err error) {
	t := e.commands
	if words == nil {
		t = e.inputs
	} else {
		t.AutoCompleteCallback = func(line string, at int, key rune) (string, int, bool) {
			if key != '\t' {
				return "", 0, false
			}
			completed := complete(line[:at], words)
			return completed + line[at:], len(completed), true
		}
	}
	cooked, err := term.MakeRaw(int(e.in.Fd()))
	if err != nil {
		return "", err
	}
	defer func() { err = errors.Join(err, term.Restore(int(e.in.Fd()), cooked)) }()
	defer display.EnableEscapes(e.out)()
	if columns, rows, ok := e.Window(); ok {
		_ = t.SetSize(columns, rows) // ReadLine reports a terminal that cannot be written.
	}
	t.SetPrompt(prompt)
	e.interrupted = false
	if line, err = t.ReadLine(); e.interrupted {
		return "", ErrInterrupted
	} else if errors.Is(err, io.EOF) {
		fmt.Fprint(e.out, "\r\n")
	}
	return line, err
}

// complete extends a line's last word as far as all that it could be agree.
func complete(line string, words func(before []string) []string) string {
	start := strings.LastIndexAny(line, " [+-&=<>") + 1
	partial := strings.ToLower(line[start:])
	matches := slices.DeleteFunc(words(strings.Fields(line[:start])), func(word string) bool { return !strings.HasPrefix(strings.ToLower(word), partial) })
	if len(matches) == 1 {
		return line[:start] + matches[0] + " "
	}
	common := ""
	for i, match := range matches {
		if i == 0 {
			common = match
		}
		for !strings.HasPrefix(match, common) {
			common = common[:len(common)-1]
		}
	}
	if len(common) < len(partial) {
		return line
	}
	return line[:start] + strings.ToValidUTF8(common, "")
}
