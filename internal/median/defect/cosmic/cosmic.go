// Package cosmic finds the hits and tracks of cosmic rays among stars and spectra.
package cosmic

import (
	"cmp"
	"image"

	"sprestore/internal/median/defect/peak"
	"sprestore/internal/median/detector"
	"sprestore/internal/raster"
)

// DefaultThreshold is how many spreads above the sky a hit lies, unless the user says otherwise.
const DefaultThreshold = 5

// Tuned on simulated fields of stars 2 to 6 pixels wide, and on a long-slit spectrum.
const (
	// radius is that of the ring in which the sky is measured, and wideRadius that of one which clears a star.
	radius, wideRadius = 3, 9
	// A ray is less soft than starShare of what the frame's own stars are.
	starShare = 0.6
	// sharpestGlint is the softness of the finest bright detail in a photograph.
	sharpestGlint = 0.07
	// Beyond a track's edge less than edgeFade of it is left. Beyond a star that the track touches, more is.
	edgeFade = 0.25
	// doubt is how many spreads are granted to the samples beside a peak, in a star's favour.
	doubt = 1.5
	// followShare of the threshold is enough for the next sample along a track, and edgeSpreads for its edge.
	followShare, edgeSpreads = 0.8, 2.5
	// A line of the scene is looked for at lineProbes places each way, lineStep apart.
	lineProbes, lineStep = 5, 8
	// margin is how far beyond its block a search starts, to follow tracks into it.
	margin = 12
)

// Detector finds cosmic rays.
type Detector struct{}

// Detect flags the samples that stand above the sky and are sharper than any star, and follows their tracks.
//
// Like van Dokkum, "Cosmic-ray rejection by Laplacian edge detection" (2001), it tells a ray by its edge
// and not by its shape. The curvature is that of the logarithm, which is the same all over a star however
// bright, and the noise is measured from the frame.
func (Detector) Detect(in detector.Input) detector.Finding {
	threshold := float32(cmp.Or(in.Threshold, DefaultThreshold))
	return peak.ByPixel(in, func(channels []peak.Channel) *raster.Mask {
		sharp := sharpness(in, channels)
		return peak.Scan(in, channels, 1, margin+lineProbes*lineStep, func(windows []peak.Window, own image.Rectangle, flag func(image.Point)) {
			for c := range windows {
				frame{&windows[c], threshold, sharp}.search(own.Inset(-margin), flag)
			}
		})
	})
}

// sharpness returns the softness below which a sample is no part of this picture's scene.
func sharpness(in detector.Input, channels []peak.Channel) float32 {
	if channels[len(channels)/2].Sensor.Busy {
		return sharpestGlint
	}
	optics := peak.Survey(in, channels, 1)
	if optics.OnlyHits() {
		return peak.WidestHit
	}
	return max(peak.NarrowestStar, starShare*optics.Stars())
}

// frame is a part of one channel, and what is asked of a ray there.
type frame struct {
	*peak.Window
	threshold float32
	// sharp is the softness below which a sample is no part of a star.
	sharp float32
}

// hit is a sample of a ray, and the sky under it.
type hit struct {
	image.Point
	sky peak.Ground
}

// search flags the rays that have a peak in r, and the fainter samples along their edges.
func (f frame) search(r image.Rectangle, flag func(image.Point)) {
	var hits []hit
	follow := func(h hit) {
		f.Visit(h.Point)
		hits = append(hits, h)
	}
	f.Forget()
	for _, p := range f.Peaks(r, radius, f.threshold) {
		if f.MayRise(p, radius, f.threshold) {
			if h := (hit{p, f.sky(p)}); f.struck(h, f.threshold, doubt) {
				follow(h)
			}
		}
	}
	type edge struct {
		hit
		out image.Point
	}
	var edges []edge
	for i := 0; i < len(hits); i++ {
		from := hits[i]
		flag(from.Point)
		for _, step := range raster.Around {
			if p := from.Add(step); !f.Visited(p) && f.Height(&from.sky, p) > edgeSpreads*from.sky.Noise {
				if h := (hit{p, f.sky(p)}); f.struck(h, followShare*f.threshold, 0) {
					follow(h)
				} else {
					edges = append(edges, edge{h, step})
				}
			}
		}
	}
	for _, e := range edges {
		excess, least, beyond := f.excess(e.hit), edgeSpreads*e.sky.Noise, hit{e.Add(e.out), e.sky}
		if excess > least && (f.Visited(beyond.Point) || !(f.excess(beyond) > max(edgeFade*excess, least))) {
			flag(e.Point)
		}
	}
}

// sky returns the ground about p, from further out if that is calmer.
func (f frame) sky(p image.Point) peak.Ground {
	near := f.Ground(p, radius)
	if near.Spread > near.Noise {
		if far := f.Ground(p, wideRadius); far.Spread < near.Spread {
			return far
		}
	}
	return near
}

// struck reports whether a sample is both high and sharp.
func (f frame) struck(h hit, threshold, doubt float32) bool {
	if !(f.Height(&h.sky, h.Point) > threshold*h.sky.Spread) {
		return false
	}
	for _, step := range raster.Sides[:2] {
		height := func(n int) float32 { return f.Height(&h.sky, h.Add(step.Mul(n))) }
		floor := float32(0)
		for _, far := range [...]float32{height(-3), height(3)} {
			if far < floor {
				floor = far
			}
		}
		a, b, c := height(-1), height(0), height(1)
		if a != a {
			a = c
		} else if c != c {
			c = a
		}
		// The flat top of a saturated star has lost its curvature.
		sharp, uphill := f.sharp, step.Mul(2*raster.Bit(c > a)-1)
		if f.At(h.Add(uphill)) == f.At(h.Point) {
			sharp = peak.Abrupt
		}
		slack := float32(doubt*h.sky.Spread) - floor
		if peak.Product(max(max(a, c)+slack, 0), min(a, c)+slack) < peak.Product(sharp*(b-floor), b-floor) {
			return f.excess(h) > threshold*h.sky.Noise
		}
	}
	return false
}

// excess is how far a sample lies above the sky, and above the sky line or spectrum that runs through
// it along its row or column, further than a track goes.
func (f frame) excess(h hit) float32 {
	excess := f.Height(&h.sky, h.Point)
	for _, step := range raster.Sides[:2] {
		along := make([]float32, 0, 2*lineProbes)
		for n := -lineProbes; n <= lineProbes; n++ {
			if v := f.At(h.Add(step.Mul(n * lineStep))); n != 0 && v == v {
				along = append(along, v)
			}
		}
		if len(along) >= lineProbes {
			// A bright line is noisier than the sky beside it.
			line := raster.Nth(along, len(along)/2)
			excess = min(excess, (f.At(h.Point)-line)*min(1, h.sky.Noise/f.Deviation(line)))
		}
	}
	return excess
}
