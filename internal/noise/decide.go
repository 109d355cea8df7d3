package noise

import (
	"math"
	"math/bits"

	"sprestore/internal/raster"
)

// smallArea is the size below which a picture's own shapes can pass for noise by chance.
const smallArea = 1024

// decide sets the densities. A level needs evidence that stands alone, or weaker evidence and a like
// level that has it, on the other side or in another channel.
func (e *Estimate) decide(img *raster.Image, expected [2]bool) {
	var proven float64
	for i := range e.Channels {
		c := &e.Channels[i]
		c.settleTwoValued()
		c.doubtMajority()
		for side := range Side(2) {
			if l := &c.Levels[side]; c.plausible(side) && (expected[side] || c.proven(img, side)) {
				l.Density = l.verdict.density
				proven = max(proven, l.Density)
			}
		}
	}
	for i := range e.Channels {
		c := &e.Channels[i]
		for side := range Side(2) {
			if l := &c.Levels[side]; l.Density == 0 && proven > 0 {
				l.Density = c.alongside(img, side, proven)
			}
		}
		c.capBackground()
		for side := range c.Levels {
			c.Levels[side].Density = significant(c.Levels[side].Density)
		}
	}
}

// settleTwoValued withdraws the evidence of a plane without mid-tones that is all noise, or a random dither.
func (c *Channel) settleTwoValued() {
	salt, pepper := &c.Levels[Salt], &c.Levels[Pepper]
	a, b := salt.total, pepper.total
	if a.count+b.count != a.area || a.area < smallArea {
		return
	}
	c.Hopeless = salt.uniform && pepper.uniform && !exceeds(max(a.count, b.count), min(a.count, b.count), 2, 4)
	// Where a cell's samples are independent, noise leaves two densities of salt, over black and over
	// white. A dither has all those between.
	p, q := salt.verdict.density, pepper.verdict.density
	between, z := 0, clusterLimit(len(salt.cells))-1
	for i, cell := range salt.cells {
		blank := cell.fits(p, z) || cell.fits(q, z) || pepper.cells[i].fits(p, z) || pepper.cells[i].fits(q, z)
		between += int(bit(!blank && cell.independent() && min(p, q) > 0.05))
	}
	if c.Hopeless || between > len(salt.cells)/4 {
		salt.verdict, pepper.verdict = verdict{}, verdict{}
	}
}

// doubtMajority sees whether a level that most samples have is spread evenly because it is noise, or
// because it is the background: then the mid-tones keep together, as marks on it.
func (c *Channel) doubtMajority() {
	for side := range Side(2) {
		l, other := &c.Levels[side], c.Levels[side.Opposite()].At
		if !l.uniform || !l.majority() {
			continue
		}
		midTones := raster.NewMask(other.Width, other.Height)
		midTones.Fill()
		midTones.Remove(l.At)
		midTones.Remove(other)
		cells := countCells(midTones)
		if all := sumCells(cells, nil); all.count == 0 || !uniform(cells, all) {
			l.uniform = false
			l.verdict.backdrop = !l.verdict.photographic || 3*other.Count() > int(all.area)
		}
	}
}

// plausible reports whether anything speaks for noise on one side.
func (c *Channel) plausible(side Side) bool {
	l := &c.Levels[side]
	switch v := &l.verdict; {
	case len(v.witnesses) == 0 || v.density == 0 || v.backdrop:
		return false
	case v.density > 0.55:
		// A level that most samples have is the background, unless the rest add up to a picture.
		picture := c.coherent || l.uniform && v.density < 0.97 && c.values() >= 8 && !c.reaches(l.Value)
		return picture && v.density < 0.99 && l.total.area >= smallArea && 2*typical(l.cells, v.density) > len(l.cells)
	}
	return true
}

