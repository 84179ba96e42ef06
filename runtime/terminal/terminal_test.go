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
	c := newCanvas(picture.Rect.Size(), 100, 2, true)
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

func TestIndexedColoursAreTheNearest(t *testing.T) {
	// X366's four greens must stay four colours.
	for want, c := range map[int]color.RGBA{
		16: {0, 0, 0, 255}, 231: {255, 255, 255, 255}, 196: {250, 10, 0, 255}, 244: {128, 128, 128, 255},
		234: {0x0F, 0x38, 0x0F, 255}, 238: {0x30, 0x62, 0x30, 255}, 106: {0x8B, 0xAC, 0x0F, 255}, 142: {0x9B, 0xBC, 0x0F, 255},
	} {
		got, shown := nearestIndexed(c)
		if again, _ := nearestIndexed(shown); got != want || again != want {
			t.Errorf("%v became %d and then %d, want %d", c, got, again, want)
		}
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
