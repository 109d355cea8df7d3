// Package adaptive is the adaptive median filter (Hwang and Haddad 1995), and the rule by which
// the two-phase papers choose the noisy samples with it (Chan, Ho and Nikolova 2005).
package adaptive

import (
	"sprestore/internal/median/detector"
	"sprestore/internal/raster"
	"sprestore/internal/stats"
)

// DefaultMaxWindow is the largest side in the papers.
const DefaultMaxWindow = 39

// Detector is the published rule.
type Detector struct{}

// Detect implements detector.Detector.
func (Detector) Detect(in detector.Input) (found detector.Finding) {
	for _, p := range in.Image.Planes {
		switch g := p.(type) {
		case *raster.Grid[uint8]:
			found.Masks = append(found.Masks, published(g, in.MaxWindow))
		case *raster.Grid[uint16]:
			found.Masks = append(found.Masks, published(g, in.MaxWindow))
		case *raster.Grid[float32]:
			found.Masks = append(found.Masks, published(g, in.MaxWindow))
		}
	}
	return found
}

// published flags the samples at the lowest or highest level that the adaptive median changes.
func published[T raster.Sample](g *raster.Grid[T], maxWindow int) *raster.Mask {
	low, high := stats.Bounds(g)
	if low >= high {
		return raster.NewMask(g.Width, g.Height)
	}
	flagged := stats.Equal(g, T(low))
	flagged.Add(stats.Equal(g, T(high)))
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
	n, low, high := w.Count(w.Around(x, y, w.radius))
	low, high = low*raster.Bit(v == w.low), high*raster.Bit(v == w.high)
	return !holdsMedian(n, low, high) || max(low, high) < n && w.median(x, y) != v
}
