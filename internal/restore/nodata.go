package restore

import (
	"image"
	"math/bits"
	"slices"

	"sprestore/internal/raster"
	"sprestore/internal/stats"
	"sprestore/internal/tile"
)

// noDataMask is the part of a plane that is transparent, a margin, or holds a no-data value. It is solved as a hole and
// then painted back, so that a border of −9999 does not leak into the samples that are restored beside it.
type noDataMask struct {
	original    raster.Plane
	mask, noisy *raster.Mask
	example     image.Point // a sample with the no-data value
}

// voteReach is how far a noisy sample looks for clean ones, to learn whether it lies in the no-data mask.
const voteReach = 8

// findNoDataMask returns the no-data mask of one of d's planes, or nil if it has none.
func findNoDataMask(d *detection, plane int, noData *float64) *noDataMask {
	v := &noDataMask{original: d.Image.Planes[plane], noisy: d.Masks[plane]}
	if noData != nil {
		v.findNoData(float32(*noData))
	}
	if d.Hidden != nil {
		hidden := d.Hidden[plane].Clone()
		if hidden.Remove(v.noisy); v.mask != nil {
			hidden.Add(v.mask)
		}
		v.mask = hidden
	}
	if v.mask == nil {
		return nil
	}
	return v
}

// spare returns a no-data mask that puts back all of a plane but the samples that may change.
func spare(plane raster.Plane, changed *raster.Mask) *noDataMask {
	return &noDataMask{original: plane, mask: changed.Clone().Invert(), noisy: changed}
}

// findNoData flags the clean samples with the value, if there are any, and the noisy ones that lie among them.
func (v *noDataMask) findNoData(value float32) {
	noisy, clean := v.noisy, stats.At(v.original, value)
	clean.Remove(noisy)
	first := slices.IndexFunc(clean.Bits, func(word uint64) bool { return word != 0 })
	if first < 0 {
		return
	}
	v.mask, v.example = clean.Clone(), image.Pt(first%clean.Stride<<6+bits.TrailingZeros64(clean.Bits[first]), first/clean.Stride)
	bounds := image.Rect(0, 0, noisy.Width, noisy.Height)
	tile.Rows(noisy.Height, 64, func(_, y0, y1 int) {
		near := nearby(clean, image.Rect(0, y0, noisy.Width, y1).Inset(-voteReach).Intersect(bounds))
		for y := y0; y < y1; y++ {
			for x := range noisy.Columns(y) {
				if near[x>>6] && mostlyNoData(clean, noisy, x, y) {
					v.mask.Set(x, y)
				}
			}
		}
	})
	// A border that was added after the noise has none in it, and the few votes that it won along its edge were wrong.
	if all := float64(v.mask.Count()); all-float64(clean.Count()) < all*noisy.Density()/4 {
		v.mask = clean
	}
}

// nearby reports, for each word of a row, whether m flags anything within reach of it in the rows of r.
func nearby(m *raster.Mask, r image.Rectangle) []bool {
	near := make([]bool, m.Stride)
	for i := range near {
		near[i] = m.Any(image.Rect(i<<6-voteReach, r.Min.Y, (i+1)<<6+voteReach, r.Max.Y).Intersect(r))
	}
	return near
}

// mostlyNoData lets the nearest clean samples vote on the noisy sample x, y. The four beside it count double.
func mostlyNoData(absent, noisy *raster.Mask, x, y int) bool {
	for reach := 1; reach <= voteReach; reach++ {
		votes := 0
		for v := max(y-reach, 0); v <= min(y+reach, noisy.Height-1); v++ {
			for u := max(x-reach, 0); u <= min(x+reach, noisy.Width-1); u++ {
				weight := 1
				if u == x || v == y {
					weight = 2
				}
				if absent.Has(u, v) {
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

// paint puts the no-data mask's samples inside r back as they were, and sets the impulses among them to its value.
func (v *noDataMask) paint(plane raster.Plane, r image.Rectangle) {
	move := raster.Mover(plane, v.original)
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for x := range raster.Columns(v.mask.Row(y), r.Min.X, r.Max.X) {
			if v.noisy.Has(x, y) {
				move(x, y, v.example.X, v.example.Y)
			} else {
				move(x, y, x, y)
			}
		}
	}
}
