package functional

import (
	"math"
	"math/bits"
	"slices"

	"sprestore/internal/raster"
)

// fillReach is how far each level of the pyramid looks for known samples.
const fillReach = 3

// fillTaps returns half a Gaussian that is about as wide as the gaps between clean samples.
func fillTaps(density float64) (taps [fillReach + 1]float32) {
	sigma := min(0.44/math.Sqrt(1-density), 1.5)
	for i := range taps {
		taps[i] = float32(math.Exp(-float64(i*i) / (2 * sigma * sigma)))
	}
	return taps
}

// Fill gives each unknown sample of a freshly loaded window a start value: the weighted mean of the
// known samples near it or, where there are none, the value of the pyramid's next level.
func (s *Source) Fill(w *Window) {
	k, words, size := active(), w.known.Stride, w.stride+2*group
	// A band's outer rows are read by its neighbours, so the means go to spare.
	w.bands(func(_, y0, y1 int) {
		sums := make([]float32, 2*size)
		total, weight := sums[:size], sums[size:]
		for y := y0; y < y1; y++ {
			unknown, row := w.Unknown.Row(y), w.padded(w.spare, y)
			copy(row, w.padded(w.pix, y))
			if !slices.ContainsFunc(unknown, func(word uint64) bool { return word != 0 }) {
				continue
			}
			k.gather(total[group:size-group], weight[group:], w.pix[w.offset(y-fillReach):], w.stride, w.known.Bits[y*words:], words, &s.taps)
			k.spread(row, total[group-fillReach:], weight[group-fillReach:], unknown, &s.taps)
			s.fillHoles(w, row, y)
		}
	})
	w.swap()
}

// fillHoles fills the samples of row y that have no known sample within reach.
func (s *Source) fillHoles(w *Window, row []float32, y int) {
	words := w.known.Stride
	column := func(i int) (known uint64) {
		if i < words {
			for dy := range 2*fillReach + 1 {
				known |= w.known.Bits[(y+dy)*words+i]
			}
		}
		return known
	}
	left, here := uint64(0), column(0)
	for i, unknown := range w.Unknown.Row(y) {
		right, near := column(i+1), here
		for dx := 1; dx <= fillReach; dx++ {
			near |= here<<dx | left>>(64-dx) | here>>dx | right<<(64-dx)
		}
		for holes := unknown &^ near; holes != 0; holes &= holes - 1 {
			x := i<<6 + bits.TrailingZeros64(holes)
			row[x] = s.coarse().enlarged(w.origin.X+x, w.origin.Y+y)
		}
		left, here = here, right
	}
}

// gather sums each column's known samples, and their weights, over the rows within reach.
// pix and known start at the first of those rows.
func gather(total, weight, pix []float32, stride int, known []uint64, words int, taps *[fillReach + 1]float32) {
	clear(total)
	clear(weight[:len(total)])
	for y := range 2*fillReach + 1 {
		tap, row := taps[max(y-fillReach, fillReach-y)], pix[y*stride:]
		for x := range raster.Columns(known[y*words:][:words], 0, len(total)) {
			total[x] += float32(tap * row[x])
			weight[x] += tap
		}
	}
}

// spread finishes gather's weighted means along the row, for the unknown samples.
// total and weight start fillReach columns before dst.
func spread(dst, total, weight []float32, unknown []uint64, taps *[fillReach + 1]float32) {
	smooth := func(v *[2*fillReach + 1]float32) float32 {
		return v[3] + float32((v[2]+v[4])*taps[1]) + float32((v[1]+v[5])*taps[2]) + float32((v[0]+v[6])*taps[3])
	}
	for x := range raster.Columns(unknown, 0, len(dst)) {
		dst[x] = smooth((*[7]float32)(total[x:])) / smooth((*[7]float32)(weight[x:]))
	}
}
