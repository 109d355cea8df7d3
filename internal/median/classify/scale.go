package classify

import (
	"math"
	"slices"

	"sprestore/internal/raster"
	"sprestore/internal/scene"
	"sprestore/internal/stats"
)

// scale puts a plane of any depth and unit in the terms that the network was trained in.
//
// The numbers in this package define the network's input. A change to any of them needs a new training.
type scale struct {
	// Tones run from black over span.
	black, span float32
	// unit is one grey level: a 255th of the span, or less on a sensor whose noise is finer than that.
	unit float32
	// levels are the values of salt and pepper.
	levels [2]float32
}

func isDeep(img *raster.Image) bool { return img.Kind != raster.Unsigned || img.Max > 255 }

func measureScale(s *scene.Scene, plane int, levels [2]float32) scale {
	img := s.Image
	if !isDeep(img) {
		return scale{0, float32(img.Max), float32(img.Max) / 255, levels}
	}
	var tones, steps []float32
	pair, whole := make([]float32, min(2, img.Width)), true
	midTone := func(v float32) bool { return raster.Finite(v) && v != levels[0] && v != levels[1] }
	for x, y := range stats.Points(img.Width+1-len(pair), img.Height, 512) {
		// Flat parts are left out: a margin of −9999 would stretch the span.
		if s.Floats(pair, plane, x, y); midTone(pair[0]) && pair[0] != pair[len(pair)-1] {
			tones, whole = append(tones, pair[0]), whole && float64(pair[0]) == math.Trunc(float64(pair[0]))
			if next := pair[1]; midTone(next) {
				steps = append(steps, raster.Abs(next-pair[0]))
			}
		}
	}
	black, white := min(levels[0], levels[1]), max(levels[0], levels[1])
	coarsest := white/255 - black/255
	unit := coarsest
	if slices.Sort(tones); len(steps) > 0 {
		low, high, step := tones[len(tones)/100], tones[len(tones)-1-len(tones)/100], raster.Nth(steps, len(steps)/3)
		span := max(high-low, 8*step)
		if white-black > 4*span || white <= black {
			black, white = low-float32(span/4), low+float32(1.25*span)
		}
		unit = min(max(step/3, min(span/255, step), span/4096), max(coarsest, span/255))
	}
	if whole && (len(tones) > 0 || img.Kind != raster.Float) {
		unit = max(unit, 1)
	}
	bounded := func(v float32) float32 { return min(max(v, 1e-36), 1e36) }
	return scale{black, bounded(white - black), bounded(unit), levels}
}
