package noise

import (
	"math"
	"slices"
	"testing"

	"sprestore/internal/raster"
)

func flatImage(channels int, value uint8) *raster.Image {
	img := raster.New(300, 200, channels, raster.Unsigned, 255)
	for c := range channels {
		for i := range pixels(img, c) {
			pixels(img, c)[i] = value
		}
	}
	return img
}

func pixels(img *raster.Image, channel int) []uint8 {
	return img.Planes[channel].(*raster.Grid[uint8]).Pix
}

func added(opt Options) []uint8 {
	img := flatImage(1, 100)
	Add(img, opt)
	return pixels(img, 0)
}

func TestAddGivesTheDensityAskedFor(t *testing.T) {
	for _, density := range []float64{0, 0.01, 0.5, 1} {
		var shares [256]float64
		for _, v := range added(Options{Density: density}) {
			shares[v] += 1.0 / 60000
		}
		for v, want := range map[int]float64{0: density / 2, 255: density / 2, 100: 1 - density} {
			if math.Abs(shares[v]-want) > 4*math.Sqrt(want*(1-want)/60000)+1e-9 {
				t.Errorf("density %g: the share at %d is %g", density, v, shares[v])
			}
		}
	}
}

func TestRandomImpulsesTakeEveryValue(t *testing.T) {
	values := added(Options{Kind: Random, Density: 1})
	slices.Sort(values)
	if n := len(slices.Compact(values)); n != 256 {
		t.Errorf("%d values", n)
	}
}

func TestSigmaIsTheDeviation(t *testing.T) {
	var squares float64
	for _, v := range added(Options{Sigma: 10}) {
		squares += (float64(v) - 100) * (float64(v) - 100)
	}
	if got := math.Sqrt(squares / 60000); math.Abs(got-10) > 0.2 {
		t.Errorf("the deviation is %g", got)
	}
}

func TestSeedsRepeatAndChannelsDiffer(t *testing.T) {
	opt := Options{Density: 0.3, Seed: 5}
	img := flatImage(2, 100)
	Add(img, opt)
	if !slices.Equal(pixels(img, 0), added(opt)) || slices.Equal(pixels(img, 0), pixels(img, 1)) {
		t.Error("the first channel must repeat, and the second must not")
	}
	if opt.Seed++; slices.Equal(pixels(img, 0), added(opt)) {
		t.Error("another seed gives the same noise")
	}
}

func TestFloatImpulsesSpanTheSceneAndSpareNaN(t *testing.T) {
	img := raster.New(3, 1, 1, raster.Float, 0)
	values := img.Planes[0].(*raster.Grid[float32]).Pix
	copy(values, []float32{-2, float32(math.NaN()), 7})
	Add(img, Options{Density: 1})
	if raster.Finite(values[1]) || values[0] != -2 && values[0] != 7 || values[2] != -2 && values[2] != 7 {
		t.Errorf("got %v", values)
	}
}

func TestBadOptionsAreRefused(t *testing.T) {
	for _, opt := range []Options{{Density: -0.1}, {Density: 30}, {Density: math.NaN()}, {Sigma: -1}, {Sigma: math.Inf(1)}} {
		if opt.Validate() == nil {
			t.Errorf("%+v is accepted", opt)
		}
	}
	if kind, err := ParseKind("RANDOM"); kind != Random || err != nil {
		t.Errorf("got %v, %v", kind, err)
	}
	if _, err := ParseKind("speckle"); err == nil {
		t.Error("an unknown kind is accepted")
	}
}
