package terminal

import (
	"fmt"
	"image/color"
	"os"
	"strings"
)

// hasTrueColour reports whether the terminal says that it has more than 256 colours.
func hasTrueColour() bool {
	claim := strings.ToLower(os.Getenv("COLORTERM"))
	return claim == "truecolor" || claim == "24bit" || strings.HasSuffix(os.Getenv("TERM"), "-direct")
}

// The layers of a cell, as escape sequences number them.
const (
	foreground = 38
	background = 48
)

// appendColour appends the sequence that picks a colour for a layer.
func (c *canvas) appendColour(out []byte, layer int, colour color.RGBA) []byte {
	if c.trueColour {
		return fmt.Appendf(out, "\x1b[%d;2;%d;%d;%dm", layer, colour.R, colour.G, colour.B)
	}
	index, _ := nearestIndexed(colour)
	return fmt.Appendf(out, "\x1b[%d;5;%dm", layer, index)
}

// nearestIndexed returns the nearest of the 256 colours, in their cube or their greys.
// The first 16 are the user's own choice, and could be anything.
func nearestIndexed(c color.RGBA) (index int, shown color.RGBA) {
	const firstInCube, firstGrey, greys = 16, 232, 24
	levels := [...]uint8{0, 95, 135, 175, 215, 255}
	step := func(value uint8) (i int) {
		for i+1 < len(levels) && 2*int(value) >= int(levels[i])+int(levels[i+1]) {
			i++
		}
		return i
	}
	r, g, b := step(c.R), step(c.G), step(c.B)
	inCube := color.RGBA{levels[r], levels[g], levels[b], 0xFF}

	shade := min(max((int(c.R)+int(c.G)+int(c.B))/3-3, 0)/10, greys-1)
	level := uint8(8 + 10*shade)
	if grey := (color.RGBA{level, level, level, 0xFF}); distance(c, grey) < distance(c, inCube) {
		return firstGrey + shade, grey
	}
	return firstInCube + 36*r + 6*g + b, inCube
}

func distance(a, b color.RGBA) int {
	square := func(x, y uint8) int { return (int(x) - int(y)) * (int(x) - int(y)) }
	return square(a.R, b.R) + square(a.G, b.G) + square(a.B, b.B)
}
