package peak

import (
	"image"

	"sprestore/internal/raster"
)

// lumaShares are those of red, green and blue in JPEG's brightness.
var lumaShares = [...]float32{0.299, 0.587, 0.114}

// brightness returns a window on the part r of a grey picture's window, or on the luma of three. Cameras and JPEG
// blur a spot's colour and keep its brightness sharp, while a lens blurs both. It holds until the next call.
func brightness(windows []Window, r image.Rectangle) *Window {
	if len(windows) == 1 {
		return &windows[0]
	}
	green := &windows[1]
	if green.luma == nil {
		green.luma = new(Window)
	}
	w := green.luma
	w.place(green.Channel, r.Intersect(green.Rect), green.sign)
	for y := w.Rect.Min.Y; y < w.Rect.Max.Y; y++ {
		row := w.row(y)
		clear(row)
		for c, share := range lumaShares {
			for x, v := range windows[c].row(y)[w.Rect.Min.X-green.Rect.Min.X:][:len(row)] {
				row[x] += float32(share * v)
			}
		}
	}
	return w
}

// isPrimary reports whether a spot is more than twice as high in one channel as in any other.
func isPrimary(windows []Window, s Spot) bool {
	high := 0
	for c := range windows {
		g := windows[c].Background(s.Core[0], s.radius)
		high += raster.Bit(2*windows[c].Height(&g, s.Core[0]) >= s.Top)
	}
	return high == 1
}
