package median

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"sprestore/internal/noise"
	"sprestore/internal/raster"
	"sprestore/internal/scene"
	"sprestore/internal/scenetest"
	"sprestore/internal/stats"
)

func TestOrdinaryPhotographsLoseNothingToTheSaturationClassifier(t *testing.T) {
	clean := scenetest.Photograph(t, 512, 512, scenetest.Softened)
	for _, density := range []float64{0.0005, 0.002, 0.1, 0.5, 0.7, 0.8, 0.95, 0.98} {
		for seed := range uint64(3) {
			noisy := scenetest.Corrupted(clean, noise.Options{Density: density, Seed: seed})
			if missed, wronged := scenetest.Score(clean, noisy, detect(noisy, Options{}).Masks, 0); missed > 0 || wronged > 0 {
				t.Errorf("density %g, seed %d: missed %g, wronged %g", density, seed, missed, wronged)
			}
		}
	}
}

// Dense noise leaves few sites to count, so chance must not pass for true black or white.
func TestDenseNoiseLeavesNoImpulseInASmallPicture(t *testing.T) {
	clean := scenetest.Photograph(t, 96, 96, scenetest.Softened)
	for _, density := range []float64{0.6, 0.9, 0.95} {
		for seed := range uint64(40) {
			noisy := scenetest.Corrupted(clean, noise.Options{Density: density, Seed: seed})
			if missed, _ := scenetest.Score(clean, noisy, detect(noisy, Options{}).Masks, 0); missed > 0 {
				t.Errorf("density %g, seed %d: missed %g", density, seed, missed)
			}
		}
	}
}

func TestTheStepsOfAFadesMapAreNoExcess(t *testing.T) {
	clean, left := scenetest.Photograph(t, 256, 256, scenetest.Softened), 0.0
	for seed := range uint64(12) {
		rng := rand.New(rand.NewPCG(seed, 9))
		noisy := scenetest.Grey(256, 256, func(x, y int) float64 {
			if rng.Float64() < 0.8*float64(x)/255 {
				return float64(255 * rng.IntN(2))
			}
			return scenetest.Sample(clean, 0, x, y)
		})
		missed, _ := scenetest.Score(clean, noisy, detect(noisy, Options{}).Masks, 0)
		left += missed
	}
	if left > 0.0025 {
		t.Errorf("missed %g in all", left)
	}
}

func TestSaltOnABlackFrameIsNoWhiteLine(t *testing.T) {
	camera := scenetest.Load(t, "camera", 0)
	clean := scenetest.Grey(256, 256, func(x, y int) float64 { return scenetest.Softened(camera(x, y)) * float64(min(x, 1)) })
	for seed := range uint64(8) {
		noisy := scenetest.Corrupted(clean, noise.Options{Density: 0.9, Seed: seed})
		if missed, _ := scenetest.Score(clean, noisy, detect(noisy, Options{}).Masks, 0); missed > 0 {
			t.Errorf("seed %d: missed %g", seed, missed)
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
		found := detect(img, Options{})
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
		flagged := detect(noisy, Options{Modes: Modes{mode}}).Masks[0]
		for i := range 200 * 200 {
			if x, y := i%200, i/200; flagged.Has(x, y) != (scenetest.Sample(noisy, 0, x, y) == level) {
				t.Fatalf("%v: wrong at (%d, %d)", mode, x, y)
			}
		}
	}
}

func TestWholePixelImpulsesSpareSaturatedColours(t *testing.T) {
	clean := scenetest.Paint(512, 512, raster.Unsigned, 255, scenetest.Load(t, "astronaut", 0), scenetest.Load(t, "astronaut", 1), scenetest.Load(t, "astronaut", 2))
	noisy, rng := clean.Clone(), rand.New(rand.NewPCG(2, 2))
	for i := range 512 * 512 {
		if draw := rng.IntN(40); draw < 2 {
			for _, p := range noisy.Planes {
				p.(*raster.Grid[uint8]).Pix[i] = uint8(255 * draw)
			}
		}
	}
	found := detect(noisy, Options{})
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
			flagged := detect(noisy, Options{}).Masks[0]
			want := impulses.Count() + 300*301/2*raster.Bit(noData != -9999)
			if got := flagged.Count(); got > want || got < want-impulses.Count()/100 {
				t.Errorf("%g at %g: %d flagged, want %d", noData, density, got, want)
			}
		}
	}
}

