package frames

import (
	"image"
	"slices"

	"sprestore/internal/raster"
)

// Neighbour is a frame of the same size and type as the one that is predicted.
type Neighbour struct {
	*Frame
	// Lag is how many frames later it is. It is negative for an earlier one.
	Lag int
}

// Alignment is where a frame's patches lie in each of its neighbours.
type Alignment struct {
	own   *Frame
	grid  grid
	links []link
}

// link is the way to one neighbour.
type link struct {
	Neighbour
	likeness
	moves []move // for each patch
}

// move is where a patch was found.
type move struct {
	vector
	// shift and cost are the mean and variance of the difference there.
	shift, cost float32
	// found is set if that is little beside the patch's own variance, and still if no motion does about as well.
	found, still bool
}

// Align finds the motion from own to each neighbour by block matching, from coarse to fine, and then to a fraction
// of a pixel as Lucas and Kanade (1981) do. Nearer neighbours should come first: their motion is tried on the others.
// If there are masks, patches far from all their samples keep their coarse motion.
func Align(own *Frame, neighbours []Neighbour, masks []*raster.Mask) *Alignment {
	a := &Alignment{own: own}
	for _, n := range neighbours {
		a.links = append(a.links, link{Neighbour: n, likeness: likeness{gain: bounded(n.scale.Unit() / own.scale.Unit())}})
	}
	for level := len(own.pyramid) - 1; level > 0; level-- {
		a = a.refine(level, coarseStep, nil)
	}
	if masks == nil {
		return a.refine(0, closeStep, nil)
	}
	wanted := masks[0].Clone()
	for _, m := range masks[1:] {
		wanted.Add(m)
	}
	// The rim of a hole lends its motion to the patches inside.
	return a.refine(0, stepFor(masks), wanted.Dilate(side/2))
}

// stepFor returns how far apart the patches may lie. The rim of a hole needs them close.
func stepFor(masks []*raster.Mask) int {
	d, holed := 0.0, false
	for _, m := range masks {
		d, holed = max(d, m.Density()), holed || holesIn(m) != nil
	}
	switch {
	case holed || d > heavyNoise:
		return closeStep
	case d > lightNoise:
		return middleStep
	}
	return wideStep
}

// From returns a's motion for another restoration of the same page.
func (a *Alignment) From(own *Frame) *Alignment { return &Alignment{own, a.grid, a.links} }

// refine returns the alignment at a level of the pyramid, given the one above it.
func (a *Alignment) refine(level, step int, wanted *raster.Mask) *Alignment {
	own := &a.own.pyramid[level]
	g := newGrid(own.values.size, step)
	finer := &Alignment{a.own, g, slices.Clone(a.links)}
	for i := range finer.links {
		finer.links[i].moves = make([]move, g.columns*g.rows)
	}
	eachRow(g, newSearcher, func(s *searcher, row int) {
		for column := range g.columns {
			corner, at := g.corner(column, row), row*g.columns+column
			if a.grid.rows > 0 && !touches(wanted, corner) {
				for i := range finer.links {
					finer.links[i].moves[at] = a.links[i].enlarged(a.grid.above(corner, image.Point{})).within(&own.values, corner)
				}
				continue
			}
			s.load(own, corner)
			parents := a.grid.parents(corner)
			for i := range finer.links {
				l := &finer.links[i]
				s.begin(&l.pyramid[level].values, l.gain)
				still := s.cost
				s.inherit(&a.links[i], parents)
				s.borrow(finer, i, column, row)
				s.descend()
				l.moves[at] = move{whole(s.best), s.shift, s.cost, s.cost < foundShare*s.variance, still <= stillCost*s.cost}
				if level == 0 {
					l.moves[at].vector = s.polish()
				}
			}
		}
	})
	finer.compare(level)
	return finer
}

// enlarged returns a patch's move for the level below.
func (l *link) enlarged(at int) move {
	m := l.moves[at]
	m.vector = vector{2 * m.x, 2 * m.y}
	return m
}

// within returns m, or no motion if m would take the patch at corner out of the plane.
func (m move) within(s *padded, corner image.Point) move {
	if !s.reaches(corner.Add(m.round())) {
		return move{shift: m.shift, cost: limit}
	}
	return m
}

// inherit tries the motion of the nearest patches of the level above, or searches all around if there is none.
func (s *searcher) inherit(coarse *link, parents [4]int) {
	if coarse.moves == nil {
		s.sweep(topReach, 2)
		return
	}
	for _, at := range parents {
		s.try(coarse.enlarged(at).round())
	}
}

// borrow tries the motion that has been found already beside the patch, and towards nearer neighbours.
func (s *searcher) borrow(a *Alignment, i, column, row int) {
	l, at := &a.links[i], row*a.grid.columns+column
	if column > 0 {
		s.try(l.moves[at-1].round())
	}
	if row%2 == 1 { // eachRow has done the even rows
		s.try(l.moves[at-a.grid.columns].round())
		if row+1 < a.grid.rows {
			s.try(l.moves[at+a.grid.columns].round())
		}
	}
	for j := max(i-2, 0); j < i; j++ {
		v, lag, per := a.links[j].moves[at], int32(l.Lag), int32(a.links[j].Lag)
		s.try(vector{v.x * lag / per, v.y * lag / per}.round())
	}
}
