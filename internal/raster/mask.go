package raster

import (
	"iter"
	"math/bits"
)

// Mask flags samples of one plane, a bit each. Column x of a row is bit x%64 of its word x/64.
// Rows start on a word, so goroutines may write different rows. Bits past Width are always zero.
type Mask struct {
	Width, Height int
	Stride        int // words in a row
	Bits          []uint64
}

// NewMask returns a mask with nothing flagged.
func NewMask(width, height int) *Mask {
	stride := (width + 63) / 64
	return &Mask{width, height, stride, Alloc[uint64](stride * height)}
}

// Row returns the words of row y.
func (m *Mask) Row(y int) []uint64 { return m.Bits[y*m.Stride : (y+1)*m.Stride] }

// Has reports whether the sample is flagged.
func (m *Mask) Has(x, y int) bool { return m.Bits[y*m.Stride+x>>6]>>(x&63)&1 != 0 }

// Set flags the sample.
func (m *Mask) Set(x, y int) { m.Bits[y*m.Stride+x>>6] |= 1 << (x & 63) }

// Clear unflags the sample.
func (m *Mask) Clear(x, y int) { m.Bits[y*m.Stride+x>>6] &^= 1 << (x & 63) }

// Count returns the number of flagged samples.
func (m *Mask) Count() int {
	n := 0
	for _, word := range m.Bits {
		n += bits.OnesCount64(word)
	}
	return n
}

// Density returns the share of the samples that are flagged.
func (m *Mask) Density() float64 { return float64(m.Count()) / (float64(m.Width) * float64(m.Height)) }

// Add flags everything that other, a mask of the same size, flags.
func (m *Mask) Add(other *Mask) {
	for i, word := range other.Bits {
		m.Bits[i] |= word
	}
}

// Remove unflags everything that other, a mask of the same size, flags.
func (m *Mask) Remove(other *Mask) {
	for i, word := range other.Bits {
		m.Bits[i] &^= word
	}
}

// Clone returns a copy that shares no bits with m.
func (m *Mask) Clone() *Mask {
	c := NewMask(m.Width, m.Height)
	copy(c.Bits, m.Bits)
	return c
}

// Columns yields the flagged columns of row y from left to right.
func (m *Mask) Columns(y int) iter.Seq[int] { return Columns(m.Row(y), 0, m.Width) }

// Columns yields the columns in [from, to) that are flagged in a row of a mask.
func Columns(row []uint64, from, to int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for x := from; x < to; x = x&^63 + 64 {
			word := row[x>>6] >> (x & 63) & (^uint64(0) >> (max(0, 64+x-to) & 63))
			for ; word != 0; word &= word - 1 {
				if !yield(x + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// Union returns new masks that flag what any of the sets does, plane by plane, or nil if all the sets are.
func Union(sets ...[]*Mask) (all []*Mask) {
	for _, set := range sets {
		for i, m := range set {
			if i == len(all) {
				all = append(all, m.Clone())
			} else {
				all[i].Add(m)
			}
		}
	}
	return all
}

// Count returns the number of samples that some masks flag.
func Count(masks []*Mask) (n int) {
	for _, m := range masks {
		n += m.Count()
	}
	return n
}
