package x366

import (
	"encoding/binary"
	"image"
)

const (
	screenWidth  = 160
	screenHeight = 144
	rowBytes     = screenWidth / 4
)

// palette holds R, G, B and A, from the highest byte down.
var palette = [4]uint32{0x0f380fff, 0x306230ff, 0x8bac0fff, 0x9bbc0fff}

// A screen holds four pixels a byte, the leftmost in the lowest bits.
type screen [screenHeight * rowBytes]byte

func (m *Machine) video() *screen { return (*screen)(m.ram[VideoStart:]) }

func (s *screen) Bounds() image.Rectangle { return image.Rect(0, 0, screenWidth, screenHeight) }

func (s *screen) Render(dst *image.RGBA) {
	for i, four := range s {
		pixels := dst.Pix[16*i:][:16]
		for x := range 4 {
			binary.BigEndian.PutUint32(pixels[4*x:], palette[four>>(2*x)&3])
		}
	}
}

func (s *screen) plot(x, y int, colour uint8) {
	if uint(x) < screenWidth && uint(y) < screenHeight {
		cell, shift := &s[uint(y)*rowBytes+uint(x)/4], uint(x)%4*2
		*cell = *cell&^(3<<shift) | colour<<shift
	}
}

// A row is exactly five words of this many pixels.
const wordPixels = 32

// fill paints a rectangle.
func (s *screen) fill(x, y, width, height int, colour uint8) {
	// Most rectangles are small and on the screen, and need neither clipping nor splitting.
	if uint(x) < screenWidth && uint(width-1) < wordPixels-uint(x)%wordPixels && uint(y) < screenHeight && uint(height) <= screenHeight-uint(y) {
		s.fillColumn(uint(x), uint(y), uint(width), uint(height), colour)
		return
	}
	left, right := max(x, 0), min(x+width, screenWidth)
	top, bottom := max(y, 0), min(y+height, screenHeight)
	for left < right && top < bottom {
		end := min(right, (left/wordPixels+1)*wordPixels)
		s.fillColumn(uint(left), uint(top), uint(end-left), uint(bottom-top), colour)
		left = end
	}
}

// fillColumn paints a rectangle that is on the screen and within one word of each row.
func (s *screen) fillColumn(x, y, width, height uint, colour uint8) {
	mask := ^uint64(0) >> (-2 * int(width) & 63) << (2 * x & 63)
	ink := uint64(colour) * 0x5555555555555555 & mask
	for at := y*rowBytes + x/wordPixels*8; height > 0; at, height = at+rowBytes, height-1 {
		word := s[at : at+8]
		binary.LittleEndian.PutUint64(word, binary.LittleEndian.Uint64(word)&^mask|ink)
	}
}

// frame paints a rectangle's border.
func (s *screen) frame(x, y, width, height int, colour uint8) {
	if width > 0 && height > 0 {
		s.fill(x, y, width, 1, colour)
		s.fill(x, y+height-1, width, 1, colour)
		s.fill(x, y, 1, height, colour)
		s.fill(x+width-1, y, 1, height, colour)
	}
}
