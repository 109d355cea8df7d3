package temporal

import (
	"cmp"
	"image"
	"slices"

	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

const (
	// A neighbour shows a spot if it has this share of its height, and the spot this share of its own. A sharp star's peak halves as it moves between pixels.
	shownShare = 0.35
	// A sample may have gained these shares of the one beside it.
	stillSpill, movedSpill = 0.1, 0.35
	// A spot is sharper than optics allow if, across its edge, the samples inside and outside multiply to less than this
	// share of the edge's square. A star 1.2 pixels wide has 0.05.
	abrupt = 0.015
	// widestFault is the width from which a sharp thing in a still scene is no bad pixel.
	widestFault = 4
)

// Confirmed returns the suspects that are scene, because the neighbours show them too. own's Restored lacks them, and
// motions gives the ways in which the scene may have moved from a place to a neighbour.
//
// What stays put while the scene moves is not confirmed, and nor is what is sharper than optics allow in a still scene.
// It must be so both across and down, unless clusters or lines of bad pixels are sought.
func Confirmed(own Frame, neighbours []Frame, suspects *raster.Mask, clusters bool, motions func(neighbour int, at image.Point) []image.Point) *raster.Mask {
	confirmed := raster.NewMask(suspects.Width, suspects.Height)
	spots := gather(suspects, func(_, p image.Point) bool { return suspects.Has(p.X, p.Y) }, -1)
	if len(spots) == 0 {
		return confirmed
	}
	original, restored := floats(own.Original), floats(own.Restored)
	var others []*raster.Grid[float32]
	for _, n := range neighbours {
		others = append(others, floats(n.Original))
	}
	kept := make([][]image.Point, len(spots))
	tile.Each(len(spots), func(i int) {
		s := suspect{spot: &spots[i], original: original, restored: restored, ring: thinned(spots[i].ring(bounds(suspects), 0, 2))}
		var views []view
		across, down := s.isSharp(image.Pt(1, 0), clusters), s.isSharp(image.Pt(0, 1), clusters)
		sharp, inSight := across && down || clusters && (across || down), 0
		for j, other := range others {
			moves := motions(j, s.box.Min.Add(s.box.Max).Div(2))
			inSight += raster.Bit(s.box.Add(moves[0]).In(bounds(suspects)))
			for _, v := range moves {
				moved := max(v.X, -v.X, v.Y, -v.Y) > 1
				if !moved && sharp || moved && s.view(other, image.Point{}).share > 2*shownShare && s.view(other, v).share < 2*shownShare {
					continue
				}
				if best := s.bestView(other, v); best.share > shownShare && best.share*shownShare < 1 {
					views = append(views, best)
					break
				}
			}
		}
		// The smaller and sharper a spot is, the likelier another lies in its place by chance.
		needed := min(2, inSight)
		if sharp {
			needed = max(3, inSight)
		} else if len(s.points) >= 4*wideArea {
			needed = 1
		}
		if len(views) >= max(needed, 1) {
			kept[i] = s.explained(views)
		}
	})
	for _, p := range slices.Concat(kept...) {
		confirmed.Set(p.X, p.Y)
	}
	return confirmed
}

// suspect is a flagged spot in its frame.
type suspect struct {
	*spot
	original, restored *raster.Grid[float32]
	ring               []image.Point
}

// clamped returns the sample nearest to p.
func clamped(g *raster.Grid[float32], p image.Point) float32 {
	return at(g, image.Pt(min(max(p.X, 0), g.Width-1), min(max(p.Y, 0), g.Height-1)))
}

func (s *suspect) height(p image.Point) float32 { return at(s.original, p) - at(s.restored, p) }

// isSharp reports whether a spot is narrow and ends abruptly in one direction. If lenient, the noise may account for its rim.
func (s *suspect) isSharp(step image.Point, lenient bool) bool {
	peak := slices.MaxFunc(s.points, func(p, q image.Point) int { return cmp.Compare(raster.Abs(s.height(p)), raster.Abs(s.height(q))) })
	sign := signOf(s.height(peak))
	// A fill lies above the sky, since it follows the spot's own rim.
	value := func(n int) float32 { return sign * clamped(s.original, peak.Add(step.Mul(n))) }
	background := min(max(value(-3), value(3)), sign*at(s.restored, peak))
	share := func(n int) float32 { return (value(n) - background) / (value(0) - background) }
	first, last := 0, 0
	for first > -widestFault && share(first-1) > 0.5 {
		first--
	}
	for last < widestFault && share(last+1) > 0.5 {
		last++
	}
	var doubt float32
	if lenient {
		doubt = s.roughness() / (value(0) - background)
	}
	edge := func(inner, own, outer int) float32 {
		return max(share(inner)-doubt, 0) * (share(outer) - doubt) / (share(own) * share(own))
	}
	return last-first+1 < widestFault && !(max(edge(first+1, first, first-1), edge(last-1, last, last+1)) > abrupt)
}

// roughness is the median step along the ring, which is about the noise's deviation.
func (s *suspect) roughness() float32 {
	var steps []float32
	for i := 1; i < len(s.ring); i++ {
		if d := at(s.original, s.ring[i]) - at(s.original, s.ring[i-1]); raster.Finite(d) {
			steps = append(steps, raster.Abs(d))
		}
	}
	return quantile(steps, 0.5)
}

// view is a neighbour at a shift, with its difference in brightness and the share of the spot's height that it shows.
type view struct {
	samples       *raster.Grid[float32]
	shift         image.Point
	offset, share float32
}

func (s *suspect) view(other *raster.Grid[float32], shift image.Point) view {
	var differences []float32
	for _, p := range s.ring {
		if d := clamped(other, p.Add(shift)) - at(s.original, p); raster.Finite(d) {
			differences = append(differences, d)
		}
	}
	v := view{samples: other, shift: shift, offset: quantile(differences, 0.5)}
	var shown, energy float64
	for _, p := range thinned(s.points) {
		h := float64(s.height(p))
		shown, energy = shown+float64(h*float64(clamped(other, p.Add(shift))-v.offset-at(s.restored, p))), energy+float64(h*h)
	}
	v.share = float32(shown / energy)
	return v
}

func (s *suspect) bestView(other *raster.Grid[float32], shift image.Point) view {
	best := s.view(other, shift)
	for _, step := range raster.Around {
		if v := s.view(other, shift.Add(step)); v.share > best.share {
			best = v
		}
	}
	return best
}

// explained returns the spot's samples but for those that far exceed every view, as a ray on a star does.
func (s *suspect) explained(views []view) []image.Point {
	var top float32
	for _, p := range s.points {
		top = max(top, raster.Abs(s.height(p)))
	}
	return slices.DeleteFunc(slices.Clone(s.points), func(p image.Point) bool {
		h := s.height(p)
		return raster.Abs(h) > top/8 && !slices.ContainsFunc(views, func(v view) bool {
			shown := func(step image.Point) float32 {
				return (clamped(v.samples, p.Add(v.shift).Add(step)) - v.offset - at(s.restored, p)) / h
			}
			// Light spills from the samples beside it if the scene has moved by part of a pixel.
			spill := float32(stillSpill)
			if v.shift != (image.Point{}) {
				spill = movedSpill
			}
			return shown(image.Point{}) > shownShare || slices.ContainsFunc(raster.Sides[:], func(step image.Point) bool { return spill*shown(step) > shownShare })
		})
	})
}
