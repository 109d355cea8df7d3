package frames

import (
	"image"
	"math"
	"slices"

	"sprestore/internal/functional"
	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// Predict returns a functional.Anchor's targets and weights for the samples of a plane that wanted flags, or for all if it is nil.
// The weights follow how much better the neighbours predict the readings nearby than the frame does alone.
// Each reading is left out of the level of its own prediction.
func (a *Alignment) Predict(plane int, wanted *raster.Mask) (target, weight *raster.Grid[float32]) {
	own, k, blurs, beat := &a.own.planes[plane], active(), blursFor(density(a.own.unknown[plane])), float32(chancePar)
	if a.Related() != nil {
		beat = par
	}
	sums := newBlend(a.own.size())
	eachRow(a.grid, func() *predictor { return new(predictor) }, func(p *predictor, row int) {
		for column := range a.grid.columns {
			corner := a.grid.corner(column, row)
			if !touches(wanted, corner) {
				continue
			}
			p.load(own, corner)
			for i := range a.links {
				l := &a.links[i]
				m := l.moves[row*a.grid.columns+column]
				p.hear(l, plane, corner, m.vector, blurs)
				// Heavy noise makes a patch that stands still seem to tremble.
				if m.still && m.vector != (vector{}) {
					p.hear(l, plane, corner, vector{}, blurs)
				}
			}
			k.count(&p.trial, &p.ballot, halfSupport)
			gain := p.advantage(blurs)
			sums.add(corner, &p.ballot.weight, &p.guess, &p.support, pullRate*max(gain-beat, 0), &p.spare)
		}
	})
	target, weight = sums.resolve(wanted, a.own.scale)
	a.fillHoles(plane, target, weight)
	return target, weight
}

func density(m *raster.Mask) float64 {
	return float64(m.Count()) / (float64(m.Width) * float64(m.Height))
}

// blend sums overlapping patches of values and of marks, each sample by a weight.
type blend struct{ weight, values, marks padded }

func newBlend(size image.Point) *blend {
	return &blend{newPadded(size), newPadded(size), newPadded(size)}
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
