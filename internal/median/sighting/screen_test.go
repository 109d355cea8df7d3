package sighting

import (
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"sprestore/internal/raster"
	"sprestore/internal/scenetest"
	"sprestore/internal/simd"
)

func TestWhatAnOutlierIs(t *testing.T) {
	type samples = map[image.Point]float64
	plateau := samples{}
	for _, p := range []image.Point{{1, 0}, {0, 1}, {1, 1}, {1, -1}} {
		plateau[p], plateau[p.Mul(-1)] = 100, 100
	}
	for name, c := range map[string]struct {
		beside samples
		want   bool
	}{
		"a dot":                {nil, true},
		"on uneven ground":     {samples{{far, near}: 30}, false},
		"near another":         {samples{{near, far}: 90}, true},
		"near two others":      {samples{{near, far}: 90, {-near, far}: 90}, false},
		"near a gap":           {samples{{near, far}: math.NaN()}, false},
		"the middle of a blob": {plateau, false},
		"beside a higher one":  {samples{{1, 0}: 200}, false},
	} {
		// Fluxes come in any unit.
		for _, unit := range []float64{1, -1, 1e-26} {
			img := scenetest.Paint(2*far+1, 2*far+1, raster.Float, 0, func(x, y int) float64 {
				p := image.Pt(x-far, y-far)
				return unit * (c.beside[p] + float64(100*raster.Bit(p == image.Point{})))
			})
			if got := screen(img.Planes[0], float32(20*math.Abs(unit)), 100) != nil; got != c.want {
				t.Errorf("%s, in units of %g: %v", name, unit, got)
			}
		}
	}
}

func TestSiftsGiveTheirTwinsBits(t *testing.T) {
	defer func(was simd.Level) { simd.Active = was }(simd.Active)
	rng := rand.New(rand.NewPCG(1, 1))
	values := []float64{100, 100, 100, 101, 104, 110, 120, 80, 0, 255, 65535, math.Inf(1), math.NaN()}
	for _, c := range []struct {
		kind       raster.Kind
		top, kinds int
	}{{raster.Unsigned, 255, 10}, {raster.Unsigned, 65535, 11}, {raster.Float, 0, 13}} {
		p := scenetest.Paint(77, 90, c.kind, c.top, func(int, int) float64 { return values[rng.IntN(1+rng.IntN(c.kinds))] }).Planes[0]
		simd.Active = simd.Portable
		want := screen(p, 20, 1e4)
		for _, simd.Active = range simd.Available() {
			if got := screen(p, 20, 1e4); len(got) == 0 || !slices.Equal(got, want) {
				t.Errorf("%v, %+v: %d outliers, want %d", simd.Active, c, len(got), len(want))
			}
		}
	}
}
