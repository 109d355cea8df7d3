package peak

import (
	"image"
	"math/rand/v2"
	"slices"
	"testing"

	"sprestore/internal/raster"
	"sprestore/internal/simd"
	"sprestore/internal/stats"
)

func TestPeaksAgreeWithAPlainTwin(t *testing.T) {
	defer func(level simd.Level) { simd.Active = level }(simd.Active)
	rng := rand.New(rand.NewPCG(1, 1))
	for range 40 {
		width, height, distance := 1+rng.IntN(90), 1+rng.IntN(12), 1+rng.IntN(9)
		w := Window{Channel: Channel{Sensor: stats.EstimateVariance(nil, 0, 0, 0)}, Rect: image.Rect(0, 0, width, height).Add(image.Pt(7, 3))}
		for range width * height {
			w.pix = append(w.pix, []float32{0, 1, 2, 3, 5, 8, 9, absent}[rng.IntN(8)])
		}
		part := w.Rect
		part.Min.X, part.Max.X = part.Min.X+rng.IntN(width)/2, part.Max.X-rng.IntN(width)/2
		var want []image.Point
		for i, v := range w.pix {
			p, level := image.Pt(i%width, i/width).Add(w.Rect.Min), 0
			for _, step := range raster.Sides {
				level += raster.Bit(w.pix[raster.Mirror(i/width+distance*step.Y, height)*width+raster.Mirror(i%width+distance*step.X, width)] > v-6*leeway)
			}
			if p.In(part) && w.isPeak(p) && level < 3 {
				want = append(want, p)
			}
		}
		for _, simd.Active = range simd.Available() {
			if got := w.Peaks(part, distance, 6); !slices.Equal(got, want) {
				t.Fatalf("%v, %dx%d at %d: %v, want %v", simd.Active, width, height, distance, got, want)
			}
		}
	}
}
