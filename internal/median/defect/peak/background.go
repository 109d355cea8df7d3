package peak

import (
	"image"
	"math"
	"slices"

	"sprestore/internal/raster"
)

// chanceSigma is how many times the sensor's deviation a ring's own may be, by chance and by the
// other spots in it, before the rest counts as texture. Tuned on neutron radiographs.
const chanceSigma = 1.5

// upperQuartile is that of the magnitude of unit Gaussian noise. Unlike a median, it sees the texture of
// a ring that is half calm.
const upperQuartile = 1.15

// Background is a sloping plane through the surroundings of a peak.
type Background struct {
	centre                image.Point
	level, slopeX, slopeY float32
	// Noise is the sensor's deviation at the background's brightness, and Sigma that with the scene's texture added.
	Noise, Sigma float32
}

// At returns the background's level under p.
func (g *Background) At(p image.Point) float32 {
	return g.level + float32(g.slopeX*float32(p.X-g.centre.X)) + float32(g.slopeY*float32(p.Y-g.centre.Y))
}

// Height returns how far a sample lies above a background, or NaN.
func (w *Window) Height(g *Background, p image.Point) float32 { return w.At(p) - g.At(p) }

type ringSample struct{ x, y, value float32 }

// Background fits a plane, by medians, to the square rings that lie radius and radius+1 from p.
func (w *Window) Background(p image.Point, radius int) Background {
	// At the window's edge the rings move inwards, to keep both of the sides that give a slope.
	inwards := func(at, low, high int) int { return max(min(at, high-radius-2), min(low+radius+1, (low+high)/2)) }
	g := Background{centre: image.Pt(inwards(p.X, w.Rect.Min.X, w.Rect.Max.X), inwards(p.Y, w.Rect.Min.Y, w.Rect.Max.Y))}
	w.ring = w.ring[:0]
	g.slopeX = w.gather(g.centre, p, radius, image.Pt(1, 0))
	g.slopeY = w.gather(g.centre, p, radius, image.Pt(0, 1))
	for i, s := range w.ring {
		w.ring[i].value = s.value - float32(g.slopeX*s.x) - float32(g.slopeY*s.y)
		w.collect(w.ring[i].value)
	}
	all := len(w.values)
	if all == 0 {
		return Background{level: absent, Noise: absent, Sigma: absent}
	}
	g.level = w.median()
	g.Noise = w.Deviation(g.At(p))
	// Only the samples beyond what chance allows can raise the sigma, and mostly they are too few.
	beyond, n, chance := slices.Grow(w.values, len(w.ring))[:len(w.ring)], 0, chanceSigma*upperQuartile*g.Noise
	for _, s := range w.ring {
		beyond[n] = raster.Abs(s.value - g.level)
		n += raster.Bit(beyond[n] > chance)
	}
	var local float32
	if rank := 3*(all-1)/4 - (all - n); rank >= 0 {
		local = raster.Nth(beyond[:n], rank) / (upperQuartile * g.Noise)
	}
	g.Sigma = g.Noise * float32(math.Sqrt(float64(1+max(0, float32(local*local)-chanceSigma*chanceSigma))))
	return g
}

// gather adds to the ring its two sides that face each other along an axis, and returns the slope between them.
func (w *Window) gather(centre, peak image.Point, radius int, axis image.Point) float32 {
	along, stride := image.Pt(-axis.Y, axis.X), (radius+1)/2
	at := func(q image.Point) float32 {
		if d := q.Sub(peak); centre != peak && max(d.X, -d.X, d.Y, -d.Y) < radius {
			return absent // a ring that has moved passes over the peak
		}
		return w.At(q)
	}
	for r := radius; r <= radius+1; r++ {
		last := (r - axis.Y) / stride * stride // the corners belong to one pair of sides
		for t := -last; t <= last; t += stride {
			a, b := along.Mul(t).Add(axis.Mul(r)), along.Mul(t).Sub(axis.Mul(r))
			ahead, behind := at(centre.Add(a)), at(centre.Add(b))
			w.ring = append(w.ring, ringSample{float32(a.X), float32(a.Y), ahead}, ringSample{float32(b.X), float32(b.Y), behind})
			w.collect((ahead - behind) / float32(2*r))
		}
	}
	return w.median()
}
