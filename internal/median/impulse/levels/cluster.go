package levels

import (
	"image"
	"iter"
	"math/bits"

	"sprestore/internal/raster"
)

// These were tuned on photographs, captions and scanned pages, with noisy lines and impulses of several sizes.
const (
	// A flag joins a cluster of impulses with joining times their density, and a cluster's chance must be leastChance.
	joining, leastChance = 3, 0.01
	// Where impulses have several sizes they are up to widestMixed across.
	widestMixed = 5
)

// dropClusters takes out of the scene the small clusters that nothing in a photograph leads up to, if the noise could
// have made them. Noise that is more uneven than the map, or of several sizes, teaches the saturation classifier that it is scene.
func dropClusters(scene, at *raster.Mask, channel *channel, side Side, shape impulse, density *Density) {
	var tones []float32
	var c cluster
	for y := range at.Height {
		for i, word := range scene.Row(y) {
			if word != 0 {
				word = corners(scene, i, y)
			}
			for ; word != 0; word &= word - 1 {
				if !c.find(at, i<<6+bits.TrailingZeros64(word), y) {
					continue
				}
				wide := shape.mixed && max(c.Dx(), c.Dy()) <= widestMixed
				if !wide && !c.likely(density, shape.size) || !channel.isolated(side, c.Rectangle, &tones) {
					continue
				}
				// With no mid-tones about it, all but a lone dot may be print.
				if wide || (len(tones) > 0 || c.Size() == image.Pt(1, 1)) && !amongStrokes(at, c.Rectangle) && !amongStrokes(scene, c.Rectangle) {
					for x, y := range c.flags() {
						scene.Clear(x, y)
					}
				}
			}
		}
	}
}

// clusterReach is how far a cluster may extend from the sample that it is found by.
const clusterReach = 12

// cluster is a small group of flags, of any shape, that touch each other and no others.
type cluster struct {
	image.Rectangle
	// rows holds it in a window whose corner is origin.
	rows   [2*clusterReach + 3]uint32
	origin image.Point
}

// find makes c the cluster of a flag, and reports whether that is small.
func (c *cluster) find(at *raster.Mask, x, y int) bool {
	const centre, rim = clusterReach + 1, 1 | 1<<(2*clusterReach+2)
	*c = cluster{origin: image.Pt(x-centre, y-centre)}
	c.rows[centre] = 1 << centre
	top, bottom, all := centre, centre, c.rows[centre]
	for grown := true; grown; {
		grown = false
		for j := top - 1; j <= bottom+1; j++ {
			near := c.rows[max(j-1, 0)] | c.rows[j] | c.rows[min(j+1, len(c.rows)-1)]
			row := (near | near<<1 | near>>1) & at.From(c.origin.X, c.origin.Y+j)
			if row == c.rows[j] {
				continue
			}
			if row&rim != 0 || j == 0 || j == len(c.rows)-1 {
				return false
			}
			c.rows[j], top, bottom, all, grown = row, min(top, j), max(bottom, j), all|row, true
		}
	}
	c.Rectangle = image.Rect(bits.TrailingZeros32(all), top, bits.Len32(all), bottom+1).Add(c.origin)
	return true
}

func (c *cluster) flags() iter.Seq2[int, int] {
	return func(yield func(x, y int) bool) {
		for y := c.Min.Y; y < c.Max.Y; y++ {
			for row := c.rows[y-c.origin.Y]; row != 0; row &= row - 1 {
				if !yield(c.origin.X+bits.TrailingZeros32(row), y) {
					return
				}
			}
		}
	}
}

// likely reports whether the noise would join so many flags to the first by chance.
func (c *cluster) likely(density *Density, footprint image.Point) bool {
	chance, first := float32(1), true
	for x, y := range c.flags() {
		if !first {
			// The map is in the order of phases, whose first is a small copy of the picture.
			chance *= min(joining*density.At(x/footprint.X, y/footprint.Y), 1)
		}
		first = false
	}
	return chance >= leastChance
}
