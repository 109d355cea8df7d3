// Package levels finds salt and pepper: impulses at one or two fixed values, however they are spread.
//
// A sample at a level is noise if the density ρ of the noise around it exceeds the chance that the scene
// is at the level there. The adaptive median (Hwang and Haddad 1995) takes that chance for nothing outside
// solid areas. Here it is nothing wherever the level is no commoner than ρ explains, and is learnt elsewhere.
package levels

import (
	"cmp"
	"math"
	"strconv"

	"sprestore/internal/median/detector"
	"sprestore/internal/raster"
	"sprestore/internal/scene"
	"sprestore/internal/stats"
	"sprestore/internal/tile"
)

// Detector names the one side to look at.
type Detector Side

// Detect implements detector.Detector.
func (d Detector) Detect(in detector.Input) detector.Finding {
	var named [2]bool
	named[d] = true
	return Find(in.Scene).Flag(in.Scene, named, named)
}

// level is one side of the channels that an impulse strikes together.
type level struct {
	Masks
	density *Density // nil if the level is no noise
	// shows says that the level has impulses of its own to count.
	shows bool
}

// layer is one channel, or all of them if impulses take whole pixels.
type layer struct {
	levels [2]level
	// own are its channels, and others two more that its impulses leave alone, or none.
	own, others []view
}

// Flag finds the impulses, given the sides that are known to have some. The wanted sides may include
// the other too, since the scene can hide its noise, as white paper hides salt.
func (channels Levels) Flag(s *scene.Scene, noisy, wanted [2]bool) detector.Finding {
	channels.locate(s)
	found := channels.flagScattered(s, noisy, wanted)
	for i := range channels {
		channels[i].flagBursts(s.Image, i, wanted, &found)
	}
	return found
}

// locate finds the samples at each level, and their islands, unless it has already.
func (channels Levels) locate(s *scene.Scene) {
	if channels[0].at[Salt] != nil {
		return
	}
	tile.Each(2*len(channels), func(i int) {
		c, side := &channels[i/2], Side(i%2)
		if c.at[side] = stats.At(c.plane, c.values[side]); s.OutsideOf(i/2) != nil {
			c.at[side].Remove(s.OutsideOf(i / 2))
		}
		if c.values[Salt] <= c.values[Pepper] {
			clear(c.at[side].Bits) // the plane is blank
		}
		c.islands[side] = c.findIslands(side)
	})
}

// flagScattered flags the noise whose density can be mapped.
func (channels Levels) flagScattered(s *scene.Scene, noisy, wanted [2]bool) (found detector.Finding) {
	shape := channels.impulse(noisy)
	phases := newPolyphase(s.Image, shape.size)
	layers := channels.layers(s, noisy, shape.wholePixel, phases)
	lendDensities(layers, noisy)
	for i := range layers {
		l := &layers[i]
		asked := func(side int) bool { return l.levels[side].density != nil && wanted[side] }
		var at, kept [2]*raster.Mask
		tile.Each(2, func(side int) {
			if !asked(side) {
				return
			}
			at[side] = phases.join(l.levels[side].At)
			kept[side] = l.saturated(Side(side), at[side], shape, phases)
		})
		flagged := subtract(s.Image, at, kept)
		for j, v := range l.own {
			if j > 0 {
				flagged = flagged.Clone()
			}
			for side, level := range l.levels {
				if shape.size == single {
					v.channel.densities[side] = level.density
				}
				if asked(side) && level.density.Mean > 0 {
					found.Levels = append(found.Levels, report(s.Image, len(found.Masks), Side(side), v.channel.values[side], level.density.Mean))
				}
			}
			found.Masks = append(found.Masks, flagged)
		}
	}
	return found
}

// subtract returns the samples at either level that are not the scene's. Any mask may be nil, and it spoils the scene's.
func subtract(img *raster.Image, at, kept [2]*raster.Mask) *raster.Mask {
	flagged, none := cmp.Or(kept[:]...), make([]uint64, tile.Count(img.Width, 64))
	if flagged == nil {
		flagged = raster.NewMask(img.Width, img.Height)
	}
	tile.Rows(img.Height, tile.Count(1<<16, len(none)), func(_, from, to int) {
		for y := from; y < to; y++ {
			row := func(m *raster.Mask) []uint64 {
				if m == nil {
					return none
				}
				return m.Row(y)
			}
			dst, salt, white, pepper, black := flagged.Row(y), row(at[0]), row(kept[0]), row(at[1]), row(kept[1])
			for i := range dst {
				dst[i] = salt[i]&^white[i] | pepper[i]&^black[i]
			}
		}
	})
	return flagged
}

