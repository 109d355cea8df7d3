package levels

import (
	"math/rand/v2"
	"testing"

	"sprestore/internal/raster"
	"sprestore/internal/scene"
	"sprestore/internal/scenetest"
)

func TestSmallBurstsGoWhole(t *testing.T) {
	for name, clean := range map[string]*raster.Image{
		"a photograph": scenetest.Photograph(t, 256, 256, scenetest.Softened),
		"black":        scenetest.Grey(256, 256, func(x, y int) float64 { return 90 * float64(raster.Bit(y < 20)) }),
	} {
		rng := rand.New(rand.NewPCG(1, 1))
		noisy := scenetest.Grey(256, 256, func(x, y int) float64 {
			if draw := rng.IntN(4); draw < 2 && x%37 >= 29 && y%35 >= 27 {
				return 255 * float64(draw)
			}
			return scenetest.Sample(clean, 0, x, y)
		})
		s := scene.New(noisy, nil)
		both := [2]bool{true, true}
		if missed, wronged := scenetest.Score(clean, noisy, Find(s).Flag(s, both, both).Masks, 0); missed > 0.02 || name != "black" && wronged > 0 {
			t.Errorf("%s: missed %g, wronged %g", name, missed, wronged)
		}
	}
}
