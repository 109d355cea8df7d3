package detail

import (
	"image"

	"sprestore/internal/cg"
	"sprestore/internal/functional"
	"sprestore/internal/raster"
)

// Where clean samples are very scarce, what looks like detail may be chance. So some are withheld
// from the first stages, to test whether the detail predicts them better than the edge functional does.

const (
	holdOutOneIn = 10
	// holdOutPasses is how many passes over the patches run before the withheld samples are given back.
	holdOutPasses = 3
	// The share of detail to keep before any sample is seen, and its variance.
	priorShare, priorVariance = 0.8, 0.2
)

// heldSample is a withheld sample.
type heldSample struct {
	region, channel int
	image.Point
	// smooth is the edge functional's prediction of it.
	smooth float32
}

// holdOut holds the samples withheld from a canvas.
type holdOut struct {
	samples []heldSample
	window  functional.Window
}

// scatter is a fixed pseudo-random number for each pixel.
func scatter(p image.Point) uint32 {
	h := uint32(p.X)*0x9e3779b1 + uint32(p.Y)*0x85ebca77
	h = (h ^ h>>15) * 0x2c1b3c6d
	return h >> 16
}

// withhold flags some clean samples of the regions that are validated as unknown, and starts the estimate afresh without them.
func (h *holdOut) withhold(c *canvas, regions []region, alpha float64, opt cg.Options) {
	h.samples = h.samples[:0]
	for i, r := range regions {
		for channel := 0; channel < c.channels && r.slopeGain > 0; channel++ {
			for p, at := range c.every(channel, r.Rectangle) {
				if scatter(p)%holdOutOneIn == 0 && c.unknown.run(at, 1) == 0 {
					h.samples = append(h.samples, heldSample{region: i, channel: channel, Point: p})
					c.unknown.put(at, 1)
				}
			}
		}
	}
	if len(h.samples) == 0 {
		return
	}
	opt.Observe = nil
	for channel := range c.channels {
		h.restart(c, channel, alpha, opt)
	}
	for i := range h.samples {
		p := &h.samples[i]
		p.smooth = c.pix[c.at(p.channel, p.X, p.Y)]
	}
	c.mirrorFlags()
	c.mirror()
}

// restart sets a channel's estimate to what the edge functional makes of the samples that are still known.
func (h *holdOut) restart(c *canvas, channel int, alpha float64, opt cg.Options) {
	whole := c.bounds()
	samples, unknown := raster.NewGrid[float32](c.size.X, c.size.Y), raster.NewMask(c.size.X, c.size.Y)
	for y := range c.size.Y {
		copy(samples.Row(y), c.pix[c.at(channel, 0, y):])
	}
	for p := range c.flagged(channel, whole, false) {
		unknown.Set(p.X, p.Y)
	}
	source := functional.NewSource(samples, unknown, functional.Scale{Low: 0, High: 255})
	source.Load(&h.window, whole)
	source.Fill(&h.window)
	cg.Minimize(h.window.Edge(alpha), opt)
	for p, at := range c.flagged(channel, whole, false) {
		c.pix[at] = bounded(h.window.Row(p.Y)[p.X])
	}
}

// regression is the sums for regressing the smooth prediction's error e on the detail d that was added to it.
type regression struct{ dd, de, dddd, ddde, ddee float64 }

func (s *regression) add(t regression) {
	*s = regression{s.dd + t.dd, s.de + t.de, s.dddd + t.dddd, s.ddde + t.ddde, s.ddee + t.ddee}
}

// share returns how much of the detail to keep: the regression's slope, drawn towards priorShare as far as it is uncertain.
func (s *regression) share(slopeGain float32) float32 {
	if s.dd == 0 {
		return 1
	}
	slope := s.de / s.dd
	variance := max(s.ddee-float64(2*slope*s.ddde)+float64(slope*slope*s.dddd), 0) / (s.dd * s.dd)
	return float32(min(max((float64(slope*float64(slopeGain)*priorVariance)+float64(variance*priorShare))/(priorVariance+variance), 0), 1))
}

// shrink sets the share of detail that each validated region keeps, and gives the withheld samples back.
func (h *holdOut) shrink(c *canvas, regions []region) {
	if len(h.samples) == 0 {
		return
	}
	found := map[image.Point]regression{}
	for _, p := range h.samples {
		at := c.at(p.channel, p.X, p.Y)
		d, e := float64(c.pix[at]-p.smooth), float64(c.start[at]-p.smooth)
		dd, de := float64(d*d), float64(d*e)
		sum := found[regions[p.region].Min]
		sum.add(regression{dd, de, float64(dd * dd), float64(dd * de), float64(de * de)})
		found[regions[p.region].Min] = sum
		c.pix[at] = c.start[at]
		c.unknown.put(at, 0)
	}
	for i := range regions {
		r, pooled := &regions[i], regression{}
		// One region has too few samples to go by.
		const n = 3
		for j := range n * n {
			pooled.add(found[r.Min.Add(image.Pt(j%n-n/2, j/n-n/2).Mul(regionSide))])
		}
		if r.slopeGain > 0 {
			r.share = pooled.share(r.slopeGain)
		}
	}
	c.mirrorFlags()
	c.mirror()
}
