package temporal

import (
	"image"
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
	// Wide allows what passes only if it is wide.
	Wide bool
	// Thin allows only what runs along a row or a column, and is no more than Size across.
	Thin bool
	// Size is the widest spot that may stay in place.
	Size int
	// Threshold is how many sigmas out a hit must lie, if that is more than usual.
	Threshold float64
}

// Hits returns the spots that show in this frame only, however wide, and the small ones that stay while the scene moves.
func (e *Evidence) Hits(scope Scope) *raster.Mask {
	hits, seeds := raster.NewMask(e.known.Width, e.known.Height), e.seeds(scope)
	if crowded(seeds) {
		return hits
	}
	// A blotch on a stain or a flicker merges with it, and shows only at a higher outline.
	for _, outline := range [...]float32{skirt, highSkirt} {
		spots := gather(seeds, func(from, p image.Point) bool { return e.joins(from, p, outline) }, -1)
		found := raster.NewMask(hits.Width, hits.Height)
		mark(found, spots, func(i int) bool { return scope.allows(&spots[i]) && e.isHit(&spots[i], scope) })
		hits.Add(found)
		if seeds.Remove(found); !scope.Up || !scope.Down || scope.Only != nil {
			break
		}
	}
	return hits
}

// joins reports whether p is out the same way as a sample of a spot beside it. On a slope, it must also be much like that sample.
func (e *Evidence) joins(from, p image.Point, outline float32) bool {
	sign, own := signOf(e.excess(from)), e.own.samples()
	past := float32(sign*e.excess(p)) - float32(outline*e.sigma(p))
	return e.known.Has(p.X, p.Y) && past > 0 && (past > e.slope(p, sign) || past > 4*raster.Abs(at(own, p)-at(own, from)))
}

// crowded reports whether the seeds are too many to be hits. One blotch may be of any size.
func crowded(seeds *raster.Mask) bool {
	most, count := int(mostHits*float64(seeds.Width*seeds.Height)), seeds.Count()
	return count > most && !slices.ContainsFunc(seeds.Components(true), func(c raster.Component) bool { return count-c.Area <= most })
}

// spare is how many neighbours may disagree with the rest: one of three or more may have been hit too.
func (e *Evidence) spare() int { return raster.Bit(len(e.moved) > 2) }

// seeds flags the samples that lie far beyond the neighbours.
func (e *Evidence) seeds(scope Scope) *raster.Mask {
	seeds, threshold := e.known.Clone(), float32(max(scope.Threshold, leastThreshold))
	if seeds.Remove(e.own.Flagged); scope.Only != nil {
		seeds.Intersect(scope.Only)
	}
	own, least, spare := e.own.samples(), threshold*slices.Min(e.sigmas), e.spare()
	tile.Rows(seeds.Height, bandRows, func(_, y0, y1 int) {
		values := make([]float32, len(e.moved))
		beyond := func(p image.Point) bool {
			excess := at(own, p) - at(e.expected, p)
			if !(scope.Up && excess > least || scope.Down && excess < -least) {
				return false
			}
			e.sorted(values, p)
			sign, past := signOf(excess), max(at(own, p)-values[len(values)-1-spare], values[spare]-at(own, p))
			return past > float32(threshold*e.sigma(p))+e.slope(p, sign)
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
	own, noise := e.own.samples(), e.sigma(s.points[0])
	height, wide := meanGap(s.points, own, e.expected), len(s.points) >= wideArea
	ring := slices.DeleteFunc(s.ring(bounds(e.known), 1, Reach-1), func(p image.Point) bool {
		return !e.known.Has(p.X, p.Y) || e.own.Flagged.Has(p.X, p.Y) || !raster.Finite(at(own, p))
	})
	var misses, ranges, heights []float32
	for _, p := range ring {
		misses = append(misses, e.excess(p))
	}
	// Film flickers unevenly.
	flicker := min(max(quantile(misses, 0.5), -skirt*noise), skirt*noise)
	for i, miss := range misses {
		misses[i] = raster.Abs(miss - flicker)
	}
	values := make([]float32, len(e.moved))
	for _, p := range s.points {
		e.sorted(values, p)
		last, spare := len(values)-1, e.spare()
		ranges = append(ranges, min(values[last-spare]-values[0], values[last]-values[spare]))
		heights = append(heights, raster.Abs(e.excess(p)))
	}
	// A soft blotch is mostly rim.
	core := quantile(heights, 0.8)
	noisyShare := float32(narrowRingShare)
	if wide {
		noisyShare = wideRingShare
	}
	if len(ring) == 0 || quantile(misses, 0.8) > max(ringShare*core, min(skirt*noise, noisyShare*core)) || wide && quantile(ranges, 0.7) > max(rangeShare*height, 4*noise) {
		return false
	}
	if s.stays(e.own, e.others, height) {
		return (scope.Thin || max(s.box.Dx(), s.box.Dy()) <= scope.Size) && (e.movesAround(ring) || e.flaggedElsewhere(s))
	}
	if scope.Wide && !wide || !e.outlined(s) {
		return false
	}
	t := newTracker(s, own, nil)
	if wide {
		t.twinkle = wideTwinkle
	}
	if wide && slices.ContainsFunc(e.others[:min(len(e.others), 2)], func(other shown) bool { return t.seesNear(other.samples(), image.Point{}, nearReach) }) {
		return false
	}
	chance, through := t.follow(e.others)
	return !through && chance > newChance
}

// outlined reports whether the spot's edge is in the frame. Where the background is uncovered, it is in the neighbours instead.
func (e *Evidence) outlined(s *spot) bool {
	own, inside, sign := e.own.samples(), s.mask(s.box), signOf(e.excess(s.points[0]))
	has := func(p image.Point) bool { return p.In(s.box) && inside.Has(p.X-s.box.Min.X, p.Y-s.box.Min.Y) }
	steps, all := 0, 0
	for _, p := range s.points {
		for _, d := range raster.Around {
			in, out := p.Sub(d), p.Add(d.Mul(Reach-1))
			if has(p.Add(d)) || has(out) || !out.In(bounds(e.known)) || !e.known.Has(out.X, out.Y) {
				continue
			}
			if !has(in) {
				in = p
			}
			steps, all = steps+raster.Bit(sign*(at(own, in)-at(own, out)) > stepShare*sign*e.excess(in)), all+1
		}
	}
	return float64(steps) >= outlineShare*float64(all)
}

// movesAround reports whether the neighbours predict a ring far better with their motion undone.
func (e *Evidence) movesAround(ring []image.Point) bool {
	own, furthest := e.own.samples(), e.others[len(e.others)-1]
	return meanGap(ring, own, furthest.samples()) > 2*meanGap(ring, own, e.expected)+e.sigma(ring[0])
}

// flaggedElsewhere reports whether most neighbours have noise where the spot starts, which was only just missed here.
func (e *Evidence) flaggedElsewhere(s *spot) bool {
	n := 0
	for _, other := range e.others {
		n += raster.Bit(other.Flagged.Has(s.points[0].X, s.points[0].Y))
	}
	return 2*n > len(e.others)
}
