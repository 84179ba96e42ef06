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

// fill paints a rectangle, 32 pixels at a time. A row is exactly five such words.
func (s *screen) fill(x, y, width, height int, colour uint8) {
	const wordPixels = 32
	left, right := max(x, 0), min(x+width, screenWidth)
	top, bottom := max(y, 0), min(y+height, screenHeight)
	pattern := uint64(colour) * 0x5555555555555555
	for left < right {
		word := left / wordPixels
		end := min(right, (word+1)*wordPixels)
		mask := ^uint64(0) >> (64 - 2*(end-left)) << (2 * (left % wordPixels))
		for row := top; row < bottom; row++ {
			cells := s[row*rowBytes+8*word:][:8]
			binary.LittleEndian.PutUint64(cells, binary.LittleEndian.Uint64(cells)&^mask|pattern&mask)
		}
		left = end
	}
}
