package random

import (
	"math/rand/v2"
	"testing"

	"sprestore/internal/median/detector"
	"sprestore/internal/noise"
	"sprestore/internal/raster"
	"sprestore/internal/scenetest"
	"sprestore/internal/simd"
)

func TestRandomFindsImpulsesOfAnyValue(t *testing.T) {
	camera := scenetest.Load(t, "camera", 0)
	for name, c := range map[string]struct {
		kind raster.Kind
		max  int
		gain float64
	}{"8 bits": {raster.Unsigned, 255, 1}, "dim 16 bits": {raster.Unsigned, 65535, 8}, "float": {raster.Float, 0, 1e-6}} {
		clean := scenetest.Paint(300, 300, c.kind, c.max, func(x, y int) float64 { return c.gain * camera(x+100, y) })
		for density, most := range map[float64][2]float64{0: {0, 0.001}, 0.02: {0.1, 0.002}, 0.2: {0.05, 0.02}, 0.4: {0.05, 0.05}} {
			noisy := scenetest.Corrupted(clean, noise.Options{Kind: noise.Random, Density: density})
			if missed, wronged := scenetest.Score(clean, noisy, Detector{}.Detect(detector.Input{Image: noisy}).Masks, 40*c.gain); missed > most[0] || wronged > most[1] {
				t.Errorf("%s at %g: missed %.4f, wronged %.4f", name, density, missed, wronged)
			}
		}
	}
}

func TestBeliefKernelsMatchTheirTwins(t *testing.T) {
	defer func(level simd.Level) { simd.Active = level }(simd.Active)
	var want *belief
	for _, simd.Active = range simd.Available() {
		b, rng := new(belief), rand.New(rand.NewPCG(1, 5))
		for i := range b.seen.all() {
			b.seen.all()[i] = [...]float32{float32(i % 128), 3, 200 * rng.Float32(), farthestSeen}[rng.IntN(31)/10]
		}
		b.start(active())
		for range 3 {
			b.refine(active(), 0.3, 255)
		}
		if want == nil {
			want = b
		}
		if *b != *want {
			t.Errorf("%v differs", simd.Active)
		}
	}
}
