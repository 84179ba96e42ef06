package debug

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"golang.org/x/term"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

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
	e := &editor{keys: keys{in: in}, out: out}
	e.commands = term.NewTerminal(e, "").History
	e.inputs = term.NewTerminal(e, "").History
	return e
}

// Script returns a console that reads lines, and shows no prompt.
func Script(lines io.Reader) Console {
	return &script{lines: bufio.NewReader(lines), prompts: io.Discard}
}

type script struct {
	lines   *bufio.Reader
	prompts io.Writer
	begun   bool
}

func (s *script) ReadLine(prompt string, _ func([]string) []string) (string, error) {
	fmt.Fprint(s.prompts, prompt)
	if first, _ := s.lines.Peek(1); !s.begun && len(first) == 1 && first[0] >= 0xFE { // PowerShell saves a script as UTF-16.
		s.lines = bufio.NewReader(transform.NewReader(s.lines, unicode.BOMOverride(encoding.Nop.NewDecoder())))
	}
	s.begun = true
	const longest = 1 << 20
	line, err := "", bufio.ErrBufferFull
	for errors.Is(err, bufio.ErrBufferFull) {
		var part []byte
		part, err = s.lines.ReadSlice('\n')
		if line += string(part); len(line) > longest {
			return "", fmt.Errorf("a line of the script is longer than the limit of %d MiB", longest>>20)
		}
	}
	if line != "" {
		err = nil
	}
	return strings.TrimRight(strings.TrimPrefix(line, "\uFEFF"), "\r\n"), err
}

func (*script) Window() (columns, rows int, ok bool) { return 0, 0, false }

// An editor has one history for commands, and one for the guest's input.
type editor struct {
	keys
	out              *os.File
	commands, inputs term.History
}

func (e *editor) Write(p []byte) (int, error) { return e.out.Write(p) }

func (e *editor) Window() (columns, rows int, ok bool) {
	columns, rows, ok = display.TerminalSize(e.out)
	return columns, rows, ok && columns > 0
}

func (e *editor) ReadLine(prompt string, words func([]string) []string) (line string, err error) {
	// The editor cannot place a tab, so this stands for one until the line is done.
	const shownTab = "⇥"
	// A terminal that has seen Ctrl-D keeps it, so each line has a new one.
	t := term.NewTerminal(e, "")
	if t.History = e.commands; words == nil {
		t.History = e.inputs
	}
	t.AutoCompleteCallback = func(line string, at int, key rune) (string, int, bool) {
		if key != '\t' {
			return "", 0, false
		}
		completed := line[:at] + shownTab
		if words != nil {
			completed = complete(line[:at], words)
		}
		return completed + line[at:], len(completed), true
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
	return strings.ReplaceAll(line, shownTab, "\t"), err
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
