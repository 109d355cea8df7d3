package functional

import (
	"image"

	"sprestore/internal/cg"
	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// shrinkBy is the ratio of sides between one level of the pyramid and the next.
const shrinkBy = 4

// The edge problem that smooths each level: the papers' α, and enough steps to span a few of its samples.
const coarseAlpha, coarseSteps = 100, 16

// shrink returns the pyramid's next level with every sample filled. It covers the whole source,
// so that all blocks fill a hole alike.
func (s *Source) shrink() *Window {
	width, height := s.plane.Size()
	means := raster.NewGrid[float32](tile.Count(width, shrinkBy), tile.Count(height, shrinkBy))
	empty := raster.NewMask(means.Width, means.Height)
	if width == 1 && height == 1 {
		means.Pix[0] = 127.5 // nothing at all is known
	} else {
		tile.EachWith(means.Height, func() *Window { return new(Window) }, func(w *Window, y int) {
			s.Load(w, image.Rect(0, y*shrinkBy, width, min((y+1)*shrinkBy, height)))
			w.average(means.Row(y), empty.Row(y))
		})
	}
	next, level := NewSource(means, empty, Scale{Low: 0, High: 255}), new(Window)
	next.Load(level, image.Rect(0, 0, means.Width, means.Height))
	next.Fill(level)
	// Means alone leave a large hole in terraces, which take far fewer steps to level here than in the source.
	hz, _ := cg.FindMethod("hz")
	cg.Minimize(level.Edge(coarseAlpha), cg.Options{Method: hz, Tol: 1e-6, MaxIter: coarseSteps})
	return level
}

// average sets means to the mean known sample of each shrinkBy columns, or flags them as empty.
func (w *Window) average(means []float32, empty []uint64) {
	counts := w.spare[:len(means)]
	clear(counts)
	for y := range w.Height {
		row := w.Row(y)
		for x := range w.known.Columns(y + fillReach) {
			means[x/shrinkBy] += row[x]
			counts[x/shrinkBy]++
		}
	}
	for x, n := range counts {
		if n == 0 {
			empty[x>>6] |= 1 << (x & 63)
		} else {
			means[x] /= n
		}
	}
}

// enlarged interpolates the window at a sample of the level before it.
func (w *Window) enlarged(x, y int) float32 {
	x0, x1, tx := between(x, w.Width)
	y0, y1, ty := between(y, w.Height)
	above, below := w.Row(y0), w.Row(y1)
	return mix(mix(above[x0], above[x1], tx), mix(below[x0], below[x1], tx), ty)
}

// between returns the two of n coarse samples around fine sample i, and how far it lies towards the second.
func between(i, n int) (first, second int, t float32) {
	halves := max(2*i+1-shrinkBy, 0) // in half samples from the first coarse centre
	first = halves / (2 * shrinkBy)
	return first, min(first+1, n-1), float32(halves%(2*shrinkBy)) / (2 * shrinkBy)
}

func mix(a, b, t float32) float32 { return a + float32((b-a)*t) }
