package levels

import (
	"image"
	"math/bits"
	"slices"

	"sprestore/internal/raster"
	"sprestore/internal/stats"
)

// An island is a few samples at a level, among tones that are far from it. Islands show the size of the impulses.
const (
	widestImpulse = 8 // the longest side of an island
	// Impulses are single if one small island in singleOneIn is. Else they are as large as sizePercent of the islands.
	singleOneIn, sizePercent = 5, 70
	// They take whole pixels if all but one in strayOneIn do, and have several sizes if one in solidOneIn is a solid block.
	strayOneIn, solidOneIn = 20, 40
	// So many of anything are the fewest to go by, and plenty.
	fewest, plenty = 3, 12
)

var single = image.Pt(1, 1)

// corners returns the samples in word i of row y at which an island could begin.
func corners(at *raster.Mask, i, y int) uint64 {
	return at.Row(y)[i] &^ (at.Word(i, y, -1) | at.Word(i, y-1, -1) | at.Word(i, y-1, 0) | at.Word(i, y-1, 1))
}

// islandAt returns the bounds of the flagged samples that begin at a corner, if they form one run in
// each row, touch no others, and are neither wider nor taller than widestImpulse.
func islandAt(at *raster.Mask, x, y int) (bounds image.Rectangle, ok bool) {
	const origin = 16
	run, above, all := uint32(1)<<origin, at.From(x-origin, y-1), uint32(0)
	for last, height := uint32(0), 0; height <= widestImpulse; height++ {
		row := at.From(x-origin, y+height)
		run &= row
		run &= -run
		for grown := uint32(0); grown != run; {
			grown, run = run, (run|run<<1|run>>1)&row
		}
		if (last|last<<1|last>>1)&row&^run|(run|run<<1|run>>1)&above&^last != 0 {
			break
		}
		if run == 0 {
			left, width := x-origin+bits.TrailingZeros32(all), bits.OnesCount32(all)
			return image.Rect(left, y, left+width, y+height), width <= widestImpulse
		}
		last, above, all = run, row, all|run
	}
	return bounds, false
}

// midTones appends the finite samples at neither level that lie within a radius of r, but not in it.
func (c *channel) midTones(r image.Rectangle, radius int, tones []float32) []float32 {
	window := r.Inset(-radius).Intersect(c.bounds())
	for y := window.Min.Y; y < window.Max.Y; y++ {
		n := len(tones)
		tones = slices.Grow(tones, window.Dx())[:n+window.Dx()]
		row, crosses := tones[n:], y >= r.Min.Y && y < r.Max.Y
		c.plane.Floats(row, window.Min.X, y)
		for i, v := range row {
			x := window.Min.X + i
			tones[n] = v
			n += raster.Bit(v != c.values[Salt]) & raster.Bit(v != c.values[Pepper]) & raster.Bit(raster.Finite(v)) & raster.Bit(!crosses || x < r.Min.X || x >= r.Max.X)
		}
		tones = tones[:n]
	}
	return tones
}

// isolated reports whether the mid-tones next to some samples of one side are all far from its level, and leaves them in scratch.
func (c *channel) isolated(side Side, r image.Rectangle, scratch *[]float32) bool {
	*scratch = c.midTones(r, 1, (*scratch)[:0])
	if len(*scratch) == 0 {
		return true
	}
	low, high := slices.Min(*scratch), slices.Max(*scratch)
	return max(c.values[side]-high, low-c.values[side]) > max(c.step, (high-low)/4)
}

// findIslands returns a sample of one side's islands, without the dots of letters.
func (c *channel) findIslands(side Side) (found []image.Rectangle) {
	const enough, mostCorners, piece = 96, 1 << 14, 8
	at, seen := c.at[side], 0
	var scratch []float32
	for i := range stats.Scattered((len(at.Bits) + piece - 1) / piece) {
		for index := i * piece; index < min((i+1)*piece, len(at.Bits)); index++ {
			if at.Bits[index] == 0 {
				continue
			}
			column, y := index%at.Stride, index/at.Stride
			for word := corners(at, column, y); word != 0; word, seen = word&(word-1), seen+1 {
				if r, ok := islandAt(at, column<<6+bits.TrailingZeros64(word), y); ok && !besideShapes(at, r) && c.isolated(side, r, &scratch) {
					found = append(found, r)
				}
			}
		}
		if len(found) >= enough || seen >= mostCorners {
			break
		}
	}
	return found
}

// impulse describes what one impulse strikes.
type impulse struct {
	size image.Point
	// mixed says that some are several samples wide and high, whatever the size.
	mixed bool
	// wholePixel says that it makes a pixel black or white, so that a saturated colour is never one.
	wholePixel bool
}

// impulse goes by the islands of the noisy sides.
func (channels Levels) impulse(noisy [2]bool) impulse {
	var all []image.Rectangle
	var scratch []float32
	stray, solid := 0, 0
	for _, c := range channels {
		for side, islands := range c.islands {
			if !noisy[side] {
				continue
			}
			all = append(all, islands...)
			for _, r := range islands {
				if min(r.Dx(), r.Dy()) > 1 && c.at[side].CountIn(r) == r.Dx()*r.Dy() && !strokesWithin(c.at[side], r, image.Pt(2, 1)) {
					solid += raster.Bit(len(c.midTones(r, 1, scratch)) > r.Dx()+r.Dy())
				}
				x, y := (r.Min.X+r.Max.X)/2, (r.Min.Y+r.Max.Y)/2
				stray += raster.Bit(slices.ContainsFunc(channels, func(other channel) bool { return !other.at[side].Has(x, y) }))
			}
		}
	}
	return impulse{footprint(all), solidOneIn*solid > len(all), strayOneIn*stray < len(all)}
}

// footprint returns the size of an impulse: that of most islands, or else one that covers most.
func footprint(islands []image.Rectangle) image.Point {
	var widths, heights []uint8
	sizes := map[image.Point]int{}
	for _, w := range islands {
		if sizes[w.Size()]++; 2*sizes[w.Size()] > max(len(islands), 2*plenty) {
			return w.Size()
		}
		if max(w.Dx(), w.Dy()) < stroke {
			widths, heights = append(widths, uint8(w.Dx())), append(heights, uint8(w.Dy()))
		}
	}
	if singleOneIn*sizes[single] >= len(widths) {
		return single
	}
	return image.Pt(int(raster.Nth(widths, len(widths)*sizePercent/100)), int(raster.Nth(heights, len(heights)*sizePercent/100)))
}
