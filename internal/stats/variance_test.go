package stats_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"sprestore/internal/raster"
	"sprestore/internal/scenetest"
	"sprestore/internal/stats"
)

func varianceOf(img *raster.Image) *stats.Variance {
	return stats.EstimateVariance(img.Planes[0].Floats, img.Width, img.Height, 8192)
}

func TestVarianceFollowsBrightnessPastSpotsAndGaps(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	truth := func(level float64) float64 { return math.Sqrt(100 + 4*level) }
	v := varianceOf(scenetest.Paint(300, 300, raster.Float, 0, func(x, y int) float64 {
		level := 20 * float64(x)
		switch rng.IntN(100) {
		case 0:
			return 60000
		case 1:
			return math.NaN()
		}
		return level + truth(level)*rng.NormFloat64()
	}))
	for _, level := range []float64{600, 2000, 5500} {
		if got := float64(v.Deviation(float32(level))); math.Abs(got/truth(level)-1) > 0.2 {
			t.Errorf("at %g the deviation is %g, not %g", level, got, truth(level))
		}
	}
	if v.Sparse || v.Busy {
		t.Errorf("a smooth frame is taken for %+v", v)
	}
	if !varianceOf(scenetest.Photograph(t, 512, 512, scenetest.Softened)).Busy {
		t.Error("a photograph is not busy")
	}
}

func TestOneCountIsTheLeastDeviationAtAnyScale(t *testing.T) {
	for _, gain := range []float64{1, 0.001, 257} {
		rng := rand.New(rand.NewPCG(1, 1))
		v := varianceOf(scenetest.Paint(200, 200, raster.Float, 0, func(x, y int) float64 { return gain * scenetest.Poisson(rng, 0.2) }))
		if got := float64(v.Deviation(0)) / gain; math.Abs(got-1) > 1e-3 || !v.Sparse {
			t.Errorf("gain %g: %g counts, sparse %v", gain, got, v.Sparse)
		}
	}
	if got := varianceOf(scenetest.Inked(400, 300, scenetest.Print(4))).Least(); got != 1 {
		t.Errorf("a black-and-white page has a deviation of %g", got)
	}
}

func TestAFlatPictureHasAFineStepUnlessItHoldsWholeNumbers(t *testing.T) {
	if got := varianceOf(scenetest.Paint(50, 50, raster.Float, 0, func(x, y int) float64 { return 0.25 })).Least(); got > 0.001 {
		t.Errorf("the deviation is %g", got)
	}
}

func TestZerosAreSparseCountsOnlyBesideLowOnes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for name, zero := range map[string]func(x int) bool{
		"a black margin": func(x int) bool { return x < 30 },
		"dead pixels":    func(int) bool { return rng.IntN(10) == 0 },
	} {
		if varianceOf(scenetest.Grey(100, 100, func(x, y int) float64 { return (100 + rng.NormFloat64()) * float64(raster.Bit(!zero(x))) })).Sparse {
			t.Errorf("%s: the picture is sparse", name)
		}
	}
}

func TestOneFractionShowsThatAPictureHoldsNoCounts(t *testing.T) {
	if got := varianceOf(scenetest.Paint(50, 50, raster.Float, 0, func(x, y int) float64 { return -0.25 * float64(raster.Bit(y < 20)) })).Least(); got > 0.001 {
		t.Errorf("the deviation is %g", got)
	}
}
