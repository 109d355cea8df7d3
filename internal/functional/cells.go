package functional

import (
	"image"

	"sprestore/internal/raster"
)

// cell is a group of samples in a row that has an unknown in it or beside it. The solver visits
// only cells, so clean parts of an image cost nothing. The assembly depends on this layout.
type cell struct {
	offset, column uint32 // of the first sample, in a window's pix and in its row
	// A bit for each sample: whether it is unknown, and whether the objective
	// has a term for the pair that it makes with the next sample across, and down.
	unknown, across, down uint16
	_                     uint16
}

// MaxWindow is the most samples that a window may hold, with each row padded to 16, for cells to address them.
const MaxWindow = 1<<32 - 1

// Fits reports whether a window of this size stays within MaxWindow.
func Fits(width, height int) bool { return int64(width+group)*int64(height+2*fillReach) <= MaxWindow }

// listCells lists, in rows, the cells for the given unknowns. It reuses the memory of old.
func (w *Window) listCells(old []cell, unknown *raster.Mask) []cell {
	most := w.stride / group * w.Height
	if cap(old) < most {
		old = raster.Alloc[cell](most)
	}
	cells, n, last := old[:most], 0, unknown.Stride-1
	for y := range w.Height {
		row, offset := unknown.Row(y), w.offset(y)
		var below []uint64
		if y+1 < w.Height {
			below = unknown.Row(y + 1)
		}
		var carry uint64
		for i, here := range row {
			across, down := here|here>>1, uint64(0)
			if i < last {
				across |= row[i+1] << 63
			} else {
				across &= unknown.LastWord() >> 1
			}
			if below != nil {
				down = here | below[i]
			}
			// A flux that leaves a cell's last sample is carried to the next cell, which must be listed to take it.
			used := here | across | down | across<<1 | carry
			carry = across >> 63
			for x := i << 6; used != 0; x += group {
				if uint16(used) != 0 {
					c := &cells[n] // filled in place, since copying a cell just written stalls the processor
					c.offset, c.column = uint32(offset+x), uint32(x)
					c.unknown, c.across, c.down = uint16(here), uint16(across), uint16(down)
					n++
				}
				used, here, across, down = used>>group, here>>group, across>>group, down>>group
			}
		}
	}
	return cells[:n]
}

// dropPairs removes the pairs whose first sample lies in r, and then the cells that have none left.
func (w *Window) dropPairs(cells []cell, r image.Rectangle) []cell {
	kept, top, bottom := cells[:0], uint32(w.offset(r.Min.Y)), uint32(w.offset(r.Max.Y))
	for _, c := range cells {
		if c.offset >= top && c.offset < bottom {
			if int(c.column) >= r.Min.X && int(c.column)+group <= r.Max.X {
				continue
			}
			before := func(x int) uint16 { return 1<<min(max(x-int(c.column), 0), group) - 1 }
			outside := before(r.Min.X) | ^before(r.Max.X)
			c.across &= outside
			c.down &= outside
		}
		if c.across|c.down != 0 {
			kept = append(kept, c)
		}
	}
	return kept
}
