// Package nearest fills gaps with values that occur beside them, for class maps and labels, whose
// values are names and have no means.
package nearest

import (
	"image"
	"slices"

	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// reach is how far a gap's pixel looks for votes. Nearer ones count for much more.
const reach = 3

// Fill replaces the pixels that gaps flags, in all the planes alike, with copies of others. It works
// inwards from each gap's rim, and every pixel takes the value that has most votes around it.
// If every pixel is a gap, nothing changes.
func Fill(planes []raster.Plane, gaps *raster.Mask) {
	open := gaps.Clone()
	bounds, waiting := image.Rect(0, 0, gaps.Width, gaps.Height), open.Clone()
	var rim []image.Point
	inner := open.Erode(1)
	for y := range open.Height {
		for x := range open.Columns(y) {
			if !inner.Has(x, y) {
				rim = append(rim, image.Pt(x, y))
				waiting.Clear(x, y)
			}
		}
	}
	for len(rim) > 0 {
		tile.Rows(len(rim), 1024, func(_, from, to int) {
			b := ballot{planes: planes}
			for _, p := range rim[from:to] {
				winner := b.hold(open, p, square(p, reach).Intersect(bounds))
				for _, plane := range planes {
					raster.Mover(plane, plane)(p.X, p.Y, winner.X, winner.Y)
				}
			}
		})
		var next []image.Point
		for _, p := range rim {
			open.Clear(p.X, p.Y)
			around := square(p, 1).Intersect(bounds)
			for y := around.Min.Y; y < around.Max.Y; y++ {
				for x := range raster.Columns(waiting.Row(y), around.Min.X, around.Max.X) {
					next = append(next, image.Pt(x, y))
					waiting.Clear(x, y)
				}
			}
		}
		rim = next
	}
}

func square(p image.Point, radius int) image.Rectangle {
	return image.Rect(p.X, p.Y, p.X+1, p.Y+1).Inset(-radius)
}

// ballot is the scratch memory of a vote.
type ballot struct {
	planes []raster.Plane
	values []float32 // of the candidates, a pixel each
	places []image.Point
	votes  []int
}

// hold returns a pixel of the window with the value that most of its known pixels have, as seen from p.
func (b *ballot) hold(open *raster.Mask, p image.Point, window image.Rectangle) image.Point {
	b.values, b.places, b.votes = b.values[:0], b.places[:0], b.votes[:0]
	n := len(b.planes)
	for y := window.Min.Y; y < window.Max.Y; y++ {
		for x := window.Min.X; x < window.Max.X; x++ {
			if open.Has(x, y) {
				continue
			}
			b.values = slices.Grow(b.values, n)
			pixel := b.values[len(b.values):][:n]
			for c, plane := range b.planes {
				plane.Floats(pixel[c:c+1], x, y)
			}
			i := 0
			for i < len(b.votes) && !slices.Equal(b.values[i*n:][:n], pixel) {
				i++
			}
			if i == len(b.votes) {
				b.values, b.places, b.votes = b.values[:(i+1)*n], append(b.places, image.Pt(x, y)), append(b.votes, 0)
			}
			squared := (x-p.X)*(x-p.X) + (y-p.Y)*(y-p.Y)
			b.votes[i] += 1 << 16 / (squared * squared)
		}
	}
	return b.places[slices.Index(b.votes, slices.Max(b.votes))]
}
