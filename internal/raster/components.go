package raster

import (
	"image"
	"math/bits"
)

// Run is the columns [From, To) of a row.
type Run struct{ Y, From, To int32 }

// Component is a set of flagged samples that touch one another.
type Component struct {
	Runs   []Run // from the top down
	Bounds image.Rectangle
	Area   int
}

// Points yields the component's samples.
func (c *Component) Points(yield func(image.Point) bool) {
	for _, r := range c.Runs {
		for x := r.From; x < r.To; x++ {
			if !yield(image.Pt(int(x), int(r.Y))) {
				return
			}
		}
	}
}

// Paint flags the component's samples in m.
func (c *Component) Paint(m *Mask) {
	for p := range c.Points {
		m.Set(p.X, p.Y)
	}
}

// appendRuns appends the runs of row y.
func (m *Mask) appendRuns(runs []Run, y int) []Run {
	carry := uint64(0)
	for i, word := range m.Row(y) {
		for edges := word ^ (word<<1 | carry); edges != 0; edges &= edges - 1 {
			bit := bits.TrailingZeros64(edges)
			if x := int32(i<<6 + bit); word>>bit&1 != 0 {
				runs = append(runs, Run{int32(y), x, int32(m.Width)})
			} else {
				runs[len(runs)-1].To = x
			}
		}
		carry = word >> 63
	}
	return runs
}

// Components returns m's connected components, in the order of their first samples. Samples touch
// by their sides, and also by their corners if diagonal is set.
func (m *Mask) Components(diagonal bool) []Component {
	var runs []Run
	var parent []int32 // of each run: itself, or an earlier run of its component
	root := func(i int32) int32 {
		for parent[i] != i {
			parent[i] = parent[parent[i]]
			i = parent[i]
		}
		return i
	}
	slack, above := int32(Bit(diagonal)), 0
	for y := range m.Height {
		first := len(runs)
		runs = m.appendRuns(runs, y)
		for i := first; i < len(runs); i++ {
			parent = append(parent, int32(i))
			for above < first && runs[above].To+slack <= runs[i].From {
				above++
			}
			for j := above; j < first && runs[j].From < runs[i].To+slack; j++ {
				a, b := root(int32(i)), root(int32(j))
				parent[max(a, b)] = min(a, b)
			}
		}
		above = first
	}

	// Parents come first, so one pass turns them into the components' numbers.
	var sizes []int
	for i, p := range parent {
		if parent[i] = parent[p]; int(p) == i {
			parent[i], sizes = int32(len(sizes)), append(sizes, 0)
		}
		sizes[parent[i]]++
	}
	components, sorted := make([]Component, len(sizes)), make([]Run, len(runs))
	for i, n := range sizes {
		components[i].Runs, sorted = sorted[:0:n], sorted[n:]
	}
	for i, r := range runs {
		c := &components[parent[i]]
		c.Runs, c.Area = append(c.Runs, r), c.Area+int(r.To-r.From)
		c.Bounds = c.Bounds.Union(image.Rect(int(r.From), int(r.Y), int(r.To), int(r.Y)+1))
	}
	return components
}
