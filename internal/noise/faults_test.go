package noise

import (
	"math"
	"slices"
	"testing"

	"sprestore/internal/raster"
)

func TestFaultsStrikeWholePixelsAtTheirDensity(t *testing.T) {
	for kind, want := range map[Kind][2]bool{Hot: {false, true}, Dead: {true, false}, Cosmic: {false, true}, Dust: {true, true}, Lines: {true, true}} {
		img := flatImage(3, 100)
		for c := range 3 {
			copy(pixels(img, c), []uint8{99, 101}) // so that it is no drawing
		}
		again := img.Clone()
		Add(img, Options{Kind: kind, Density: 0.03})
		Add(again, Options{Kind: kind, Density: 0.03})
		values, struck := pixels(img, 0)[2:], 0.0
		for _, v := range values {
			struck += float64(raster.Bit(v != 100)) / 60000
		}
		if got := [2]bool{slices.Min(values) < 100, slices.Max(values) > 100}; got != want || math.Abs(struck-0.03) > 0.005 {
			t.Errorf("%s: darker and lighter are %v, and %g are struck", kindNames[kind], got, struck)
		}
		if !slices.Equal(values, pixels(img, 2)[2:]) || !slices.Equal(values, pixels(again, 0)[2:]) {
			t.Errorf("%s differs between channels or runs", kindNames[kind])
		}
	}
}

func TestFaultsKeepAPageBlackAndWhite(t *testing.T) {
	for kind := Hot; kind <= Lines; kind++ {
		img := flatImage(1, 255)
		clear(pixels(img, 0)[:30000])
		if Add(img, Options{Kind: kind, Density: 0.05}); !isTwoValued(img, 0, 255) {
			t.Errorf("%s makes greys", kindNames[kind])
		}
	}
}

func TestJPEGSmearsTheSameImpulses(t *testing.T) {
	smeared, between := added(Options{Kind: JPEG, Density: 0.02}), 0
	for i, v := range added(Options{Density: 0.02}) {
		if v == 255 && smeared[i] < 150 {
			t.Fatalf("the salt at %d became %d", i, smeared[i])
		}
		between += raster.Bit(smeared[i] != v)
	}
	if between < 20000 {
		t.Errorf("only %d samples are rippled", between)
	}
}

func TestEveryKindCopesWithAnyImage(t *testing.T) {
	for kind := range Kind(len(kindNames)) {
		img := raster.New(2, 1, 1, raster.Float, 0)
		values := img.Planes[0].(*raster.Grid[float32]).Pix
		values[0] = float32(math.NaN())
		if Add(img, Options{Kind: kind, Density: 1}); values[0] == values[0] || !raster.Finite(values[1]) {
			t.Errorf("%s gives %v", kindNames[kind], values)
		}
	}
}
