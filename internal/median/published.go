package median

import (
	"sprestore/internal/noise"
	"sprestore/internal/raster"
)

// published flags the samples at the lowest or highest level that the adaptive median changes.
func published[T raster.Sample](g *raster.Grid[T], maxWindow int) *raster.Mask {
	low, high := noise.Bounds(g)
	if low >= high {
		return raster.NewMask(g.Width, g.Height)
	}
	flagged := noise.Equal(g, T(low))
	flagged.Add(noise.Equal(g, T(high)))
	eachBlock(g, flagged, maxWindow, func(w *windows[T], x, y int) {
		if !w.changes(x, y) {
			flagged.Clear(x, y)
		}
	})
	return flagged
}

// changes reports whether the adaptive median changes a sample that is an extreme of the image.
// It is one of every window too, so it stays only if it is the largest window's median.
func (w *windows[T]) changes(x, y int) bool {
	w.prepare()
	v := w.Row(y)[x]
	n, low, high := w.count(w.around(x, y, w.radius))
	low, high = low*bit(v == w.low), high*bit(v == w.high)
	return !holdsMedian(n, low, high) || max(low, high) < n && w.median(x, y) != v
}
