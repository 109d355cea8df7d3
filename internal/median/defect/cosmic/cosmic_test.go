package cosmic

import (
	"image"
	"math"
	"math/rand/v2"
	"testing"

	"sprestore/internal/median/defect/peak"
	"sprestore/internal/median/detector"
	"sprestore/internal/noise"
	"sprestore/internal/raster"
	"sprestore/internal/scene"
	"sprestore/internal/scenetest"
	"sprestore/internal/stats"
)

const side = 300

// rays are faint tracks in every direction, some of them across the blocks' borders.
func rays() func(x, y int) float64 {
	rng, charge := rand.New(rand.NewPCG(3, 3)), make([]float64, side*side)
	for range 80 {
		x, y, angle := 15+rng.Float64()*(side-30), 15+rng.Float64()*(side-30), rng.Float64()*2*math.Pi
		for i := range 1 + rng.IntN(14) {
			charge[int(y+float64(i)*math.Sin(angle))*side+int(x+float64(i)*math.Cos(angle))] = 400 + 600*rng.Float64()
		}
	}
	return func(x, y int) float64 { return charge[y*side+x] }
}

func TestRaysGoAndTheSkyStays(t *testing.T) {
	charge, wide := rays(), scenetest.Sky(side, 150, 3)
	for name, light := range map[string]func(x, y int) float64{
		"narrow stars": scenetest.Sky(side, 150, 2),
		"stars":        wide,
		"wide stars":   scenetest.Sky(side, 100, 5),
		"sky lines":    func(x, y int) float64 { return float64(100 + 300*raster.Bit(x%37 == 5)) },
	} {
		clean := scenetest.Exposed(side, side, light)
		if n := (Detector{}).Detect(detector.Input{Scene: scene.New(clean, nil)}).Masks[0].Count(); n > 20 {
			t.Errorf("%s, clean: %d samples are flagged", name, n)
		}
		noisy := scenetest.Exposed(side, side, func(x, y int) float64 { return light(x, y) + charge(x, y) })
		if missed, wronged := scenetest.Score(clean, noisy, Detector{}.Detect(detector.Input{Scene: scene.New(noisy, nil)}).Masks, 0); missed > 0.04 || wronged > 0.002 {
			t.Errorf("%s: missed %g, wronged %g", name, missed, wronged)
		}
	}
}

func TestSaturatedStarsStay(t *testing.T) {
	sky := scenetest.Sky(side, 150, 3)
	exposed := scenetest.Exposed(side, side, func(x, y int) float64 { return 5*sky(x, y) - 800 })
	clipped := scenetest.Paint(side, side, raster.Unsigned, 3000, func(x, y int) float64 { return scenetest.Sample(exposed, 0, x, y) })
	if n := (Detector{}).Detect(detector.Input{Scene: scene.New(clipped, nil)}).Masks[0].Count(); n > 20 {
		t.Errorf("%d samples are flagged", n)
	}
}

func TestAPhotographKeepsItsGlints(t *testing.T) {
	clean := scenetest.Photograph(t, 512, 512, scenetest.Softened)
	noisy := scenetest.Corrupted(clean, noise.Options{Kind: noise.Cosmic, Density: 0.002})
	if missed, wronged := scenetest.Score(clean, noisy, Detector{}.Detect(detector.Input{Scene: scene.New(noisy, nil)}).Masks, 100); missed > 0.2 || wronged > 0.001 {
		t.Errorf("missed %g, wronged %g", missed, wronged)
	}
}

func TestOneRowOrColumn(t *testing.T) {
	for _, size := range [][2]int{{500, 1}, {1, 500}} {
		img := scenetest.Exposed(size[0], size[1], func(x, y int) float64 { return float64(500 + 3000*raster.Bit((x+y)%100 == 50)) })
		if n := (Detector{}).Detect(detector.Input{Scene: scene.New(img, nil)}).Masks[0].Count(); n < 5 || n > 7 {
			t.Errorf("%v: %d samples are flagged", size, n)
		}
	}
}

