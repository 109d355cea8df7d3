package temporal

import (
	"image"
	"slices"

	"sprestore/internal/raster"
)

// tracker looks for a spot in other frames.
type tracker struct {
	// points are some of the spot's samples and as many around it, and values theirs, less their mean.
	points []image.Point
	values []float64
	energy float64
	// heights is the part of values that the spot adds, and background the product of that with the rest.
	heights                  []float64
	heightEnergy, background float64
	// peak and foot are a point of the spot and one beside it, whose difference is a quick first test.
	peak, foot   image.Point
	top, rise    float32
	single       bool
	twinkle      float64
	box, picture image.Rectangle
}

// mostPoints is how many of a spot's samples are compared.
const mostPoints = 48

func thinned(points []image.Point) (few []image.Point) {
	for i := range min(len(points), mostPoints) {
		few = append(few, points[i*len(points)/min(len(points), mostPoints)])
	}
	return few
}

// newTracker takes the background under the spot, if the spot is to be told from it. With nil, any likeness counts.
func newTracker(s *spot, own, background *raster.Grid[float32]) *tracker {
	t := &tracker{picture: image.Rect(0, 0, own.Width, own.Height), box: s.box, single: len(s.points) == 1, twinkle: twinkle}
	inside, ring := thinned(s.points), thinned(s.ring(t.picture, 0, 2))
	ring = slices.DeleteFunc(ring, func(p image.Point) bool { return !raster.Finite(at(own, p)) })
	if len(ring) == 0 {
		return t
	}
	slices.SortStableFunc(ring, func(a, b image.Point) int {
		return raster.Bit(at(own, a) > at(own, b)) - raster.Bit(at(own, a) < at(own, b))
	})
	t.points, t.foot = append(inside, ring...), ring[len(ring)/2]
	for _, p := range inside {
		if rise := at(own, p) - at(own, t.foot); raster.Abs(rise) > raster.Abs(t.rise) {
			t.peak, t.top, t.rise = p, at(own, p), rise
		}
	}
	for i, p := range t.points {
		t.values, t.heights = append(t.values, float64(at(own, p))), append(t.heights, 0)
		if background == nil {
			t.heights[i] = t.values[i]
		} else if i < len(inside) {
			t.heights[i] = t.values[i] - float64(at(background, p))
		}
	}
	t.energy, t.heightEnergy = centre(t.values), centre(t.heights)
	for i, h := range t.heights {
		t.background += float64(h * (t.values[i] - h))
	}
	return t
}

// centre takes away the mean, and returns the sum of the squares that are left.
func centre(values []float64) (energy float64) {
	mean := 0.0
	for _, v := range values {
		mean += v / float64(len(values))
	}
	for i := range values {
		values[i] -= mean
		energy += float64(values[i] * values[i])
	}
	return energy
}

// visible reports whether the spot lies in the picture once it has moved by v.
func (t *tracker) visible(v image.Point) bool { return t.box.Add(v).In(t.picture) }

// sees reports whether another frame shows the spot, moved by v.
func (t *tracker) sees(other *raster.Grid[float32], v image.Point) bool {
	if t.rise == 0 || !t.visible(v) {
		return false
	}
	read := func(p image.Point) float32 {
		return at(other, image.Pt(min(max(p.X+v.X, 0), other.Width-1), min(max(p.Y+v.Y, 0), other.Height-1)))
	}
	foot := read(t.foot)
	if !((read(t.peak)-foot)/t.rise > 0.5/twinkle) {
		return false
	}
	// A clipped spot keeps its value whatever the background.
	if t.single && raster.Abs(read(t.peak)-t.top) < raster.Abs(t.rise)/16 && !slices.ContainsFunc(raster.Around[:], func(d image.Point) bool {
		return (read(t.peak)-read(t.peak.Add(d)))/t.rise < 0.25/twinkle
	}) {
		return true
	}
	var sum, squares, product, height float64
	for i, p := range t.points {
		w := float64(read(p) - foot)
		sum, squares = sum+w, squares+float64(w*w)
		product, height = product+float64(w*t.values[i]), height+float64(w*t.heights[i])
	}
	energy := squares - sum*sum/float64(len(t.points))
	// On an edge, the background alone would correlate well enough.
	contrast := (height - t.background) / t.heightEnergy
	return contrast > 1/t.twinkle && contrast < t.twinkle && product*product > likeness*likeness*energy*t.energy
}

// survey returns the displacements up to radius at which a frame shows the spot, and how many separate places those are.
func (t *tracker) survey(other *raster.Grid[float32], radius int) (seen []image.Point, places int) {
	above, here := make([]bool, 2*radius+3), make([]bool, 2*radius+3)
	for y := -radius; y <= radius; y++ {
		for x := -radius; x <= radius; x++ {
			i := x + radius + 1
			if here[i] = t.sees(other, image.Pt(x, y)); here[i] {
				seen = append(seen, image.Pt(x, y))
				places += raster.Bit(!(here[i-1] || above[i-1] || above[i] || above[i+1]))
			}
		}
		above, here = here, above
	}
	return seen, places
}

// follow looks for the spot along a straight track through the neighbours. It returns how many tracks as long as the longest
// chance would make among the spots like it, and whether one runs through all. With no track, chance is at least 1.
func (t *tracker) follow(others []shown) (chance float64, through bool) {
	const area = (2*reach + 1) * (2*reach + 1)
	chance = 1
	// A spot that has just come into view is missing from one of the nearest two.
	for first := range min(len(others), 2) {
		tracks, places := t.survey(others[first].samples(), reach)
		tracks = slices.DeleteFunc(tracks, func(v image.Point) bool { return v == image.Point{} })
		odds := float64(places)
		for i, other := range others {
			if i == first {
				continue
			}
			var seen, unseen []image.Point
			widest := 0
			for _, v := range tracks {
				to := v.Mul(other.Lag).Div(others[first].Lag)
				if slack := 1 + max(to.X, -to.X, to.Y, -to.Y)/8; !t.visible(to) {
					unseen = append(unseen, v)
				} else if t.seesNear(other.samples(), to, slack) {
					seen, widest = append(seen, v), max(widest, 2*slack+1)
				}
			}
			if tracks = unseen; seen != nil {
				tracks, odds = seen, odds*min(float64(places*widest*widest)/area, 1)
				chance = min(chance, odds)
			}
		}
		if len(tracks) > 0 && (odds < float64(places) || len(others) == 1) {
			return chance, true
		}
	}
	return chance, false
}

func (t *tracker) seesNear(other *raster.Grid[float32], v image.Point, slack int) bool {
	for y := -slack; y <= slack; y++ {
		for x := -slack; x <= slack; x++ {
			if t.sees(other, v.Add(image.Pt(x, y))) {
				return true
			}
		}
	}
	return false
}
