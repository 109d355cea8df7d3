package frames

import (
	"cmp"
	"image"
	"slices"

	"sprestore/internal/raster"
)

// Related lists the neighbours that show the same scene. Noise on a flat ground does not tell.
func (a *Alignment) Related() []int { return a.those(func(l *link) bool { return l.related }) }

// Trusted lists the related neighbours. If there is none, as in dark frames, it lists those that match about as well as any.
func (a *Alignment) Trusted() []int {
	if related := a.Related(); related != nil {
		return related
	}
	best := slices.MinFunc(a.links, func(a, b link) int { return cmp.Compare(a.usual, b.usual) }).usual
	return a.those(func(l *link) bool { return l.usual <= usualCost*best })
}

func (a *Alignment) those(test func(*link) bool) (neighbours []int) {
	for i := range a.links {
		if test(&a.links[i]) {
			neighbours = append(neighbours, i)
		}
	}
	return neighbours
}

// View returns a neighbour's plane, moved onto the frame and brought to its brightness, in the plane's own units.
// It holds the samples that wanted flags, or all if that is nil.
func (a *Alignment) View(neighbour, plane int, wanted *raster.Mask) *raster.Grid[float32] {
	values, _ := a.warp(a.links[neighbour:neighbour+1], plane, wanted, false)
	return values
}

// warp blends the patches of some links, each by the inverse of its cost. For a hole, only
// readings count, only from patches that are not lost, and each at the level that it was found at.
func (a *Alignment) warp(links []link, plane int, wanted *raster.Mask, hole bool) (values, supports *raster.Grid[float32]) {
	k := active()
	return a.blended(wanted, func(p *predictor, sums *blend, at int, corner image.Point) {
		for i := range links {
			l := &links[i]
			m, offset, trust := l.moves[at], l.offset, ones()
			if hole {
				if l.lost(m) {
					continue
				}
				offset, trust = m.shift, &p.clean
			}
			p.sharp(&p.guess, &l.planes[plane].values, corner, m.vector, l.gain)
			k.weigh(&p.guess, &p.guess, ones(), offset)
			p.linear(&p.support, &l.planes[plane].clean, corner, m.vector)
			k.weigh(&p.clean, &p.support, &p.support, 0)
			p.across[0] = 1 / (m.cost + leastVariance)
			k.filter(p.own[:], side, trust[:], side, 0, side, p.across[:1])
			sums.add(corner, &p.own, &p.guess, &p.support, 1, &p.spare)
		}
	})
}

// Motion returns how far the patch at a place has moved in a neighbour, and whether it has enough contrast to tell.
func (a *Alignment) Motion(neighbour int, p image.Point) (shift image.Point, found bool) {
	m := a.links[neighbour].moves[a.grid.nearest(p)]
	return m.round(), m.found
}

// Usual returns the median motion to a neighbour of the patches that were found, or none if they are few.
func (a *Alignment) Usual(neighbour int) image.Point {
	var across, down []float32
	for _, m := range a.links[neighbour].moves {
		if m.found {
			across, down = append(across, float32(m.round().X)), append(down, float32(m.round().Y))
		}
	}
	if len(across) < fewPatches {
		return image.Point{}
	}
	return image.Pt(int(median(across)), int(median(down)))
}
