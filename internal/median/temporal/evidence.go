package temporal

import (
	"cmp"
	"image"
	"math"
	"slices"

	"sprestore/internal/raster"
	"sprestore/internal/stats"
	"sprestore/internal/tile"
)

// Reach is how far from a sample that a Scope allows the neighbours must be known.
const Reach = 4

// Evidence compares a frame with its neighbours, moved onto it.
type Evidence struct {
	own    shown
	others []shown
	moved  []*raster.Grid[float32]
	known  *raster.Mask
	// expected is the median of moved.
	expected *raster.Grid[float32]
	// sigmas[i] is that of the frame about expected, where that is at most limits[i].
	limits, sigmas []float32
}

// Compare takes, for each of the neighbours, its restoration with the motion undone. Those hold at least the samples that
// known flags, which leaves out whatever lies outside the scene. least is the smallest sigma that the samples can have.
func Compare(own Frame, neighbours []Frame, moved []*raster.Grid[float32], known *raster.Mask, least float32) *Evidence {
	e := &Evidence{own: show(own), others: showAll(neighbours), moved: moved, known: known}
	e.expected = raster.NewGrid[float32](known.Width, known.Height)
	tile.Rows(known.Height, bandRows, func(_, y0, y1 int) {
		values := make([]float32, len(moved))
		for y := y0; y < y1; y++ {
			for x := range known.Columns(y) {
				e.sorted(values, image.Pt(x, y))
				e.expected.Row(y)[x] = float32(values[len(values)/2]/2) + float32(values[(len(values)-1)/2]/2)
			}
		}
	})
	e.measureSigmas(least)
	return e
}

// sorted fills values with what the neighbours have at p, in order.
func (e *Evidence) sorted(values []float32, p image.Point) {
	for i, g := range e.moved {
		v := at(g, p)
		for j := range i {
			values[j], v = min(values[j], v), max(values[j], v)
		}
		values[i] = v
	}
}

func (e *Evidence) excess(p image.Point) float32 { return at(e.own.samples(), p) - at(e.expected, p) }

// measureSigmas follows the noise as it grows with brightness. It compares the misses at two samples, so that wide blotches hardly count.
func (e *Evidence) measureSigmas(least float32) {
	type sample struct{ level, miss float32 }
	const apart, blotchy = 3, 8
	var samples []sample
	every, n := e.known.Count()/sigmaSamples|1, 0
	for y := range e.known.Height {
		for x := range e.known.Columns(y) {
			if n++; n%every != 0 || x < apart || !e.known.Has(x-apart, y) || e.own.Flagged.Has(x, y) || e.own.Flagged.Has(x-apart, y) {
				continue
			}
			p, q := image.Pt(x, y), image.Pt(x-apart, y)
			if miss := raster.Abs(e.excess(p) - e.excess(q)); raster.Abs(e.excess(p)) <= blotchy*max(miss, least) {
				samples = append(samples, sample{at(e.expected, p), miss / math.Sqrt2})
			}
		}
	}
	slices.SortStableFunc(samples, func(a, b sample) int { return cmp.Compare(a.level, b.level) })
	const fewest = 512
	ranges := min(max(len(samples)/fewest, 1), sigmaRanges)
	for i := range ranges {
		var misses []float32
		limit := float32(math.Inf(1))
		for _, s := range samples[i*len(samples)/ranges : (i+1)*len(samples)/ranges] {
			misses, limit = append(misses, s.miss), s.level
		}
		e.limits, e.sigmas = append(e.limits, limit), append(e.sigmas, max(stats.DeviationsPerMedian*quantile(misses, 0.5), least))
	}
}

func (e *Evidence) sigma(p image.Point) float32 {
	i, _ := slices.BinarySearch(e.limits[:len(e.limits)-1], at(e.expected, p))
	return e.sigmas[i]
}

// slope returns how far the expected scene goes one way within a pixel of p, which an error in the motion could add.
func (e *Evidence) slope(p image.Point, sign float32) (most float32) {
	for _, d := range raster.Around {
		if q := p.Add(d); q.In(bounds(e.known)) && e.known.Has(q.X, q.Y) {
			most = max(most, sign*(at(e.expected, q)-at(e.expected, p)))
		}
	}
	return most
}

func signOf(v float32) float32 { return float32(2*raster.Bit(v > 0) - 1) }
