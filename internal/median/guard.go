package median

import (
	"image"
	"math"
	"math/bits"

	"sprestore/internal/noise"
	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// guard unflags the samples at one level that their surroundings explain: true black and white.
type guard struct {
	at        *raster.Mask
	cells     []int     // where to look
	densities []float64 // of the noise in each of those cells
	rival     float32   // the density of the noise at the other level
	own       []coder   // the channels that the impulses hit together
	others    []coder   // two channels that they leave alone, or none
}

// desk is one cell, coded for the guard.
type desk struct {
	own, spare sheet
	others     [2]sheet
	column     int // the cell's word in a row of the mask
	top, rows  int
	density    float32
	excess     [noise.CellHeight / 8][noise.CellWidth / 8]uint8
}

func (g *guard) run() {
	model := newOdds()
	model.learn(g.examples(), g.rival)
	// Settled samples are judged by the mask around them, so it changes only after all have been.
	kept := make([][noise.CellHeight]uint64, len(g.cells))
	tile.EachWith(len(g.cells), func() *desk { return new(desk) }, func(d *desk, i int) { g.judge(d, i, model, &kept[i]) })
	for i, cell := range g.cells {
		top := cell / g.at.Stride * noise.CellHeight
		for j, word := range kept[i][:min(noise.CellHeight, g.at.Height-top)] {
			g.at.Row(top + j)[cell%g.at.Stride] &^= word
		}
	}
}

// place points d at the i-th cell.
func (g *guard) place(d *desk, i int) {
	d.column, d.top = g.cells[i]%g.at.Stride, g.cells[i]/g.at.Stride*noise.CellHeight
	d.rows, d.density = min(noise.CellHeight, g.at.Height-d.top), float32(g.densities[i])
}

// code fills d's sheets.
func (g *guard) code(d *desk) {
	fill := func(s *sheet, c coder) { s.fill(c, d.column*noise.CellWidth, d.top, g.at.Width, g.at.Height) }
	fill(&d.own, g.own[0])
	for _, c := range g.own[1:] {
		fill(&d.spare, c)
		d.own.merge(&d.spare)
	}
	for i, c := range g.others {
		fill(&d.others[i], c)
	}
	g.measureExcess(d)
}

// measureExcess says for each 8x8 block of d by how many deviations the 24x24 samples around it
// hold more at the level than noise would put there, on a scale of powers of two.
func (g *guard) measureExcess(d *desk) {
	const across, down = noise.CellWidth / 8, noise.CellHeight / 8
	var counts [down + 2][across + 2]int
	for y := max(0, d.top-8); y < min(g.at.Height, d.top+d.rows+8); y++ {
		words, blocks := g.at.Row(y), &counts[(y-d.top+8)/8]
		for i := range blocks {
			if x := d.column*noise.CellWidth + 8*i - 8; x >= 0 && x < g.at.Width {
				blocks[i] += bits.OnesCount8(uint8(words[x>>6] >> (x & 63)))
			}
		}
	}
	for j := range down {
		for i := range across {
			count := 0
			for _, blocks := range counts[j : j+3] {
				count += blocks[i] + blocks[i+1] + blocks[i+2]
			}
			x, y := d.column*noise.CellWidth+8*i, d.top+8*j
			area := image.Rect(x-8, y-8, x+16, y+16).Intersect(image.Rect(0, 0, g.at.Width, g.at.Height))
			chance := float32(float32(area.Dx()*area.Dy()) * d.density)
			z := (float32(count) - chance) / float32(math.Sqrt(float64(chance)+1))
			d.excess[j][i] = uint8(min(7, bits.Len(uint(max(0, z)))))
		}
	}
}

func (g *guard) describe(c *context, d *desk, x, row int) {
	at := (row+margin)*sheetWidth + x + margin
	c.describe(&d.own, at, int(d.excess[row/8][x/8]))
	if g.others != nil {
		c.describeColour(&d.others[0], &d.others[1], at)
	}
}

// neighbours returns, for each of the eight directions, the columns of a row of d whose neighbour is at the level.
func (g *guard) neighbours(d *desk, row int) [8]uint64 {
	shifted := func(dy int) (left, word, right uint64) {
		words := g.at.Row(mirror(d.top+row+dy, g.at.Height))
		word = words[d.column]
		left, right = word<<1, word>>1
		if d.column > 0 {
			left |= words[d.column-1] >> 63
		}
		if d.column+1 < len(words) {
			right |= words[d.column+1] << 63
		}
		return left, word, right
	}
	var around [8]uint64
	around[0], around[1], around[2] = shifted(-1)
	around[3], _, around[4] = shifted(0)
	around[5], around[6], around[7] = shifted(1)
	return around
}

// settled returns the columns that have so many neighbours at the level that noise cannot have put
// them there. They are most of a clipped area, and need no model.
func (g *guard) settled(d *desk, around *[8]uint64) uint64 {
	if d.density > 0.2 || g.at.Height < 3 {
		return 0
	}
	var one, two uint64 // at least so many neighbours are off the level
	for _, on := range around {
		two |= one &^ on
		one |= ^on
	}
	if d.density > 0.1 {
		return ^one
	}
	return ^two
}

func (g *guard) judge(d *desk, i int, model *odds, kept *[noise.CellHeight]uint64) {
	g.place(d, i)
	// A sample at the level is the scene's if the scene was there and the other level spared it, and
	// noise if the scene was not. An impulse that is kept spreads into its flagged neighbours, so
	// caution grows with the noise. Away from company, no model can learn odds as low as sparse noise.
	all := d.density + g.rival
	limit := (1.6 + float32(8*all*all)) * d.density / (1 - g.rival)
	lonelyLimit := max(limit, 0.003)
	var c context
	coded := false
	for row := range d.rows {
		word := g.at.Row(d.top + row)[d.column]
		if word == 0 {
			continue
		}
		around := g.neighbours(d, row)
		kept[row] = word & g.settled(d, &around)
		for word &^= kept[row]; word != 0; word &= word - 1 {
			if !coded {
				g.code(d)
				coded = true
			}
			x := bits.TrailingZeros64(word)
			g.describe(&c, d, x, row)
			odds := model.of(&c)
			kept[row] |= uint64(bit(odds > lonelyLimit || odds > limit && c.company() >= 2)) << x
		}
	}
}
