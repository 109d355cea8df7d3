package levels

import (
	"image"
	"slices"

	"sprestore/internal/raster"
	"sprestore/internal/stats"
	"sprestore/internal/tile"
)

// Side tells the high level from the low one.
type Side int

// The two sides, which index arrays.
const (
	Salt Side = iota
	Pepper
)

func (s Side) String() string { return [...]string{"salt", "pepper"}[s] }

// Opposite returns the other side.
func (s Side) Opposite() Side { return 1 - s }

// Level is the value at which a plane's impulses of one side would lie.
type Level struct {
	Value float32
	// At flags the samples that equal Value, noise or not.
	At *raster.Mask
	// Proven says that this level shows noise, alone or with a few glaring witnesses of the others.
	Proven bool
	// Inner says that some samples lie beyond Value.
	Inner bool

	suspect bool // it has many dots on mid-tones, which may have been drawn
	blanket bool // noise covers most of the plane
	// witnesses come from the share of the plane that was searched.
	witnesses, open []Spike
	searched        float64
}

// Channel is what was learnt about one plane.
type Channel struct {
	Tones
	Levels [2]Level
	// Spikes are those at neither level, or all if neither is proven, in the share of the plane that was Surveyed.
	Spikes   []Spike
	Surveyed float64

	plane raster.Plane
	// others are up to two more channels of the image.
	others []*Channel
}

func (c *Channel) bounds() image.Rectangle { return image.Rectangle{Max: image.Pt(c.plane.Size())} }

// Plane returns the samples, with a neutral tone in place of those that lie outside the scene.
func (c *Channel) Plane() raster.Plane { return c.plane }

// Estimate describes the impulses of an image.
type Estimate struct {
	Channels []Channel
	// Footprint is the size of an impulse at a level.
	Footprint image.Point
	// Mixed says that some impulses are several samples wide and high, whatever the footprint.
	Mixed bool
	// WholePixel says that an impulse makes a pixel black or white, so that a saturated colour is never one.
	WholePixel bool
}

// Examine finds each channel's levels, and whether they are noise. Outside is nil, or has a mask or nil for
// each plane. For a side that expected names, the user vouches for the noise, and one witness is enough.
func Examine(img *raster.Image, outside []*raster.Mask, expected [2]bool) Estimate {
	e := Estimate{Channels: make([]Channel, len(img.Planes))}
	outside = append(slices.Clip(outside), make([]*raster.Mask, len(img.Planes)-len(outside))...)
	n := len(e.Channels)
	peaks := make([][]Spike, n)
	tile.Each(n, func(i int) { peaks[i] = e.Channels[i].findLevels(img, img.Planes[i], outside[i]) })
	tile.Each(n, func(i int) {
		c := &e.Channels[i]
		for k := 1; k < min(n, 3); k++ {
			c.others = append(c.others, &e.Channels[(i+k)%n])
		}
		c.prove(peaks[i], expected)
	})
	if !e.Proven() {
		e.proveTogether(glaringScore, fewest)
	}
	if !e.Proven() {
		e.proveTogether(blindingScore, 2)
	}
	e.describeImpulses()
	return e
}

// Impulses take whole pixels if all but one witness in strayOneIn do, and are mixed if one in solidOneIn is a solid block.
const strayOneIn, solidOneIn = 20, 40

// describeImpulses goes by the open witnesses of the proven levels.
func (e *Estimate) describeImpulses() {
	var witnesses []Spike
	stray, solid := 0, 0
	for _, c := range e.Channels {
		for side, l := range c.Levels {
			if !l.Proven {
				continue
			}
			witnesses = append(witnesses, l.open...)
			for _, w := range l.open {
				solid += raster.Bit(w.setting != bare && min(w.Dx(), w.Dy()) > 1 && l.At.CountIn(w.Rectangle) == w.Dx()*w.Dy() && !strokesWithin(l.At, w.Rectangle, image.Pt(2, 1)))
				x, y := (w.Min.X+w.Max.X)/2, (w.Min.Y+w.Max.Y)/2
				stray += raster.Bit(slices.ContainsFunc(e.Channels, func(o Channel) bool { return !o.Levels[side].At.Has(x, y) }))
			}
		}
	}
	e.Footprint, e.WholePixel, e.Mixed = footprint(witnesses), strayOneIn*stray < len(witnesses), solidOneIn*solid > len(witnesses)
}

