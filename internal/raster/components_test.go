package raster

import (
	"image"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestComponentsMatchFlooding(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, width := range []int{1, 63, 64, 130} {
		for _, diagonal := range []bool{false, true} {
			m := NewMask(width, 20)
			for range width * 12 {
				m.Set(rng.IntN(width), rng.IntN(20))
			}
			left := m.Clone()
			for _, c := range m.Components(diagonal) {
				want, got, bounds := NewMask(width, 20), NewMask(width, 20), image.Rectangle{}
				var flood func(x, y int)
				flood = func(x, y int) {
					if x < 0 || y < 0 || x >= width || y >= 20 || !left.Has(x, y) {
						return
					}
					left.Clear(x, y)
					want.Set(x, y)
					bounds = bounds.Union(image.Rect(x, y, x+1, y+1))
					for i := range 9 {
						if diagonal || i%2 == 1 {
							flood(x+i%3-1, y+i/3-1)
						}
					}
				}
				flood(int(c.Runs[0].From), int(c.Runs[0].Y))
				if c.Paint(got); !slices.Equal(got.Bits, want.Bits) || c.Area != want.Count() || c.Bounds != bounds {
					t.Fatalf("width %d, diagonal %v: the component in %v is wrong", width, diagonal, c.Bounds)
				}
			}
			if left.Count() > 0 {
				t.Errorf("width %d: %d samples are in no component", width, left.Count())
			}
		}
	}
}
