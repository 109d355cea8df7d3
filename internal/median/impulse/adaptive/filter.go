package adaptive

import "sprestore/internal/raster"

// Filter returns a copy of p in which each flagged sample is the median of the first window
// around it whose median lies strictly between its lowest and highest sample, or else of
// the largest window. A maxWindow of zero means DefaultMaxWindow.
func Filter(p raster.Plane, flagged *raster.Mask, maxWindow int) raster.Plane {
	switch g := p.(type) {
	case *raster.Grid[uint8]:
		return filter(g, flagged, maxWindow)
	case *raster.Grid[uint16]:
		return filter(g, flagged, maxWindow)
	}
	return filter(p.(*raster.Grid[float32]), flagged, maxWindow)
}

func filter[T raster.Sample](g *raster.Grid[T], flagged *raster.Mask, maxWindow int) raster.Plane {
	out := g.Clone().(*raster.Grid[T])
	eachBlock(g, flagged, maxWindow, func(w *windows[T], x, y int) { out.Pix[y*g.Width+x] = w.median(x, y) })
	return out
}
