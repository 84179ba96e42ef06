// Package record collects frames into an animated GIF, one image a frame.
package record

import (
	"bytes"
	"image"
	"image/color"
	"image/gif"
	"io"
	"time"

	"github.com/vm2go/vm2go/runtime/display"
	"github.com/vm2go/vm2go/runtime/host"
)

const (
	// tick is the unit of a GIF's delays.
	tick = 10 * time.Millisecond
	// untimedPeriod is how long a frame lasts if the guest's clock did not move.
	untimedPeriod = 20 * time.Millisecond
)

type recording struct {
	movie    gif.GIF
	previous *image.RGBA
	lastTime time.Duration // the guest's clock at the last frame
	elapsed  time.Duration // the movie's length up to the last frame
}

// New starts a recording.
func New() display.Recording { return new(recording) }

// Add appends a frame. Only the rectangle that changed is stored.
func (r *recording) Add(frame host.Frame) {
	area := frame.Picture.Rect
	if r.previous != nil {
		r.endImage(frame.Time - r.lastTime)
		area = changedArea(r.previous, frame.Picture)
	}
	r.movie.Image = append(r.movie.Image, quantise(frame.Picture, area))
	r.previous, r.lastTime = display.CopyInto(r.previous, frame.Picture), frame.Time
}

// endImage gives the last image its delay. Rounding the running total keeps the movie in time.
func (r *recording) endImage(period time.Duration) {
	if period == 0 {
		period = untimedPeriod
	}
	start := r.elapsed.Round(tick)
	r.elapsed += period
	r.movie.Delay = append(r.movie.Delay, min(max(int((r.elapsed.Round(tick)-start)/tick), 1), 0xFFFF))
}

// Encode writes the movie. A guest that ended no frame gets last as its only one.
func (r *recording) Encode(w io.Writer, last host.Frame) error {
	if r.previous == nil {
		r.Add(last)
	}
	if n := len(r.movie.Delay); last.Time == r.lastTime && n > 0 {
		// The run ended before the guest could sleep again.
		r.movie.Delay = append(r.movie.Delay, r.movie.Delay[n-1])
	} else {
		r.endImage(last.Time - r.lastTime)
	}
	return gif.EncodeAll(w, &r.movie)
}

// changedArea returns the smallest rectangle, not empty, that holds every difference.
func changedArea(a, b *image.RGBA) image.Rectangle {
	var area image.Rectangle
	for y := range a.Rect.Dy() {
		rowA, rowB := a.Pix[y*a.Stride:][:a.Stride], b.Pix[y*b.Stride:][:b.Stride]
		if bytes.Equal(rowA, rowB) {
			continue
		}
		first, last := 0, len(rowA)-1
		for rowA[first] == rowB[first] {
			first++
		}
		for rowA[last] == rowB[last] {
			last--
		}
		area = area.Union(image.Rect(first/4, y, last/4+1, y+1))
	}
	if area.Empty() {
		return image.Rect(0, 0, 1, 1)
	}
	return area
}

// quantise returns an area of the picture in at most 256 colours. They are exact
// if that many suffice; otherwise low bits are dropped until they do.
func quantise(picture *image.RGBA, area image.Rectangle) *image.Paletted {
	for dropped := 0; ; dropped++ {
		// Blue loses a bit first and green last, as the eye would choose.
		mask := func(lag int) uint8 { return 0xFF << ((dropped + 2 - lag) / 3) }
		if paletted := tryPalette(picture, area, color.RGBA{mask(1), mask(2), mask(0), 0xFF}); paletted != nil {
			return paletted
		}
	}
}

func tryPalette(picture *image.RGBA, area image.Rectangle, mask color.RGBA) *image.Paletted {
	paletted := image.NewPaletted(area, nil)
	indexes := map[color.RGBA]uint8{}
	var last color.RGBA // transparent, so unlike any pixel
	var index uint8
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; x++ {
			exact := picture.RGBAAt(x, y)
			if key := (color.RGBA{exact.R & mask.R, exact.G & mask.G, exact.B & mask.B, 0xFF}); key != last {
				var known bool
				if index, known = indexes[key]; !known {
					if len(indexes) == 256 {
						return nil
					}
					index = uint8(len(indexes))
					indexes[key] = index
					paletted.Palette = append(paletted.Palette, exact)
				}
				last = key
			}
			paletted.SetColorIndex(x, y, index)
		}
	}
	return paletted
}
