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
	known, rim := gaps.Clone().Invert(), raster.NewMask(gaps.Width, gaps.Height)
	bounds := image.Rect(0, 0, gaps.Width, gaps.Height)
	// grown says which rows gained pixels in the last round, from the row above the first.
	grown := slices.Repeat([]bool{true}, gaps.Height+2)
	for slices.Contains(grown, true) {
		tile.Rows(gaps.Height, 16, func(_, from, to int) {
			b := ballot{planes: planes}
			for y := from; y < to; y++ {
				if !slices.Contains(grown[y:y+3], true) {
					continue
				}
				findRim(rim.Row(y), known, y)
				for x := range rim.Columns(y) {
					p := image.Pt(x, y)
					winner := b.hold(known, p, raster.Square(p, reach).Intersect(bounds))
					for _, plane := range planes {
						raster.Mover(plane, plane)(x, y, winner.X, winner.Y)
					}
				}
			}
		})
		clear(grown)
		for i, word := range rim.Bits {
			if word != 0 {
				known.Bits[i], rim.Bits[i], grown[1+i/rim.Stride] = known.Bits[i]|word, 0, true
			}
		}
	}
}

// findRim flags the pixels of a row that are not known, and touch one that is.
func findRim(dst []uint64, known *raster.Mask, y int) {
	for i, word := range known.Row(y) {
		for j := 0; j < len(raster.Around) && ^word != 0; j++ {
			dst[i] |= known.Word(i, y+raster.Around[j].Y, raster.Around[j].X) &^ word
		}
	}
	dst[len(dst)-1] &= known.LastWord()
}

// ballot is the scratch memory of a vote.
type ballot struct {
	planes []raster.Plane
	values []float32 // of the candidates, a pixel each
	places []image.Point
	votes  []int
}

// hold returns a pixel of the window with the value that most of its known pixels have, as seen from p.
func (b *ballot) hold(known *raster.Mask, p image.Point, window image.Rectangle) image.Point {
	b.values, b.places, b.votes = b.values[:0], b.places[:0], b.votes[:0]
	n := len(b.planes)
	for y := window.Min.Y; y < window.Max.Y; y++ {
		for x := window.Min.X; x < window.Max.X; x++ {
			if !known.Has(x, y) {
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
