package stats

import (
	"image"
	"math"

	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// bandRows returns how many rows make a piece of work that is worth a thread, in a pass that
// costs little more than reading them.
func bandRows(width int) int { return tile.Count(1<<20, width) }

// Bounds returns the lowest and highest finite sample. With none, low is above high.
func Bounds[T raster.Sample](g *raster.Grid[T]) (low, high float32) {
	rows := bandRows(g.Width)
	found := make([][2]float32, tile.Count(g.Height, rows))
	tile.Rows(g.Height, rows, func(band, y0, y1 int) {
		samples := g.Pix[y0*g.Width : y1*g.Width]
		few, n := narrowVector(samples)
		found[band] = widen(widen(noBounds(), few), samples[n:])
	})
	all := noBounds()
	for _, b := range found {
		all = [2]float32{min(all[0], b[0]), max(all[1], b[1])}
	}
	return all[0] + 0, all[1] + 0 // which of 0 and −0 was found depends on the kernel
}

// BoundsIn is Bounds for a small part of g.
func BoundsIn[T raster.Sample](g *raster.Grid[T], r image.Rectangle) (low, high float32) {
	bounds := noBounds()
	for y := r.Min.Y; y < r.Max.Y; y++ {
		bounds = widen(bounds, g.Row(y)[r.Min.X:r.Max.X])
	}
	return bounds[0], bounds[1]
}

func noBounds() [2]float32 { return [2]float32{math.MaxFloat32, -math.MaxFloat32} }

func widen[T raster.Sample](bounds [2]float32, samples []T) [2]float32 {
	low, high := bounds[0], bounds[1]
	for _, s := range samples {
		if v := float32(s); (v < low || v > high) && raster.Finite(v) {
			low, high = min(low, v), max(high, v)
		}
	}
	return [2]float32{low, high}
}

// Equal flags the samples of g that equal level.
func Equal[T raster.Sample](g *raster.Grid[T], level T) *raster.Mask { return Between(g, level, level) }

// Between flags the samples of g from low up to and including high.
func Between[T raster.Sample](g *raster.Grid[T], low, high T) *raster.Mask {
	m, limits := raster.NewMask(g.Width, g.Height), &[2]T{low, high}
	if low > high {
		return m
	}
	tile.Rows(g.Height, bandRows(g.Width), func(_, y0, y1 int) {
		for y := y0; y < y1; y++ {
			BetweenRow(m.Row(y), g.Row(y), limits)
		}
	})
	return m
}

// BetweenRow is Between for one row.
func BetweenRow[T raster.Sample](dst []uint64, src []T, limits *[2]T) {
	low, high := limits[0], limits[1]
	for i := betweenVector(dst, src, limits); i < len(dst); i++ {
		var word uint64
		samples := src[64*i : min(64*i+64, len(src))]
		for x := len(samples) - 1; x >= 0; x-- {
			word += word + bit(samples[x] >= low)&bit(samples[x] <= high)
		}
		dst[i] = word
	}
}

// bit compiles without a branch, which noise would make unpredictable.
func bit(b bool) uint64 {
	if b {
		return 1
	}
	return 0
}

// At is Equal for a plane of any type. No sample is at a value that the type cannot hold, and NaN is at NaN.
func At(p raster.Plane, value float32) *raster.Mask {
	switch g := p.(type) {
	case *raster.Grid[uint8]:
		if float32(uint8(value)) == value {
			return Equal(g, uint8(value))
		}
	case *raster.Grid[uint16]:
		if float32(uint16(value)) == value {
			return Equal(g, uint16(value))
		}
	case *raster.Grid[float32]:
		m := Equal(g, value)
		for i := 0; value != value && i < len(g.Pix); i++ {
			if g.Pix[i] != g.Pix[i] {
				m.Set(i%g.Width, i/g.Width)
			}
		}
		return m
	}
	return raster.NewMask(p.Size())
}

// PlaneBounds is Bounds for a plane of any type.
func PlaneBounds(p raster.Plane) (low, high float32) {
	switch g := p.(type) {
	case *raster.Grid[uint8]:
		return Bounds(g)
	case *raster.Grid[uint16]:
		return Bounds(g)
	}
	return Bounds(p.(*raster.Grid[float32]))
}