// findLevels returns the peaks that it went by.
func (c *Channel) findLevels(img *raster.Image, p raster.Plane, outside *raster.Mask) []Spike {
	c.plane = without(img, p, outside)
	low, high := stats.PlaneBounds(c.plane)
	c.Tones = measureTones(img, c.plane, outside, high, low)
	peaks, surveyed := c.survey()
	salt, pepper := commonest(peaks, Salt, high), commonest(peaks, Pepper, low)
	if [2]float32{salt, pepper} != [2]float32{high, low} {
		c.Tones = measureTones(img, c.plane, outside, salt, pepper, high, low)
	}
	c.Levels, c.Surveyed = [2]Level{Salt: {Value: salt, Inner: salt != high}, Pepper: {Value: pepper, Inner: pepper != low}}, surveyed
	tile.Each(2, func(side int) {
		l := &c.Levels[side]
		if l.At = stats.At(c.plane, l.Value); outside != nil {
			l.At.Remove(outside)
		}
	})
	return peaks
}

func (c *Channel) prove(peaks []Spike, expected [2]bool) {
	c.addSpikes(peaks, false)
	tile.Each(2, func(i int) {
		side, l := Side(i), &c.Levels[i]
		if c.Levels[Salt].Value > c.Levels[Pepper].Value {
			l.witnesses, l.searched = c.witnesses(side)
			l.blanket = c.blanketed(side)
		}
	})
	tile.Each(2, func(side int) {
		l := &c.Levels[side]
		l.Proven = l.blanket || len(l.witnesses) > 0 && (c.provesSomewhere(Side(side)) || expected[side])
	})
	switch a, b := &c.Levels[Salt], &c.Levels[Pepper]; {
	case a.blanket || b.blanket:
		c.Spikes = nil // they are only what the noise has spared
	case !a.Proven && !b.Proven:
		c.addSpikes(peaks, true)
	}
}

// without returns the plane with the samples that lie outside the scene set to the median of the rest.
func without(img *raster.Image, p raster.Plane, outside *raster.Mask) raster.Plane {
	if outside == nil {
		return p
	}
	var (
		tones  []float32
		places []image.Point
		v      [1]float32
	)
	for x, y := range stats.Points(img.Width, img.Height, 1024) {
		if p.Floats(v[:], x, y); !outside.Has(x, y) && raster.Finite(v[0]) {
			tones, places = append(tones, v[0]), append(places, image.Pt(x, y))
		}
	}
	if len(tones) == 0 {
		return p
	}
	// Counting each value once keeps the impulses from being the median.
	distinct := slices.Compact(slices.Sorted(slices.Values(tones)))
	from, out := places[slices.Index(tones, distinct[len(distinct)/2])], p.Clone()
	move := raster.Mover(out, p)
	for y := range img.Height {
		for x := range outside.Columns(y) {
			move(x, y, from.X, from.Y)
		}
	}
	return out
}

// Proven reports whether any level is noise.
func (e *Estimate) Proven() bool {
	return slices.ContainsFunc(e.Channels, func(c Channel) bool { return c.Levels[Salt].Proven || c.Levels[Pepper].Proven })
}

// Suspect reports whether any level looks like noise, proven or not.
func (e *Estimate) Suspect() bool {
	return slices.ContainsFunc(e.Channels, func(c Channel) bool { return c.Levels[Salt].suspect || c.Levels[Pepper].suspect })
}

// Pictorial reports whether the mid-tones add up to a picture.
func (c *Channel) Pictorial() bool { return c.coherent }
