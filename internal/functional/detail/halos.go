package detail

import (
	"image"

	"sprestore/internal/cg"
	"sprestore/internal/functional"
	"sprestore/internal/raster"
)

// These were tuned on crops of camera, Lena, Barbara and coffee with 5% impulses, resized by 0.6 to 2.
const (
	// A sample's variance is haloGain times its own, plus haloFloor times Sigma's square.
	haloGain, haloFloor = 1.2, 0.2
	// haloTrust stands for the trust in every known sample.
	haloTrust = 0.7
)

// SolveUneven is Solve for known samples whose noise has a variance of its own at each, as in the halos of
// impulses that were resampled. Each sample is predicted from its similar patches without it, and moves
// towards that as far as the two variances say. The windows start at origin in the grids.
func (s *Solver) SolveUneven(windows []*functional.Window, variances []*raster.Grid[float32], origin image.Point, opt cg.Options) cg.Result {
	result, r := s.smoothOut(windows, opt), &s.revision
	s.canvas.guides = nil
	s.canvas.load(windows, 0)
	r.load(&s.canvas, windows)
	floor := cleanVariance + float32(haloFloor*float32(s.Sigma*s.Sigma))
	for channel, grid := range variances {
		for p, at := range r.every(channel, r.bounds()) {
			if r.verdicts[at].open {
				r.readings[at].variance = min(floor+float32(haloGain*grid.Row(origin.Y + p.Y)[origin.X+p.X]), ignored)
				r.verdicts[at].trust = haloTrust
			}
		}
	}
	plan := revisionFor(r.channels, 1, 0)
	// The estimate is good from the start, which makes the first passes needless.
	const skipped = 2
	for done := range plan.passes - skipped {
		r.predict(plan.recipe(skipped+done), done)
		recency := plan.annealing(done).recency
		r.eachSquare(func(channel int, square image.Rectangle) {
			for p, at := range r.every(channel, square) {
				if t, seen := r.tallies[at], r.readings[at]; t.weight > 0 && raster.Finite(t.square) {
					r.pix[at] = bounded(seen.value - t.residual*seen.variance/(float32(t.weight*seen.variance)+t.places))
					r.average[at] += float32(recency * (r.pix[at] - r.average[at]))
					if start := r.start[at]; -limit < start && start < limit {
						windows[channel].Row(p.Y)[p.X] = r.average[at]
					}
				}
				r.tallies[at] = tally{}
			}
		})
		r.mirror()
		if opt.Observe != nil {
			opt.Observe(cg.Iterate{Objective: result.Objective, GradientNorm: result.GradientNorm})
		}
	}
	return result
}
