package x366

import (
	"math/rand/v2"
	"testing"
)

func TestFillMatchesPlotting(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var filled, plotted screen
	for range 3000 {
		x, y, colour := random.IntN(220)-40, random.IntN(200)-40, uint8(random.IntN(4))
		width, height := random.IntN(1<<random.IntN(9))-2, random.IntN(1<<random.IntN(9))-2
		filled.fill(x, y, width, height, colour)
		for dy := range height {
			for dx := range width {
				plotted.plot(x+dx, y+dy, colour)
			}
		}
		if filled != plotted {
			t.Fatalf("a rectangle of %d by %d at %d, %d differs", width, height, x, y)
		}
	}
}

func TestEveryCharacterHasItsOwnGlyph(t *testing.T) {
	seen := map[[cellWidth * cellHeight]bool]byte{}
	for char := byte(' '); char <= 0x7F; char++ {
		var glyph [cellWidth * cellHeight]bool
		for i := range glyph {
			glyph[i] = inked(char, i%cellWidth, i/cellWidth)
		}
		if other, taken := seen[glyph]; taken {
			t.Errorf("%q looks like %q", char, other)
		}
		seen[glyph] = char
	}
}
