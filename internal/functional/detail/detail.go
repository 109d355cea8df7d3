// Package detail restores texture that the edge functional would blur. It starts from that functional's
// minimum, fills the gaps with each neighbourhood's own waves (spectrum), and then estimates every patch
// from those like it (patches). It learns from nothing but the image.
//
// As in package functional, every kernel has a portable twin that gives the same bits.
package detail

import (
	"image"
	"math"

	"sprestore/internal/cg"
	"sprestore/internal/functional"
)

// Halo is how far a window should reach past the part of it that is kept.
const Halo = 24

// Solver restores windows, and reuses its memory from one to the next.
type Solver struct {
	// Alpha is the edge functional's.
	Alpha float64
	// Sigma is the deviation of Gaussian noise to remove from the clean samples, or 0 to leave them be.
	Sigma float64
	// Guides, if set, has one for each window.
	Guides []Guide

	canvas   canvas
	regions  []region
	spectrum spectrum
	patches  patches
	holdOut  holdOut
	revision revision
	windows  []*functional.Window
}

// Solve restores the windows, which hold start values for up to MaxChannels channels of the same part of an image.
// The result's counts add up the stages, and its objective is that of the last functional minimised.
// opt.Observe sees each step of the solver, and each pass over the patches as a step of 0.
func (s *Solver) Solve(windows []*functional.Window, opt cg.Options) cg.Result {
	result := s.smoothOut(windows, opt)
	// In a single line a patch's like are its own reflections, and working through them gains nothing.
	if min(windows[0].Width, windows[0].Height) == 1 && s.Sigma == 0 {
		return result
	}
	c := &s.canvas
	c.guides = s.Guides
	c.load(windows, float32(s.Sigma))
	s.windows, s.regions = windows, survey(s.regions[:0], c)
	s.holdOut.withhold(c, s.regions, s.Alpha, opt)
	s.fillWaves(opt, &result)
	passes := 0
	for _, r := range s.regions {
		passes = max(passes, r.passes)
	}
	for done := range passes {
		if done == holdOutPasses {
			s.holdOut.shrink(c, s.regions)
		}
		s.patches.pass(c, s.regions, done)
		if opt.Observe != nil {
			s.publish()
			opt.Observe(cg.Iterate{Objective: result.Objective, GradientNorm: result.GradientNorm})
		}
	}
	s.publish()
	return result
}

// smoothOut minimises the edge functional for each channel in turn. opt.Observe hears of them as one problem.
func (s *Solver) smoothOut(windows []*functional.Window, opt cg.Options) (result cg.Result) {
	observe, latest := opt.Observe, make([]cg.Iterate, len(windows))
	tell := func(step float64) {
		whole := cg.Iterate{Step: step}
		for _, it := range latest {
			whole.Objective, whole.GradientNorm = whole.Objective+it.Objective, math.Hypot(whole.GradientNorm, it.GradientNorm)
		}
		observe(whole)
	}
	if observe != nil {
		for i, w := range windows {
			start := s.edge(i, w).Start()
			latest[i] = cg.Iterate{Objective: start.F, GradientNorm: math.Sqrt(start.GG)}
		}
		tell(0)
	}
	for i, w := range windows {
		if observe != nil {
			opt.Observe = func(it cg.Iterate) {
				if latest[i] = it; it.Step > 0 {
					tell(it.Step)
				}
			}
		}
		result.Merge(cg.Minimize(s.edge(i, w), opt))
	}
	return result
}

// firstFloor is the size of wave that the first round takes for absent. It falls to the recipe's noise by the last.
const firstFloor = 8

// fillWaves minimises the spectrum over the regions that ask for it, by the recipe that asks for most.
func (s *Solver) fillWaves(opt cg.Options, result *cg.Result) {
	var area image.Rectangle
	most := new(recipe)
	for _, r := range s.regions {
		if r.rounds > 0 {
			area = area.Union(r.Rectangle)
		}
		if r.rounds*r.steps > most.rounds*most.steps {
			most = r.recipe
		}
	}
	if area.Empty() {
		return
	}
	s.spectrum.reset(&s.canvas, area)
	copyOut := func() {
		for _, r := range s.regions {
			if r.rounds > 0 {
				s.spectrum.copyOut(&r)
			}
		}
	}
	round := opt
	round.MaxIter = min(opt.MaxIter, most.steps)
	if opt.Observe != nil {
		round.Observe = func(it cg.Iterate) {
			if it.Step > 0 {
				copyOut()
				s.publish()
				opt.Observe(it)
			}
		}
	}
	for i := range most.rounds {
		fall := math.Pow(float64(sqrt(most.noise)/firstFloor), float64(i)/float64(max(most.rounds-1, 1)))
		s.spectrum.reweigh(i, firstFloor*float32(fall))
		follow(result, cg.Minimize(&s.spectrum, round))
	}
	copyOut()
	s.canvas.leanWaves()
	s.canvas.mirror()
}

// follow adds a round to the result so far. Rounds are cut short on purpose, so that is no reason to stop.
func follow(result *cg.Result, round cg.Result) {
	result.Count(round)
	result.Objective, result.GradientNorm = round.Objective, round.GradientNorm
}

// publish writes the estimate to the windows.
func (s *Solver) publish() {
	c := &s.canvas
	for _, r := range s.regions {
		for channel, w := range s.windows {
			for p, at := range c.free(channel, r.Rectangle) {
				if start := c.start[at]; -limit < start && start < limit {
					w.Row(p.Y)[p.X] = c.pix[at]
				}
			}
		}
	}
}
