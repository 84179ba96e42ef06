//go:build unix

package debug

import (
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/creack/pty"
	"golang.org/x/term"
)

func linesOf(console Console, count int) (lines []string) {
	for range count {
		line, err := console.ReadLine("> ", nil)
		if errors.Is(err, io.EOF) {
			line = "EOF"
		}
		lines = append(lines, line)
	}
	return lines
}

func TestKeysAsTerminalsSendThem(t *testing.T) {
	t.Setenv("TERM", "xterm")
	for typed, want := range map[string][]string{
		"a\x1bbc\r":                 {"abc"},
		"b\x1bOHa\x1bOFc\r":         {"abc"},
		"b\x1b[1~a\x1b[4~c\r":       {"abc"},
		"a\tb\r":                    {"a\tb"},
		"one\r\ntwo\r\n\r\nthree\n": {"one", "two", "", "three"},
		"\x04again\r":               {"EOF", "again"},
		"é\r\x1bOA\r":               {"é", "é"},
	} {
		outside, inside, err := pty.Open()
		if err != nil {
			t.Skip(err)
		}
		if _, err = term.MakeRaw(int(inside.Fd())); err == nil {
			_, err = outside.WriteString(typed)
		}
		if got := linesOf(NewConsole(inside, inside), len(want)); err != nil || !slices.Equal(got, want) {
			t.Errorf("%q gave %q, %v", typed, got, err)
		}
		if err := errors.Join(outside.Close(), inside.Close()); err != nil {
			t.Fatal(err)
		}
	}
}

func TestScriptsInUTF16(t *testing.T) {
	for _, script := range []string{"\xFF\xFEs\x00\r\x00\n\x00q\x00", "\xFE\xFF\x00s\x00\n\x00q", "\uFEFFs\r\nq"} {
		if got := linesOf(Script(strings.NewReader(script)), 3); !slices.Equal(got, []string{"s", "q", "EOF"}) {
			t.Errorf("%q gave %q", script, got)
		}
	}
}
