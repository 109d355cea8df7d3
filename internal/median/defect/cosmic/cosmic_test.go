package cosmic

import (
	"image"
	"math"
	"math/rand/v2"
	"testing"

	"sprestore/internal/median/detector"
	"sprestore/internal/noise"
	"sprestore/internal/raster"
	"sprestore/internal/scene"
	"sprestore/internal/scenetest"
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
		if missed, wronged := scenetest.Score(clean, noisy, Detector{}.Detect(detector.Input{Scene: scene.New(noisy, nil)}).Masks, 0); missed > 0.04 || wronged > 0.003 {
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

func TestTracksGoAtAnyAngleAndLength(t *testing.T) {
	clean := scenetest.Exposed(120, 120, func(x, y int) float64 { return 400 })
	for _, slope := range []float64{0, 0.1, 0.4, 1} {
		for _, length := range []int{6, 24, 70} {
			// A long one along a row is a spectrum.
			if slope == 0 && length > 6 {
				continue
			}
			noisy := scenetest.Exposed(120, 120, func(x, y int) float64 {
				return 400 + (2000+400*float64(x*7%5))*float64(raster.Bit(x > 25 && x <= 25+length && y == 20+int(slope*float64(x))))
			})
			if missed, wronged := scenetest.Score(clean, noisy, []*raster.Mask{flagged(noisy)}, 0); missed > 0.05 || wronged > 0.002 {
				t.Errorf("slope %g, length %d: missed %g, wronged %g", slope, length, missed, wronged)
			}
		}
	}
}

func TestTiltedOrdersAndBleedTrailsStay(t *testing.T) {
	orders := func(x, y int) float64 {
		off := math.Mod(float64(y)+0.07*float64(x)+1e-4*float64(x*x), 22) - 11
		return 50 + 4000*math.Exp(-off*off/1.2)
	}
	bleeding := func(x, y int) float64 {
		dx, dy := float64(x-150), float64(y-150)
		return min(100+4e6/math.Pow(1+(dx*dx+dy*dy)/3, 2.5)+float64(6e4*raster.Bit(dx == 0 && math.Abs(dy) < 25)), 6e4)
	}
	for name, light := range map[string]func(x, y int) float64{"orders": orders, "a saturated star": bleeding} {
		if n := flagged(scenetest.Exposed(side, side, light)).Count(); n > 5 {
			t.Errorf("%s: %d samples are flagged", name, n)
		}
	}
}

func TestCroppingChangesNoVerdict(t *testing.T) {
	charge, sky := rays(), scenetest.Sky(side, 150, 2)
	whole := scenetest.Exposed(side, side, func(x, y int) float64 { return sky(x, y) + charge(x, y) })
	all, half := flagged(whole), flagged(scenetest.Paint(side/2, side, raster.Unsigned, 65535, func(x, y int) float64 { return scenetest.Sample(whole, 0, x, y) }))
	if a, b := all.CountIn(image.Rect(0, 0, side/2, side)), half.Count(); 20*max(a-b, b-a) > a {
		t.Errorf("%d samples are flagged in the whole frame's left half, and %d in that half alone", a, b)
	}
}

func TestThresholdIsInSigmas(t *testing.T) {
	// The noise is 20 counts, so the hits are 15 and 100 sigmas high.
	img := scenetest.Exposed(80, 80, func(x, y int) float64 {
		return 400 + map[image.Point]float64{{20, 20}: 300, {50, 50}: 2000}[image.Pt(x, y)]
	})
	for threshold, want := range map[float64]int{0: 2, 8: 2, 30: 1, 200: 0} {
		if n := len(Detector{}.Detect(detector.Input{Scene: scene.New(img, nil), Threshold: threshold}).Masks[0].Components(true)); n != want {
			t.Errorf("threshold %g finds %d hits", threshold, n)
		}
	}
}
