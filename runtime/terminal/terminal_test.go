package terminal

import (
	"image"
	"image/color"
	"io"
	"strings"
	"testing"
)

func TestOnlyChangesAreRedrawn(t *testing.T) {
	picture := image.NewRGBA(image.Rect(0, 0, 8, 8))
	c := newCanvas(picture.Rect.Size(), 100, 2)
	if first := string(c.update(picture)); c.columns != 4 || strings.Count(first, "▀") != 8 {
		t.Fatalf("a canvas of %d by %d drew %q", c.columns, c.rows, first)
	}
	if again := c.update(picture); again != nil {
		t.Errorf("an unchanged picture drew %q", again)
	}
	picture.SetRGBA(7, 7, color.RGBA{R: 200, A: 255})
	if got, want := string(c.update(picture)), "\x1b[2;4H\x1b[38;2;0;0;0m\x1b[48;2;50;0;0m▀"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestTextScrollsBelowAndTheTerminalIsRestored(t *testing.T) {
	var screen strings.Builder
	term := start(&screen, func() (int, int) { return 40, 12 })
	if _, err := io.WriteString(term.Text(&screen), "hello"); err != nil {
		t.Fatal(err)
	}
	term.Show(image.NewRGBA(image.Rect(0, 0, 160, 144)))
	term.Close("", true)
	if got := screen.String(); !strings.Contains(got, "\x1b[9;12r\x1b[9;1Hhello") || !strings.HasSuffix(got, scrollAll+restoreCursor+plainColours+showCursor) {
		t.Errorf("got %q", got)
	}
}
