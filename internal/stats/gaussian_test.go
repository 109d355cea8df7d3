package stats_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"sprestore/internal/raster"
	"sprestore/internal/scenetest"
	"sprestore/internal/stats"
)

func TestEstimateGaussian(t *testing.T) {
	camera := scenetest.Load(t, "camera", 0)
	soft := func(x, y int) float64 { return 60 + camera(x, y)/2 }
	for name, c := range map[string]struct {
		width, height int
		scene         func(x, y int) float64
		missing       float64
	}{
		"photograph":     {256, 256, soft, 0},
		"mostly missing": {400, 400, soft, 0.7},
		"half clipped":   {256, 256, func(x, y int) float64 { return soft(x, y) + float64(x/128*500) }, 0.2},
		"mostly texture": {256, 256, func(x, y int) float64 { return 90 + float64(min(x/64, 1))*camera(x*2, 256+y)/2 }, 0.2},
		"steep slope":    {64, 64, func(x, y int) float64 { return 128 + 1.5*float64(x-y) }, 0},
		"one row":        {9000, 1, func(x, _ int) float64 { return 128 + 50*math.Sin(float64(x)/30) }, 0.2},
	} {
		for _, sigma := range []float64{4, 20} {
			random, mask := rand.New(rand.NewPCG(1, 2)), raster.NewMask(c.width, c.height)
			img := scenetest.Grey(c.width, c.height, func(x, y int) float64 {
				if random.Float64() < c.missing {
					mask.Set(x, y)
					return 255
				}
				return c.scene(x, y) + sigma*random.NormFloat64()
			})
			if got := stats.EstimateGaussian(img.Planes[0], 1000, mask, nil).Deviation; math.Abs(got/sigma-1) > 0.12 {
				t.Errorf("%s: %.2f for %v", name, got, sigma)
			}
		}
	}
}

func TestEstimateGaussianWithNothingToMeasure(t *testing.T) {
	for _, value := range []float64{7, math.NaN(), math.Inf(1)} {
		for _, side := range []int{1, 2, 40} {
			img := scenetest.Paint(side, side, raster.Float, 0, func(_, _ int) float64 { return value })
			if got := stats.EstimateGaussian(img.Planes[0], 10).Deviation; got != 0 {
				t.Errorf("%v at side %d: %v", value, side, got)
			}
		}
	}
}
