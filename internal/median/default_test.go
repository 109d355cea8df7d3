package median

import (
	"math"
	"math/rand/v2"
	"testing"

	"sprestore/internal/noise"
	"sprestore/internal/raster"
	"sprestore/internal/scenetest"
)

// dithered spreads each sample's rounding error as Floyd and Steinberg do.
func dithered(side int, tone func(x, y int) float64) *raster.Image {
	carried := make([]float64, (side+1)*side+2)
	return scenetest.Grey(side, side, func(x, y int) float64 {
		i := y*side + x
		want := tone(x, y) + carried[i]
		v := 255 * float64(raster.Bit(want > 127))
		for offset, share := range [...]float64{3, 5, 1} {
			carried[i+side-1+offset] += (want - v) * share / 16
		}
		carried[i+1] += (want - v) * 7 / 16
		return v
	})
}

// cleanScenes have true black and white in every form that could pass for impulses.
func cleanScenes(t testing.TB) map[string]*raster.Image {
	camera, text, stars := scenetest.Load(t, "camera", 0), scenetest.Load(t, "text", 0), scenetest.StarField(400, 500, 0.8)
	rng := rand.New(rand.NewPCG(7, 8))
	choose := func(is bool, yes, no float64) float64 { return no + (yes-no)*float64(raster.Bit(is)) }
	bars := func(c int) func(x, y int) float64 {
		return func(x, y int) float64 { return choose((x/40>>c&1 == 1) != (y%50 == x%50), 255, 0) }
	}
	return map[string]*raster.Image{
		"photograph":    scenetest.Grey(512, 512, camera),
		"colour":        scenetest.Paint(512, 512, raster.Unsigned, 255, scenetest.Load(t, "astronaut", 0), scenetest.Load(t, "astronaut", 1), scenetest.Load(t, "astronaut", 2)),
		"clipped":       scenetest.Photograph(t, 512, 512, scenetest.Clipped),
		"scan":          scenetest.Paint(448, 172, raster.Unsigned, 1, func(x, y int) float64 { return choose(text(x, y) > 90, 1, 0) }),
		"grain":         scenetest.Grey(512, 512, func(x, y int) float64 { return camera(x, y) + 25*rng.NormFloat64() }),
		"dark grain":    scenetest.Grey(300, 300, func(x, y int) float64 { return 6 + 4*rng.NormFloat64() }),
		"stars":         scenetest.Grey(400, 400, func(x, y int) float64 { return 12 + 3*rng.NormFloat64() + 255*stars(x, y) }),
		"stars on 0":    scenetest.Grey(400, 400, func(x, y int) float64 { return 255 * stars(x, y) }),
		"photon counts": scenetest.Paint(300, 300, raster.Unsigned, 65535, func(x, y int) float64 { return math.Floor(rng.ExpFloat64() / 3) }),
		"dither":        dithered(512, camera),
		"random dither": scenetest.Grey(512, 512, func(x, y int) float64 { return choose(scenetest.Softened(camera(x, y)) > 255*rng.Float64(), 255, 0) }),
		"dotted grid": scenetest.Grey(512, 512, func(x, y int) float64 {
			return choose(x%32 == 0 && y%3 == 0 || y%32 == 0 && x%3 == 0, 255, camera(x, y))
		}),
		"dotted paper": scenetest.Grey(400, 300, func(x, y int) float64 { return choose(x%20 == 7 && y%20 == 7, 0, 255) }),
		"colour bars":  scenetest.Paint(320, 200, raster.Unsigned, 255, bars(0), bars(1), bars(2)),
		"stripes":      scenetest.Grey(128, 128, func(x, y int) float64 { return choose(x%2 == 0, 0, 255) }),
		"chessboard":   scenetest.Grey(128, 128, func(x, y int) float64 { return choose((x+y)%2 == 0, 0, 255) }),
		"no-data":      scenetest.Paint(300, 300, raster.Float, 0, func(x, y int) float64 { return choose(x+y < 150, -9999, camera(x, y)) }),
		"icon":         scenetest.Grey(7, 9, func(x, y int) float64 { return choose(x == 3 && y != 2, 0, 255) }),
		"one sample":   scenetest.Grey(1, 1, func(x, y int) float64 { return 255 }),
	}
}

func TestCleanImagesAreLeftAlone(t *testing.T) {
	for name, img := range cleanScenes(t) {
		found := Detect(img, Options{})
		if _, wronged := scenetest.Score(img, img, found.Masks, 0); wronged > 0 || len(found.Levels) > 0 {
			t.Errorf("%s: flagged %g, levels %v", name, wronged, found.Levels)
		}
	}
}

