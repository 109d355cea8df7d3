package spots

import (
	"image"
	"math"

	"sprestore/internal/raster"
)

// ground is a sloping plane through the surroundings of a peak, and their spread about it.
type ground struct {
	peak                          image.Point
	level, slopeX, slopeY, spread float32
}

func (g *ground) at(x, y int) float32 {
	return g.level + float32(g.slopeX*float32(x-g.peak.X)) + float32(g.slopeY*float32(y-g.peak.Y))
}

// height returns how far a sample lies above the ground.
func (s *spotter[T]) height(g *ground, x, y int) float32 { return s.at(x, y) - g.at(x, y) }

// patch is the 5x5 samples about a peak. Those that are absent or left out are NaN.
type patch [5][5]float32

// surroundings returns the samples of a window. A spot would lift their medians, so those that come
// halfway up to the peak are left out, if they are no more than a spot has.
func (s *spotter[T]) surroundings(window image.Rectangle, peak float32) (all patch) {
	nan := float32(math.NaN())
	for j := range all {
		for i := range all[j] {
			if all[j][i] = nan; i < window.Dx() && j < window.Dy() {
				all[j][i] = s.at(window.Min.X+i, window.Min.Y+j)
				s.collect(all[j][i])
			}
		}
	}
	cut, low, high := (s.middle()+peak)/2, all, 0
	for j := range all {
		for i, v := range all[j] {
			if v > cut {
				low[j][i] = nan
				high++
			}
		}
	}
	if high > 9 {
		return all
	}
	return low
}

// fit finds the ground about a peak, by medians.
func (s *spotter[T]) fit(x, y int) ground {
	g, window := ground{peak: image.Point{x, y}}, s.around(x, y, 2)
	patch := s.surroundings(window, s.at(x, y))
	median := func(width, height int, of func(i, j int) float32) float32 {
		for j := range height {
			for i := range width {
				s.collect(of(i, j))
			}
		}
		return s.middle()
	}
	height := func(i, j int) float32 { return patch[j][i] - g.at(window.Min.X+i, window.Min.Y+j) }
	g.slopeX = median(4, 5, func(i, j int) float32 { return patch[j][i+1] - patch[j][i] })
	g.slopeY = median(5, 4, func(i, j int) float32 { return patch[j+1][i] - patch[j][i] })
	g.level = median(5, 5, height)
	g.spread = deviationsPerMedian * median(5, 5, func(i, j int) float32 { return raster.Abs(height(i, j)) })
	return g
}
