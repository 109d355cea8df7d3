// Package sighting takes a quick look for evident spots, tracks and lines. It screens a bounded number of
// samples, and examines a bounded number of those that stand out.
package sighting

import (
	"cmp"
	"image"
	"iter"
	"slices"

	"sprestore/internal/median/defect/peak"
	"sprestore/internal/median/detector"
	"sprestore/internal/raster"
	"sprestore/internal/stats"
)

const (
	// screened samples are shared among the planes, of which at most mostPlanes are looked at.
	screened, mostPlanes = 1 << 21, 4
	// The first look measures the noise at fewProbes and examines fewExamined outliers, and the closer one many.
	fewProbes, fewExamined, manyProbes, manyExamined = 96, 6, 256, 96
	// An evident fault lies evident deviations out, and visible of the picture's range unless that is over glaring deviations.
	evident, visible, glaring = 8, 0.08, 24
	// reach is how far around an outlier is read.
	reach = 16
	// A spot is alone with up to company other high samples, and blinding from so many times the picture's range.
	company, blinding = 3, 2
	// A spot among lettering samples of its own value is part of a caption, or of a clipped highlight.
	lettering = 12
)

var spotRule = peak.Rule{Threshold: evident, Size: 7, Length: 2*reach + 1, Alone: 3}

// Kind is what an outlier turned out to be.
type Kind uint8

// The kinds.
const (
	// Scene is anything too large, or too deep in texture, to be a fault.
	Scene Kind = iota
	Spot
	Line
)

// Sighting is one thing that stands out.
type Sighting struct {
	Kind   Kind
	Bright bool
	// Length is its longer side and Width its mean width, in pixels.
	Length, Width int

	// A spot's Softness and Spill are as in package peak, and Spreads is its height.
	Softness, Spill, Spreads float32
	// Alone reports that nothing near a spot is half as far from its ground.
	Alone bool
	// Blinding reports that a spot is far brighter than the rest of the picture, as only a sensor's counts can be.
	Blinding bool

	// Stuck reports that a line keeps one value.
	Stuck bool
}

// Look returns a fair sample of what stands out in each plane. It first examines a plane's likeliest few
// outliers, and goes no further unless those are telling.
func Look(in detector.Input, telling func([]Sighting) bool) (planes [][]Sighting) {
	n := min(len(in.Image.Planes), mostPlanes)
	for i := range n {
		plane := i * len(in.Image.Planes) / n
		c := peak.Channel{Plane: plane, Sensor: stats.EstimateVariance(in.Reader(plane), in.Image.Width, in.Image.Height, fewProbes)}
		deviation := c.Sensor.Least()
		if c.Sensor.Sparse {
			deviation *= glaring / evident
		}
		outliers := screen(in.Image.Planes[plane], max(evident*deviation, min(visible*c.Sensor.Span, glaring*deviation)), screened/n)
		if telling(examineSome(in, c, outliers, likeliest(outliers), fewExamined)) {
			planes = append(planes, examineSome(in, peak.Channel{Plane: plane, Sensor: stats.EstimateVariance(in.Reader(plane), in.Image.Width, in.Image.Height, manyProbes)}, outliers, stats.Scattered(len(outliers)), manyExamined))
		}
	}
	return planes
}

// likeliest yields the outlier of most promise in each of several equal parts of the list, the best first.
func likeliest(outliers []outlier) iter.Seq[int] {
	var best []int
	for parts, i := min(len(outliers), 4*fewExamined), 0; i < len(outliers); i++ {
		if part := i * parts / len(outliers); part == len(best) {
			best = append(best, i)
		} else if outliers[i].promise > outliers[best[part]].promise {
			best[part] = i
		}
	}
	slices.SortStableFunc(best, func(a, b int) int { return cmp.Compare(outliers[b].promise, outliers[a].promise) })
	return slices.Values(best)
}

// examineSome examines up to most outliers in the given order, passing over those that belong to an earlier one.
func examineSome(in detector.Input, c peak.Channel, outliers []outlier, order iter.Seq[int], most int) (seen []Sighting) {
	var w peak.Window
	var covered []image.Rectangle
	for i := range order {
		o := outliers[i]
		if slices.ContainsFunc(covered, o.In) {
			continue
		}
		w.Load(in, c, raster.Square(o.Point, reach).Intersect(in.Bounds()), o.sign)
		s, extent := examine(in, &w, o)
		// In a drawing, only a lone dot is out of place.
		if c.Sensor.Drawn && !(s.Alone && s.Length <= 2) {
			s = Sighting{Bright: o.sign > 0}
		}
		if seen, covered = append(seen, s), append(covered, extent.Inset(-2)); len(seen) == most {
			break
		}
	}
	return seen
}

// examine says what an outlier is, and how far that extends. w is loaded about it.
func examine(in detector.Input, w *peak.Window, o outlier) (Sighting, image.Rectangle) {
	for _, along := range raster.Sides[:2] {
		if isLevel(w, o.Point, along) {
			if s, extent, ok := follow(in, w, o.Point, along); ok {
				return s, extent
			}
			return Sighting{Bright: o.sign > 0}, raster.Square(o.Point, shortestLine)
		}
	}
	top := w.Climb(o.Point, 3)
	spot, ok := spotRule.Examine(w, top)
	// In a frame that is otherwise empty, the spots are the signal.
	if !ok || w.Sensor.Span == 0 && spot.At(top) == 0 {
		return Sighting{Bright: o.sign > 0}, raster.Square(o.Point, 2)
	}
	high, alike := w.Company(spot)
	if alike >= lettering {
		return Sighting{Bright: o.sign > 0}, spot.Bounds
	}
	return Sighting{
		Kind: Spot, Bright: o.sign > 0, Length: spot.Length(), Width: len(spot.Core) / spot.Length(),
		Softness: spot.Softness, Spill: w.Spill(spot), Spreads: spot.Top / spot.Spread,
		Alone: high <= company, Blinding: o.sign > 0 && spot.Top > blinding*w.Sensor.Span,
	}, spot.Bounds
}
