package x366

import "math"

func signed(v uint16) int { return int(int16(v)) }

// SetColor is the syscall SET_COLOR.
func (m *Machine) SetColor(colour uint16) { m.pen = uint8(colour & 3) }

// PaintDisplay is the syscall PAINT_DISPLAY.
func (m *Machine) PaintDisplay() bool { return m.Check(m.EndFrame(m.video(), 0)) }

// ClearScreen is the syscall CLEAR_SCREEN.
func (m *Machine) ClearScreen() {
	if m.Image.Original {
		clear(m.video()[:])
		return
	}
	m.ram[VideoStart] = m.pen * 0x55
	m.View().Repeat(VideoStart, VideoEnd-VideoStart, 1)
}

// DrawPixel is the syscall DRAW_PIXEL.
func (m *Machine) DrawPixel(x, y uint16) { m.video().plot(signed(x), signed(y), m.pen) }

// DrawLine is the syscall DRAW_LINE: Bresenham's line, with both ends.
func (m *Machine) DrawLine(x1, y1, x2, y2 uint16) {
	x, y, endX, endY := signed(x1), signed(y1), signed(x2), signed(y2)
	dx, stepX := distance(x, endX)
	dy, stepY := distance(y, endY)
	for err := dx - dy; ; {
		m.video().plot(x, y, m.pen)
		if x == endX && y == endY {
			return
		}
		twice := 2 * err
		if twice > -dy {
			err, x = err-dy, x+stepX
		}
		if twice < dx {
			err, y = err+dx, y+stepY
		}
	}
}

func distance(from, to int) (length, step int) {
	if to < from {
		return from - to, -1
	}
	return to - from, 1
}

// DrawRect is the syscall DRAW_RECT. Only the original VM heeds filled.
func (m *Machine) DrawRect(left, top, width, height, filled uint16) {
	s, x, y, w, h := m.video(), signed(left), signed(top), signed(width), signed(height)
	if m.Image.Original && filled == 0 {
		s.frame(x, y, w, h, m.pen)
	} else {
		s.fill(x, y, w, h, m.pen)
	}
}

// DrawCircle is the syscall DRAW_CIRCLE. Only the original VM heeds filled.
func (m *Machine) DrawCircle(centreX, centreY, radius, filled uint16) {
	cx, cy, r := signed(centreX), signed(centreY), signed(radius)
	if filled == 0 && m.Image.Original {
		m.drawOutline(cx, cy, r)
		return
	}
	for y := max(cy-r, 0); y <= min(cy+r, screenHeight-1); y++ {
		half := int(math.Sqrt(float64(r*r - (y-cy)*(y-cy))))
		m.video().fill(cx-half, y, 2*half+1, 1, m.pen)
	}
}

func (m *Machine) drawOutline(cx, cy, r int) {
	for x, y, err := r, 0, 0; x >= y; {
		for _, p := range [...][2]int{{x, y}, {y, x}, {-x, y}, {-y, x}, {x, -y}, {y, -x}, {-x, -y}, {-y, -x}} {
			m.video().plot(cx+p[0], cy+p[1], m.pen)
		}
		if err <= 0 {
			y++
			err += 2*y + 1
		}
		if err > 0 {
			x--
			err -= 2*x + 1
		}
	}
}

// DrawText is the syscall DRAW_TEXT.
func (m *Machine) DrawText(left, top, addr uint16) bool {
	text, ok := m.text(addr)
	x, y := signed(left), signed(top)
	for _, char := range text {
		if char == '\n' {
			x, y = signed(left), y+cellHeight
			continue
		}
		for row := range cellHeight {
			for column := range cellWidth {
				if inked(char, column, row) {
					m.video().plot(x+column, y+row, m.pen)
				}
			}
		}
		x += cellWidth
	}
	return ok
}
