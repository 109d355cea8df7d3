package temporal

import (
	"math"

	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// These were tuned for PSNR on five clips with 10 to 50% of random values. Spreads are on the 0..255 scale.
var (
	// leastTrust is the weight from which a prediction overrules the detector.
	LeastTrust float32 = 0.1
	// The spread of a prediction is measured on the unflagged samples within this radius, and is at least leastSpread.
	Radius              = 2
	LeastSpread float32 = 1
	// Caution multiplies the odds that a sample is scene.
	Caution float32 = 1
	Mix     float32 = 0
)

// Impulses decides anew which samples are impulses of any value, where the neighbours predict them well. A sample is one
// if that is likelier than a miss of its size, by Student's t with 3 degrees and the spread of the misses around it.
//
// predicted must not depend on a sample's own value. unit is a 255th of the range that impulses span.
func Impulses(original raster.Plane, flagged *raster.Mask, predicted, trust *raster.Grid[float32], unit float32) *raster.Mask {
	own, revised, rate := floats(original), flagged.Clone(), density(flagged)
	// The density of t at a miss d is 2/(π·√3·s)/(1 + d²/3s²)², and an impulse's is 1/255.
	odds := Caution * float32((1-rate)/rate*255*2/(math.Pi*math.Sqrt(3)))
	misses := raster.NewGrid[float32](own.Width, own.Height)
	for i, v := range own.Pix {
		misses.Pix[i] = raster.Abs(v-predicted.Pix[i]) / unit
	}
	tile.Rows(own.Height, bandRows, func(_, y0, y1 int) {
		sums, counts := make([]float32, own.Width+2*Radius), make([]float32, own.Width+2*Radius)
		for y := y0; y < y1; y++ {
			clear(sums)
			clear(counts)
			for v := max(y-Radius, 0); v <= min(y+Radius, own.Height-1); v++ {
				for x, miss := range misses.Row(v) {
					if !flagged.Has(x, v) && miss < 255 {
						sums[x+Radius] += miss
						counts[x+Radius]++
					}
				}
			}
			for x, miss := range misses.Row(y) {
				if trust.Row(y)[x] < LeastTrust || !raster.Finite(miss) {
					continue
				}
				var sum, count float32
				for i := range 2*Radius + 1 {
					sum, count = sum+sums[x+i], count+counts[x+i]
				}
				prior := odds
				if !flagged.Has(x, y) && miss < 255 {
					sum, count = sum-miss, count-1
					prior *= 1 + Mix
				} else {
					prior /= 1 + Mix
				}
				if count < 1 {
					continue
				}
				spread := max(sum/count, LeastSpread)
				tail := 1 + miss*miss/(3*spread*spread)
				if tail*tail*spread > prior {
					revised.Set(x, y)
				} else {
					revised.Clear(x, y)
				}
			}
		}
	})
	return revised
}