func TestBlindPixelsGoFromACoarseFrame(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	frame := scenetest.Paint(208, 156, raster.Unsigned, 65535, func(x, y int) float64 {
		return float64(raster.Bit((x+4*y)%15 != 10)) * max(7300+1300*rng.NormFloat64(), 1)
	})
	if got, want := detect(frame, Options{Modes: Modes{Pepper}}).Masks[0], stats.At(frame.Planes[0], 0); !slices.Equal(got.Bits, want.Bits) {
		t.Errorf("%d are flagged, and %d are blind", got.Count(), want.Count())
	}
}

func TestPureNoiseInOnePartIsToldFromPatterns(t *testing.T) {
	camera, rng := scenetest.Load(t, "camera", 0), rand.New(rand.NewPCG(6, 6))
	coin := func(low, high float64) func(x, y int) float64 {
		return func(x, y int) float64 { return [...]float64{low, high}[rng.IntN(2)] }
	}
	for name, c := range map[string]struct {
		part    func(x, y int) float64
		flagged int
		modes   Modes
	}{
		"noise":      {coin(0, 255), 32 * 32, Modes{Salt, Pepper}},
		"two tones":  {coin(100, 160), 0, nil},
		"chessboard": {func(x, y int) float64 { return 255 * float64(raster.Bit((x+y)%2 == 0 != (rng.IntN(10) == 0))) }, 0, nil},
		"blocks":     {func(x, y int) float64 { return 255 * float64((x/2+y/4)%2) }, 0, nil},
	} {
		img := scenetest.Grey(256, 256, func(x, y int) float64 {
			if x/32 == 2 && y/32 == 2 {
				return c.part(x, y)
			}
			return scenetest.Softened(camera(x, y))
		})
		if found := detect(img, Options{Modes: c.modes}); found.Masks[0].Count() != c.flagged {
			t.Errorf("%s: %d are flagged, at %v", name, found.Masks[0].Count(), found.Levels)
		}
	}
}

func TestImpulsesOfAnyValueDoNotPassForJPEG(t *testing.T) {
	clean := scenetest.Grey(448, 172, scenetest.Load(t, "text", 0))
	for seed := range uint64(30) {
		if got := decide(scene.New(scenetest.Corrupted(clean, noise.Options{Kind: noise.Random, Density: 0.4, Seed: seed}), nil)).many; got != Random {
			t.Errorf("seed %d: %q", seed, got)
		}
	}
}

func TestImpulsesOfAnyValueOnBlackAndWhiteBackgrounds(t *testing.T) {
	for _, white := range []int{0, 128, 256} { // columns
		clean := scenetest.Grey(256, 256, func(x, y int) float64 { return float64(2 + (x+y)%3 + 249*raster.Bit(x < white)) })
		if got := detect(scenetest.Corrupted(clean, noise.Options{Kind: noise.Random, Density: 0.2}), Options{}).Found; !slices.Equal(got, Modes{Random}) {
			t.Errorf("%d white columns: found %v", white, got)
		}
	}
}

func TestMeasurementsBesideASmearedImpulseStay(t *testing.T) {
	noisy := scenetest.Corrupted(scenetest.Photograph(t, 256, 256, scenetest.Softened), noise.Options{Kind: noise.JPEG, Density: 0.05})
	for measured, want := range map[bool]Mode{false: Smeared, true: Random} {
		if got := Detect(scene.Of(noisy, scene.Known{Measured: measured}), Options{}); !slices.Equal(got.Found, Modes{want}) || measured && got.Ripple != nil {
			t.Errorf("measured %v: found %v", measured, got.Found)
		}
	}
}

func TestOtherModesPointToTheDefault(t *testing.T) {
	clean := scenetest.Photograph(t, 256, 256, scenetest.Softened)
	for _, kind := range []noise.Kind{noise.SaltPepper, noise.Random} {
		if got := advised(scenetest.Corrupted(clean, noise.Options{Kind: kind, Density: 0.1}), Lines); got != "salt-pepper" {
			t.Errorf("kind %v: the advice is %q", kind, got)
		}
	}
	if got := advised(clean, Lines); got != "" {
		t.Errorf("a clean picture gets %q", got)
	}
}

func TestOneImpulseIsEnoughForANamedSide(t *testing.T) {
	img := scenetest.Photograph(t, 200, 200, scenetest.Softened)
	img.Planes[0].(*raster.Grid[uint8]).Row(20)[90] = 0
	if named, unnamed := detect(img, Options{Modes: Modes{Pepper}}).Masks[0], detect(img, Options{}).Masks[0]; !named.Has(90, 20) || unnamed.Count() > 0 {
		t.Errorf("%d are flagged with the side named, and %d without", named.Count(), unnamed.Count())
	}
}
