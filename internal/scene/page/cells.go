package page

import (
	"image"

	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// cell is the side of the squares in which paper, type and halftones are judged. It divides a mask's word.
const cell = 32

// cells averages a measure over the squares of a page.
type cells struct {
	across, down int
	sums         []struct{ total, count float32 }
}

func newCells(m *raster.Mask) cells {
	c := cells{across: tile.Count(m.Width, cell), down: tile.Count(m.Height, cell)}
	c.sums = make([]struct{ total, count float32 }, c.across*c.down)
	return c
}

func (c cells) add(p image.Point, v float32) {
	s := &c.sums[p.Y/cell*c.across+p.X/cell]
	s.total, s.count = s.total+v, s.count+1
}

// around returns the sum and the number of the measures in p's cell and those within reach of it.
func (c cells) around(p image.Point, reach int) (total, count float32) {
	for y := max(p.Y/cell-reach, 0); y <= min(p.Y/cell+reach, c.down-1); y++ {
		for x := max(p.X/cell-reach, 0); x <= min(p.X/cell+reach, c.across-1); x++ {
			total, count = total+c.sums[y*c.across+x].total, count+c.sums[y*c.across+x].count
		}
	}
	return total, count
}
