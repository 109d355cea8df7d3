package raster

// Word returns word i of row y as seen dx columns to the right, for |dx| < 64. Outside the mask nothing is flagged.
func (m *Mask) Word(i, y, dx int) uint64 {
	if y < 0 || y >= m.Height {
		return 0
	}
	at := y*m.Stride + i
	switch word := m.Bits[at]; {
	case dx > 0 && i+1 < m.Stride:
		return word>>dx | m.Bits[at+1]<<(64-dx)
	case dx >= 0:
		return word >> dx
	case i > 0:
		return word<<-dx | m.Bits[at-1]>>(64+dx)
	default:
		return word << -dx
	}
}

// From returns 32 flags of row y, from column x on, for -64 < x < Width.
func (m *Mask) From(x, y int) uint32 {
	if x < 0 {
		return uint32(m.Word(0, y, x))
	}
	return uint32(m.Word(x>>6, y, x&63))
}

// Invert flags exactly the samples that were not flagged, and returns m.
func (m *Mask) Invert() *Mask {
	for y := range m.Height {
		row := m.Row(y)
		for i := range row {
			row[i] = ^row[i]
		}
		row[len(row)-1] &= m.LastWord()
	}
	return m
}

// Intersect unflags everything that other, a mask of the same size, does not flag.
func (m *Mask) Intersect(other *Mask) {
	for i, word := range other.Bits {
		m.Bits[i] &= word
	}
}

// Dilate returns the samples whose square of the given radius, below 64, holds a flagged one.
func (m *Mask) Dilate(radius int) *Mask {
	out := NewMask(m.Width, m.Height)
	for y := range m.Height {
		for i := range m.Stride {
			var wide uint64
			for dx := -radius; dx <= radius; dx++ {
				wide |= m.Word(i, y, dx)
			}
			if i == m.Stride-1 {
				wide &= m.LastWord()
			}
			for v := max(0, y-radius); wide != 0 && v < min(y+radius+1, m.Height); v++ {
				out.Bits[v*m.Stride+i] |= wide
			}
		}
	}
	return out
}

// Erode returns the samples whose square of the given radius is all flagged, as far as it lies inside.
func (m *Mask) Erode(radius int) *Mask { return m.Clone().Invert().Dilate(radius).Invert() }

// Flood adds the samples of within that are joined to m's through their sides.
func (m *Mask) Flood(within *Mask) {
	var pending []int // words whose neighbours may grow
	for at, word := range m.Bits {
		if word != 0 {
			pending = append(pending, at)
		}
	}
	reach := func(at int, seeds uint64) {
		word := m.Bits[at]
		for seeds &= within.Bits[at] &^ word; seeds != 0; seeds = (word<<1 | word>>1) & within.Bits[at] &^ word {
			word |= seeds
		}
		if word != m.Bits[at] {
			m.Bits[at], pending = word, append(pending, at)
		}
	}
	for len(pending) > 0 {
		at := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		word := m.Bits[at]
		reach(at, word<<1|word>>1)
		if at%m.Stride > 0 {
			reach(at-1, word<<63)
		}
		if (at+1)%m.Stride > 0 {
			reach(at+1, word>>63)
		}
		if at >= m.Stride {
			reach(at-m.Stride, word)
		}
		if at+m.Stride < len(m.Bits) {
			reach(at+m.Stride, word)
		}
	}
}
