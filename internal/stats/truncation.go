package stats

import (
	"math"

	"sprestore/internal/raster"
)

const (
	truncationSamples, truncationRounds = 1 << 14, 40
	// A sample is compared with the mean of its clean neighbours this near, if there are enough.
	truncationReach, fewestNeighbours = 2, 5
)

// Truncation returns the factor by which a plane's Gaussian noise is stronger than its unflagged samples show, because
// a detector of impulses of any value has flagged its tails too. It fits a Gaussian and uniform outliers to all
// residuals by expectation-maximisation. The other masks, which may be nil, flag the samples to leave out.
func Truncation(p raster.Plane, flagged *raster.Mask, others ...*raster.Mask) float64 {
	width, height := p.Size()
	var one [1]float32
	value := func(x, y int) (float64, bool) {
		for _, m := range others {
			if m != nil && m.Has(x, y) {
				return 0, false
			}
		}
		p.Floats(one[:], x, y)
		return float64(one[0]), raster.Finite(one[0])
	}
	var squares []float64
	var keptSquares, kept float64
	low, high := math.Inf(1), math.Inf(-1)
	for x, y := range Points(width, height, truncationSamples) {
		var sum, n float64
		for v := max(y-truncationReach, 0); v <= min(y+truncationReach, height-1); v++ {
			for u := max(x-truncationReach, 0); u <= min(x+truncationReach, width-1); u++ {
				if near, ok := value(u, v); ok && !flagged.Has(u, v) && (u != x || v != y) {
					sum, n = sum+near, n+1
				}
			}
		}
		if own, ok := value(x, y); ok && n >= fewestNeighbours {
			square := float64((own - sum/n) * (own - sum/n))
			squares, low, high = append(squares, square), min(low, own), max(high, own)
			if !flagged.Has(x, y) {
				keptSquares, kept = keptSquares+square, kept+1
			}
		}
	}
	if keptSquares == 0 {
		return 1
	}
	variance, clean := keptSquares/kept, min(kept/float64(len(squares)), 0.99)
	for range truncationRounds {
		var sum, weight float64
		priorOdds := (1 - clean) / clean * math.Sqrt(2*math.Pi*variance) / (high - low)
		for _, square := range squares {
			// (1 + t/16)¹⁶ stands in for exp(t), whose last bit depends on the processor.
			growth := 1 + square/(32*variance)
			for range 4 {
				growth *= growth
			}
			trust := 1 / (1 + float64(priorOdds*growth))
			sum, weight = sum+float64(trust*square), weight+trust
		}
		if variance, clean = sum/weight, min(weight/float64(len(squares)), 0.99); !(variance > keptSquares/kept) {
			return 1
		}
	}
	return math.Sqrt(variance * kept / keptSquares)
}
