package raster

import (
	"image"
	"math/bits"
)

// Resize makes m a mask of the given size, reusing its memory. Its bits are then undefined.
func (m *Mask) Resize(width, height int) {
	m.Width, m.Height, m.Stride = width, height, (width+63)/64
	if n := m.Stride * height; n <= cap(m.Bits) {
		m.Bits = m.Bits[:n]
	} else {
		m.Bits = Alloc[uint64](n)
	}
}

// CropFrom makes m a copy of the part r of src, reusing m's memory.
func (m *Mask) CropFrom(src *Mask, r image.Rectangle) {
	m.Resize(r.Dx(), r.Dy())
	shift := uint(r.Min.X) & 63
	for y := range m.Height {
		from, to := src.Row(r.Min.Y + y)[r.Min.X>>6:], m.Row(y)
		for i := range to {
			to[i] = from[i] >> shift
			if i+1 < len(from) {
				to[i] |= from[i+1] << (64 - shift)
			}
		}
		to[len(to)-1] &= m.LastWord()
	}
}

// LastWord returns the bits of a row's last word that lie inside the mask.
func (m *Mask) LastWord() uint64 { return ^uint64(0) >> (-m.Width & 63) }

// Fill flags every sample.
func (m *Mask) Fill() {
	for y := range m.Height {
		row := m.Row(y)
		for i := range row {
			row[i] = ^uint64(0)
		}
		row[len(row)-1] = m.LastWord()
	}
}

// Any reports whether a sample inside r is flagged.
func (m *Mask) Any(r image.Rectangle) bool {
	first, last := r.Min.X>>6, (r.Max.X-1)>>6
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for i, word := range m.Row(y)[first : last+1] {
			if i == 0 {
				word &= ^uint64(0) << (r.Min.X & 63)
			}
			if i == last-first {
				word &= ^uint64(0) >> (-r.Max.X & 63)
			}
			if word != 0 {
				return true
			}
		}
	}
	return false
}

// CountIn returns the number of flagged samples inside r, which may reach past the mask.
func (m *Mask) CountIn(r image.Rectangle) (n int) {
	r = r.Intersect(image.Rect(0, 0, m.Width, m.Height))
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for x := r.Min.X; x < r.Max.X; x += 64 {
			n += bits.OnesCount64(m.Word(x>>6, y, x&63) << max(0, 64+x-r.Max.X))
		}
	}
	return n
}
