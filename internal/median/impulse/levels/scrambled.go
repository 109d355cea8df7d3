package levels

import (
	"image"
	"math/bits"
	"slices"

	"sprestore/internal/raster"
)

// A part that is nothing but noise has no witnesses and no sites. But black and white follow each other there
// at random, whereas in print they keep together, and in a dither they keep apart.
//
// These were tuned on photographs with captions, scanned pages and dithers.
const (
	// Windows of scrambledSide lie scrambledStep apart. One needs leastPairs of neighbours along its rows.
	scrambledSide, scrambledStep, leastPairs = 12, 4, 90
	// The squares of its correlations, in deviations, add up to no more than scrambledLimit. Chance does so in 94%.
	scrambledLimit = 12
	// The mid-tones must make a picture, or be one sample in pictorialOneIn. Otherwise the whole may be a random dither.
	pictorialOneIn = 8
)

// scrambled returns the samples in such parts, if any has not been flagged yet. Otherwise it returns nil.
func scrambled(c *Channel, flagged *raster.Mask) (found *raster.Mask) {
	salt, pepper := c.Levels[Salt].At, c.Levels[Pepper].At
	// Two neighbouring tones of a posterised picture mix at random too, and can pass for its levels.
	if slices.ContainsFunc(c.Levels[:], func(l Level) bool { return l.Inner && !l.Proven }) {
		return nil
	}
	for y := 0; y < salt.Height; y += scrambledStep {
		for i, word := range flagged.Row(y) {
			white, black := salt.Row(y)[i]&^word, pepper.Row(y)[i]&^word
			for x, contacts := i<<6, white&(black>>1)|black&(white>>1); contacts != 0; x, contacts = x+scrambledStep, contacts>>scrambledStep {
				if bits.OnesCount64(contacts&(1<<scrambledSide-1)) < 2 || !atRandom(salt, pepper, x, y) {
					continue
				}
				if found == nil {
					if !c.Pictorial() && pictorialOneIn*(1-salt.Density()-pepper.Density()) < 1 {
						return nil
					}
					found = raster.NewMask(salt.Width, salt.Height)
				}
				for v := y; v < min(y+scrambledSide, salt.Height); v++ {
					for u := x; u < min(x+scrambledSide, salt.Width); u++ {
						found.Set(u, v)
					}
				}
			}
		}
	}
	if found != nil {
		found = found.Dilate(scrambledStep) // the windows that straddle its edge cannot tell
		either := salt.Clone()
		either.Add(pepper)
		found.Intersect(either)
	}
	return found
}

// atRandom is the chi-squared test of whether the two levels are independent of their neighbours, in the window from (x, y) on.
func atRandom(salt, pepper *raster.Mask, x, y int) bool {
	var rows [2][scrambledSide]uint32
	for j := range scrambledSide {
		rows[0][j], rows[1][j] = salt.From(x, y+j)&(1<<scrambledSide-1), pepper.From(x, y+j)&(1<<scrambledSide-1)
	}
	var squares float64
	for i, offset := range [...]image.Point{{1, 0}, {0, 1}, {1, 1}, {-1, 1}, {2, 0}, {0, 2}} {
		var n [4]int // by the two samples' levels
		for k := range n {
			for j := range scrambledSide - offset.Y {
				n[k] += bits.OnesCount32(rows[k/2][j] << (1 + offset.X) & (rows[k%2][j+offset.Y] << 1))
			}
		}
		pairs, skew := n[0]+n[1]+n[2]+n[3], n[0]*n[3]-n[1]*n[2]
		if i == 0 && (pairs < leastPairs || 4*min(n[0]+n[1], n[2]+n[3]) < pairs) {
			return false
		}
		squares += float64(pairs*skew*skew) / float64((n[0]+n[1])*(n[2]+n[3])*(n[0]+n[2])*(n[1]+n[3]))
		if !(squares <= scrambledLimit) {
			return false
		}
	}
	return true
}
