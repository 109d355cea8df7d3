// Package random finds impulses of any value.
package random

import (
	"image"
	"math"
	"slices"

	"sprestore/internal/median/detector"
	"sprestore/internal/raster"
	"sprestore/internal/stats"
	"sprestore/internal/tile"
)

// Detector finds impulses of any value. It fits a mixture of scene and uniform outliers by expectation-maximisation
// (Dempster, Laird and Rubin, 1977), with Student's t for the scene's residuals (Lange, Little and Taylor, 1989).
// It predicts along four directions, as the filter of Dong and Xu does (A new directional weighted median filter
// for removal of random-valued impulse noise, 2007).
//
// It flags the samples that are likelier noise than not or, with a threshold above 0, those that lie more
// than so many spreads from their prediction. If the impulses take whole pixels, so does the mask.
type Detector struct{}

// Detect implements detector.Detector.
func (Detector) Detect(in detector.Input) detector.Finding {
	switch in.Image.Planes[0].(type) {
	case *raster.Grid[uint8]:
		return detect[uint8](in)
	case *raster.Grid[uint16]:
		return detect[uint16](in)
	}
	return detect[float32](in)
}

func detect[T raster.Sample](in detector.Input) (found detector.Finding) {
	all := finder[T]{layout: layoutFor(in.Image.Width, in.Image.Height), size: image.Pt(in.Image.Width, in.Image.Height), threshold: float32(in.Threshold)}
	for i, p := range in.Image.Planes {
		all.channels = append(all.channels, newChannel(p.(*raster.Grid[T]), in.OutsideOf(i)))
	}
	if whole, ok := all.wholePixels(); ok {
		mask := whole.find()
		for range all.channels {
			found.Masks = append(found.Masks, mask.Clone())
		}
		return found
	}
	for i := range all.channels {
		found.Masks = append(found.Masks, all.only(i).find())
	}
	return found
}

// farthestSeen bounds a belief's values, so that no power of them overflows.
const farthestSeen = 1e5

// channel is a plane, and its mapping to a belief's scale.
type channel[T raster.Sample] struct {
	*raster.Grid[T]
	outside      *raster.Mask // may be nil
	centre, gain float32
	span         float32 // of its samples, in their own units
}

// newChannel makes one unit a 255th of the range, or the scene's grain where that is finer.
func newChannel[T raster.Sample](g *raster.Grid[T], outside *raster.Mask) channel[T] {
	low, high := boundsInside(g, outside)
	span := float32(min(max(float64(high)-float64(low), 0), 1e38))
	centre, grain := stats.Steps(g)
	unit := max(span/255, 1e-30)
	if grain > 0 {
		unit = max(min(unit, grain), span/farthestSeen)
	}
	if raster.Whole[T]() {
		unit = max(unit, 1)
	}
	return channel[T]{g, outside, max(min(centre, high), low), 1 / unit, span}
}

func boundsInside[T raster.Sample](g *raster.Grid[T], outside *raster.Mask) (low, high float32) {
	if outside == nil {
		return stats.Bounds(g)
	}
	low, high = math.MaxFloat32, -math.MaxFloat32
	for y := range g.Height {
		for x, sample := range g.Row(y) {
			if v := float32(sample); (v < low || v > high) && raster.Finite(v) && !outside.Has(x, y) {
				low, high = min(low, v), max(high, v)
			}
		}
	}
	return low, high
}

// finder makes one mask from one channel, or from all that the impulses take together.
type finder[T raster.Sample] struct {
	layout
	size       image.Point
	channels   []channel[T]
	threshold  float32
	colourless float32
}

func (f finder[T]) only(i int) finder[T] {
	f.channels = f.channels[i : i+1]
	return f
}

// span is the widest range of a channel, on a belief's scale.
func (f finder[T]) span() (span float32) {
	for _, c := range f.channels {
		span = max(span, c.span*c.gain)
	}
	return span
}

func (f finder[T]) newBelief() *belief {
	return &belief{stride: f.stride, components: make([]component, len(f.channels))}
}

func (f finder[T]) find() *raster.Mask {
	flagged, core := raster.NewMask(f.size.X, f.size.Y), f.core()
	if f.span() == 0 {
		return flagged
	}
	tile.EachWith(tile.Count(f.size.Y, core.Y), f.newBelief, func(b *belief, band int) {
		top := band * core.Y
		for left := 0; left < f.size.X; left += core.X {
			f.judge(b, image.Pt(left, top))
			inside, trust, far := b.inside.all(), b.trust.all(), b.components[0].guess.all()
			for y := range min(core.Y, f.size.Y-top) {
				at, words := f.halo.X*f.step.X+(f.halo.Y+y)*f.step.Y, flagged.Row(top+y)
				for x := left; x < min(left+core.X, f.size.X); x, at = x+1, at+f.step.X {
					noisy := trust[at] < leastTrust
					if f.threshold > 0 {
						noisy = far[at] > f.threshold
					}
					words[x>>6] |= uint64(raster.Bit(noisy)&raster.Bit(inside[at] > 0)) << (x & 63)
				}
			}
		}
	})
	f.spareLines(flagged)
	return flagged
}

// judge settles b on the block whose core starts at the given corner.
func (f finder[T]) judge(b *belief, corner image.Point) {
	f.load(b, corner.Sub(f.halo))
	values := max(f.span(), 255)
	if len(f.channels) > 1 {
		b.rotate()
		values *= float32(math.Sqrt(float64(len(f.channels))))
	}
	b.settle(active(), impulses{values, f.colourless})
}

// load fills what b has seen from the given corner on, mirrored at the image's edges.
func (f finder[T]) load(b *belief, corner image.Point) {
	b.columns = b.columns[:0]
	for x := range f.block.X {
		b.columns = append(b.columns, mirror(corner.X+x, f.size.X))
	}
	inside, gaps := b.inside.all(), false
	for n := copy(inside, []float32{1}); n < len(inside); n *= 2 {
		copy(inside[n:], inside[:n])
	}
	for i, c := range f.channels {
		seen := b.components[i].seen.all()
		for y := range f.block.Y {
			line := mirror(corner.Y+y, f.size.Y)
			row, at := c.Row(line), y*f.step.Y
			for _, column := range b.columns {
				v := (float32(row[column]) - c.centre) * c.gain
				if seen[at] = v; !(raster.Abs(v) <= 2*farthestSeen) || c.outside != nil && c.outside.Has(column, line) {
					inside[at], gaps = 0, true
				}
				at += f.step.X
			}
		}
		// The samples that are left over at the field's end must not remember another block.
		clear(seen[f.block.X*f.block.Y:])
	}
	for i := 0; gaps && i < len(f.channels); i++ {
		bridge(b.components[i].seen.all(), inside)
	}
}

// mirror is raster.Mirror for places that may lie many lengths away.
func mirror(i, n int) int {
	if i > 2*n {
		i %= max(2*(n-1), 1)
	}
	return raster.Mirror(i, n)
}

// bridge gives the samples that are no evidence the median of the last three that are, as a start for their estimates.
func bridge(seen, inside []float32) {
	var last [3]float32
	if first := slices.Index(inside, 1); first >= 0 {
		last = [3]float32{seen[first], seen[first], seen[first]}
	}
	for i, v := range seen {
		if inside[i] > 0 {
			last = [3]float32{last[1], last[2], v}
		} else {
			seen[i] = max(min(last[0], last[1]), min(max(last[0], last[1]), last[2]))
		}
	}
}
