package stats

import (
	"math"
	"slices"

	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

const (
	// A background is measured in cells, at every other sample each way.
	backgroundCell = 32
	// backgroundShare of a cell lies below it. That is under a half, since sources only add light.
	backgroundShare = 0.4
)

// Background is the sky under a frame's sources, on a coarse mesh as in SExtractor (Bertin and Arnouts, 1996).
type Background struct{ mesh *raster.Grid[float32] }

// EstimateBackground measures a plane. A cell with no evidence takes the level of the one before it.
func EstimateBackground(read raster.Reader, width, height int) *Background {
	mesh := raster.NewGrid[float32](tile.Count(width, backgroundCell), tile.Count(height, backgroundCell))
	tile.Rows(height, backgroundCell, func(j, y0, y1 int) {
		var line [backgroundCell]float32
		var values []float32
		for i := range mesh.Width {
			values = values[:0]
			for y := y0; y < y1; y += 2 {
				row := line[:min(backgroundCell, width-i*backgroundCell)]
				read(row, i*backgroundCell, y)
				for x := 0; x < len(row); x += 2 {
					if raster.Finite(row[x]) {
						values = append(values, row[x])
					}
				}
			}
			if mesh.Row(j)[i] = float32(math.NaN()); len(values) > 0 {
				mesh.Row(j)[i] = raster.Nth(values, int(backgroundShare*float32(len(values))))
			}
		}
	})
	var last float32
	if first := slices.IndexFunc(mesh.Pix, raster.Finite); first >= 0 {
		last = mesh.Pix[first]
	}
	for i, v := range mesh.Pix {
		if v == v {
			last = v
		}
		mesh.Pix[i] = last
	}
	return &Background{mesh}
}

// At interpolates between the cells' centres.
func (b *Background) At(x, y int) float32 {
	between := func(at, cells int) (first, second int, share float32) {
		at = max(at-backgroundCell/2, 0)
		first = at / backgroundCell
		return first, min(first+1, cells-1), float32(at%backgroundCell) / backgroundCell
	}
	mix := func(a, b, share float32) float32 { return float32(a*(1-share)) + float32(b*share) }
	left, right, across := between(x, b.mesh.Width)
	top, bottom, down := between(y, b.mesh.Height)
	upper, lower := b.mesh.Row(top), b.mesh.Row(bottom)
	return mix(mix(upper[left], upper[right], across), mix(lower[left], lower[right], across), down)
}
