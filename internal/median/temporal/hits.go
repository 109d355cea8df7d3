package temporal

import (
	"cmp"
	"image"
	"math"
	"slices"

	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// Scope is what a mode may touch.
type Scope struct {
	// Up and Down allow what is brighter than the scene, and darker.
	Up, Down bool
	// Only, if set, flags the samples that may be noise. A spot that has others in it is scene.
	Only *raster.Mask
	// Thin allows only what runs along a row or a column, and is no more than Size across.
	Thin bool
	// Size is the widest spot that may stay in place.
	Size int
	// Threshold is how many spreads out a hit must lie, if that is more than usual.
	Threshold float64
}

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
	// spreads[i] is that of the frame about expected, where that is at most limits[i].
	limits, spreads []float32
}

// Compare takes, for each of the neighbours, its restoration with the motion undone. Those hold at least the samples that
// known flags, which leaves out whatever lies outside the scene. least is the smallest spread that the samples can have.
func Compare(own Frame, neighbours []Frame, moved []*raster.Grid[float32], known *raster.Mask, least float32) *Evidence {
	e := &Evidence{own: show(own), others: showAll(neighbours), moved: moved, known: known}
	e.expected = raster.NewGrid[float32](known.Width, known.Height)
	tile.Rows(known.Height, bandRows, func(_, y0, y1 int) {
		values := make([]float32, len(moved))
		for y := y0; y < y1; y++ {
			for x := range known.Columns(y) {
				e.sorted(values, image.Pt(x, y))
				e.expected.Row(y)[x] = values[len(values)/2]/2 + values[(len(values)-1)/2]/2
			}
		}
	})
	e.measureSpreads(least)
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

// measureSpreads follows the noise as it grows with brightness.
func (e *Evidence) measureSpreads(least float32) {
	type sample struct{ level, miss float32 }
	var samples []sample
	every, n := e.known.Count()/spreadSamples|1, 0
	for y := range e.known.Height {
		for x := range e.known.Columns(y) {
			if n++; n%every == 0 && !e.own.Flagged.Has(x, y) && raster.Finite(e.excess(image.Pt(x, y))) {
				samples = append(samples, sample{e.expected.Row(y)[x], raster.Abs(e.excess(image.Pt(x, y)))})
			}
		}
	}
	slices.SortStableFunc(samples, func(a, b sample) int { return cmp.Compare(a.level, b.level) })
	const fewest = 512
	ranges := min(max(len(samples)/fewest, 1), spreadRanges)
	for i := range ranges {
		var misses []float32
		limit := float32(math.Inf(1))
		for _, s := range samples[i*len(samples)/ranges : (i+1)*len(samples)/ranges] {
			misses, limit = append(misses, s.miss), s.level
		}
		e.limits, e.spreads = append(e.limits, limit), append(e.spreads, max(1.4826*quantile(misses, 0.5), least))
	}
}

func (e *Evidence) spread(p image.Point) float32 {
	i, _ := slices.BinarySearch(e.limits[:len(e.limits)-1], at(e.expected, p))
	return e.spreads[i]
}

// slope returns how far the expected scene goes one way within a pixel of p, which an error in the motion could add.
func (e *Evidence) slope(p image.Point, sign float32) (most float32) {
	for _, d := range around {
		if q := p.Add(d); q.In(bounds(e.known)) && e.known.Has(q.X, q.Y) {
			most = max(most, sign*(at(e.expected, q)-at(e.expected, p)))
		}
	}
	return most
}

func signOf(v float32) float32 { return float32(2*raster.Bit(v > 0) - 1) }

// Hits returns the spots that show in this frame only, however wide, and the small ones that stay while the scene moves.
func (e *Evidence) Hits(scope Scope) *raster.Mask {
	hits, seeds := raster.NewMask(e.known.Width, e.known.Height), e.seeds(scope)
	if density(seeds) > mostHits && !slices.ContainsFunc(gather(seeds, func(_, p image.Point) bool { return seeds.Has(p.X, p.Y) }, -1), func(s spot) bool {
		return float64(seeds.Count()-len(s.points)) < mostHits*float64(seeds.Width*seeds.Height) // one blotch, however wide, is no page of print
	}) {
		return hits
	}
	joins := func(seed, p image.Point) bool {
		sign := signOf(e.excess(seed))
		return e.known.Has(p.X, p.Y) && sign*e.excess(p) > float32(skirt*e.spread(p))+e.slope(p, sign)
	}
	mark(hits, gather(seeds, joins, -1), func(s *spot) bool { return scope.allows(s) && e.isHit(s, scope) })
	return hits
}

// seeds flags the samples that lie far beyond the neighbours. One of three or more may have been hit too.
func (e *Evidence) seeds(scope Scope) *raster.Mask {
	seeds, threshold := e.known.Clone(), float32(max(scope.Threshold, leastThreshold))
	if seeds.Remove(e.own.Flagged); scope.Only != nil {
		seeds.Intersect(scope.Only)
	}
	own, least, spare := e.own.samples(), threshold*slices.Min(e.spreads), raster.Bit(len(e.moved) > 2)
	tile.Rows(seeds.Height, bandRows, func(_, y0, y1 int) {
		values := make([]float32, len(e.moved))
		beyond := func(p image.Point) bool {
			excess := at(own, p) - at(e.expected, p)
			if !(scope.Up && excess > least || scope.Down && excess < -least) {
				return false
			}
			e.sorted(values, p)
			sign, past := signOf(excess), max(at(own, p)-values[len(values)-1-spare], values[spare]-at(own, p))
			return past > float32(threshold*e.spread(p))+e.slope(p, sign)
		}
		for y := y0; y < y1; y++ {
			for x := range seeds.Columns(y) {
				if !beyond(image.Pt(x, y)) {
					seeds.Clear(x, y)
				}
			}
		}
	})
	return seeds
}

func (scope Scope) allows(s *spot) bool {
	if size := s.box.Size(); scope.Thin && (min(size.X, size.Y) > scope.Size || max(size.X, size.Y) < 4*min(size.X, size.Y)) {
		return false
	}
	return scope.Only == nil || !slices.ContainsFunc(s.points, func(p image.Point) bool { return !scope.Only.Has(p.X, p.Y) })
}

// isHit tells a spot of noise from something in the scene whose motion was not followed.
func (e *Evidence) isHit(s *spot, scope Scope) bool {
	own, noise := e.own.samples(), e.spread(s.points[0])
	height, wide := meanGap(s.points, own, e.expected), len(s.points) >= wideArea
	ring := slices.DeleteFunc(s.ring(bounds(e.known), 1, Reach-1), func(p image.Point) bool {
		return !e.known.Has(p.X, p.Y) || e.own.Flagged.Has(p.X, p.Y) || !raster.Finite(at(own, p))
	})
	var misses, ranges []float32
	for _, p := range ring {
		misses = append(misses, raster.Abs(e.excess(p)))
	}
	values := make([]float32, len(e.moved))
	for _, p := range s.points {
		e.sorted(values, p)
		ranges = append(ranges, values[len(values)-1]-values[0])
	}
	if len(ring) == 0 || quantile(misses, 0.8) > max(ringShare*height, 2*noise) || wide && quantile(ranges, 0.7) > max(rangeShare*height, 4*noise) {
		return false
	}
	if s.stays(e.own, e.others, height) {
		return (scope.Thin || max(s.box.Dx(), s.box.Dy()) <= scope.Size) && (e.movesAround(ring) || e.flaggedElsewhere(s))
	}
	t := newTracker(s, own)
	if wide && slices.ContainsFunc(e.others[:min(len(e.others), 2)], func(other shown) bool { return t.seesNear(other.samples(), image.Point{}, nearReach) }) {
		return false
	}
	found, _ := t.follow(e.others, newChance)
	return !found
}

// movesAround reports whether the neighbours predict a ring far better with their motion undone.
func (e *Evidence) movesAround(ring []image.Point) bool {
	own, furthest := e.own.samples(), e.others[len(e.others)-1]
	return meanGap(ring, own, furthest.samples()) > 2*meanGap(ring, own, e.expected)
}

// flaggedElsewhere reports whether most neighbours have noise where the spot starts, which was only just missed here.
func (e *Evidence) flaggedElsewhere(s *spot) bool {
	n := 0
	for _, other := range e.others {
		n += raster.Bit(other.Flagged.Has(s.points[0].X, s.points[0].Y))
	}
	return 2*n > len(e.others)
}
