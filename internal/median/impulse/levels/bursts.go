package levels

import (
	"image"
	"math"
	"math/bits"
	"slices"

	"sprestore/internal/median/detector"
	"sprestore/internal/raster"
)

// A burst of dense noise is too small for the density map, or leaves it no sites. But black and white follow each
// other there at random, whereas in print they keep together, and in a dither they keep apart.
const (
	// Windows of burstSide lie burstStep apart. A burst has fewSamples in one, and `denser` times what scattered noise gives
	// over the plane, or half as many times what it gives there.
	burstSide, burstStep, fewSamples, denser = 12, 4, 7, 3
	// Chance does not put a window so many deviations above that.
	byChance = 6
	// From bandDensity on each side, the map has the noise already.
	bandDensity = 0.08
	// A window with bareSamples at the levels has no picture to speak of.
	bareSamples = 118
	// The squares of its correlations, in deviations, add up to no more than burstLimit. Chance does so in 94%.
	burstLimit = 12
	// The mid-tones must make a picture, or be one sample in pictorialOneIn. Otherwise the whole may be a random dither.
	pictorialOneIn = 8
)

// burst is a window, and the sides whose samples are noise in it.
type burst struct {
	image.Rectangle
	sides [2]bool
}

// flagBursts adds the samples of the wanted sides that lie in bursts.
func (c *channel) flagBursts(img *raster.Image, plane int, wanted [2]bool, found *detector.Finding) {
	flagged, reported, density := found.Masks[plane], false, 0.0
	for _, l := range found.Levels {
		if l.Channel == plane {
			reported, density = true, max(density, l.Density)
		}
	}
	bursts, habit := c.bursts(flagged, density)
	for side, at := range c.at {
		added := 0
		for _, b := range bursts {
			for x, y := range cellsOf(b.Intersect(c.bounds())) {
				if wanted[side] && b.sides[side] && at.Has(x, y) && !flagged.Has(x, y) {
					flagged.Set(x, y)
					added++
				}
			}
		}
		if habit && wanted[side] {
			c.flagStrays(Side(side), flagged)
		}
		if added > 0 && !reported {
			found.Levels = append(found.Levels, report(img, plane, Side(side), c.values[side], float64(added)/float64(at.Width*at.Height)))
		}
	}
}

// bursts looks where salt meets pepper that is not flagged yet. The scattered noise has the given density on each side.
// habit says that small bursts are many.
func (c *channel) bursts(flagged *raster.Mask, density float64) (found []burst, habit bool) {
	salt, pepper := c.at[Salt], c.at[Pepper]
	// Two neighbouring tones of a posterised picture mix at random too, and can pass for its levels.
	if c.inner != [2]bool{} {
		return nil, false
	}
	pictorial := c.coherent || pictorialOneIn*(1-salt.Density()-pepper.Density()) >= 1
	var (
		// These are the small ones among mid-tones and on a ground at a level, by whether they pass the test.
		small [2][2][]burst
		tones []float32
		usual = float64(density * burstSide * burstSide)
		least = max(fewSamples, int(denser*usual), int(usual+float64(byChance*math.Sqrt(usual)))+1)
	)
	for y := 0; y < salt.Height; y += burstStep {
		for i := range salt.Stride {
			for x, contacts := i<<6, c.contacts(flagged, i, y); contacts != 0; x, contacts = x+burstStep, contacts>>burstStep {
				if contacts&(1<<burstStep-1) == 0 {
					continue
				}
				r := image.Rect(x, y, x+burstStep, y+burstStep).Inset((burstStep - burstSide) / 2)
				w := windowAt(salt, pepper, r.Min)
				fewer, more := min(w.counts[Salt], w.counts[Pepper]), max(w.counts[Salt], w.counts[Pepper])
				local := min(c.densities[Salt].InBlock(x, y), c.densities[Pepper].InBlock(x, y))
				switch even, bare := 3*fewer >= more, fewer+more >= bareSamples; {
				case fewer < least:
				case local > bandDensity && float32(fewer) < denser/2.0*burstSide*burstSide*local:
				case even && bare && pictorial && w.random(burstLimit):
					// The windows that straddle its edge cannot tell.
					found = append(found, burst{r.Inset(-burstStep), [2]bool{true, true}})
				case bare && !even:
					// The burst's own outline shows as a correlation.
					list := &small[1][raster.Bit(w.random(2*burstLimit))]
					*list = append(*list, burst{r, [2]bool{w.counts[Salt] == fewer, w.counts[Pepper] == fewer}})
				case !bare && even && c.smoothIn(r, &tones):
					list := &small[0][raster.Bit(w.random(burstLimit))]
					*list = append(*list, burst{r, [2]bool{true, true}})
				}
			}
		}
	}
	// Type passes the test by chance now and then, and bursts fail it now and then.
	for _, kind := range small {
		if len(kind[1]) > len(kind[0]) {
			found, habit = slices.Concat(found, kind[0], kind[1]), habit || len(kind[1]) >= plenty
		}
	}
	return found, habit
}

