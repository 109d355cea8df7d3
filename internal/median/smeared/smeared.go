// Package smeared finds impulses that were compressed or resampled after they struck. Each has a peak,
// which is lost, and around it a halo or ripple, in which samples are only doubtful. Those get a
// weight, the scene's variance over the noise's, as in the filter of Lee (Digital image enhancement
// and noise filtering by use of local statistics, 1980).
package smeared

import (
	"image"
	"math"

	"sprestore/internal/median/detector"
	"sprestore/internal/median/random"
	"sprestore/internal/noise"
	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// These are on the 0..255 scale. They were tuned on crops of camera, moon, chelsea, astronaut, Lena and
// Barbara, at JPEG qualities from 40 to 97, and resized by 0.6 to 2.
const (
	// A wide peak lies peakScore spreads and leastPeak levels from its ground.
	peakScore, leastPeak = 2.6, 16
	// The ripple's variance is at most rippleGain times its usual one, and localGain times what shows nearby.
	rippleGain, localGain = 6, 1.1
	// The ripple is whole where the peaks around have 1/fade of their usual energy.
	fade = 8
	// trust turns a ratio of variances into a weight. No scene is calmer than calmest.
	trust, calmest = 0.8, 2
	// A sample of a higher weight than sure would hardly move, and is left alone.
	sure = 4
	// JPEG leaves a halo of less than leastHalo, and its ripple is better taken for even grain.
	leastHalo = 0.05
)

// Detector finds smeared impulses, and weighs the samples around them.
type Detector struct{}

// scale maps samples to 0..255.
type scale struct{ low, unit float32 }

// smear is what the peaks of one image have in common.
type smear struct {
	// halo is the share of a peak's height that the four samples beside it have.
	halo float32
	// energy is the mean squared height of the peaks near one of them, and ripple the variance of what lies between.
	energy, ripple float32
}

// Detect implements detector.Detector.
func (Detector) Detect(in detector.Input) detector.Finding {
	narrow, s := random.Detector{}.Detect(in).Masks, scaleOf(in)
	blocks := tile.Blocks{Width: in.Image.Width, Height: in.Image.Height, Side: core}
	newBlock := func() *block {
		return &block{Input: in, scale: s, narrow: narrow, channels: make([]channel, len(narrow))}
	}
	usual := measure(blocks, newBlock())
	found := detector.Finding{Ripple: &detector.Ripple{Sigma: math.Sqrt(float64(usual.ripple))}}
	for i := range narrow {
		found.Masks = append(found.Masks, raster.NewMask(blocks.Width, blocks.Height))
		found.Ripple.Planes = append(found.Ripple.Planes, detector.RipplePlane{
			Mask:   raster.NewMask(blocks.Width, blocks.Height),
			Target: raster.NewGrid[float32](blocks.Width, blocks.Height), Weight: raster.NewGrid[float32](blocks.Width, blocks.Height),
		})
		if usual.halo > leastHalo {
			found.Ripple.Planes[i].Variance = raster.NewGrid[float32](blocks.Width, blocks.Height)
		}
	}
	tile.EachWith(blocks.Len(), newBlock, func(b *block, i int) {
		b.findPeaks(blocks.At(i).Core)
		b.calmChroma(usual)
		for plane := range b.channels {
			b.weigh(plane, usual, found.Masks[plane], found.Ripple.Planes[plane])
		}
	})
	return found
}

func scaleOf(in detector.Input) scale {
	if in.Image.Kind == raster.Unsigned && in.Image.Max <= 255 {
		return scale{0, float32(in.Image.Max) / 255}
	}
	low, high := float32(math.MaxFloat32), float32(-math.MaxFloat32)
	row := make([]float32, in.Image.Width)
	for i := range len(in.Image.Planes) * in.Image.Height {
		in.Floats(row, i/in.Image.Height, 0, i%in.Image.Height)
		for _, v := range row {
			if raster.Finite(v) {
				low, high = min(low, v), max(high, v)
			}
		}
	}
	return scale{low, max(high/255-low/255, 1e-30)}
}

// block is one goroutine's memory.
type block struct {
	detector.Input
	scale
	// narrow flags the peaks that a detector of single impulses finds.
	narrow      []*raster.Mask
	core        image.Rectangle
	channels    []channel
	a, b, spare field
}

type channel struct {
	seen, ground field
	// clean is 1 but at the peaks, and mended is seen without them.
	clean, mended field
	// spread is how far clean samples lie from the ground, and grain the variance of their finest detail.
	spread, grain field
	energy        field
}

func (b *block) findPeaks(core image.Rectangle) {
	b.core = core
	corner := core.Min.Sub(image.Pt(halo, halo))
	for plane := range b.channels {
		c := &b.channels[plane]
		c.seen.load(b.Input, plane, corner, b.scale)
		c.ground.median(b.a.median(&c.seen, 2), 1)
		for i := first; i < last; i++ {
			x, y := raster.Mirror(corner.X+(i-first)%side, b.Image.Width), raster.Mirror(corner.Y+(i-first)/side, b.Image.Height)
			c.clean[i] = float32(raster.Bit(!b.narrow[plane].Has(x, y)))
			b.a[i] = c.clean[i] * raster.Abs(c.seen[i]-c.ground[i])
		}
		b.a.mean(&b.a, 4, &b.spare)
		for i := first; i < last; i++ {
			b.a[i] = min(raster.Abs(c.seen[i]-c.ground[i]), 2*b.a[i]+1)
		}
		c.spread.mean(&b.a, 4, &b.spare)
		for i := first; i < last; i++ {
			if height := c.seen[i] - c.ground[i]; raster.Abs(height) > max(peakScore*(float32(1.6*c.spread[i])+1), leastPeak) && !c.onLine(i, height) {
				c.clean[i] = 0
			}
			b.a[i] = c.ground[i] + float32(c.clean[i]*(c.seen[i]-c.ground[i]))
		}
		b.b.median(&b.a, 1)
		for i := first; i < last; i++ {
			c.mended[i] = b.b[i] + float32(c.clean[i]*(c.seen[i]-b.b[i]))
			c.energy[i] = square(c.seen[i] - c.mended[i])
		}
		c.energy.mean(c.energy.mean(&c.energy, 4, &b.spare), 4, &b.spare)
		b.a.mean(&c.mended, 1, &b.spare)
		for i := first; i < last; i++ {
			b.a[i] = c.clean[i] * square(c.mended[i]-b.a[i])
		}
		b.a.mean(&b.a, 2, &b.spare)
		b.b.mean(&c.clean, 2, &b.spare)
		for i := first; i < last; i++ {
			c.grain[i] = b.a[i] / (b.b[i] + 1e-3)
		}
	}
}

func square(v float32) float32 { return float32(v * v) }

// onLine reports whether a sample keeps half of its height three samples away, on both sides.
func (c *channel) onLine(i int, height float32) bool {
	for _, step := range [...]int{3, 3 * side, 3*side + 3, 3*side - 3, side + 3, side - 3, 3*side + 1, 3*side - 1} {
		if (c.seen[i]-c.seen[i-step])/height < 0.5 && (c.seen[i]-c.seen[i+step])/height < 0.5 {
			return true
		}
	}
	return false
}

// measure looks at the peaks in the calmer half of some blocks.
func measure(blocks tile.Blocks, b *block) smear {
	const enough, mostBlocks = 1024, 64
	var spreads, halos, energies, ripples []float32
	looked := 0
	for n := range noise.Scattered(blocks.Len()) {
		b.findPeaks(blocks.At(n).Core)
		for plane := range b.channels {
			c := &b.channels[plane]
			eachInCore(b.core, func(i, _, _ int) {
				height := c.seen[i] - c.ground[i]
				if c.clean[i] > 0 || raster.Abs(height) < 1.5*leastPeak {
					return
				}
				for _, j := range [...]int{i - 1, i + 1, i - side, i + side} {
					if (c.seen[j]-c.ground[j])/height > 1 {
						return
					}
				}
				spreads, halos = append(spreads, c.spread[i]), append(halos, (c.seen.sides(i)-c.ground.sides(i))/4/height)
				energies, ripples = append(energies, c.energy[i]), append(ripples, c.grain[i])
			})
		}
		if looked++; len(spreads) >= enough && looked >= 4 || looked == mostBlocks {
			break
		}
	}
	if len(spreads) == 0 {
		return smear{energy: 1}
	}
	limit := raster.Nth(append([]float32{}, spreads...), len(spreads)/2)
	median := func(values []float32) float32 {
		calm := values[:0]
		for i, v := range values {
			if spreads[i] <= limit {
				calm = append(calm, v)
			}
		}
		return raster.Nth(calm, len(calm)/2)
	}
	return smear{max(median(halos), 0), max(median(energies), 1e-3), median(ripples)}
}

// presence is 1 among the peaks, and falls to 0 away from them.
func (c *channel) presence(i int, usual smear) float32 { return min(1, fade*c.energy[i]/usual.energy) }

// calmChroma smooths the colour near the peaks. JPEG keeps it at half the resolution, which turns an
// impulse into a blotch too wide to weigh, and a scene's colour changes slowly.
func (b *block) calmChroma(usual smear) {
	if len(b.channels) != 3 {
		return
	}
	luma := &b.channels[0].spread // which is no longer needed
	clear(luma[:])
	for plane := range b.channels {
		for i, v := range &b.channels[plane].mended {
			luma[i] += float32(noise.Luma(plane, len(b.channels)) * v)
		}
	}
	for plane := range b.channels {
		c := &b.channels[plane]
		for i := first; i < last; i++ {
			b.a[i] = c.mended[i] - luma[i]
		}
		b.a.mean(b.a.median(b.b.median(&b.a, 2), 1), 1, &b.spare)
		for i := first; i < last; i++ {
			c.mended[i] += float32(c.presence(i, usual) * (luma[i] + b.a[i] - c.mended[i]))
		}
	}
}

// weigh fills the block's part of the results for one plane.
func (b *block) weigh(plane int, usual smear, peaks *raster.Mask, ripple detector.RipplePlane) {
	c, pilot, slope := &b.channels[plane], &b.b, &b.a
	pilot.median(&c.mended, 1)
	for i := first; i < last; i++ {
		slope[i] = (square(pilot[i+1]-pilot[i-1]) + square(pilot[i+side]-pilot[i-side])) / 5
		c.ground[i] = (1 - c.clean[i]) * square(c.seen[i]-c.mended[i]) // the ground is no longer needed
	}
	slope.mean(slope, 2, &b.spare)
	eachInCore(b.core, func(i, x, y int) {
		spill := square(usual.halo+0.02) * c.ground.sides(i)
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
