package peak

import (
	"image"
	"math/bits"

	"sprestore/internal/raster"
)

// group samples share a word of a kernel's answer.
const group = 16

type kernels struct {
	// crests sets a bit for each sample that is as high as the eight beside it, and at least rise above two of
	// four distant ones. The first three lines begin one sample early. An absent neighbour objects to nothing.
	crests func(dst []uint16, up, row, down, before, after, above, below []float32, rise float32)
}

var portable = kernels{crests: func(dst []uint16, up, row, down, before, after, above, below []float32, rise float32) {
	clear(dst)
	for x := range group * len(dst) {
		v := row[x+1]
		if raster.Bit(row[x] > v)|raster.Bit(row[x+2] > v)|raster.Bit(up[x+1] > v)|raster.Bit(down[x+1] > v) != 0 {
			continue
		}
		low, higher := v-rise, raster.Bit(up[x] > v)+raster.Bit(up[x+2] > v)+raster.Bit(down[x] > v)+raster.Bit(down[x+2] > v)
		level := raster.Bit(before[x] > low) + raster.Bit(after[x] > low) + raster.Bit(above[x] > low) + raster.Bit(below[x] > low)
		dst[x/group] |= uint16(raster.Bit(3*higher+level < 3)&raster.Bit(v == v)) << (x % group)
	}
}}

// Peaks lists the samples in r that are as high as the eight beside them, and rise out of what lies at a distance.
// The list holds until the next call.
func (w *Window) Peaks(r image.Rectangle, distance int, threshold float32) []image.Point {
	w.peaks = w.peaks[:0]
	r, width := r.Intersect(w.Rect), w.Rect.Dx()
	from, to, crests := r.Min.X-w.Rect.Min.X, r.Max.X-w.Rect.Min.X, active().crests
	rise := float32(threshold * w.Sensor.Least() * leeway)
	words, spare := make([]uint16, width/group+1), make([]float32, 7*(group+2))
	for y := r.Min.Y; y < r.Max.Y; y++ {
		rowAt := func(dy int) []float32 {
			return w.row(w.Rect.Min.Y + raster.Mirror(y+dy-w.Rect.Min.Y, w.Rect.Dy()))
		}
		row := w.row(y)
		rows, shifts := [7][]float32{rowAt(-1), row, rowAt(1), row, row, rowAt(-distance), rowAt(distance)}, [7]int{-1, -1, -1, -distance, distance}
		for x := from; x < to; {
			// Whole groups are read in place, and one that reaches over the window's edge from a mirrored copy.
			n, lines := min(to-x+group-1, width-distance-x)/group, rows
			inside := x >= distance && n > 0
			for i, shift := range shifts {
				if inside {
					lines[i] = rows[i][x+shift:]
					continue
				}
				n, lines[i] = 1, spare[i*(group+2):][:group+2]
				for j := range lines[i] {
					lines[i][j] = rows[i][raster.Mirror(x+shift+j, width)]
				}
			}
			crests(words[:n], lines[0], lines[1], lines[2], lines[3], lines[4], lines[5], lines[6], rise)
			for _, word := range words[:n] {
				for ; word != 0 && x+bits.TrailingZeros16(word) < to; word &= word - 1 {
					w.peaks = append(w.peaks, image.Pt(w.Rect.Min.X+x+bits.TrailingZeros16(word), y))
				}
				x += group
			}
		}
	}
	return w.peaks
}
