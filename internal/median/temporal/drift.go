package temporal

import (
	"cmp"
	"image"
	"slices"

	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

const (
	// A constellation has a frame's brightest peaks, at most one from each cell.
	mostStars, starCell = 96, 16
	// A star's neighbours have rimShare of its height, and a hot pixel's have not.
	rimShare = 0.1
	// Two constellations match if so many stars agree on a shift, and one in matchOneIn.
	fewestMatches, matchOneIn = 5, 8
)

// Constellation is the places of a frame's brightest small sources.
type Constellation []image.Point

// FindConstellation looks at an original, since a detector may have taken its stars for faults.
func FindConstellation(p raster.Plane) (c Constellation) {
	type star struct {
		image.Point
		height float32
	}
	const far = 3
	g := floats(p)
	across := tile.Count(g.Width, starCell)
	stars := make([]star, across*tile.Count(g.Height, starCell))
	tile.Rows(g.Height, starCell, func(band, y0, y1 int) {
		for y := max(y0, far); y < min(y1, g.Height-far); y++ {
			row, best := g.Row(y), stars[band*across:]
			for x := far; x < g.Width-far; x++ {
				v, least := row[x], best[x/starCell].height
				if !(v-row[x-far] > least && v-row[x+far] > least && v >= row[x-1] && v >= row[x+1]) {
					continue
				}
				above, below := g.Row(y - 1)[x], g.Row(y + 1)[x]
				height := v - max(row[x-far], row[x+far], g.Row(y - far)[x], g.Row(y + far)[x])
				if rim := min(row[x-1]+row[x+1], above+below) - 2*(v-height); height > least && v >= max(above, below) && rim > 2*rimShare*height {
					best[x/starCell] = star{image.Pt(x, y), height}
				}
			}
		}
	})
	slices.SortStableFunc(stars, func(a, b star) int { return cmp.Compare(b.height, a.height) })
	for _, s := range stars[:min(len(stars), mostStars)] {
		if s.height > 0 {
			c = append(c, s.Point)
		}
	}
	return c
}

// Shift returns how far the scene has moved in another frame, if the stars agree on that. It follows a dither of any size.
func (c Constellation) Shift(other Constellation) (shift image.Point, ok bool) {
	votes := map[image.Point]int{}
	for _, p := range c {
		for _, q := range other {
			votes[q.Sub(p)]++
		}
	}
	// A shift by part of a pixel splits the votes.
	best, most := 0, 0
	for _, p := range c {
		for _, q := range other {
			v := q.Sub(p)
			if votes[v] < 2 {
				continue
			}
			all := votes[v]
			for _, step := range raster.Around {
				all += votes[v.Add(step)]
			}
			if all+votes[v] > best {
				shift, best, most = v, all+votes[v], all
			}
		}
	}
	return shift, most >= max(fewestMatches, min(len(c), len(other))/matchOneIn)
}
