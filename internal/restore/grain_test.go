package restore

import (
	"image"
	"math"
	"math/rand/v2"
	"testing"

	"sprestore/internal/median"
	"sprestore/internal/noise"
	"sprestore/internal/raster"
	"sprestore/internal/scenetest"
)

// moments returns the mean and the deviation of part of an image's first plane.
func moments(img *raster.Image, r image.Rectangle) (mean, deviation float64) {
	var squares float64
	n := float64(r.Dx() * r.Dy())
	for i := range r.Dx() * r.Dy() {
		v := scenetest.Sample(img, 0, r.Min.X+i%r.Dx(), r.Min.Y+i/r.Dx())
		mean, squares = mean+v/n, squares+v*v/n
	}
	return mean, math.Sqrt(squares - mean*mean)
}

func TestACamerasGrainIsFoundAndRemoved(t *testing.T) {
	clean, grainy := photographed(t, 160, 40, 6, 0.8)
	out, result := restored(t, grainy, cameraGrain())
	if gain := decibels(t, clean, out) - decibels(t, clean, grainy); gain < 2.5 || result.Grain[1].Correlation < 0.5 {
		t.Errorf("gained %.1f dB, with the estimate %+v", gain, result.Grain)
	}
}

func TestFaintLightKeepsItsFlux(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	counts := scenetest.Paint(192, 128, raster.Float, 0, func(x, y int) float64 { return scenetest.Poisson(rng, []float64{1.5, 20, 90}[x/64]) })
	out, result := restored(t, counts, cameraGrain())
	if gain := result.Grain[0].Gain; math.Abs(gain-1) > 0.2 {
		t.Errorf("the gain is %.2f, want 1", gain)
	}
	for _, part := range []image.Rectangle{image.Rect(0, 0, 56, 128), image.Rect(136, 0, 192, 128)} {
		was, before := moments(counts, part)
		if mean, after := moments(out, part); math.Abs(mean/was-1) > 0.03 || after > before/3 {
			t.Errorf("%.2f ± %.2f has become %.2f ± %.2f", was, before, mean, after)
		}
	}
}

func TestAFilledSpeckIsAsGrainyAsTheScan(t *testing.T) {
	const grain = 6
	scan := scenetest.Corrupted(scenetest.Grey(200, 200, func(x, y int) float64 { return 70 }), noise.Options{Sigma: grain})
	dusty := scenetest.Corrupted(scenetest.Grey(200, 200, func(x, y int) float64 {
		return scenetest.Sample(scan, 0, x, y) + 170*min(max(6-math.Hypot(float64(x%50-25)/1.3, float64(y%50-25)), 0), 1)
	}), noise.Options{})
	for _, model := range []Model{Edge, Detail} {
		opt := Defaults()
		opt.Model, opt.Detect.Modes = model, median.Modes{median.Specks}
		out, _ := restored(t, dusty, opt)
		if mean, deviation := moments(out, image.Rect(71, 72, 80, 79)); math.Abs(mean-70) > 8 || math.Abs(deviation/grain-1) > 0.35 {
			t.Errorf("%s fills a speck with %.1f ± %.1f", model, mean, deviation)
		}
	}
}
