package levels

import (
	"slices"
	"strconv"

	"sprestore/internal/median/detector"
	"sprestore/internal/noise"
	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// Detector names the one side to look at, if any.
type Detector [2]bool

// Detect flags every sample at a level where noise shows, but for those that the guard keeps.
func (asked Detector) Detect(in detector.Input) detector.Finding {
	img := in.Image
	e := noise.Examine(img, asked)
	var sides []noise.Side
	for side := range noise.Side(2) {
		if !asked[side.Opposite()] {
			sides = append(sides, side)
		}
	}
	r := detector.Finding{Levels: reportLevels(img, e, sides)}
	views := make([]view, len(img.Planes))
	for i, p := range img.Planes {
		views[i] = view{p, &e.Channels[i]}
	}
	if e.Coupling == noise.WholePixel {
		m := flagLevels([2]noise.Level{e.Joint(noise.Salt), e.Joint(noise.Pepper)}, sides, views, nil)
		for range img.Planes {
			r.Masks = append(r.Masks, m.Clone())
		}
		return r
	}
	for i, c := range e.Channels {
		var others []view
		if e.Coupling == noise.Independent {
			others = []view{views[(i+1)%len(views)], views[(i+len(views)-1)%len(views)]}
		}
		r.Masks = append(r.Masks, flagLevels(c.Levels, sides, views[i:i+1], others))
	}
	return r
}

// flagLevels turns the levels' own masks into the mask of the noise.
func flagLevels(levels [2]noise.Level, sides []noise.Side, own, others []view) *raster.Mask {
	noisy := slices.DeleteFunc(slices.Clone(sides), func(s noise.Side) bool { return levels[s].Density == 0 })
	if len(noisy) == 0 {
		clear(levels[0].At.Bits)
		return levels[0].At
	}
	kept := onLines(&levels)
	flagged := unexplained(levels, noisy, own, others)
	for _, p := range kept {
		flagged.Clear(p.X, p.Y)
	}
	return flagged
}

// unexplained returns the samples at the noisy sides' levels that their surroundings do not explain.
// It spoils the levels' masks.
func unexplained(levels [2]noise.Level, noisy []noise.Side, own, others []view) *raster.Mask {
	if levels[0].Density+levels[1].Density > denseNoise {
		return newAreas(&levels).noise(noisy)
	}
	var guards []*guard
	for _, side := range noisy {
		if cells, densities := levels[side].Doubts(); len(cells) > 0 {
			guards = append(guards, &guard{
				at: levels[side].At, cells: cells, densities: densities, rival: float32(levels[side.Opposite()].Density),
				own: coders(own, side), others: coders(others, side),
			})
		}
	}
	tile.Each(len(guards), func(i int) { guards[i].run() })
	flagged := levels[noisy[0]].At
	for _, side := range noisy[1:] {
		flagged.Add(levels[side].At)
	}
	return flagged
}

func reportLevels(img *raster.Image, e noise.Estimate, sides []noise.Side) []detector.Level {
	var levels []detector.Level
	for i, c := range e.Channels {
		for _, side := range sides {
			if l := c.Levels[side]; l.Density > 0 {
				// The shortest decimal that names the float32: 0.1, not 0.10000000149.
				value, _ := strconv.ParseFloat(strconv.FormatFloat(float64(l.Value), 'g', -1, 32), 64)
				if img.Kind == raster.Signed {
					value -= raster.SignedBias
				}
				levels = append(levels, detector.Level{Channel: i, Kind: side.String(), Value: value, Density: l.Density})
			}
		}
	}
	return levels
}
