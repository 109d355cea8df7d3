package median

import (
	"slices"

	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// Filter returns a copy of p in which each flagged sample is the median of the first window
// around it whose median lies strictly between its lowest and highest sample.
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
	tile.Rows(g.Height, 16, func(_, y0, y1 int) {
		var w []T
		for y := y0; y < y1; y++ {
			for x := range flagged.Columns(y) {
				for r := 1; r <= max(1, maxWindow/2); r++ {
					w = w[:0]
					for j := max(0, y-r); j <= min(g.Height-1, y+r); j++ {
						w = append(w, g.Row(j)[max(0, x-r):min(g.Width, x+r+1)]...)
					}
					slices.Sort(w)
					mid := w[len(w)/2]
					out.Row(y)[x] = mid
					if w[0] < mid && mid < w[len(w)-1] {
						break
					}
				}
			}
		}
	})
	return out
}
