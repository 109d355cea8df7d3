package detail

import (
	"image"
	"sync"

	"sprestore/internal/cg"
	"sprestore/internal/functional"
	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// LeastRevised is the shortest side of an image that Revise can take. In a thinner one, a patch's like are its own reflections.
const LeastRevised = 8

// ignored is the variance of a sample that says nothing about the scene.
const ignored = 1e6

// reading is a sample as it was seen, and its variance about the scene as far as it is trusted.
type reading struct{ value, variance float32 }

// verdict is what is believed about one sample or, if impulses take whole pixels, about a pixel.
type verdict struct {
	// trust is the posterior probability that it is clean, and settled the running mean of that.
	trust, settled float32
	// evidence is the likelihood of its value if it is clean, over that if it is an impulse.
	evidence float32
	// colourless is the probability that, if it is an impulse, it changed only the brightness.
	colourless float32
	// open is set if it is judged. The others are known to be bad, or lie in the margin.
	open bool
}

// revision lets detection and restoration correct each other. Its arrays are laid out as the canvas is.
type revision struct {
	*canvas
	// joint is how many channels one impulse takes: 1 or all. If all, the canvas holds their opponent
	// components, and the verdicts are the first channel's.
	joint int

	readings    []reading
	verdicts    []verdict
	tallies     []tally
	predictions []prediction
	// average is the running mean of the passes' estimates.
	average    []float32
	impulses   impulses
	predictors sync.Pool
}

// Revise is Solve for windows whose unknown samples were only suspected of being impulses of any value. Each pass predicts
// every sample from its similar patches without it, and weighs it by the posterior probability that it is clean. This is
// expectation-maximisation for a mixture of scene and outliers (Dempster, Laird and Rubin, 1977), with cavity
// predictions as in expectation propagation (Minka, 2001).
//
// seen holds the windows' samples as they were read. Those that are unknown in it are not judged.
// Revise sets each window's Revised to the new mask.
func (s *Solver) Revise(windows, seen []*functional.Window, opt cg.Options) cg.Result {
	result, r := s.smoothOut(windows, opt), &s.revision
	s.canvas.guides = nil
	s.canvas.load(windows, float32(s.Sigma))
	r.load(&s.canvas, seen)
	plan := revisionFor(r.channels, r.joint, r.impulses.density)
	for done := range plan.passes {
		r.predict(plan.recipe(done), done)
		r.judge(plan.annealing(done))
		if opt.Observe != nil {
			r.publish(windows, seen)
			opt.Observe(cg.Iterate{Objective: result.Objective, GradientNorm: result.GradientNorm})
		}
	}
	r.publish(windows, seen)
	// Solve restores the samples that were not judged, which may be holes. Only it removes grain, and uses other frames.
	left := 0
	for _, w := range windows {
		w.Unknown.CropFrom(w.Revised, r.bounds())
	}
	if s.Sigma == 0 && s.Guides == nil {
		r.eachEstimate(func(channel int, p image.Point, _ float32, _ bool) { windows[channel].Unknown.Clear(p.X, p.Y) })
	}
	for _, w := range windows {
		w.Pin()
		left += w.Unknown.Count()
	}
	if left > 0 || s.Sigma > 0 {
		return s.Solve(windows, opt)
	}
	return result
}

// load starts from the detector's verdicts, which the canvas has.
func (r *revision) load(c *canvas, seen []*functional.Window) {
	n := len(c.pix)
	r.canvas, r.joint = c, 1
	if c.channels > 1 && takesWholePixels(c, seen) {
		r.joint = c.channels
	}
	r.readings, r.verdicts = sized(r.readings, n), sized(r.verdicts, n)
	r.tallies, r.predictions, r.average = sized(r.tallies, n), sized(r.predictions, n), sized(r.average, n)
	clear(r.verdicts)
	clear(r.tallies)
	clear(r.predictions)
	for i := range r.readings {
		r.readings[i] = reading{0, ignored}
	}
	axes := raster.Opponents(r.joint)
	for first := 0; first < c.channels; first += r.joint {
		for p, at := range c.every(first, c.bounds()) {
			var values, estimates [MaxChannels]float32
			open, clean := true, true
			for i, w := range seen[first:][:r.joint] {
				values[i], estimates[i] = bounded(w.Row(p.Y)[p.X]), c.pix[at+i*c.plane]
				open = open && !w.Unknown.Has(p.X, p.Y)
				// A window's pinned edge is known, but holds estimates.
				clean = clean && c.unknown.run(at+i*c.plane, 1) == 0 && values[i] == estimates[i]
			}
			v := &r.verdicts[at]
			if v.open = open; open && clean {
				v.trust, v.settled, v.evidence = 1, 1, certain
			}
			values, estimates = axes.Rotate(values), axes.Rotate(estimates)
			for i := range r.joint {
				if c.pix[at+i*c.plane] = estimates[i]; open {
					r.readings[at+i*c.plane] = reading{values[i], r.variance(v.trust, 0)}
				}
			}
		}
	}
	c.mirror()
	copy(r.average, c.pix)
	r.impulses.start(r)
}

// takesWholePixels reports whether the suspects are the same pixels in every channel.
func takesWholePixels(c *canvas, seen []*functional.Window) bool {
	var some, all int
	for p, at := range c.every(0, c.bounds()) {
		suspects := 0
		for channel, w := range seen {
			suspects += int(c.unknown.run(at+channel*c.plane, 1)) &^ raster.Bit(w.Unknown.Has(p.X, p.Y))
		}
		some, all = some+min(suspects, 1), all+suspects/c.channels
	}
	return 4*all > 3*some
}

// squares tiles the canvas with regions.
func (r *revision) squares() tile.Blocks {
	return tile.Blocks{Width: r.size.X, Height: r.size.Y, Side: regionSide}
}

// eachSquare runs work on all threads, for every region of each channel that has verdicts.
func (r *revision) eachSquare(work func(channel int, square image.Rectangle)) {
	squares := r.squares()
	tile.Each(r.channels/r.joint*squares.Len(), func(i int) { work(i/squares.Len(), squares.At(i%squares.Len()).Core) })
}

// publish writes the estimate and the verdicts to the windows. A sample that passes for clean gets its own value back.
func (r *revision) publish(windows, seen []*functional.Window) {
	for _, w := range windows {
		if w.Revised == nil {
			w.Revised = w.Unknown.Clone()
		}
	}
	r.eachEstimate(func(channel int, p image.Point, estimate float32, clean bool) {
		if w := windows[channel]; clean {
			w.Revised.Clear(p.X, p.Y)
			w.Row(p.Y)[p.X] = seen[channel].Row(p.Y)[p.X]
		} else {
			w.Revised.Set(p.X, p.Y)
			w.Row(p.Y)[p.X] = estimate
		}
	})
}

// eachEstimate visits the samples that are judged, in the image's own channels.
func (r *revision) eachEstimate(visit func(channel int, p image.Point, estimate float32, clean bool)) {
	back, least := raster.Opponents(r.joint).Transposed(), leastGrainy+float32((leastClean-leastGrainy)*purity(r.grain))
	for first := 0; first < r.channels; first += r.joint {
		for p, at := range r.every(first, r.bounds()) {
			if !r.verdicts[at].open {
				continue
			}
			var estimates [MaxChannels]float32
			for i := range r.joint {
				estimates[i] = r.average[at+i*r.plane]
			}
			estimates = back.Rotate(estimates)
			for i, estimate := range estimates[:r.joint] {
				visit(first+i, p, estimate, r.verdicts[at].settled >= least)
			}
		}
	}
}
