// Package temporal revises what a detector found in one frame by what the frames around it show.
package temporal

import (
	"image"
	"slices"
	"sync"

	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// These were tuned on five clean clips and a stack of neutron frames, with and without added hits, blotches and glints.
const (
	// A hit has a sample leastThreshold sigmas beyond the neighbours, and takes in those beside it that lie skirt beyond.
	leastThreshold, skirt, highSkirt = 6, 3, 8
	// The sigma is measured in so many ranges of brightness, on about sigmaSamples samples.
	sigmaRanges, sigmaSamples = 16, 1 << 14
	// Around a hit the neighbours miss by less than ringShare of its height, and under it they differ by less than rangeShare.
	ringShare, rangeShare = 0.16, 0.4
	// Where noise accounts for it, they may miss by these shares: around a narrow hit, and a wide one.
	narrowRingShare, wideRingShare = 0.35, 0.22
	// Along outlineShare of a hit's edge, the frame itself steps by stepShare of the height there.
	outlineShare, stepShare = 0.75, 0.3
	// If more than this share of a frame seems to be hits, the neighbours show something else, as the pages of a book do.
	mostHits = 0.04
	// A spot of wideArea samples has a shape that chance seldom repeats.
	wideArea = 12
	// A spot is followed if it moves up to reach pixels a frame, and is seen again where it correlates by likeness,
	// at no more than twinkle times its contrast, or less.
	reach, likeness, twinkle = 32, 0.7, 2.5
	// One that is several pixels wide keeps its contrast better.
	wideTwinkle = 1.6
	// A wide spot need only be seen again once, within nearReach.
	nearReach = 8
	// A track proves that a spot is scene if chance would make fewer than so many: for a new spot, and at most for one that a detector flagged.
	newChance, flaggedChance = 0.15, 0.2
	// A spot stays if the neighbours' samples in its place differ from it by less than this share of its height.
	stayShare = 0.35
	// Above this density of flags, spots cannot be told apart in the original.
	sparse = 0.02
	// The most flagged spots a pixel that are followed. Among more, chance would make a track for each.
	mostSpots = 1e-3
)

// Frame is one plane of a frame, after a detector has looked at it alone.
type Frame struct {
	// Lag is how many frames later than the one being revised it is.
	Lag                int
	Original, Restored raster.Plane
	Flagged            *raster.Mask
}

// shown is a frame with its samples as floats: the original's, unless its noise is so dense as to hide the rest.
type shown struct {
	Frame
	samples func() *raster.Grid[float32]
}

func show(f Frame) shown {
	return shown{f, sync.OnceValue(func() *raster.Grid[float32] {
		if f.Flagged.Density() > sparse {
			return floats(f.Restored)
		}
		return floats(f.Original)
	})}
}

func showAll(frames []Frame) (all []shown) {
	for _, f := range frames {
		all = append(all, show(f))
	}
	return all
}

func floats(p raster.Plane) *raster.Grid[float32] {
	if g, ok := p.(*raster.Grid[float32]); ok {
		return g
	}
	g := raster.NewGrid[float32](p.Size())
	tile.Rows(g.Height, bandRows, func(_, y0, y1 int) {
		for y := y0; y < y1; y++ {
			p.Floats(g.Row(y), 0, y)
		}
	})
	return g
}

// bandRows is how many rows one goroutine takes at a time.
const bandRows = 64

func at(g *raster.Grid[float32], p image.Point) float32 { return g.Pix[p.Y*g.Width+p.X] }

func bounds(m *raster.Mask) image.Rectangle { return image.Rect(0, 0, m.Width, m.Height) }

// quantile reorders the values, and is 0 for none.
func quantile(values []float32, share float64) float32 {
	if len(values) == 0 {
		return 0
	}
	return raster.Nth(values, int(share*float64(len(values))))
}

// Moving returns the suspects that are scene: spots that the neighbours show too, further along a straight track.
// The neighbours come nearest first.
func Moving(own Frame, neighbours []Frame, suspects *raster.Mask) *raster.Mask {
	moving := raster.NewMask(suspects.Width, suspects.Height)
	if len(neighbours) < 2 || own.Flagged.Density() > sparse {
		return moving
	}
	most := int(mostSpots*float64(suspects.Width*suspects.Height)) + 1
	spots := gather(suspects, func(_, p image.Point) bool { return suspects.Has(p.X, p.Y) }, most+1)
	if len(spots) == 0 || len(spots) > most {
		return moving
	}
	x, background, others := show(own), floats(own.Restored), showAll(neighbours)
	chances := make([]float64, len(spots))
	tile.Each(len(spots), func(i int) {
		s := &spots[i]
		if chances[i] = 1; !s.stays(x, others, meanGap(s.points, x.samples(), background)) {
			chances[i], _ = newTracker(s, x.samples(), background).follow(others)
		}
	})
	// The more of the spots have tracks, the less each must prove. So one among many impulses is not spared by luck.
	limit := 0.0
	for i, chance := range slices.Sorted(slices.Values(chances)) {
		if share := float64(i+1) / float64(len(spots)); chance < flaggedChance*share*share*share {
			limit = chance
		}
	}
	mark(moving, spots, func(i int) bool { return chances[i] <= limit })
	return moving
}
