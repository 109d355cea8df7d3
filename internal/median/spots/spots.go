// Package spots finds hot and dead pixels.
package spots

import (
	"cmp"
	"image"

	"sprestore/internal/median/detector"
	"sprestore/internal/noise"
	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

const (
	// DefaultSpotThreshold is the Threshold of Hot and Dead.
	DefaultSpotThreshold = 6
	// spotBlock is the side of the squares in which the sensor's noise is measured.
	spotBlock = 32
	// deviationsPerMedian turns the median absolute value of Gaussian noise into its deviation.
	deviationsPerMedian = 1.4826
	// sqrt6 is the deviation of a second difference of unit noise.
	sqrt6 = 2.4495
)

// Detector is the sign of the spots to find.
type Detector float32

// The two ways in which a spot can go.
const (
	Hot  Detector = 1
	Dead Detector = -1
)

// Detect implements detector.Detector.
func (d Detector) Detect(in detector.Input) (found detector.Finding) {
	for _, p := range in.Image.Planes {
		switch g := p.(type) {
		case *raster.Grid[uint8]:
			found.Masks = append(found.Masks, spots(g, float32(d), float32(cmp.Or(in.Threshold, DefaultSpotThreshold))))
		case *raster.Grid[uint16]:
			found.Masks = append(found.Masks, spots(g, float32(d), float32(cmp.Or(in.Threshold, DefaultSpotThreshold))))
		case *raster.Grid[float32]:
			found.Masks = append(found.Masks, spots(g, float32(d), float32(cmp.Or(in.Threshold, DefaultSpotThreshold))))
		}
	}
	return found
}

// spotter finds hot spots. It finds dead ones by turning the samples' sign.
type spotter[T raster.Sample] struct {
	*raster.Grid[T]
	sign      float32
	threshold float32
	finest    float32 // the least spread that is believed
	values    []float32
	found     []image.Point
}

// spots flags the groups of up to 3x3 samples that stand out of their surroundings, with their rims.
func spots[T raster.Sample](g *raster.Grid[T], sign, threshold float32) *raster.Mask {
	finest := finestSpread(g)
	found := make([][]image.Point, tile.Count(g.Height, spotBlock))
	tile.Rows(g.Height, spotBlock, func(band, y0, y1 int) {
		s := spotter[T]{Grid: g, sign: sign, threshold: threshold, finest: finest}
		for x := 0; x < g.Width; x += spotBlock {
			s.search(image.Rect(x, y0, min(x+spotBlock, g.Width), y1))
		}
		found[band] = s.found
	})
	flagged := raster.NewMask(g.Width, g.Height)
	for _, points := range found {
		for _, p := range points {
			flagged.Set(p.X, p.Y)
		}
	}
	return flagged
}

// finestSpread is one step for whole numbers, and for floats as much as at 12 bits.
func finestSpread[T raster.Sample](g *raster.Grid[T]) float32 {
	if raster.Whole[T]() {
		return 1
	}
	return max(noise.Span(g)/4096, 1e-30)
}

func (s *spotter[T]) at(x, y int) float32 { return float32(s.sign * float32(s.Pix[y*s.Width+x])) }

// around returns the square of the given radius about a point, moved to lie inside the image.
func (s *spotter[T]) around(x, y, radius int) image.Rectangle {
	x, y = max(0, min(x-radius, s.Width-2*radius-1)), max(0, min(y-radius, s.Height-2*radius-1))
	return image.Rectangle{image.Point{x, y}, image.Point{min(s.Width, x+2*radius+1), min(s.Height, y+2*radius+1)}}
}

// search examines the samples of a block that could be the peak of a spot.
func (s *spotter[T]) search(block image.Rectangle) {
	grain := s.grain(block)
	rise := 0.75 * s.threshold * grain
	for y := block.Min.Y; y < block.Max.Y; y++ {
		// Three samples away lies outside any spot. Another spot may be there, so one side may fail.
		row, up, down := s.Row(y), s.Row(raster.Mirror(y-3, s.Height)), s.Row(raster.Mirror(y+3, s.Height))
		for x := block.Min.X; x < block.Max.X; x++ {
			left, right := x-3, x+3
			if left < 0 || right >= s.Width {
				left, right = raster.Mirror(left, s.Width), raster.Mirror(right, s.Width)
			}
			v := float32(row[x])
			level := func(u T) int { return raster.Bit(s.sign*(v-float32(u)) <= rise) }
			if level(up[x])+level(down[x])+level(row[left])+level(row[right]) <= 2 && s.isPeak(x, y) {
				s.examine(x, y, grain)
			}
		}
	}
}

// grain estimates the deviation of the sensor's noise in a block, from second differences.
func (s *spotter[T]) grain(block image.Rectangle) float32 {
	block = s.around(block.Min.X+spotBlock/2, block.Min.Y+spotBlock/2, spotBlock/2)
	for y := block.Min.Y; y < block.Max.Y; y += 2 {
		for x := block.Min.X + y/2%4; x+2 < block.Max.X; x += 4 {
			s.collect(raster.Abs(s.at(x, y) - 2*s.at(x+1, y) + s.at(x+2, y)))
		}
	}
	return max(s.middle()*deviationsPerMedian/sqrt6, s.finest)
}

// collect keeps v, unless a missing sample went into it.
func (s *spotter[T]) collect(v float32) {
	if raster.Finite(v) {
		s.values = append(s.values, v)
	}
}

// middle returns the median of what was collected, or 0 of nothing, and starts afresh.
func (s *spotter[T]) middle() (median float32) {
	if len(s.values) > 0 {
		median = raster.Nth(s.values, (len(s.values)-1)/2)
	}
	s.values = s.values[:0]
	return median
}

func (s *spotter[T]) isPeak(x, y int) bool {
	v, higher := s.at(x, y), 0
	for j := max(0, y-1); j < min(s.Height, y+2); j++ {
		for i := max(0, x-1); i < min(s.Width, x+2); i++ {
			higher += raster.Bit(s.at(i, j) > v)
		}
	}
	return higher == 0 && raster.Finite(v)
}

// examine flags the spot whose peak is at (x, y), if it is one.
func (s *spotter[T]) examine(x, y int, grain float32) {
	g := s.fit(x, y)
	// So few samples can agree by chance, and the grain keeps that from passing for calm.
	spread, top := max(g.spread, grain), s.height(&g, x, y)
	if !(top > s.threshold*spread) || s.isStar(&g, top) {
		return
	}
	start := len(s.found)
	// What stays half as high beyond a spot's size is a line or a corner of the scene.
	core := s.flood(&g, max(top/2, min(3*spread, 0.9*top)), 4)
	s.found = s.found[:start]
	if core.Dx() <= 4 && core.Dy() <= 4 {
		s.flood(&g, min(max(3*spread, top/64), top/2), 2)
	}
	if len(s.found)-start >= 4 {
		// A wide spot has widened the spread, behind which the edge of its rim could hide.
		s.flood(&g, min(max(3*grain, 1.5*spread, top/64), top/2), 2)
	}
}

// isStar reports whether a peak falls off as gently as light through a lens does, on every side.
func (s *spotter[T]) isStar(g *ground, top float32) bool {
	bounds := image.Rect(0, 0, s.Width, s.Height)
	var near float32
	var sides, gentle int
	for _, step := range [...]image.Point{{1, 0}, {-1, 0}, {0, 1}, {0, -1}} {
		a, b, c := g.peak.Add(step), g.peak.Add(step.Mul(2)), g.peak.Add(step.Mul(3))
		if !c.In(bounds) {
			continue
		}
		first, second, floor := s.height(g, a.X, a.Y), s.height(g, b.X, b.Y), s.height(g, c.X, c.Y)
		if floor = min(floor, 0); !(first-floor > (top-floor)/8) {
			return false
		}
		near, sides, gentle = near+first-floor, sides+1, gentle+raster.Bit(second-floor > (first-floor)/12)
	}
	return sides >= 3 && gentle >= 2 && near > float32(sides)*top/3
}

// flood appends the samples that join the peak, within reach of it, while they are higher than
// least. It returns their bounds.
func (s *spotter[T]) flood(g *ground, least float32, reach int) image.Rectangle {
	var seen [9]uint16
	seen[reach] = 1 << reach
	limits := image.Rectangle{g.peak, g.peak.Add(image.Point{1, 1})}
	bounds, limits := limits, limits.Inset(-reach).Intersect(image.Rect(0, 0, s.Width, s.Height))
	next := len(s.found)
	for s.found = append(s.found, g.peak); next < len(s.found); next++ {
		from := s.found[next]
		for y := max(limits.Min.Y, from.Y-1); y < min(limits.Max.Y, from.Y+2); y++ {
			for x := max(limits.Min.X, from.X-1); x < min(limits.Max.X, from.X+2); x++ {
				row, column := &seen[y-g.peak.Y+reach], uint16(1)<<(x-g.peak.X+reach)
				if *row&column == 0 && s.height(g, x, y) > least {
					s.found = append(s.found, image.Point{x, y})
					bounds = bounds.Union(image.Rect(x, y, x+1, y+1))
				}
				*row |= column
			}
		}
	}
	return bounds
}
