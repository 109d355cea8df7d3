package random

import (
	"image"
	"slices"

	"sprestore/internal/raster"
	"sprestore/internal/stats"
	"sprestore/internal/tile"
)

const (
	// The survey looks at blocks until it has seen enough impulses in a few, or has seen the most.
	fewestBlocks, mostBlocks, enoughImpulses = 2, 24, 200
	// sure is the trust below which the survey takes a sample for an impulse.
	sure = 0.02
	// An impulse is colourless if two channels are off by the same, to within the share alike.
	alike, alikeByChance = 0.2, 0.2
)

// wholePixels judges the channels apart in some blocks. If an impulse in one is mostly
// an impulse in the next too, it returns a finder that judges them together.
func (f finder[T]) wholePixels() (finder[T], bool) {
	n := len(f.channels)
	// A threshold is in the spreads of one channel.
	if n < 2 || n > raster.MaxOpponents || f.threshold > 0 || f.span() == 0 {
		return f, false
	}
	beliefs := make([]*belief, n)
	for i := range beliefs {
		beliefs[i] = f.only(i).newBelief()
	}
	var seen survey
	core, blocks := f.core(), 0
	across := tile.Count(f.size.X, core.X)
	for block := range stats.Scattered(across * tile.Count(f.size.Y, core.Y)) {
		corner := image.Pt(block%across*core.X, block/across*core.Y)
		tile.Each(n, func(i int) { f.only(i).judge(beliefs[i], corner) })
		f.count(&seen, beliefs, corner)
		if blocks++; blocks == mostBlocks || blocks >= fewestBlocks && seen.impulses >= enoughImpulses {
			break
		}
	}
	if 2*(seen.shared-seen.chance) <= seen.impulses-seen.chance {
		return f, false
	}
	// Colour differences need one scale for all channels.
	f.channels, f.colourless = slices.Clone(f.channels), max(float32((seen.colourless/seen.shared-alikeByChance)/(1-alikeByChance)), leastColourless)
	gain := f.channels[0].gain
	for _, c := range f.channels {
		gain = min(gain, c.gain)
	}
	for i := range f.channels {
		f.channels[i].gain = gain
	}
	return f, true
}

// survey counts sure impulses; those that the next channel shares, and would by chance; and the shared that are colourless.
type survey struct{ impulses, shared, chance, colourless float64 }

// count adds a block's core to the survey.
func (f finder[T]) count(s *survey, beliefs []*belief, corner image.Point) {
	core := image.Rectangle{Max: f.core()}.Intersect(image.Rectangle{Max: f.size.Sub(corner)}).Add(f.halo)
	for i, b := range beliefs {
		j := (i + 1) % len(beliefs)
		var impulses, flagged, samples float64
		for y := core.Min.Y; y < core.Max.Y; y++ {
			for x := core.Min.X; x < core.Max.X; x++ {
				at, next := x*f.step.X+y*f.step.Y, beliefs[j]
				if b.inside.all()[at] == 0 || next.inside.all()[at] == 0 {
					continue
				}
				doubted := next.trust.all()[at] < leastTrust
				flagged, samples = flagged+float64(raster.Bit(doubted)), samples+1
				if b.trust.all()[at] >= sure {
					continue
				}
				if impulses++; doubted {
					off := func(b *belief, gain float32) float32 {
						return (b.components[0].seen.all()[at] - b.components[0].estimate.all()[at]) / gain
					}
					own, other := off(b, f.channels[i].gain), off(next, f.channels[j].gain)
					s.shared++
					s.colourless += float64(raster.Bit(raster.Abs(own-other) < alike*raster.Abs(own)))
				}
			}
		}
		s.impulses, s.chance = s.impulses+impulses, s.chance+impulses*flagged/max(samples, 1)
	}
}
