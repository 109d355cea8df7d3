package spots

import (
	"image"
	"math"
	"math/rand/v2"
	"testing"

	"sprestore/internal/median/detector"
	"sprestore/internal/median/random"
	"sprestore/internal/raster"
	"sprestore/internal/scenetest"
)

// frame is a sloping, rippled scene with shot noise, and more on top of it.
func frame(more func(x, y int) float64) *raster.Image {
	rng := rand.New(rand.NewPCG(4, 4))
	return scenetest.Paint(243, 243, raster.Unsigned, 65535, func(x, y int) float64 {
		light := 9000 + 40*float64(x) + 1500*math.Sin(float64(y)/12)
		return light + math.Sqrt(light)*rng.NormFloat64()/3 + more(x, y)
	})
}

func nothing(x, y int) float64 { return 0 }

func TestSpotsGoWithTheirRims(t *testing.T) {
	shapes := map[string][3][3]float64{
		"single": {{1}},
		"2x2":    {{1, 0.5}, {0.7, 1}},
		"3x3":    {{1, 1, 1}, {1, 1, 1}, {1, 1, 1}},
		"uneven": {{0.2, 1, 0.3}, {0.9, 0.1, 0.5}, {0.4, 0.2, 0.8}},
		"soft":   {{0.1, 0.3, 0.1}, {0.3, 1, 0.3}, {0.1, 0.3, 0.1}},
	}
	for name, shape := range shapes {
		for mode, height := range map[Detector]float64{Hot: 5000, Dead: -5000} {
			// The spots reach every edge and corner.
			noisy := frame(func(x, y int) float64 {
				if x%20 > 2 || y%20 > 2 {
					return 0
				}
				return height * shape[y%20][x%20]
			})
			if missed, wronged := scenetest.Score(frame(nothing), noisy, mode.Detect(detector.Input{Image: noisy}).Masks, 0); missed > 0.02 || wronged > 0.003 {
				t.Errorf("%v, %s: missed %g, wronged %g", mode, name, missed, wronged)
			}
		}
	}
}

func TestHotSparesTheScene(t *testing.T) {
	stars := scenetest.StarField(243, 60, 1.1)
	for name, more := range map[string]func(x, y int) float64{
		"sensor noise": nothing,
		"stars":        func(x, y int) float64 { return 5000 * stars(x, y) },
		"lines":        func(x, y int) float64 { return 5000 * float64(raster.Bit(x == y || x == 100)) },
		"corners": func(x, y int) float64 {
			return 5000 * float64(raster.Bit(image.Pt(x%30, y%30).In(image.Rect(9, 9, 19, 19))))
		},
		"dead spots": func(x, y int) float64 { return -5000 * float64(raster.Bit(x%20 == 5 && y%20 == 5)) },
	} {
		if n := Hot.Detect(detector.Input{Image: frame(more)}).Masks[0].Count(); n > 0 {
			t.Errorf("%s: %d samples are flagged", name, n)
		}
	}
}

func TestThresholdSetsHowFarOutASampleMustLie(t *testing.T) {
	noisy := frame(func(x, y int) float64 { return float64(raster.Bit(x%10 == 5 && y%10 == 5) * 4 * y) })
	for _, mode := range []detector.Detector{Hot, random.Detector{}} {
		last := math.MaxInt
		for _, threshold := range []float64{2, 5, 10, 1000} {
			n := mode.Detect(detector.Input{Image: noisy, Threshold: threshold}).Masks[0].Count()
			if n >= last || (n == 0) != (threshold == 1000) {
				t.Errorf("%v flags %d at %g, after %d", mode, n, threshold, last)
			}
			last = n
		}
	}
}
