package restore

import (
	"image"

	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// void is the part of a plane that holds a no-data value. It is solved as a hole and then painted
// back, so that a border of −9999 does not leak into the samples that are restored beside it.
type void struct {
	value float32
	// mask flags the clean samples with that value, and the noisy ones that lie among them.
	mask *raster.Mask
}

// voidReach is how far a noisy sample looks for clean ones, to learn whether it lies in the void.
const voidReach = 8

// findVoid returns the void of a plane, or nil if no clean sample has the value.
func findVoid(plane raster.Plane, noisy *raster.Mask, value float32) *void {
	clean := equal(plane, value)
	clean.Remove(noisy)
	if clean.Count() == 0 {
		return nil
	}
	v, bounds := &void{value, clean.Clone()}, image.Rect(0, 0, noisy.Width, noisy.Height)
	tile.Rows(noisy.Height, 64, func(_, y0, y1 int) {
		near := nearby(clean, image.Rect(0, y0, noisy.Width, y1).Inset(-voidReach).Intersect(bounds))
		for y := y0; y < y1; y++ {
			for x := range noisy.Columns(y) {
				if near[x>>6] && mostlyVoid(clean, noisy, x, y) {
					v.mask.Set(x, y)
				}
			}
		}
	})
	// A border that was added after the noise has none in it, and the few votes that it won along its edge were wrong.
	if all := float64(v.mask.Count()); all-float64(clean.Count()) < all*density(noisy)/4 {
		v.mask = clean
	}
	return v
}

// nearby reports, for each word of a row, whether m flags anything within reach of it in the rows of r.
func nearby(m *raster.Mask, r image.Rectangle) []bool {
	near := make([]bool, m.Stride)
	for i := range near {
		near[i] = m.Any(image.Rect(i<<6-voidReach, r.Min.Y, (i+1)<<6+voidReach, r.Max.Y).Intersect(r))
	}
	return near
}

// mostlyVoid lets the nearest clean samples vote on the noisy sample x, y. The four beside it count double.
func mostlyVoid(void, noisy *raster.Mask, x, y int) bool {
	for reach := 1; reach <= voidReach; reach++ {
		votes := 0
		for v := max(y-reach, 0); v <= min(y+reach, noisy.Height-1); v++ {
			for u := max(x-reach, 0); u <= min(x+reach, noisy.Width-1); u++ {
				weight := 1
				if u == x || v == y {
					weight = 2
				}
				if void.Has(u, v) {
					votes += weight
				} else if !noisy.Has(u, v) {
					votes -= weight
				}
			}
		}
		if votes != 0 {
			return votes > 0
		}
	}
	return false
}

// paint sets the void's samples inside r back to its value.
func (v *void) paint(plane raster.Plane, r image.Rectangle) {
	switch g := plane.(type) {
	case *raster.Grid[uint8]:
		paint(g, v, r)
	case *raster.Grid[uint16]:
		paint(g, v, r)
	case *raster.Grid[float32]:
		paint(g, v, r)
	}
}

func paint[T raster.Sample](g *raster.Grid[T], v *void, r image.Rectangle) {
	if !v.mask.Any(r) {
		return
	}
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for x := r.Min.X; x < r.Max.X; x++ {
			if v.mask.Has(x, y) {
				g.Row(y)[x] = T(v.value)
			}
		}
	}
}
