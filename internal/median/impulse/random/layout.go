package random

import "image"

// beliefHalo is how far a block reaches past the part of it that is kept.
const beliefHalo = 8

// layout is how the blocks of an image lie in a belief's fields.
type layout struct {
	block, halo image.Point
	// step is the distance in a field between neighbours in a row and in a column of the image.
	step image.Point
	// stride is the length of a row as the belief sees it.
	stride int
}

func (l layout) core() image.Point { return l.block.Sub(l.halo.Mul(2)) }

// layoutFor gives a thin image long blocks, whose rows run across it.
func layoutFor(width, height int) layout {
	thin := min(width, height)
	across := min(max(thin, 3), beliefHalo)
	stride := thin + 2*across
	l := layout{image.Pt(stride, beliefSize/stride), image.Pt(across, beliefHalo), image.Pt(1, stride), stride}
	switch {
	case thin == 1:
		// Wrapped into rows of three, a single line has its four nearest on either side for neighbours.
		l = layout{image.Pt(1, beliefSize), image.Pt(0, 3*beliefHalo), image.Pt(1, 1), 3}
	case 2*stride > beliefSide || max(width, height) < beliefSide:
		return layout{image.Pt(beliefSide, beliefSide), image.Pt(beliefHalo, beliefHalo), image.Pt(1, beliefSide), beliefSide}
	}
	if width > height {
		swap := func(p image.Point) image.Point { return image.Pt(p.Y, p.X) }
		l.block, l.halo, l.step = swap(l.block), swap(l.halo), swap(l.step)
	}
	return l
}