// proven reports whether the evidence for one side stands alone.
func (c *Channel) proven(img *raster.Image, side Side) bool {
	l := &c.Levels[side]
	v := &l.verdict
	switch {
	case v.drawn:
		return false
	case l.total.area < smallArea:
		return l.total.area >= 32 && !v.bare && l.uniform && nominal(img, l.Value) && (c.coherent || c.values() == 1)
	case !l.uniform && (v.bare && l.total.area < 4*smallArea || l.patches == nil && striped(l.At, v.density)):
		return false
	case !l.uniform && v.density > 0.01 && len(v.witnesses) < plenty:
		return false
	case l.inner:
		// A palette has many such values, each with its spikes.
		return len(v.witnesses) >= plenty && l.strays < v.visible/4 && (c.values() == 1 || c.values() >= 16)
	case !v.bare && !c.coherent && c.reaches(l.Value) && 3*c.Levels[side.Opposite()].total.count < l.total.area:
		return c.paired(1.5) // or else it is grain, clipped at the level
	case l.background() && v.density > 0.01:
		// Gaps between strokes look like noise, unless it also shows over some wide area.
		return typical(l.cells, v.density) > len(l.cells)/64
	case 2*l.strays > v.visible:
		// The level is only where the brightest stars were clipped, unless it has a counterpart.
		return c.paired(4) && l.strays < 4*v.visible
	case len(v.witnesses) < 4:
		return nominal(img, l.Value) && (c.paired(4) || !v.bare && l.uniform)
	}
	return true
}

// paired reports whether both sides have some evidence, of densities within a factor.
func (c *Channel) paired(factor float64) bool {
	for side, l := range c.Levels {
		if v := &l.verdict; len(v.witnesses) < 2 || v.drawn || l.inner || v.density > factor*c.Levels[1-side].verdict.density {
			return false
		}
	}
	return true
}

func (l *Level) majority() bool { return 2*l.total.count > l.total.area }

// background reports whether the level is the paper or the sky of a picture with few mid-tones.
func (l *Level) background() bool { return l.majority() && !l.uniform && !l.verdict.photographic }

// alongside returns the density of a side without proof, given that there is noise of the proven density.
func (c *Channel) alongside(img *raster.Image, side Side, proven float64) float64 {
	l := &c.Levels[side]
	v := &l.verdict
	switch {
	case c.plausible(side) && (v.density < 4*proven || l.uniform && v.density > 0.55):
		return v.density
	case v.ceiling < 0.7*proven || !nominal(img, l.Value):
		return 0
	case !v.backdrop && v.density < 1.5*proven && v.density > proven/1.5:
		return v.density
	case l.total.count > 8*proven*l.total.area || l.majority():
		// The scene hides this side's noise, and nothing says that it differs from the other's.
		l.uniform, l.patches = false, nil
		return proven
	}
	return 0
}

// capBackground lowers a density that was measured where the scene itself is mostly at the level.
func (c *Channel) capBackground() {
	for side := range Side(2) {
		l, other := &c.Levels[side], &c.Levels[side.Opposite()]
		if other.Density == 0 || l.Density <= other.Density || !l.majority() || l.uniform {
			continue
		}
		// The scene can have lifted it a little in any case, and by any amount if no area bears it out.
		borneOut := l.verdict.photographic || l.Density < 0.45 && typical(l.cells, l.Density) > len(l.cells)/16
		if !borneOut || l.Density < 1.5*other.Density {
			l.Density, l.patches = other.Density, nil
		}
	}
}

// nominal reports whether a value is one that a saturated or failed sample takes.
func nominal(img *raster.Image, value float32) bool {
	if img.Kind == raster.Float {
		return value == 0 || value == 1 || value == 255
	}
	v := uint(value)
	return v == 0 || v == uint(img.Max) || v >= 255 && bits.OnesCount(v+1) == 1
}

// significant rounds to four digits, which is more than is known, so that the last bits of the
// arithmetic before it, which differ between processors, have no effect.
func significant(v float64) float64 {
	scale := 1.0
	for v > 0 && v*scale < 1000 {
		scale *= 10
	}
	return math.Round(v*scale) / scale
}
