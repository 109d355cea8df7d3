package random

import (
	"image"
	"math/bits"
	"slices"

	"sprestore/internal/noise"
	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// A line one sample wide loses every vote of its neighbours, so it is flagged from end to end.
// Unlike a run of impulses, its samples agree with one another.
const (
	// A sample is looked at if it is flagged for runReach either way, and judged by those within lineReach.
	runReach, lineReach = 3, 6
	// A line needs fewestAgreeing samples, and a Bayes factor against chance of lineFactor.
	fewestAgreeing, lineFactor = 5, 1e9
	// valueSamples is how many flagged samples tell which values are common among them.
	valueSamples = 1024
)

// spareLines unflags the samples of thin straight lines along the rows, the columns and the diagonals.
func (f finder[T]) spareLines(flagged *raster.Mask) {
	if min(f.size.X, f.size.Y) < 3 { // no line has the scene on either side
		return
	}
	values := f.flaggedValues(flagged)
	const rows = 64
	spared := make([][]image.Point, tile.Count(f.size.Y, rows))
	tile.Rows(f.size.Y, rows, func(band, y0, y1 int) {
		for y := y0; y < y1; y++ {
			for _, d := range [...]image.Point{{1, 0}, {0, 1}, {1, 1}, {-1, 1}} {
				for i, runs := range flagged.Row(y) {
					for k := -runReach; k <= runReach && runs != 0; k++ {
						runs &= flagged.Word(i, y+k*d.Y, k*d.X)
					}
					for ; runs != 0; runs &= runs - 1 {
						spared[band] = f.appendLine(spared[band], flagged, values, image.Pt(i<<6+bits.TrailingZeros64(runs), y), d)
					}
				}
			}
		}
	})
	for _, p := range slices.Concat(spared...) {
		flagged.Clear(p.X, p.Y)
	}
}

// value returns a sample on a belief's scale.
func (c channel[T]) value(p image.Point) float32 {
	return (float32(c.Row(p.Y)[p.X]) - c.centre) * c.gain
}

// flaggedValues returns the first channel's values at some of the flagged samples, in order.
func (f finder[T]) flaggedValues(flagged *raster.Mask) (values []float32) {
	for i := range noise.Scattered(len(flagged.Bits)) {
		for word := flagged.Bits[i]; word != 0; word &= word - 1 {
			values = append(values, f.channels[0].value(image.Pt(i%flagged.Stride<<6+bits.TrailingZeros64(word), i/flagged.Stride)))
		}
		if len(values) >= valueSamples {
			break
		}
	}
	slices.Sort(values)
	return values
}

// appendLine appends the flagged samples in direction d that agree with the one at p, if they are too many for chance.
func (f finder[T]) appendLine(spared []image.Point, flagged *raster.Mask, values []float32, p, d image.Point) []image.Point {
	before := len(spared)
	for k := -lineReach; k <= lineReach; k++ {
		q := p.Add(d.Mul(k))
		if q.In(image.Rectangle{Max: f.size}) && flagged.Has(q.X, q.Y) &&
			!slices.ContainsFunc(f.channels, func(c channel[T]) bool { return raster.Abs(c.value(q)-c.value(p)) > lineTolerance }) {
			spared = append(spared, q)
		}
	}
	if len(spared)-before < fewestAgreeing {
		return spared[:before]
	}
	// An impulse agrees by chance as often as there is one nearby, times the share of them that have such a value.
	v := f.channels[0].value(p)
	first, _ := slices.BinarySearch(values, v-lineTolerance)
	end, _ := slices.BinarySearch(values, v+lineTolerance)
	density, factor := densityBeside(flagged, p, d), 1.0
	for range spared[before+1:] {
		factor *= 1 + (1-density)/density*float64(len(values))/float64(end-first+1)
	}
	if factor < lineFactor {
		return spared[:before]
	}
	return spared
}

// densityBeside is the share of the samples around p that are flagged, apart from those in direction d.
func densityBeside(flagged *raster.Mask, p, d image.Point) float64 {
	around := image.Rectangle{p, p.Add(image.Pt(1, 1))}.Inset(-lineReach).Intersect(image.Rect(0, 0, flagged.Width, flagged.Height))
	n := 1
	for y := around.Min.Y; y < around.Max.Y; y++ {
		for x := range raster.Columns(flagged.Row(y), around.Min.X, around.Max.X) {
			n += raster.Bit((x-p.X)*d.Y != (y-p.Y)*d.X)
		}
	}
	return float64(n) / float64(around.Dx()*around.Dy())
}
