package frames

import (
	"image"
	"math"
	"slices"

	"sprestore/internal/raster"
)

// template is a patch to look for. It holds no pointer, so that it starts on a cache line.
type template struct {
	own, weight, moved, zeros patch
	// slopes are the patch's gradient across and down, and pulls are those less their means, times the weight.
	slopes, pulls [2]patch
	sampler
}

// searcher is one goroutine's memory for finding patches.
type searcher struct {
	*template
	source                *layer
	corner                image.Point
	total, mean, variance float32 // of the weights, and of the patch
	// inverse is that of the gradient's second moments, as xx, xy and yy, once sloped is set.
	inverse [3]float32
	aim     [2]float32
	sloped  bool

	target *padded
	gain   float32
	tried  []image.Point
	best   image.Point
	// shift and cost are the mean and variance of the difference at best.
	shift, cost float32
}

func newSearcher() *searcher { return &searcher{template: new(template)} }

// load takes the patch to look for.
func (s *searcher) load(l *layer, corner image.Point) {
	s.source, s.corner, s.sloped = l, corner, false
	s.cut(&s.own, &l.values, corner, 1)
	s.cut(&s.moved, &l.clean, corner, 1)
	active().weigh(&s.weight, &s.moved, window(), estimateWeight)
	s.total = s.dot(&s.weight, ones())
	s.mean, s.variance = s.moments(&s.own, s.zeros[:], side, 0)
}

// moments returns the weighted mean and variance of a − gain·b.
func (s *searcher) moments(a *patch, b []float32, stride int, gain float32) (mean, variance float32) {
	active().match(&s.sums, a, &s.weight, b, stride, gain)
	mean = s.sums[0].sum() / s.total
	return mean, max(s.sums[1].sum()/s.total-float32(mean*mean), 0)
}

// begin starts a search of target, with no motion.
func (s *searcher) begin(target *padded, gain float32) {
	s.target, s.gain, s.tried, s.cost = target, gain, s.tried[:0], math.MaxFloat32
	s.try(image.Point{})
}

// try keeps a displacement if it is the best so far. It skips one that takes the patch out of the picture.
func (s *searcher) try(d image.Point) {
	at := s.corner.Add(d)
	if !s.target.reaches(at) || slices.Contains(s.tried, d) {
		return
	}
	s.tried = append(s.tried, d)
	if shift, cost := s.moments(&s.own, s.target.from(at), s.target.stride, s.gain); cost < s.cost {
		s.best, s.shift, s.cost = d, shift, cost
	}
}

// sweep tries a lattice of displacements.
func (s *searcher) sweep(reach, step int) {
	for y := -reach; y <= reach; y += step {
		for x := -reach; x <= reach; x += step {
			s.try(image.Pt(x, y))
		}
	}
}

// descend moves a pixel at a time while that lowers the cost, unless next to none is left.
func (s *searcher) descend() {
	for i := 0; i < maxDescent && s.cost > exactShare*s.variance; i++ {
		from := s.best
		for _, d := range [...]image.Point{{-1, 0}, {1, 0}, {0, -1}, {0, 1}} {
			s.try(from.Add(d))
		}
		if s.best == from {
			return
		}
	}
}

var centralDifference = [...]float32{-0.5, 0, 0.5}

// slope prepares for polish.
func (s *searcher) slope() {
	k, v := active(), &s.source.values
	k.filter(s.slopes[0][:], side, v.from(s.corner.Sub(image.Pt(1, 0))), v.stride, 1, side, centralDifference[:])
	k.filter(s.slopes[1][:], side, v.from(s.corner.Sub(image.Pt(0, 1))), v.stride, v.stride, side, centralDifference[:])
	for i := range s.slopes {
		k.weigh(&s.pulls[i], &s.slopes[i], &s.weight, -s.dot(&s.slopes[i], &s.weight)/s.total)
		s.aim[i] = s.dot(&s.pulls[i], &s.own)
	}
	xx, xy, yy := s.dot(&s.pulls[0], &s.slopes[0]), s.dot(&s.pulls[0], &s.slopes[1]), s.dot(&s.pulls[1], &s.slopes[1])
	damp := float32(damping*(xx+yy)) + float32(dampingFloor*s.total)
	xx, yy = xx+damp, yy+damp
	scale := pace * phases / (float32(xx*yy) - float32(xy*xy))
	s.inverse, s.sloped = [3]float32{yy * scale, -xy * scale, xx * scale}, true
}

// polish returns the best displacement to a fraction of a pixel, by one Gauss-Newton step. More gain nothing.
func (s *searcher) polish() vector {
	if !s.sloped {
		s.slope()
	}
	s.cut(&s.moved, s.target, s.corner.Add(s.best), s.gain)
	x, y, v := s.aim[0]-s.dot(&s.pulls[0], &s.moved), s.aim[1]-s.dot(&s.pulls[1], &s.moved), whole(s.best)
	v.x += stepOf(float32(s.inverse[0]*x) + float32(s.inverse[1]*y))
	v.y += stepOf(float32(s.inverse[1]*x) + float32(s.inverse[2]*y))
	return v
}

// stepOf rounds a step, and bounds it by a pixel.
func stepOf(v float32) int32 {
	if !raster.Finite(v) {
		return 0
	}
	return int32(min(max(v, -phases), phases)+phases+0.5) - phases
}