func TestParticleHitsAreNoPictureUnderDensePepper(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	img := scenetest.Paint(300, 300, raster.Unsigned, 65535, func(x, y int) float64 { return float64(raster.Bit(rng.IntN(10) == 0)) * 900 * rng.ExpFloat64() })
	if n := Detect(img, Options{}).Masks[0].Count(); n > 0 {
		t.Errorf("%d samples are flagged", n)
	}
}

func TestOrdinaryPhotographsLoseNothingToTheGuard(t *testing.T) {
	clean := scenetest.Photograph(t, 512, 512, scenetest.Softened)
	for _, density := range []float64{0.0001, 0.002, 0.1, 0.5, 0.7, 0.8, 0.95, 0.98} {
		for seed := range uint64(3) {
			noisy := scenetest.Corrupted(clean, noise.Options{Density: density, Seed: seed})
			if missed, wronged := scenetest.Score(clean, noisy, Detect(noisy, Options{}).Masks, 0); missed > 0 || wronged > 0 {
				t.Errorf("density %g, seed %d: missed %g, wronged %g", density, seed, missed, wronged)
			}
		}
	}
}

func TestTrueExtremesSurviveNoise(t *testing.T) {
	scenes := cleanScenes(t)
	for _, c := range []struct {
		scene                    string
		density, missed, wronged float64
	}{
		{"photograph", 0.002, 0.005, 0.002},
		{"clipped", 0.002, 0.1, 0.001},
		{"clipped", 0.05, 0.02, 0.005},
		{"clipped", 0.3, 0.01, 0.03},
		{"clipped", 0.8, 0.01, 0.25},
		{"colour", 0.05, 0.005, 0.005},
		{"scan", 0.05, 0.1, 0.005},
		{"stars on 0", 0.05, 0.01, 0.005},
		{"stars on 0", 0.7, 0.01, 0.4},
		{"colour bars", 0.05, 0.05, 0.005},
	} {
		clean := scenes[c.scene]
		noisy := scenetest.Corrupted(clean, noise.Options{Density: c.density})
		missed, wronged := scenetest.Score(clean, noisy, Detect(noisy, Options{}).Masks, float64(clean.Max)/4)
		if missed > c.missed || wronged > c.wronged {
			t.Errorf("%s at %g: missed %.4f, wronged %.4f", c.scene, c.density, missed, wronged)
		}
	}
}

func TestThinLinesSurviveDenseNoise(t *testing.T) {
	camera := scenetest.Load(t, "camera", 0)
	clean := scenetest.Grey(300, 280, func(x, y int) float64 {
		switch {
		case x == 0 || y == 279 || x == 200 && y > 40:
			return 0
		case y/2 == 50 && x > 10 && x < 190:
			return 255
		}
		return scenetest.Softened(camera(x, y))
	})
	const onLines = (280 + 299 + 238 + 2*179) / (300.0 * 280)
	for _, density := range []float64{0.1, 0.3, 0.5, 0.7} {
		noisy := scenetest.Corrupted(clean, noise.Options{Density: density})
		if missed, wronged := scenetest.Score(clean, noisy, Detect(noisy, Options{}).Masks, 0); missed > 0.003 || wronged > onLines/8 {
			t.Errorf("density %g: missed %g, and wronged %g where the lines are %g", density, missed, wronged, onLines)
		}
	}
}

func TestLevelsAndDensitiesAreReported(t *testing.T) {
	type level struct {
		Channel        int
		Kind           string
		Value, Density float64
	}
	camera := scenetest.Load(t, "camera", 0)
	for _, c := range []struct {
		name         string
		kind         raster.Kind
		max          int
		offset, gain float64
		want         []level
	}{
		{"salt only", raster.Unsigned, 255, 0, 0.9, []level{{0, "salt", 255, 0.1}}},
		{"dense salt", raster.Unsigned, 255, 10, 0.9, []level{{0, "salt", 255, 0.8}}},
		{"pepper only", raster.Unsigned, 255, 20, 0.9, []level{{0, "pepper", 0, 0.1}}},
		{"unequal", raster.Unsigned, 255, 20, 0.8, []level{{0, "salt", 255, 0.6}, {0, "pepper", 0, 0.05}}},
		{"12 bits", raster.Unsigned, 65535, 50, 15, []level{{0, "salt", 4095, 0.25}, {0, "pepper", 0, 0.25}}},
		{"video with overshoot", raster.Unsigned, 255, 10, 0.9, []level{{0, "salt", 235, 0.1}, {0, "pepper", 16, 0.1}}},
		{"signed", raster.Signed, 65535, -500, 4, []level{{0, "salt", 32767, 0.02}, {0, "pepper", -32768, 0.02}}},
		{"float", raster.Float, 0, 0.2, 0.002, []level{{0, "salt", 0.9, 0.2}, {0, "pepper", 0.1, 0.2}}},
	} {
		rng, bias := rand.New(rand.NewPCG(1, 1)), float64(raster.SignedBias*raster.Bit(c.kind == raster.Signed))
		img := scenetest.Paint(512, 512, c.kind, c.max, func(x, y int) float64 {
			draw := rng.Float64()
			for _, l := range c.want {
				if draw -= l.Density; draw < 0 {
					return bias + l.Value
				}
			}
			return bias + c.offset + c.gain*camera(x, y)
		})
		found := Detect(img, Options{})
		right := len(found.Levels) == len(c.want)
		for i := 0; right && i < len(c.want); i++ {
			got, want := found.Levels[i], c.want[i]
			right = got.Kind == want.Kind && got.Value == want.Value && math.Abs(got.Density/want.Density-1) < 0.1
		}
		if !right {
			t.Errorf("%s: levels %v, want %v", c.name, found.Levels, c.want)
		}
	}
}

