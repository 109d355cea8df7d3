package raster

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func speckled(rng *rand.Rand, width, height int, share float64) *Mask {
	m := NewMask(width, height)
	for i := range width * height {
		if rng.Float64() < share {
			m.Set(i%width, i/width)
		}
	}
	return m
}

func TestMorphologyMatchesItsDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 60 {
		width, height, radius := 1+rng.IntN(200), 1+rng.IntN(12), rng.IntN(4)
		few, many := speckled(rng, width, height, 0.02), speckled(rng, width, height, 0.6+0.4*rng.Float64())
		dilated, eroded, flooded := NewMask(width, height), many.Clone(), few.Clone()
		for i := range width * height {
			x, y := i%width, i/width
			for v := max(0, y-radius); v < min(height, y+radius+1); v++ {
				for u := max(0, x-radius); u < min(width, x+radius+1); u++ {
					if few.Has(u, v) {
						dilated.Set(x, y)
					}
					if !many.Has(u, v) {
						eroded.Clear(x, y)
					}
				}
			}
		}
		for before := -1; before != flooded.Count(); {
			before = flooded.Count()
			for i := range width * height {
				x, y := i%width, i/width
				if many.Has(x, y) && (flooded.Has(max(x-1, 0), y) || flooded.Has(min(x+1, width-1), y) || flooded.Has(x, max(y-1, 0)) || flooded.Has(x, min(y+1, height-1))) {
					flooded.Set(x, y)
				}
			}
		}
		if !slices.Equal(few.Dilate(radius).Bits, dilated.Bits) || !slices.Equal(many.Erode(radius).Bits, eroded.Bits) {
			t.Fatalf("%dx%d, radius %d: wrong dilation or erosion", width, height, radius)
		}
		if few.Flood(many); !slices.Equal(few.Bits, flooded.Bits) {
			t.Fatalf("%dx%d: wrong flood", width, height)
		}
	}
}
