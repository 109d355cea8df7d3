// Package stats measures planes: their ranges, their noise and their robust spread. It flags nothing as noise.
package stats

import (
	"slices"

	"sprestore/internal/raster"
)

// Steps returns a middling sample, and the size of the small steps between unequal neighbours, which
// impulses hardly change. Both are 0 for a plane without such steps.
func Steps[T raster.Sample](g *raster.Grid[T]) (centre, step float32) {
	var values, steps []float32
	for x, y := range Points(g.Width, g.Height, 1024) {
		at := y*g.Width + x
		v := float32(g.Pix[at])
		if d := raster.Abs(v - float32(g.Pix[max(0, at-1)])); d > 0 && raster.Finite(d) {
			values, steps = append(values, v), append(steps, d)
		}
	}
	if len(steps) == 0 {
		return 0, 0
	}
	slices.Sort(values)
	slices.Sort(steps)
	return values[len(values)/2], steps[len(steps)/8]
}

// Luma returns a channel's share in the brightness, as JPEG has it for RGB.
func Luma(channel, channels int) float32 {
	if channels == 3 {
		return [...]float32{0.299, 0.587, 0.114}[channel]
	}
	return 1 / float32(channels)
}
