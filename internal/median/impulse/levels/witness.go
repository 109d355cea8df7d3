package levels

import (
	"image"
	"math/bits"
	"slices"

	"sprestore/internal/raster"
	"sprestore/internal/stats"
)

// A witness is a small island of samples at a level, where the scene is far from that level. Only
// noise, or a dot that was drawn, explains it.

const (
	widestImpulse = 8   // the longest side of an island
	fewestTones   = 3   // that have a median between their extremes
	widestWindow  = 4   // the radius at which the search for them ends
	groundRadius  = 3   // within which a spike's ground is measured
	echoShare     = 0.2 // of the way to its level, from which another channel follows a spike
	// Impulses are single if one small island in singleOneIn is. Else they are as large as sizePercent of the islands.
	singleOneIn, sizePercent = 5, 70
)

var single = image.Pt(1, 1)

// Corners returns the samples in word i of row y at which an island could begin.
func Corners(at *raster.Mask, i, y int) uint64 {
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

// Stray reports whether the mid-tones next to an island of one side are all far from its level, and leaves them in scratch.
func (c *Channel) Stray(side Side, island image.Rectangle, scratch *[]float32) bool {
	*scratch = c.midTones(island, 1, (*scratch)[:0])
	if len(*scratch) == 0 {
		return true
	}
	low, high := slices.Min(*scratch), slices.Max(*scratch)
	return max(c.Levels[side].Value-high, low-c.Levels[side].Value) > max(c.step, (high-low)/4)
}

// witness judges an island of one side. As in the adaptive median, a window grows until it has mid-tones
// to go by. If none does, the ground is the opposite level.
func (c *Channel) witness(side Side, island image.Rectangle, scratch *[]float32) (s Spike, ok bool) {
	s = Spike{Rectangle: island, Value: c.Levels[side].Value}
	if c.glows(side, island, scratch) {
		return s, false
	}
	for radius := 1; radius <= widestWindow; radius++ {
		if *scratch = c.midTones(island, radius, (*scratch)[:0]); len(*scratch) < fewestTones {
			continue
		}
		nearest, mean := [...]float32{Salt: slices.Max(*scratch), Pepper: slices.Min(*scratch)}[side], float32(0)
		for _, v := range *scratch {
			mean += v / float32(len(*scratch))
		}
		s = c.measure(s, max(radius, groundRadius), scratch)
		// What came through a lens has a halo, or a dark ring if it was sharpened.
		halo := raster.Abs(mean - s.Ground)
		return s, s.Height() > c.step && float32(1-2*side)*(s.Value-nearest) > s.Height()/2 && halo*s.Score < s.Height() && !c.echoed(side, s, scratch)
	}
	s.Ground, s.Score = c.Levels[side.Opposite()].Value, maxFloat
	return s, s.Height() > c.step
}

// echoed reports whether another channel follows a spike part of the way, as it does a small cloud that has clipped only this one.
// An impulse leaves the other channels alone, or takes them to their levels too.
func (c *Channel) echoed(side Side, s Spike, scratch *[]float32) bool {
	return slices.ContainsFunc(c.others, func(o *Channel) bool {
		var v [1]float32
		o.plane.Floats(v[:], s.Min.X, s.Min.Y)
		if *scratch = o.midTones(s.Rectangle, 1, (*scratch)[:0]); v[0] == o.Levels[side].Value || len(*scratch) < fewestTones {
			return false
		}
		ground := raster.Nth(*scratch, len(*scratch)/2)
		return (v[0]-ground)/(o.Levels[side].Value-ground) > echoShare && raster.Abs(v[0]-ground) > o.step
	})
}

// glows reports whether mid-tones surround an island on a ground of the opposite level, as a star's halo does on a black sky.
func (c *Channel) glows(side Side, island image.Rectangle, scratch *[]float32) bool {
	ground, inner, outer := c.Levels[side.Opposite()].At, island.Inset(1-groundRadius), island.Inset(-groundRadius)
	if 4*(ground.CountIn(outer)-ground.CountIn(inner)) < 3*2*(outer.Dx()+outer.Dy()-2) { // three quarters of the outer ring
		return false
	}
	*scratch = c.midTones(island, 1, (*scratch)[:0])
	return len(*scratch) >= 2*(island.Dx()+island.Dy())
}

// witnesses returns a sample of one side's witnesses, and the share of the plane that it looked at.
func (c *Channel) witnesses(side Side) (found []Spike, share float64) {
	const enough, mostCorners, mostIslands, piece = 96, 1 << 14, 1 << 10, 8
	at := c.Levels[side].At
	var (
		scratch                        []float32
		corners, islands, small, words int
	)
	for i := range stats.Scattered((len(at.Bits) + piece - 1) / piece) {
		for index := i * piece; index < min((i+1)*piece, len(at.Bits)); index++ {
			if words++; at.Bits[index] == 0 {
				continue
			}
			column, y := index%at.Stride, index/at.Stride
			for word := Corners(at, column, y); word != 0; word &= word - 1 {
				corners++
				if island, ok := islandAt(at, column<<6+bits.TrailingZeros64(word), y); ok {
					islands++
					if s, ok := c.witness(side, island, &scratch); ok {
						found, small = append(found, s), small+raster.Bit(max(s.Dx(), s.Dy()) < stroke)
					}
				}
			}
		}
		if small >= enough || corners >= mostCorners || islands >= mostIslands {
			break
		}
	}
	return found, float64(words) / float64(len(at.Bits))
}

// footprint returns the size of an impulse: that of most islands, or else one that covers most.
func footprint(witnesses []Spike) image.Point {
	var widths, heights []uint8
	sizes := map[image.Point]int{}
	for _, w := range witnesses {
		if sizes[w.Size()]++; 2*sizes[w.Size()] > max(len(witnesses), 2*plenty) {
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
