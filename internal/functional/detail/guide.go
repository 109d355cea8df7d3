package detail

import (
	"image"

	"sprestore/internal/cg"
	"sprestore/internal/functional"
	"sprestore/internal/raster"
)

// These were tuned on five clips with 30 and 70% salt and pepper.
const (
	// A pass's estimate weighs this much against an anchor.
	hold = 0.5
	// Each other frame adds so many members to a group.
	borrowed = 6
)

// Guide is what the frames around a picture say about one of its channels.
type Guide struct {
	// Anchor has been loaded for the channel's window.
	Anchor *functional.Anchored
	// Others are those frames with their motion undone. Every channel has as many.
	Others []raster.Plane
	// The window starts at Origin in them, and has this Scale.
	Origin image.Point
	Scale  functional.Scale
}

// edge returns the edge functional over a channel's window, with its anchor if it has one.
func (s *Solver) edge(channel int, w *functional.Window) cg.Problem {
	if s.Guides == nil {
		return w.Edge(s.Alpha)
	}
	s.Guides[channel].Anchor.Pose(s.Alpha)
	return s.Guides[channel].Anchor
}

// from returns the samples from a place on, which may lie in one of the other frames.
func (c *canvas) from(at int) []float32 { return c.pix[at:cap(c.pix)] }

// others is the number of other frames. They follow the estimate in its memory, laid out as it is.
func (c *canvas) others() int {
	if c.guides == nil {
		return 0
	}
	return len(c.guides[0].Others)
}

func (c *canvas) loadOthers() {
	for i := range c.others() {
		frame := *c
		frame.pix = c.from((i + 1) * len(c.pix))
		for channel, g := range c.guides {
			gain := 1 / g.Scale.Unit()
			for y := range c.size.Y {
				row := frame.pix[c.at(channel, 0, y):][:c.size.X]
				g.Others[i].Floats(row, g.Origin.X, g.Origin.Y+y)
				for x, v := range row {
					row[x] = bounded((v - g.Scale.Low) * gain)
				}
			}
		}
		frame.mirror()
	}
}

// anchored draws an estimate of a sample towards its anchor.
func (c *canvas) anchored(channel int, p image.Point, estimate float32) float32 {
	if c.guides == nil {
		return estimate
	}
	target, weight := c.guides[channel].Anchor.At(p)
	return estimate + float32((bounded(target)-estimate)*(weight/(float32(weight)+hold)))
}

// leanWaves brings back what the anchors know, which the spectrum does not hear of.
func (c *canvas) leanWaves() {
	for channel := range c.guides {
		for p, at := range c.flagged(channel, c.bounds(), false) {
			c.pix[at] = c.anchored(channel, p, c.pix[at])
		}
	}
}
