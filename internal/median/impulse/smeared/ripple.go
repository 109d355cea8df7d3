package smeared

import (
	"math"

	"sprestore/internal/median/detector"
	"sprestore/internal/raster"
	"sprestore/internal/stats"
)

// presence is 1 among the peaks, and falls to 0 away from them.
func (c *channel) presence(i int, usual smear) float32 { return min(1, fade*c.energy[i]/usual.energy) }

// calmChroma smooths the colour near the peaks. JPEG keeps it at half the resolution, which turns an
// impulse into a blotch too wide to weigh, and a scene's colour changes slowly.
func (b *block) calmChroma(usual smear) {
	if len(b.channels) != 3 {
		return
	}
	luma := &b.channels[0].sigma // which is no longer needed
	clear(luma[:])
	for plane := range b.channels {
		for i, v := range &b.channels[plane].mended {
			luma[i] += float32(stats.Luma(plane, len(b.channels)) * v)
		}
	}
	for plane := range b.channels {
		c := &b.channels[plane]
		for i := first; i < last; i++ {
			b.a[i] = c.mended[i] - luma[i]
		}
		b.a.mean(b.a.median(b.b.median(&b.a, 2), 1), 1, &b.spare)
		for i := first; i < last; i++ {
			c.mended[i] += float32(chromaShare * c.presence(i, usual) * (luma[i] + b.a[i] - c.mended[i]))
		}
	}
}

// weigh fills the block's part of the results for one plane.
func (b *block) weigh(plane int, usual smear, peaks *raster.Mask, ripple detector.RipplePlane) {
	c, pilot, slope := &b.channels[plane], &b.b, &b.a
	pilot.median(&c.mended, 1)
	for i := first; i < last; i++ {
		slope[i] = (square(pilot[i+1]-pilot[i-1]) + square(pilot[i+side]-pilot[i-side])) / 5
		c.background[i] = (1 - c.clean[i]) * square(c.seen[i]-c.mended[i]) // the background is no longer needed
	}
	slope.mean(slope, 2, &b.spare)
	eachInCore(b.core, func(i, x, y int) {
		spill := square(usual.halo+0.02) * c.background.sides(i)
		variance := float32(spill) + float32(min(rippleGain*usual.ripple, localGain*c.grain[i])*c.presence(i, usual))
		if ripple.Variance != nil {
			ripple.Variance.Row(y)[x] = variance
		}
		// The edge functional is softer on slopes already.
		weight := trust * (slope[i] + calmest) / float32(math.Sqrt(float64(1+slope[i]/25))) / (variance + 1e-3)
		if c.clean[i] == 0 {
			peaks.Set(x, y)
			weight = 0
		}
		if weight < sure {
			ripple.Mask.Set(x, y)
		}
		ripple.Target.Row(y)[x], ripple.Weight.Row(y)[x] = float32(c.mended[i]*b.unit)+b.low, weight
	})
}