func TestSaltAndPepperModesKeepToTheirSide(t *testing.T) {
	noisy := scenetest.Corrupted(scenetest.Photograph(t, 200, 200, scenetest.Softened), noise.Options{Density: 0.2})
	for mode, level := range map[Mode]float64{Salt: 255, Pepper: 0} {
		flagged := Detect(noisy, Options{Modes: Modes{mode}}).Masks[0]
		for i := range 200 * 200 {
			if x, y := i%200, i/200; flagged.Has(x, y) != (scenetest.Sample(noisy, 0, x, y) == level) {
				t.Fatalf("%v: wrong at (%d, %d)", mode, x, y)
			}
		}
	}
}

func TestWholePixelImpulsesSpareSaturatedColours(t *testing.T) {
	clean := cleanScenes(t)["colour"]
	noisy, rng := clean.Clone(), rand.New(rand.NewPCG(2, 2))
	for i := range 512 * 512 {
		if draw := rng.IntN(40); draw < 2 {
			for _, p := range noisy.Planes {
				p.(*raster.Grid[uint8]).Pix[i] = uint8(255 * draw)
			}
		}
	}
	found := Detect(noisy, Options{})
	if missed, _ := scenetest.Score(clean, noisy, found.Masks, 64); missed > 0.005 {
		t.Errorf("missed %g", missed)
	}
	for y := range 512 {
		for x := range found.Masks[0].Columns(y) {
			if v := scenetest.Sample(noisy, 0, x, y); v != scenetest.Sample(noisy, 1, x, y) || v != scenetest.Sample(noisy, 2, x, y) {
				t.Fatalf("the coloured pixel at (%d, %d) is flagged", x, y)
			}
		}
	}
}

func TestNoiseInOnePartIsFound(t *testing.T) {
	clean := scenetest.Photograph(t, 512, 512, scenetest.Softened)
	noisy := scenetest.Corrupted(clean, noise.Options{Density: 0.2})
	copy(noisy.Planes[0].(*raster.Grid[uint8]).Pix[100*512:], clean.Planes[0].(*raster.Grid[uint8]).Pix[100*512:])
	if missed, wronged := scenetest.Score(clean, noisy, Detect(noisy, Options{}).Masks, 64); missed > 0.005 || wronged > 0 {
		t.Errorf("missed %g, wronged %g", missed, wronged)
	}
}

func TestNoiseBesideNoDataIsFound(t *testing.T) {
	camera := scenetest.Load(t, "camera", 0)
	clean := scenetest.Paint(400, 400, raster.Float, 0, func(x, y int) float64 { return scenetest.Softened(camera(x, y)) })
	for _, density := range []float64{0.002, 0.5, 0.7} {
		for _, noData := range []float32{float32(math.NaN()), -9999} {
			noisy, rng := clean.Clone(), rand.New(rand.NewPCG(8, 8))
			g, impulses := noisy.Planes[0].(*raster.Grid[float32]), raster.NewMask(400, 400)
			for i := range g.Pix {
				if x, y := i%400, i/400; x+y < 300 {
					g.Pix[i] = noData
				} else if rng.Float64() < density {
					g.Pix[i] = float32(255 * rng.IntN(2))
					impulses.Set(x, y)
				}
			}
			flagged := Detect(noisy, Options{}).Masks[0]
			want := impulses.Count() + 300*301/2*raster.Bit(noData != -9999)
			if got := flagged.Count(); got > want || got < want-impulses.Count()/100 {
				t.Errorf("%g at %g: %d flagged, want %d", noData, density, got, want)
			}
		}
	}
}
