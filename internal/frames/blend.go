package frames

import (
	"image"
	"math"
	"slices"

	"sprestore/internal/functional"
	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// blend sums overlapping patches of values and of marks, each sample by a weight.
type blend struct{ weight, values, marks padded }

// blended has visit add to a blend each patch that holds a wanted sample, and returns the means. A nil mask wants all.
func (a *Alignment) blended(wanted *raster.Mask, visit func(p *predictor, sums *blend, at int, corner image.Point)) (values, marks *raster.Grid[float32]) {
	g, size := a.grid, a.own.size()
	sums := &blend{newPadded(size), newPadded(size), newPadded(size)}
	eachRow(g, func() *predictor { return new(predictor) }, func(p *predictor, row int) {
		for column := range g.columns {
			if corner := g.corner(column, row); touches(wanted, corner) {
				visit(p, sums, row*g.columns+column, corner)
			}
		}
	})
	return sums.resolve(wanted, a.own.scale)
}

// add puts in a patch, whose marks are times gain.
func (b *blend) add(corner image.Point, weight, values, marks *patch, gain float32, spare *patch) {
	k, stride := active(), b.weight.stride
	k.weigh(spare, weight, window(), 0)
	k.deposit(b.weight.from(corner), stride, spare, ones(), 1)
	k.deposit(b.values.from(corner), stride, spare, values, 1)
	k.deposit(b.marks.from(corner), stride, spare, marks, gain)
}

// resolve returns the means at the wanted samples, or at all if that is nil. Values go back to the plane's units.
func (b *blend) resolve(wanted *raster.Mask, scale functional.Scale) (values, marks *raster.Grid[float32]) {
	size := b.weight.size
	values, marks = raster.NewGrid[float32](size.X, size.Y), raster.NewGrid[float32](size.X, size.Y)
	unit, all := scale.Unit(), slices.Repeat([]uint64{math.MaxUint64}, tile.Count(values.Width, 64))
	tile.Rows(values.Height, bandRows, func(_, y0, y1 int) {
		for y := y0; y < y1; y++ {
			weight, valueSums, markSums, values, marks, flags := b.weight.row(y), b.values.row(y), b.marks.row(y), values.Row(y), marks.Row(y), all
			if wanted != nil {
				flags = wanted.Row(y)
			}
			for x := range raster.Columns(flags, 0, len(values)) {
				if w := weight[x]; w > 0 {
					values[x], marks[x] = float32(valueSums[x]/w*unit)+scale.Low, markSums[x]/w
				}
			}
		}
	})
	return values, marks
}
