// Package random finds impulses of any value.
package random

import (
	"sprestore/internal/median/detector"
	"sprestore/internal/noise"
	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// Detector finds impulses of any value.
type Detector struct{}

// Detect implements detector.Detector.
func (Detector) Detect(in detector.Input) (found detector.Finding) {
	for _, p := range in.Image.Planes {
		switch g := p.(type) {
		case *raster.Grid[uint8]:
			found.Masks = append(found.Masks, random(g, float32(in.Threshold)))
		case *raster.Grid[uint16]:
			found.Masks = append(found.Masks, random(g, float32(in.Threshold)))
		case *raster.Grid[float32]:
			found.Masks = append(found.Masks, random(g, float32(in.Threshold)))
		}
	}
	return found
}

// rounds is how often a belief is refined. More gain a few tenths of a decibel at 60% noise.
const rounds = 12

// farthestSeen bounds a belief's values, so that no power of them overflows. Missing samples are put there.
const farthestSeen = 1e5

// randomFinder flags impulses of any value. It alternates between judging each sample against an
// estimate of the scene and mending that estimate, and learns the density as it goes.
type randomFinder[T raster.Sample] struct {
	*raster.Grid[T]
	centre, gain float32 // from samples to a belief's scale
	values       float32 // the range of the impulses on that scale
}

// random flags the samples that are likelier noise than not or, with a threshold above 0, those
// that lie more than so many spreads from their estimate.
func random[T raster.Sample](g *raster.Grid[T], threshold float32) *raster.Mask {
	flagged := raster.NewMask(g.Width, g.Height)
	low, high := noise.Bounds(g)
	if low >= high {
		return flagged
	}
	f := randomFinder[T]{Grid: g}
	f.setScale(low, high)
	tile.EachWith(tile.Count(g.Height, beliefCore), func() *belief { return new(belief) }, func(b *belief, band int) {
		top := band * beliefCore
		for left := 0; left < g.Width; left += beliefCore {
			f.judge(b, left, top)
			for y := range min(beliefCore, g.Height-top) {
				trust, far, words := b.trust.row(y + beliefHalo)[beliefHalo:], b.guess.row(y + beliefHalo)[beliefHalo:], flagged.Row(top+y)
				for x := range min(beliefCore, g.Width-left) {
					noisy := trust[x] < 0.4
					if threshold > 0 {
						noisy = far[x] > threshold
					}
					words[(left+x)>>6] |= uint64(raster.Bit(noisy)) << ((left + x) & 63)
				}
			}
		}
	})
	return flagged
}

// setScale makes one unit a 255th of the range, or the scene's grain where that is finer.
func (f *randomFinder[T]) setScale(low, high float32) {
	span := float32(min(float64(high)-float64(low), 1e38))
	centre, grain := noise.Grain(f.Grid)
	unit := max(span/255, 1e-30)
	if grain > 0 {
		unit = max(min(unit, grain), span/farthestSeen)
	}
	if raster.Whole[T]() {
		unit = max(unit, 1)
	}
	f.centre, f.gain, f.values = centre, 1/unit, max(span/unit, 255)
}

// judge settles b on the block whose core starts at (left, top).
func (f *randomFinder[T]) judge(b *belief, left, top int) {
	var columns [beliefSide]int
	for x := range columns {
		columns[x] = raster.Mirror(left+x-beliefHalo, f.Width)
	}
	for y := range beliefSide {
		from, to := f.Row(raster.Mirror(top+y-beliefHalo, f.Height)), b.seen.row(y)
		for x, column := range columns {
			if to[x] = (float32(from[column]) - f.centre) * f.gain; !(raster.Abs(to[x]) < farthestSeen) {
				to[x] = farthestSeen
			}
		}
	}
	k, density := active(), float32(0.3)
	b.start(k)
	for range rounds {
		b.refine(k, density, f.values)
		density = min(max(1-b.trust.mean(), 1e-4), 0.8)
	}
}
