package noise

import (
	"math/bits"
	"slices"
)

// findPatches looks for parts of the plane with much more noise than the census found overall:
// a damaged band, or a noisy picture pasted into a clean one.
func (s *surveyor[T]) findPatches(l *Level) {
	zone, found := make([]bool, len(l.cells)), 0
	for i, c := range l.cells {
		if c.count >= 12 && c.density() < 0.6 && exceeds(float64(c.count), 1.15*c.area()*l.verdict.density, 1, 3) &&
			c.independent() && s.fills(i, c) && s.standsApart(i, c) {
			zone[i] = true
			found++
		}
	}
	if found < max(2, len(zone)/64) {
		return
	}
	v := s.take(l.cells, zone, 1024).judge(false, s.Width, s.Height)
	all := sumCells(l.cells, zone)
	if !v.photographic || v.density < 0.3*all.count/all.area {
		return
	}
	l.patches = make([]float64, len(zone))
	for i, c := range l.cells {
		if zone[i] {
			l.patches[i] = c.density()
		}
	}
	overall := max(l.verdict.density, all.count/l.total.area)
	l.verdict = v
	l.verdict.density, l.verdict.visible = overall, v.visible*all.area/l.total.area
}

// fills reports whether a cell's samples at the level reach about as many rows and columns as
// chance has it. Dotted lines keep to a few.
func (s *surveyor[T]) fills(i int, c cell) bool {
	var rows, columns uint64
	for y := range int(c.height) {
		word := s.at.Row(i/s.at.Stride*CellHeight + y)[i%s.at.Stride]
		rows, columns = rows+bit(word != 0), columns|word
	}
	enough := func(reached int, of int32) bool { return 10*int32(reached)*(of+c.count) >= 9*of*c.count }
	return enough(int(rows), c.height) && enough(bits.OnesCount64(columns), c.width)
}

// standsApart reports whether a cell has mid-tones, and next to none of them near the level, as
// there would be if the scene had been clipped there.
func (s *surveyor[T]) standsApart(i int, c cell) bool {
	var apart, near uint64
	x, top := i%s.at.Stride*CellWidth, i/s.at.Stride*CellHeight
	for y := top; y < top+int(c.height); y++ {
		for _, v := range s.Row(y)[x : x+int(c.width)] {
			midTone, close := bit(v != s.level)&bit(v != s.opposite), bit(abs(float32(v)-float32(s.level)) <= s.step)
			apart, near = apart+midTone&^close, near+midTone&close
		}
	}
	return apart >= 32 && 4*near < min(uint64(c.count), apart)
}

// Doubts returns the cells in which some samples at the level may belong to the scene, and the
// noise's density in each. Everywhere else, all of them are noise.
func (l *Level) Doubts() (cells []int, densities []float64) {
	if l.uniform {
		return nil, nil
	}
	local := l.localDensities()
	suspect, z := make([]float64, len(l.cells)), clusterLimit(len(l.cells))
	var suspects float64
	for i, c := range l.cells {
		if c.clustered(local[i], z) {
			suspect[i] = 1
			suspects++
		}
	}
	// Where true extremes are common, they also lie scattered too thinly to show in any one cell.
	everywhere := suspects > max(4, float64(len(l.cells))/16)
	for i, near := range dilate(suspect, l.At.Stride) {
		if (everywhere || near > 0) && l.cells[i].count > 0 && (l.patches == nil || l.patches[i] == 0) {
			cells, densities = append(cells, i), append(densities, significant(local[i]))
		}
	}
	return cells, densities
}

// localDensities returns the noise's density in each cell. A cell beside a patch may be partly in it.
func (l *Level) localDensities() []float64 {
	if l.patches == nil {
		return slices.Repeat([]float64{l.Density}, len(l.cells))
	}
	local := dilate(l.patches, l.At.Stride)
	for i := range local {
		local[i] = max(local[i], l.Density)
	}
	return local
}

// dilate returns the largest value in the 3x3 cells around each.
func dilate(cells []float64, columns int) []float64 {
	out := make([]float64, len(cells))
	for i, v := range cells {
		if v == 0 {
			continue
		}
		x, y := i%columns, i/columns
		for row := max(0, y-1); row <= min(len(cells)/columns-1, y+1); row++ {
			for column := max(0, x-1); column <= min(columns-1, x+1); column++ {
				out[row*columns+column] = max(out[row*columns+column], v)
			}
		}
	}
	return out
}
