// Package levels finds salt and pepper: impulses at one or two fixed values, however they are spread.
//
// A sample at a level is noise if the density ρ of the noise around it exceeds the chance that the scene
// is at the level there. The adaptive median (Hwang and Haddad 1995) takes that chance for nothing outside
// solid areas. Here it is nothing wherever the level is no commoner than ρ explains, and is learnt elsewhere.
package levels

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"sprestore/internal/median/detector"
	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// Detector names the one side to look at, for which the user then vouches. The zero value looks at both.
type Detector [2]bool

// Detect implements detector.Detector.
func (d Detector) Detect(in detector.Input) detector.Finding {
	return d.Flag(in, Examine(in.Image, in.Outside, d))
}

// level is one side of the channels that an impulse strikes together.
type level struct {
	Masks
	density *Density // nil if the level is no noise
	proven  bool
}

// layer is one channel, or all of them if impulses take whole pixels.
type layer struct {
	levels [2]level
	// own are its channels, and others two more that its impulses leave alone, or none.
	own, others []view
}

// Flag is Detect for an image that has been examined. It spoils the estimate's masks.
func (d Detector) Flag(in detector.Input, e Estimate) (found detector.Finding) {
	if e.Proven() {
		found = d.flagScattered(in, e)
	}
	for i := range e.Channels {
		if i == len(found.Masks) {
			found.Masks = append(found.Masks, raster.NewMask(in.Image.Width, in.Image.Height))
		}
		if d != (Detector{}) {
			continue // pure noise needs both sides
		}
		c := &e.Channels[i]
		part := scrambled(c, found.Masks[i])
		if part == nil {
			continue
		}
		found.Masks[i].Add(part)
		if !slices.ContainsFunc(found.Levels, func(l detector.Level) bool { return l.Channel == i }) {
			for side, l := range c.Levels {
				l.At.Intersect(part)
				found.Levels = append(found.Levels, report(in.Image, i, Side(side), l.Value, l.At.Density()))
			}
		}
	}
	return found
}

// flagScattered flags the noise whose density can be mapped.
func (d Detector) flagScattered(in detector.Input, e Estimate) (found detector.Finding) {
	phases := newPolyphase(in.Image, e.Footprint)
	layers := newLayers(in, e, phases)
	lendDensities(layers)
	for i := range layers {
		l := &layers[i]
		asked := func(side int) bool { return l.levels[side].density != nil && !d[1-side] }
		var at, scene [2]*raster.Mask
		tile.Each(2, func(side int) {
			if !asked(side) {
				return
			}
			at[side] = phases.join(l.levels[side].At)
			scene[side] = l.scene(Side(side), at[side], &e, phases)
		})
		flagged := subtract(in.Image, at, scene)
		for j, v := range l.own {
			if j > 0 {
				flagged = flagged.Clone()
			}
			for side, level := range l.levels {
				if asked(side) {
					found.Levels = append(found.Levels, report(in.Image, len(found.Masks), Side(side), v.channel.Levels[side].Value, level.density.Mean))
				}
			}
			found.Masks = append(found.Masks, flagged)
		}
	}
	return found
}

// subtract returns the samples at either level that are not the scene's. Any mask may be nil, and it spoils the scene's.
func subtract(img *raster.Image, at, scene [2]*raster.Mask) *raster.Mask {
	flagged, none := cmp.Or(scene[:]...), make([]uint64, tile.Count(img.Width, 64))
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
			dst, salt, white, pepper, black := flagged.Row(y), row(at[0]), row(scene[0]), row(at[1]), row(scene[1])
			for i := range dst {
				dst[i] = salt[i]&^white[i] | pepper[i]&^black[i]
			}
		}
	})
	return flagged
}

// newLayers maps the density of every level, as if it were noise.
func newLayers(in detector.Input, e Estimate, phases *polyphase) (layers []layer) {
	views := make([]view, len(e.Channels))
	for i := range views {
		views[i] = view{phases.splitPlane(e.Channels[i].Plane()), &e.Channels[i]}
	}
	for i := range views {
		l := layer{own: views[i : i+1]}
		switch {
		case e.WholePixel && i > 0:
			continue
		case e.WholePixel:
			l.own = views
		case len(views) > 1:
			l.others = []view{views[(i+1)%len(views)], views[(i+len(views)-1)%len(views)]}
		}
		for side := range Side(2) {
			level := &l.levels[side]
			for j, v := range l.own {
				at := phases.split(v.channel.Levels[side].At)
				if j > 0 {
					at.Intersect(level.At)
				}
				level.At, level.Close, level.proven = at, append(level.Close, v.channel.Close(v.plane, side)), level.proven || v.channel.Levels[side].Proven
			}
		}
		outside := phases.split(in.OutsideOf(i))
		tile.Each(2, func(side int) {
			level := &l.levels[side]
			level.Opposite, level.Outside = l.levels[1-side].At, outside
			level.density = MapDensity(level.Masks)
		})
		layers = append(layers, l)
	}
	return layers
}

// lendDensities settles the levels that do not prove noise by themselves. The scene may hide it, as white
// paper hides salt. So they are taken to be as noisy as a level that does, unless they refute it.
func lendDensities(layers []layer) {
	var lender *Density
	for i := range layers {
		levels := &layers[i].levels
		for side := range levels {
			// With no mid-tones, impulses that happen to surround a sample of the paper make it look like a witness.
			l, other := &levels[side], &levels[1-side]
			if other.proven && l.At.Density() > 0.5 && !layers[i].own[0].channel.Pictorial() {
				l.proven = false
			}
			if l.proven && lender == nil {
				lender = l.density
			}
		}
	}
	for i := range layers {
		for side := range layers[i].levels {
			if l := &layers[i].levels[side]; !l.proven && !l.density.Borrow(lender) {
				l.density = nil
			}
		}
	}
}

// scene returns those of the samples at one side's level that are the scene's own, or nil if none is.
func (l *layer) scene(side Side, at *raster.Mask, e *Estimate, phases *polyphase) *raster.Mask {
	density := l.levels[side].density
	g := guard{layer: l, side: side, at: l.levels[side].At, excess: density.Excess(e.Mixed)}
	lines := phases.join(g.lines())
	if g.excess == nil {
		return lines
	}
	kept := raster.NewMask(at.Width, at.Height)
	g.keepExplained(kept)
	g.keepAreas(kept)
	kept = phases.join(kept)
	dropClusters(kept, at, l.own[0].channel, side, e, density)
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
