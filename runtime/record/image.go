package record

import (
	"bytes"
	"image"
	"image/color"
)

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
