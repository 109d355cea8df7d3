package smeared

import (
	"image"

	"sprestore/internal/median/detector"
	"sprestore/internal/raster"
	"sprestore/internal/stats"
	"sprestore/internal/tile"
)

// block is one goroutine's memory.
type block struct {
	detector.Input
	scale
	// narrow flags the peaks that a detector of single impulses finds.
	narrow []*raster.Mask
	// score is how many sigmas high a wide peak is.
	score float32
	// sharp says that the impulses have no halo, so that a rounded top is the scene's.
	sharp       bool
	core        image.Rectangle
	channels    []channel
	a, b, spare field
}

type channel struct {
	seen, background field
	// clean is 1 but at the peaks, and mended is seen without them.
	clean, mended field
	// sigma is how far clean samples lie from the background, and grain the variance of their finest detail.
	sigma, grain field
	energy       field
}

func (b *block) findPeaks(core image.Rectangle) {
	b.core = core
	corner := core.Min.Sub(image.Pt(halo, halo))
	var columns [side]int
	for i := range columns {
		columns[i] = raster.Mirror(corner.X+i, b.Image.Width)
	}
	for plane := range b.channels {
		c := &b.channels[plane]
		c.seen.load(b.Input, plane, corner, b.scale)
		c.background.median(b.a.median(&c.seen, 2), 1)
		for y := range side {
			narrow, clean := b.narrow[plane].Row(raster.Mirror(corner.Y+y, b.Image.Height)), c.clean[first+y*side:][:side]
			for i, x := range &columns {
				clean[i] = float32(^narrow[x>>6] >> (x & 63) & 1)
			}
		}
		for i := first; i < last; i++ {
			b.a[i] = c.clean[i] * raster.Abs(c.seen[i]-c.background[i])
		}
		b.a.mean(&b.a, 4, &b.spare)
		for i := first; i < last; i++ {
			b.a[i] = min(raster.Abs(c.seen[i]-c.background[i]), 2*b.a[i]+1)
		}
		c.sigma.mean(&b.a, 4, &b.spare)
		for i := first; i < last; i++ {
			if height := c.seen[i] - c.background[i]; raster.Abs(height) > max(b.score*(float32(1.6*c.sigma[i])+1), leastPeak) && !c.onLine(i, height) && !(b.sharp && c.rounded(i, height)) {
				c.clean[i] = 0
			}
			b.a[i] = c.background[i] + float32(c.clean[i]*(c.seen[i]-c.background[i]))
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

// rounded reports whether the four samples beside a peak keep most of its height.
func (c *channel) rounded(i int, height float32) bool {
	return (c.seen[i]-c.seen.sides(i)/4)/height < leastFall
}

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
	var sigmas, halos, energies, ripples []float32
	looked := 0
	for n := range stats.Scattered(blocks.Len()) {
		b.findPeaks(blocks.At(n).Core)
		for plane := range b.channels {
			c := &b.channels[plane]
			eachInCore(b.core, func(i, _, _ int) {
				height := c.seen[i] - c.background[i]
				if c.clean[i] > 0 || raster.Abs(height) < 1.5*leastPeak {
					return
				}
				for _, j := range [...]int{i - 1, i + 1, i - side, i + side} {
					if (c.seen[j]-c.background[j])/height > 1 {
						return
					}
				}
				sigmas, halos = append(sigmas, c.sigma[i]), append(halos, (c.seen.sides(i)-c.background.sides(i))/4/height)
				energies, ripples = append(energies, c.energy[i]), append(ripples, c.grain[i])
			})
		}
		if looked++; len(sigmas) >= enough && looked >= 4 || looked == mostBlocks {
			break
		}
	}
	if len(sigmas) == 0 {
		return smear{energy: 1}
	}
	limit := raster.Nth(append([]float32{}, sigmas...), len(sigmas)/2)
	median := func(values []float32) float32 {
		calm := values[:0]
		for i, v := range values {
			if sigmas[i] <= limit {
				calm = append(calm, v)
			}
		}
		return raster.Nth(calm, len(calm)/2)
	}
	return smear{max(median(halos), 0), max(median(energies), 1e-3), median(ripples), limit}
}
