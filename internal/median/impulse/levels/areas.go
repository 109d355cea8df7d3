package levels

import (
	"image"
	"math"

	"sprestore/internal/median/impulse/adaptive"
	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

const (
	// widestArea is the radius at which the window stops growing.
	widestArea = 32
	// certainty is the log-likelihood ratio that settles a question about one window.
	certainty = 7
)

// keepAreas is the saturation classifier for dense noise: the adaptive median's growing window, with a majority that is
// weighed against the noise. An area has no mid-tones where chance would leave several, and more of its
// level than of the other.
func (g *saturation) keepAreas(kept *raster.Mask) {
	opposite := g.levels[g.side.opposite()].At
	blocks := tile.Blocks{Width: g.at.Width, Height: g.at.Height, Side: 256, Halo: widestArea}
	tile.EachWith(blocks.Len(), func() *adaptive.Totals { return new(adaptive.Totals) }, func(t *adaptive.Totals, i int) {
		b, summed := blocks.At(i), false
		if !g.excessIn(b.Core) {
			return
		}
		for top := b.Core.Min.Y; top < b.Core.Max.Y; top += Block {
			for left := b.Core.Min.X; left < b.Core.Max.X; left += Block {
				own, other := g.blockDensities(left, top)
				if own+other <= denseNoise {
					continue
				}
				if !summed {
					summed = true
					t.Sum(b.Window, func(dst []adaptive.Tally, y int) {
						for x := range dst {
							dst[x] = adaptive.Tally{High: uint32(raster.Bit(g.at.Has(b.Window.Min.X+x, y))), Low: uint32(raster.Bit(opposite.Has(b.Window.Min.X+x, y)))}
						}
					})
				}
				a := newArea(float64(own), float64(other))
				for y := top; y < min(top+Block, b.Core.Max.Y); y++ {
					for x := range raster.Columns(g.at.Row(y), left, min(left+Block, b.Core.Max.X)) {
						if a.holds(t, x, y) {
							kept.Set(x, y)
						}
					}
				}
			}
		}
	})
}

// excessIn reports whether any block of a part has an excess. Dense noise hides it in most blocks of an area.
func (g *saturation) excessIn(part image.Rectangle) bool {
	for y := part.Min.Y; y < part.Max.Y; y += Block {
		for x := part.Min.X; x < part.Max.X; x += Block {
			if g.excess(x, y) {
				return true
			}
		}
	}
	return false
}

// area is the test for one density of noise.
type area struct {
	radius int // of a window that chance does not leave without mid-tones
	// spared is the share of samples that are clean, in 256ths. So are own and opposite,
	// what one sample at each level adds to the log-likelihood that the scene is at it too.
	spared, own, opposite int
}

func newArea(own, opposite float64) area {
	density := min(own+opposite, 0.995)
	weight := func(share float64) int { return int(256 * math.Log(1+(1-density)/max(share, 0.01))) }
	return area{int(math.Sqrt(certainty/-math.Log(density))/2 + 0.5), int(256 * (1 - density)), weight(own), weight(opposite)}
}

// holds reports whether a sample lies in an area of the level.
func (a area) holds(t *adaptive.Totals, x, y int) bool {
	count := func(radius int) (midTones, all, lead int) {
		n, opposite, own := t.Count(t.Around(x, y, min(radius, widestArea)))
		return n - own - opposite, n, own*a.own - opposite*a.opposite
	}
	// Chance leaves some windows bare. A wider one must agree.
	if midTones, _, _ := count(a.radius); midTones > 0 {
		return false
	}
	if midTones, all, _ := count(2*a.radius + 1); 512*midTones > a.spared*all {
		return false
	}
	for r := a.radius; r <= widestArea; r += 1 + r/2 {
		if _, _, lead := count(r); max(lead, -lead) > 256*(certainty-1) {
			return lead > 0
		}
	}
	return false
}
