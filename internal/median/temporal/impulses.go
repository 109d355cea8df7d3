package temporal

import (
	"image"
	"math"

	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// These were tuned for PSNR on five clips with 3 to 30% of random values. Differences are on the 0..255 scale.
const (
	// leastTrust is the weight from which a prediction overrules the detector.
	leastTrust = 0.02
	// A prediction's sigma is the mean miss at the unflagged samples within missRadius, plus a share of its own slope and a floor.
	missRadius, slopeShare, leastSigma = 3, 0.035, 0.2
	// caution multiplies the odds that a sample is scene.
	caution = 0.5
	// A sample repeats if two neighbours have it to within this.
	alike = 2
)

// Prediction is what the neighbours expect of each sample. It does not depend on the sample's own value.
type Prediction struct{ Values, Trust *raster.Grid[float32] }

// Impulses decides anew which samples are impulses of any value, where the prediction is trusted. A sample is one if
// that is likelier than a miss of its size, by Student's t with 3 degrees and the sigma of the misses around it.
// unit is a 255th of the range that impulses span.
func Impulses(original raster.Plane, flagged *raster.Mask, p Prediction, unit float32) *raster.Mask {
	own, rate := floats(original), flagged.Density()
	revised := flagged.Clone()
	// The density of t at a miss d is 2/(π·√3·s)/(1 + d²/3s²)², and an impulse's is 1/255.
	odds := caution * float32((1-rate)/rate*(2*255)/(math.Pi*math.Sqrt(3)))
	// counted is 1 for the samples that tell the sigma, and misses is 0 for the others.
	misses, counted := raster.NewGrid[float32](own.Width, own.Height), raster.NewGrid[float32](own.Width, own.Height)
	tile.Rows(own.Height, bandRows, func(_, y0, y1 int) {
		for y := y0; y < y1; y++ {
			for x, v := range own.Row(y) {
				if miss := raster.Abs(v-p.Values.Row(y)[x]) / unit; miss < 255 && !flagged.Has(x, y) {
					misses.Row(y)[x], counted.Row(y)[x] = miss, 1
				}
			}
		}
	})
	tile.Rows(own.Height, bandRows, func(_, y0, y1 int) {
		sums, counts := make([]float32, own.Width+2*missRadius), make([]float32, own.Width+2*missRadius)
		for y := y0; y < y1; y++ {
			sumAround(sums, misses, y)
			sumAround(counts, counted, y)
			for x, v := range own.Row(y) {
				miss, count := raster.Abs(v-p.Values.Row(y)[x])/unit, counts[x]-counted.Row(y)[x]
				if p.Trust.Row(y)[x] < leastTrust || !raster.Finite(miss) || count == 0 {
					continue
				}
				sigma := max(sums[x]-misses.Row(y)[x], 0)/count + steepness(p.Values, x, y)*slopeShare/unit + leastSigma
				if tail := 1 + miss*miss/(3*sigma*sigma); tail*tail*sigma > odds {
					revised.Set(x, y)
				} else {
					revised.Clear(x, y)
				}
			}
		}
	})
	return revised
}

// sumAround starts sums, which has room for the radius on each side, with the sum of the square around each sample of a row.
func sumAround(sums []float32, g *raster.Grid[float32], y int) {
	clear(sums)
	for v := max(y-missRadius, 0); v <= min(y+missRadius, g.Height-1); v++ {
		for x, value := range g.Row(v) {
			sums[x+missRadius] += value
		}
	}
	for x := range g.Width {
		for _, value := range sums[x+1:][:2*missRadius] {
			sums[x] += value
		}
	}
}

// steepness is the largest step from a sample to one beside it.
func steepness(g *raster.Grid[float32], x, y int) (most float32) {
	row := g.Row(y)
	for _, v := range [...]float32{row[max(x-1, 0)], row[min(x+1, g.Width-1)], g.Row(max(y-1, 0))[x], g.Row(min(y+1, g.Height-1))[x]} {
		most = max(most, raster.Abs(v-row[x]))
	}
	return most
}

// Lasting returns the flagged samples that are fine detail of a still scene: the neighbours' originals repeat them, and most
// samples around them. Where most flagged samples repeat, the same pixels fail in every frame, and it returns none.
func Lasting(own Frame, neighbours []Frame, flagged *raster.Mask, unit float32) *raster.Mask {
	once, repeats := raster.NewMask(flagged.Width, flagged.Height), raster.NewMask(flagged.Width, flagged.Height)
	tile.Rows(flagged.Height, bandRows, func(_, y0, y1 int) {
		row, other := make([]float32, flagged.Width), make([]float32, flagged.Width)
		for y := y0; y < y1; y++ {
			own.Original.Floats(row, 0, y)
			for _, n := range neighbours {
				n.Original.Floats(other, 0, y)
				for x, v := range row {
					bit := uint64(raster.Bit(raster.Abs(v-other[x]) <= alike*unit)) << (x & 63)
					repeats.Row(y)[x>>6] |= bit & once.Row(y)[x>>6]
					once.Row(y)[x>>6] |= bit
				}
			}
		}
	})
	lasting := flagged.Clone()
	if lasting.Intersect(repeats); 2*lasting.Count() > flagged.Count() {
		clear(lasting.Bits)
	}
	for y := range lasting.Height {
		for x := range lasting.Columns(y) {
			votes := 0
			for _, d := range raster.Around {
				if p := d.Add(image.Pt(x, y)); p.In(bounds(flagged)) && !flagged.Has(p.X, p.Y) {
					votes += 2*raster.Bit(repeats.Has(p.X, p.Y)) - 1
				}
			}
			if votes <= 0 {
				lasting.Clear(x, y)
			}
		}
	}
	return lasting
}
