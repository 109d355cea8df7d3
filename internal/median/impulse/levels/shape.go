package levels

import (
	"image"
	"math/bits"

	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

const (
	// stroke is the length from which a chain of samples is a shape of the scene, such as a letter or the rim of a cloud.
	stroke = 6
	// Strokes are sought in a window of strokeWindow samples a side. So many must begin there, and one for every strokeOneIn flags.
	strokeWindow, fewestStrokes, strokeOneIn = 20, 4, 8
)

// strokes counts the flags in a window of up to strokeWindow samples a side, and those of them at which a
// chain begins that runs on for a stroke's length, down or to the right.
func strokes(at *raster.Mask, window image.Rectangle) (flags, starts int) {
	var rows, down, across [32]uint32 // from stroke-1 rows above the window
	n := window.Dy() + 2*(stroke-1)
	for j := range n {
		rows[j] = at.From(window.Min.X-1, window.Min.Y-(stroke-1)+j)
	}
	down, across = rows, rows
	for range stroke - 1 {
		above := uint32(0)
		for j := range n {
			below := down[j+1]
			down[j] = rows[j] & (below | below<<1 | below>>1)
			above, across[j] = across[j], rows[j]&((above|across[j]|across[j+1])>>1)
		}
	}
	columns := uint32(1)<<(window.Dx()+1) - 2
	for j := stroke - 1; j < n-(stroke-1); j++ {
		flags, starts = flags+bits.OnesCount32(rows[j]&columns), starts+bits.OnesCount32((down[j]|across[j])&columns)
	}
	return flags, starts
}

// amongStrokes reports whether the flags about an island form more strokes than impulses of its size would by chance.
func amongStrokes(at *raster.Mask, s image.Rectangle) bool {
	window := s.Inset(-(strokeWindow - max(s.Dx(), s.Dy())) / 2).Intersect(image.Rect(0, 0, at.Width, at.Height))
	if window.Empty() {
		return false
	}
	flags, starts := strokes(at, window)
	gap := 1 - float64(flags)/float64(window.Dx()*window.Dy())
	chance := 3 * float64(flags)
	for range tile.Count(stroke-1, min(max(s.Dx(), s.Dy()), 3)) {
		chance *= 1 - float64(gap*gap*gap)
	}
	return float64(starts) > max(chance, float64(flags)/strokeOneIn, fewestStrokes)
}

// besideShapes reports whether an island belongs to the scene's shapes, as the dot of an i does, or a glint
// on the edge of a cloud.
func besideShapes(at *raster.Mask, island image.Rectangle) bool {
	if max(island.Dx(), island.Dy()) >= stroke {
		return false // it would be its own stroke
	}
	if amongStrokes(at, island) {
		return true
	}
	// A full stop has a line of print beside it.
	return min(island.Dx(), island.Dy()) > 1 && strokesWithin(at, island, image.Pt(1, 0))
}

// strokesWithin is amongStrokes for every place up to so many blocks from an island.
func strokesWithin(at *raster.Mask, island image.Rectangle, blocks image.Point) bool {
	for i, j := range cellsOf(image.Rect(-blocks.X, -blocks.Y, blocks.X+1, blocks.Y+1)) {
		if amongStrokes(at, island.Add(image.Pt(i, j).Mul(Block))) {
			return true
		}
	}
	return false
}

// shows returns how many of a block's samples at the level show that the scene reaches it: they
// touch a mid-tone that is close to it, begin a stroke, or fill one of the squares, if those count.
func (m Masks) shows(i, j int, squares bool, scratch *raster.Mask) int {
	block := image.Rect(i*Block, j*Block, (i+1)*Block, (j+1)*Block)
	_, n := strokes(m.At, block)
	left := block.Min.X - 1
	m.surround(scratch, left>>6, block.Min.Y)
	approach := func(y int) uint32 {
		row := scratch.From(left&63, y-block.Min.Y+2) &^ m.At.From(left, y)
		return row | row>>1 | row>>2
	}
	for y := block.Min.Y; y < block.Max.Y; y++ {
		row := m.At.From(block.Min.X, y)
		solid := row & m.At.From(block.Min.X, y+1)
		n += bits.OnesCount16(uint16(row&(approach(y-1)|approach(y)|approach(y+1)))) + 4*raster.Bit(squares)*bits.OnesCount16(uint16(solid&(solid>>1)))
	}
	return n
}