// flagStrays adds the small groups at one level that nothing leads up to. They are what the windows missed of a burst.
func (c *channel) flagStrays(side Side, flagged *raster.Mask) {
	left := c.at[side].Clone()
	left.Remove(flagged)
	var tones []float32
	for _, group := range left.Components(true) {
		if group.Area <= fewSamples && flagged.Any(group.Bounds.Inset(-burstStep).Intersect(c.bounds())) && c.isolated(side, group.Bounds, &tones) {
			group.Paint(flagged)
		}
	}
}

// contacts returns the columns of word i in which, in the burstStep rows from top, salt meets pepper and one is not flagged.
func (c *channel) contacts(flagged *raster.Mask, i, top int) (columns uint64) {
	for y := top; y < min(top+burstStep, flagged.Height); y++ {
		white, black, done := c.at[Salt].Row(y)[i], c.at[Pepper].Row(y)[i], flagged.Row(y)[i]
		columns |= (white&(black>>1) | black&(white>>1)) &^ (done & (done >> 1))
	}
	return columns
}

// smoothIn reports whether most of a window's mid-tones lie within half of the way between the levels.
// Those at the edges of smooth type do not.
func (c *channel) smoothIn(window image.Rectangle, tones *[]float32) bool {
	centre := window.Min.Add(window.Max).Div(2)
	*tones = c.midTones(image.Rectangle{centre, centre}, burstSide/2, (*tones)[:0])
	n := len(*tones)
	return n > 0 && 2*(raster.Nth(*tones, n-1-n/8)-raster.Nth(*tones, n/8)) < c.values[Salt]-c.values[Pepper]
}

// window holds the samples at each level in a square of burstSide.
type window struct {
	rows   [2][burstSide]uint32
	counts [2]int
}

func windowAt(salt, pepper *raster.Mask, corner image.Point) (w window) {
	for side, at := range [...]*raster.Mask{salt, pepper} {
		for j := range burstSide {
			w.rows[side][j] = at.From(corner.X, corner.Y+j) & (1<<burstSide - 1)
			w.counts[side] += bits.OnesCount32(w.rows[side][j])
		}
	}
	return w
}

// random is the chi-squared test of whether the two levels are independent of their neighbours.
func (w *window) random(limit float64) bool {
	var squares float64
	for _, offset := range [...]image.Point{{1, 0}, {0, 1}, {1, 1}, {-1, 1}, {2, 0}, {0, 2}} {
		var n [4]int // by the two samples' levels
		for k := range n {
			for j := range burstSide - offset.Y {
				n[k] += bits.OnesCount32(w.rows[k/2][j] << (1 + offset.X) & (w.rows[k%2][j+offset.Y] << 1))
			}
		}
		pairs, skew := n[0]+n[1]+n[2]+n[3], n[0]*n[3]-n[1]*n[2]
		// If one level has no partner at this offset, the more pairs the other has, the less likely that is chance.
		if margins := (n[0] + n[1]) * (n[2] + n[3]) * (n[0] + n[2]) * (n[1] + n[3]); margins > 0 {
			squares += float64(pairs*skew*skew) / float64(margins)
		} else {
			squares += float64(pairs) / 2
		}
		if squares > limit {
			return false
		}
	}
	return true
}
