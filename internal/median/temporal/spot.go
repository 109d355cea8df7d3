package temporal

import (
	"image"
	"slices"

	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// spot is a set of samples that touch at sides or corners.
type spot struct {
	points []image.Point
	box    image.Rectangle
}

// gather grows a spot from each seed, over the samples that join it. It stops at the given number of spots.
func gather(seeds *raster.Mask, joins func(from, p image.Point) bool, most int) (spots []spot) {
	taken, inside := raster.NewMask(seeds.Width, seeds.Height), bounds(seeds)
	for y := range seeds.Height {
		for x := range seeds.Columns(y) {
			if taken.Has(x, y) {
				continue
			}
			taken.Set(x, y)
			s := spot{points: []image.Point{{x, y}}}
			for i := 0; i < len(s.points); i++ {
				from := s.points[i]
				s.box = s.box.Union(image.Rect(from.X, from.Y, from.X+1, from.Y+1))
				for _, d := range raster.Around {
					if p := from.Add(d); p.In(inside) && !taken.Has(p.X, p.Y) && joins(from, p) {
						taken.Set(p.X, p.Y)
						s.points = append(s.points, p)
					}
				}
			}
			if spots = append(spots, s); len(spots) == most {
				return spots
			}
		}
	}
	return spots
}

// mark flags the spots that pass a test, which goroutines share.
func mark(m *raster.Mask, spots []spot, test func(i int) bool) {
	passed := make([]bool, len(spots))
	tile.Each(len(spots), func(i int) { passed[i] = test(i) })
	for i, s := range spots {
		for _, p := range s.points {
			if passed[i] {
				m.Set(p.X, p.Y)
			}
		}
	}
}

// mask flags the spot in an area that holds it.
func (s *spot) mask(area image.Rectangle) *raster.Mask {
	m := raster.NewMask(area.Dx(), area.Dy())
	for _, p := range s.points {
		m.Set(p.X-area.Min.X, p.Y-area.Min.Y)
	}
	return m
}

// ring returns the samples of a picture that lie further than inner from the spot, and within outer.
func (s *spot) ring(picture image.Rectangle, inner, outer int) (points []image.Point) {
	area := s.box.Inset(-outer).Intersect(picture)
	own := s.mask(area)
	ring := own.Dilate(outer)
	ring.Remove(own.Dilate(inner))
	for y := range ring.Height {
		for x := range ring.Columns(y) {
			points = append(points, area.Min.Add(image.Pt(x, y)))
		}
	}
	return points
}

// stays reports whether every neighbour has much the same samples in the spot's place, given its mean height.
func (s *spot) stays(own shown, others []shown, height float32) bool {
	return !slices.ContainsFunc(others, func(other shown) bool {
		return !(meanGap(s.points, own.samples(), other.samples()) < stayShare*height)
	})
}

// meanGap returns the mean distance between two pictures at some points.
func meanGap(points []image.Point, a, b *raster.Grid[float32]) float32 {
	sum := 0.0
	for _, p := range points {
		sum += float64(raster.Abs(at(a, p) - at(b, p)))
	}
	return float32(sum / float64(len(points)))
}
