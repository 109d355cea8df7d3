// Package smeared finds impulses that were compressed or resampled after they struck. Each has a peak,
// which is lost, and around it a halo or ripple, in which samples are only doubtful. Those get a
// weight, the scene's variance over the noise's, as in the filter of Lee (Digital image enhancement
// and noise filtering by use of local statistics, 1980).
package smeared

import (
	"math"

	"sprestore/internal/median/detector"
	"sprestore/internal/median/impulse/random"
	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// These are on the 0..255 scale. They were tuned on crops of camera, moon, chelsea, astronaut, Lena and
// Barbara, at JPEG qualities from 40 to 97, and resized by 0.6 to 2.
const (
	// A wide peak lies peakScore sigmas and leastPeak levels from its background.
	peakScore, leastPeak = 2.6, 16
	// A sigma above denseSigma is mostly noise, so the score falls by scoreFall for each level more, down to leastScore.
	denseSigma, scoreFall, leastScore = 10, 0.1, 1.2
	// The ripple's variance is at most rippleGain times its usual one, and localGain times what shows nearby.
	rippleGain, localGain = 6, 1.1
	// The ripple is whole where the peaks around have 1/fade of their usual energy.
	fade = 16
	// chromaShare of the way to the smoothed colour is taken.
	chromaShare = 0.85
	// trust turns a ratio of variances into a weight. No scene is calmer than calmest.
	trust, calmest = 0.8, 2
	// A sample of a higher weight than sure would hardly move, and is left alone.
	sure = 4
	// JPEG leaves a halo of less than leastHalo, and its ripple is better taken for even grain.
	leastHalo = 0.05
	// Its peaks then fall by leastFall of their height to the samples beside them.
	leastFall = 0.6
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
	// sigma is how far the samples around them lie from their background.
	sigma float32
}

// Detect implements detector.Detector.
func (Detector) Detect(in detector.Input) detector.Finding {
	narrow, s := random.Detector{}.Detect(in).Masks, scaleOf(in)
	blocks := tile.Blocks{Width: in.Image.Width, Height: in.Image.Height, Side: core}
	score, sharp := float32(peakScore), false
	newBlock := func() *block {
		return &block{score: score, sharp: sharp, Input: in, scale: s, narrow: narrow, channels: make([]channel, len(narrow))}
	}
	usual := measure(blocks, newBlock())
	if usual.sigma > denseSigma {
		score = max(peakScore-float32(scoreFall*(usual.sigma-denseSigma)), leastScore)
		usual = measure(blocks, newBlock())
	}
	sharp = usual.halo <= leastHalo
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
