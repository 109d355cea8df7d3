package frames

import (
	"math"
	"slices"

	"sprestore/internal/raster"
)

// Steadied returns a with the motion of the scene around them given to the patches that match badly or move alone.
// A patch that a wide blotch covers would otherwise follow whatever looks like the blotch.
func (a *Alignment) Steadied() *Alignment {
	return a.patched(func(l *link, at int) bool { return l.lost(l.moves[at]) || a.lonely(l, at) })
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
				m := l.moves[from].within(&a.own.pyramid[0].values, g.cornerAt(at))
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
