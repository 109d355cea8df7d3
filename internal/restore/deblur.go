package restore

import (
	"math"
	"slices"

	"sprestore/internal/cg"
	"sprestore/internal/functional"
	"sprestore/internal/functional/deblur"
	"sprestore/internal/functional/detail"
	"sprestore/internal/median"
	"sprestore/internal/raster"
	"sprestore/internal/stats"
	"sprestore/internal/tile"
)

// blurTuning holds the numbers that TestTuneDeblurring searches for.
var blurTuning = struct {
	// edge's λ is weight times the grain's variance, and root rounds off its total variation.
	weight, root float64
	// detail denoises for a deviation that falls from first to last, each plus growth times the grain's.
	// Its prior is hold times the ratio of the two variances.
	first, last, growth, hold float64
}{0.018, 3.1, 12.8, 1.9, 0.63, 0.3}

const (
	// blurSide is that of a block, and blurHalo what its halo has beyond twice the blur's reach.
	blurSide, blurHalo = 384, 16
	// detail alternates so many times between denoising and fitting the samples.
	plugRounds, plugSteps = 6, 30
	// Impulses of any value are judged in so many rounds. One lies outlierSigmas from the blurred estimate.
	judgeRounds, judgeSteps, outlierSigmas = 8, 25, 3
)

func deblurPlan(found median.Result, opt Options) plan {
	p := plan{side: blurSide, halo: gapHalo(found.Masks) + blurHalo + 2*opt.PSF.Reach(), together: 1, everywhere: true, revises: revisable(found, opt)}
	if opt.Model == Detail {
		p.together = togetherInDetail(len(found.Masks))
	}
	p.newSolver = func() blockSolver {
		return (&deblurrer{Options: opt, problems: make([]deblur.Problem, p.together)}).solve
	}
	return p
}

// deblurrer is one goroutine's memory.
type deblurrer struct {
	Options
	problems []deblur.Problem
	seen     functional.Window
	anchored functional.Anchored
	denoiser detail.Solver
}

// solve implements blockSolver. Sigma is the grain, rounding included.
func (d *deblurrer) solve(windows []*functional.Window, group []channel, b tile.Block, solver cg.Options) (result cg.Result) {
	sigmas := make([]float64, len(windows))
	for i, w := range windows {
		p, c := &d.problems[i], group[i]
		if c.anchor != nil {
			d.anchored.Load(w, *c.anchor, c.scale)
			d.anchored.Adopt(readingWeight)
		}
		p.Reset(w, d.PSF)
		var own cg.Result
		if sigmas[i] = d.Sigma; c.suspects != nil {
			sigmas[i] = d.judge(p, w, c, b, solver, &own)
		}
		p.Penalty = d.penalty(sigmas[i])
		last := minimise(p, w, solver)
		last.Objective = p.Objective(b.Core.Sub(b.Window.Min))
		last.Count(own)
		result.Merge(last)
	}
	if d.Model == Detail {
		d.plugAndPlay(windows, slices.Max(sigmas), solver, &result)
	}
	return result
}

func (d *deblurrer) penalty(sigma float64) deblur.Penalty {
	if d.Model == Tikhonov {
		return deblur.Quadratic(d.Lambda)
	}
	return deblur.Penalty{Lambda: blurTuning.weight * sigma * sigma, Root: blurTuning.root}
}

// minimise leaves the estimate in the window, as it does whenever the solver is observed.
func minimise(p *deblur.Problem, w *functional.Window, solver cg.Options) cg.Result {
	if observe := solver.Observe; observe != nil {
		solver.Observe = func(it cg.Iterate) {
			p.Publish(w)
			observe(it)
		}
	}
	defer p.Publish(w)
	return cg.Minimize(p, solver)
}

// briefly returns the solver for a round of a few steps, which nobody observes.
func briefly(solver cg.Options, steps int) cg.Options {
	solver.MaxIter, solver.Observe = min(solver.MaxIter, steps), nil
	return solver
}

// judge decides anew which samples are impulses, by their residuals. It returns the deviation of the others.
func (d *deblurrer) judge(p *deblur.Problem, w *functional.Window, c channel, b tile.Block, solver cg.Options, counts *cg.Result) float64 {
	c.suspects.seen.Load(&d.seen, b.Window)
	w.Revised = w.Unknown.Clone()
	// The first mask has missed the small impulses, so the fit starts stiff, and loosens as they go.
	sigma, misses := max(4*d.Sigma, 4), []float32(nil)
	for range judgeRounds {
		p.Penalty = d.penalty(sigma)
		counts.Count(cg.Minimize(p, briefly(solver, judgeSteps)))
		p.Observe(&d.seen, w.Revised)
		residuals := p.Residuals()
		misses = misses[:0]
		for at := range w.Width * w.Height {
			if x, y := at%w.Width, at/w.Width; !w.Revised.Has(x, y) {
				misses = append(misses, raster.Abs(residuals(y)[x]))
			}
		}
		if len(misses) == 0 {
			break
		}
		// A fit has taken up some of the noise.
		const overfit = 1.3
		sigma = max(overfit*stats.DeviationsPerMedian*float64(raster.Nth(misses, len(misses)/2)), sigma/2, leastGrain)
		for at := range w.Width * w.Height {
			if x, y := at%w.Width, at/w.Width; d.seen.Unknown.Has(x, y) || float64(raster.Abs(residuals(y)[x])) > outlierSigmas*sigma+1 {
				w.Revised.Set(x, y)
			} else {
				w.Revised.Clear(x, y)
			}
		}
		p.Observe(&d.seen, w.Revised)
	}
	c.suspects.record(w, &d.seen, b)
	return sigma
}

// plugAndPlay lets the detail model's denoiser stand for the prior, by half-quadratic splitting (Zoran and Weiss 2011).
func (d *deblurrer) plugAndPlay(windows []*functional.Window, sigma float64, solver cg.Options, result *cg.Result) {
	t := blurTuning
	for round := range plugRounds {
		share := math.Sqrt(float64(round) / (plugRounds - 1))
		strength := t.first + float64((t.last-t.first)*share) + float64(t.growth*sigma*(2-share))
		for _, w := range windows {
			clear(w.Unknown.Bits)
		}
		d.denoiser.Alpha, d.denoiser.Sigma = d.Alpha, strength
		d.denoiser.Solve(windows, briefly(solver, solver.MaxIter))
		for i, w := range windows {
			p := &d.problems[i]
			p.SetPrior(w)
			p.Penalty = deblur.Penalty{Root: 1, Prior: t.hold * sigma * sigma / (strength * strength)}
			result.Count(minimise(p, w, briefly(solver, plugSteps)))
		}
		if solver.Observe != nil {
			solver.Observe(cg.Iterate{Objective: result.Objective, GradientNorm: result.GradientNorm})
		}
	}
}