func flagged(img *raster.Image) *raster.Mask {
	return Detector{}.Detect(detector.Input{Scene: scene.New(img, nil)}).Masks[0]
}

func TestATrackGoesWithItsEdgesAndNoMore(t *testing.T) {
	light := func(x, y int) float64 { return 400 }
	noisy := scenetest.Exposed(80, 80, func(x, y int) float64 {
		corner := raster.Bit(x%79 == 0 && y%79 == 0)
		return 400 + float64(3000*corner) + [...]float64{5000, 90, 0}[min(max(y-40, 40-y), 2)]*float64(raster.Bit(x > 25 && x < 50))
	})
	if missed, wronged := scenetest.Score(scenetest.Exposed(80, 80, light), noisy, []*raster.Mask{flagged(noisy)}, 0); missed > 0.1 || wronged > 0.001 {
		t.Errorf("missed %g, wronged %g", missed, wronged)
	}
	if m := flagged(noisy); !m.Has(0, 0) || !m.Has(79, 79) {
		t.Error("a hit in a corner stays")
	}
}

func TestTheLimitOfSharpnessFollowsThePicture(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var sigmas [400]float64
	for i := range sigmas {
		sigmas[i] = min(0.3+0.11*rng.ExpFloat64(), 0.9)
	}
	in := detector.Input{Scene: scene.New(scenetest.Exposed(300, 300, func(x, y int) float64 {
		return 1000 + 9000*math.Exp(-math.Pow(math.Hypot(float64(x%15-7), float64(y%15-7))/sigmas[y/15*20+x/15], 2)/2)
	}), nil)}
	c := peak.Channel{Sensor: in.Sensor(0)}
	for busy, want := range map[bool]float32{false: peak.WidestHit, true: sharpestGlint} {
		if c.Sensor.Busy = busy; sharpness(in, []peak.Channel{c}) != want {
			t.Errorf("busy %v: the limit is not %g", busy, want)
		}
	}
}

var middle = image.Pt(50, 50)

// calm returns a flat sky of unit noise, with some samples raised about its middle.
func calm(raised func(p image.Point) float64) frame {
	w := new(peak.Window)
	in := detector.Input{Scene: scene.New(scenetest.Paint(101, 101, raster.Float, 0, func(x, y int) float64 { return raised(image.Pt(x, y).Sub(middle)) }), nil)}
	w.Load(in, peak.Channel{Sensor: stats.EstimateVariance(nil, 0, 0, 0)}, in.Bounds(), 1)
	return frame{w, DefaultThreshold, peak.NarrowestStar}
}

func TestWhatBelongsToARay(t *testing.T) {
	type samples = map[image.Point]float64
	for name, c := range map[string]struct {
		raised func(image.Point) float64
		at     image.Point
		goes   bool
	}{
		"a dip between two hits": {func(p image.Point) float64 { return samples{{-1, 0}: 900, {}: 3, {1, 0}: 900}[p] }, image.Point{}, true},
		"a sky line beside a hit": {func(p image.Point) float64 {
			return samples{{}: 900}[p] + float64(20*raster.Bit(p.X == 1))
		}, image.Pt(1, 0), false},
	} {
		got := false
		calm(c.raised).search(raster.Square(middle, 2), func(p image.Point) { got = got || p == middle.Add(c.at) })
		if got != c.goes {
			t.Errorf("%s: flagged %v", name, got)
		}
	}
}

func TestTextureRaisesTheThreshold(t *testing.T) {
	f := calm(func(p image.Point) float64 { return float64(20 * raster.Bit(p == image.Point{})) })
	for spread, want := range map[float32]bool{1: true, 5: false} {
		if f.struck(hit{middle, peak.Ground{Noise: 1, Spread: spread}}, f.threshold, 0) != want {
			t.Errorf("with a spread of %g: struck %v", spread, !want)
		}
	}
}