// fewestIslands show that a side has impulses. Beside the other's noise, so do many, whatever the classifier thought.
func fewestIslands(noisy [2]bool, side Side) int {
	if noisy[side] {
		return fewest
	}
	return 4 * plenty
}

// layers maps the density of every level, as if it were noise.
func (channels Levels) layers(s *scene.Scene, noisy [2]bool, wholePixel bool, phases *polyphase) (layers []layer) {
	views := make([]view, len(channels))
	for i := range views {
		views[i] = view{phases.splitPlane(channels[i].plane), &channels[i]}
	}
	for i := range views {
		l := layer{own: views[i : i+1]}
		switch {
		case wholePixel && i > 0:
			continue
		case wholePixel:
			l.own = views
		case len(views) > 1:
			l.others = []view{views[(i+1)%len(views)], views[(i+len(views)-1)%len(views)]}
		}
		for side := range Side(2) {
			level := &l.levels[side]
			for j, v := range l.own {
				at := phases.split(v.channel.at[side])
				if j > 0 {
					at.Intersect(level.At)
				}
				level.At, level.Close, level.shows = at, append(level.Close, v.channel.Close(v.plane, side)), level.shows || len(v.channel.islands[side]) >= fewestIslands(noisy, side)
			}
		}
		outside := phases.split(s.OutsideOf(i))
		tile.Each(2, func(side int) {
			level := &l.levels[side]
			level.Opposite, level.Outside = l.levels[1-side].At, outside
			level.density = MapDensity(level.Masks)
		})
		layers = append(layers, l)
	}
	return layers
}

// lendDensities settles the levels that show no impulses by themselves. The scene may hide it, as white
// paper hides salt. So they are taken to be as noisy as a level that does, unless they refute it.
func lendDensities(layers []layer, noisy [2]bool) {
	var lender *Density
	for i := range layers {
		levels := &layers[i].levels
		for side := range levels {
			// With no mid-tones, impulses that happen to surround a sample of the paper make it look like an island.
			l, other := &levels[side], &levels[1-side]
			if other.shows && l.At.Density() > 0.5 && !layers[i].own[0].channel.coherent {
				l.shows = false
			}
			if l.shows && noisy[side] && lender == nil {
				lender = l.density
			}
		}
	}
	for i := range layers {
		for side := range layers[i].levels {
			l := &layers[i].levels[side]
			// Dense noise leaves no islands, though its mid-tones still make a picture.
			dense := func(side int) bool {
				return noisy[side] && layers[i].levels[side].density != nil && layers[i].levels[side].density.Mean > denseNoise/2 && layers[i].own[0].channel.coherent
			}
			// It leaves a ground at the other level too bare to refute anything.
			ground := !noisy[side] && (dense(1-side) || lender != nil && lender.Mean > denseNoise/2) && 2*l.At.Density() > 1-l.Opposite.Density()
			// With no lender, the noise is too sparse or too dense to leave islands anywhere.
			if ground || lender == nil && !noisy[side] || lender != nil && !l.shows && !dense(side) && !l.density.Borrow(lender) {
				l.density = nil
			}
		}
	}
}

// saturated returns those of the samples at one side's level that are the scene's own, or nil if none is.
func (l *layer) saturated(side Side, at *raster.Mask, shape impulse, phases *polyphase) *raster.Mask {
	density := l.levels[side].density
	g := saturation{layer: l, side: side, at: l.levels[side].At, excess: density.Excess(shape.mixed)}
	lines := phases.join(g.lines())
	if g.excess == nil {
		return lines
	}
	kept := raster.NewMask(at.Width, at.Height)
	g.keepExplained(kept)
	g.keepAreas(kept)
	kept = phases.join(kept)
	dropClusters(kept, at, l.own[0].channel, side, shape, density)
	if lines != nil {
		kept.Add(lines)
	}
	return kept
}

func report(img *raster.Image, channel int, side Side, value float32, density float64) detector.Level {
	// The shortest decimal that names the float32: 0.1, not 0.10000000149.
	v, _ := strconv.ParseFloat(strconv.FormatFloat(float64(value), 'g', -1, 32), 64)
	if img.Kind == raster.Signed {
		v -= raster.SignedBias
	}
	return detector.Level{Channel: channel, Kind: side.String(), Value: v, Density: math.Round(density*1e8) / 1e8}
}
