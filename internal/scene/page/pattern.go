package page

import (
	"image"
	"slices"

	"sprestore/internal/raster"
)

// Tuned on ordered, clustered and error-diffused halftones, and on pages with up to 5% noise.
const (
	// The squared ratio of a dot's distances to its nearest and third nearest neighbours has this mean
	// and deviation when dots fall by chance. On a lattice it is 1.
	chanceEvenness, chanceDeviation = 1.0 / 3, 0.24
	// A halftone's dots exceed that mean by evenMargin, and by evenErrors of their standard errors.
	evenMargin, evenErrors = 0.1, 4
	// busy is the number of runs of ink per pixel from which a cell is a dither.
	busy = 0.17
	// rowOfDots at equal gaps are a dotted line.
	rowOfDots = 6
)

// dots are the small marks of one colour.
type dots struct {
	all     []*raster.Component
	centres *raster.Mask
}

func (p *Page) dots(marks []raster.Component, size int) dots {
	d := dots{centres: p.blank()}
	for i := range marks {
		if c := &marks[i]; length(c) <= size {
			d.all = append(d.all, c)
			d.centres.Set(centre(c).X, centre(c).Y)
		}
	}
	return d
}

// each visits the centres in r.
func (d dots) each(r image.Rectangle, visit func(image.Point)) {
	r = r.Intersect(image.Rect(0, 0, d.centres.Width, d.centres.Height))
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for x := range raster.Columns(d.centres.Row(y), r.Min.X, r.Max.X) {
			visit(image.Pt(x, y))
		}
	}
}

// halftones returns a test of whether a place lies in a halftone: where ink and paper change very often, or
// where dots keep their distance, which dirt does not. The latter is after Clark and Evans, "Distance to
// nearest neighbor as a measure of spatial relationships in populations" (1954).
func (p *Page) halftones(colours ...dots) func(image.Point) bool {
	runs, evenness := newCells(p.ink), newCells(p.ink)
	for _, c := range p.marks {
		for _, r := range c.Runs {
			runs.add(image.Pt(int(r.From), int(r.Y)), 0)
		}
	}
	var distances []int
	for _, d := range colours {
		for _, c := range d.all {
			at := centre(c)
			for radius := 4; radius <= cell; radius *= 2 {
				distances = distances[:0]
				d.each(raster.Square(at, radius), func(q image.Point) {
					if q = q.Sub(at); q.X*q.X+q.Y*q.Y <= radius*radius {
						distances = append(distances, q.X*q.X+q.Y*q.Y)
					}
				})
				if len(distances) > 3 { // the first is the dot itself
					slices.Sort(distances)
					evenness.add(at, float32(distances[1])/float32(distances[3])-chanceEvenness)
					break
				}
			}
		}
	}
	return func(at image.Point) bool {
		for reach := range 3 {
			total, n := evenness.around(at, reach)
			if total > evenMargin*n && total*total > evenErrors*evenErrors*chanceDeviation*chanceDeviation*n {
				return true
			}
		}
		_, n := runs.around(at, 0)
		return n > busy*cell*cell
	}
}

// inRow reports whether a dot is one of a dotted line, along a row or a column.
func (d dots) inRow(at image.Point) bool {
	find := func(near image.Point) (found image.Point, ok bool) {
		d.each(raster.Square(near, 1), func(q image.Point) { found, ok = q, true })
		return found, ok
	}
	for _, axis := range [...]image.Point{{1, 0}, {-1, 0}, {0, 1}, {0, -1}} {
		for gap := 2; gap < 2*cell; gap++ {
			next, ok := find(at.Add(axis.Mul(gap + 1)))
			if !ok {
				continue
			}
			step, n := axis.Mul(next.Sub(at).X*axis.X+next.Sub(at).Y*axis.Y), 1
			for _, step := range [...]image.Point{step, step.Mul(-1)} {
				for q, ok := find(at.Add(step)); ok && n < rowOfDots; q, ok = find(q.Add(step)) {
					n++
				}
			}
			if n >= rowOfDots {
				return true
			}
			break
		}
	}
	return false
}
