package frames

import (
	"cmp"
	"math"
	"slices"

	"sprestore/internal/raster"
)

// Related lists the neighbours that show the same scene. Noise on a flat ground does not tell.
func (a *Alignment) Related() []int { return a.those(func(l *link) bool { return l.related }) }

// Witnesses lists the related neighbours. If there is none, as in dark frames, it lists those that match about as well as any.
func (a *Alignment) Witnesses() []int {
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
	values, _ := a.warp(a.links[neighbour:neighbour+1], plane, wanted, false).resolve(wanted, a.own.scale)
	return values
}

// warp blends the patches of some links, each by the inverse of its cost. For a hole, only
// readings count, only from patches that were found or fit, and each at the level that it was found at.
func (a *Alignment) warp(links []link, plane int, wanted *raster.Mask, hole bool) *blend {
	sums, k := newBlend(a.own.size()), active()
	eachRow(a.grid, func() *predictor { return new(predictor) }, func(p *predictor, row int) {
		for column := range a.grid.columns {
			corner := a.grid.corner(column, row)
			if !touches(wanted, corner) {
				continue
			}
			for i := range links {
				l := &links[i]
				m, offset, trust := l.moves[row*a.grid.columns+column], l.offset, ones()
				if hole {
					if !m.found && !l.fits(m) {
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
		}
	})
	return sums
}

// Steadied returns a with the motion of the scene around them given to the patches that match badly or move alone.
// A patch that a wide blotch covers would otherwise follow whatever looks like the blotch.
func (a *Alignment) Steadied() *Alignment {
	return a.patched(func(l *link, at int) bool {
		m := l.moves[at]
		return !m.found && !l.fits(m) || a.lonely(l, at)
	})
}

// lonely reports whether few of the patches some way off move as this one does.
func (a *Alignment) lonely(l *link, at int) bool {
	g, m, alike, all := a.grid, l.moves[at], 0, 0
	for i := range 9 {
		column, row := at%g.columns+(i%3-1)*companyReach, at/g.columns+(i/3-1)*companyReach
		if i != 4 && column >= 0 && column < g.columns && row >= 0 && row < g.rows {
			other := l.moves[row*g.columns+column]
			dx, dy := other.x-m.x, other.y-m.y
			alike, all = alike+raster.Bit(max(dx, -dx, dy, -dy) <= companySlack*phases), all+1
		}
	}
	return 4*alike < all
}

// patched gives each lost patch the best move beside it, from the rim of each lost area inwards.
func (a *Alignment) patched(lost func(l *link, at int) bool) *Alignment {
	b, g := &Alignment{a.own, a.grid, slices.Clone(a.links)}, a.grid
	beside := func(at int, visit func(int)) {
		column, row := at%g.columns, at/g.columns
		for y := max(row-1, 0); y <= min(row+1, g.rows-1); y++ {
			for x := max(column-1, 0); x <= min(column+1, g.columns-1); x++ {
				visit(y*g.columns + x)
			}
		}
	}
	for i := range b.links {
		l, depth, queue := &b.links[i], make([]int32, g.columns*g.rows), []int(nil)
		for at := range depth {
			if depth[at] = math.MaxInt32; !lost(l, at) {
				depth[at], queue = 0, append(queue, at)
			}
		}
		l.moves = slices.Clone(l.moves)
		for ; len(queue) > 0; queue = queue[1:] {
			from := queue[0]
			beside(from, func(at int) {
				if depth[at] <= depth[from] {
					return
				}
				m := l.moves[from].within(&a.own.pyramid[0].values, g.corner(at%g.columns, at/g.columns))
				if depth[at] == math.MaxInt32 {
					depth[at], l.moves[at], queue = depth[from]+1, m, append(queue, at)
				} else if m.rank() < l.moves[at].rank() {
					l.moves[at] = m
				}
			})
		}
	}
	return b
}

// rank orders moves from the best. One that was found says more than one that fits flat ground.
func (m move) rank() float32 {
	if m.found {
		return -1 / (m.cost + leastVariance)
	}
	return m.cost
}
