package terminal

import (
	"fmt"
	"image"
	"image/color"
)

// A cell is an upper half block: its text colour on top, its background below.
type cell struct{ top, bottom color.RGBA }

// A canvas remembers what the terminal shows, so that only changes are sent.
type canvas struct {
	columns, rows int
	cells         []cell // transparent until first drawn
	trueColour    bool
}

// newCanvas fits a picture into a window, keeping its shape.
func newCanvas(picture image.Point, columns, rows int, trueColour bool) *canvas {
	if picture.X*2*rows > picture.Y*columns {
		rows = max(columns*picture.Y/picture.X/2, 1)
	} else {
		columns = max(2*rows*picture.X/picture.Y, 1)
	}
	return &canvas{columns, rows, make([]cell, columns*rows), trueColour}
}

// update returns the escape sequences that turn the last picture into this one.
func (c *canvas) update(picture *image.RGBA) (out []byte) {
	var pen cell
	for row := range c.rows {
		cursor := -1
		for column := range c.columns {
			now := cell{c.sample(picture, column, 2*row), c.sample(picture, column, 2*row+1)}
			shown := &c.cells[row*c.columns+column]
			if now == *shown {
				continue
			}
			if cursor != column {
				out = fmt.Appendf(out, "\x1b[%d;%dH", row+1, column+1)
			}
			if now.top != pen.top {
				out = c.appendColour(out, foreground, now.top)
			}
			if now.bottom != pen.bottom {
				out = c.appendColour(out, background, now.bottom)
			}
			out = append(out, "▀"...)
			*shown, pen, cursor = now, now, column+1
		}
	}
	return out
}

// Still returns a picture as lines of coloured cells, which fit into a window.
func Still(picture *image.RGBA, columns, rows int) string {
	c := newCanvas(picture.Rect.Size(), columns, rows, hasTrueColour())
	var out []byte
	for row := range c.rows {
		for column := range c.columns {
			out = c.appendColour(out, foreground, c.sample(picture, column, 2*row))
			out = append(c.appendColour(out, background, c.sample(picture, column, 2*row+1)), "▀"...)
		}
		out = append(out, plainColours+"\n"...)
	}
	return string(out)
}

// sample averages the pixels under one half cell, so that thin lines survive shrinking.
func (c *canvas) sample(picture *image.RGBA, x, y int) color.RGBA {
	size := picture.Rect.Size()
	left, top := x*size.X/c.columns, y*size.Y/(2*c.rows)
	right, bottom := max((x+1)*size.X/c.columns, left+1), max((y+1)*size.Y/(2*c.rows), top+1)
	var r, g, b int
	for py := top; py < bottom; py++ {
		for at := picture.PixOffset(left, py); at < picture.PixOffset(right, py); at += 4 {
			r, g, b = r+int(picture.Pix[at]), g+int(picture.Pix[at+1]), b+int(picture.Pix[at+2])
		}
	}
	n := (right - left) * (bottom - top)
	mean := color.RGBA{uint8(r / n), uint8(g / n), uint8(b / n), 0xFF}
	if !c.trueColour {
		_, mean = nearestIndexed(mean)
	}
	return mean
}
