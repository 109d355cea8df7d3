package levels

import (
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
	coded      bool // the sheets are filled
	column     int  // the cell's word in a row of the mask
	top, rows  int
	density    float32
	blocks     [noise.CellHeight / 8][2]blockRow
}

func (g *guard) run() {
	model := newOdds(g.others != nil)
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
	d.coded = false
	g.survey(d)
}

// code fills d's sheets.
func (g *guard) code(d *desk) {
	d.coded = true
	fill := func(s *sheet, c coder) { s.fill(c, d.column*noise.CellWidth, d.top, g.at.Width, g.at.Height) }
	fill(&d.own, g.own[0])
	for _, c := range g.own[1:] {
		fill(&d.spare, c)
		d.own.merge(&d.spare)
	}
	for i, c := range g.others {
		fill(&d.others[i], c)
	}
}

func (g *guard) describe(c *context, d *desk, x, row, hit int) {
	if !d.coded {
		g.code(d)
	}
	at := (row+margin)*sheetWidth + x + margin
	c.describe(&d.own, at, int(d.blocks[row/8][hit].excess[x/8]))
	if g.others != nil {
		c.describeColour(&d.others[0], &d.others[1], at)
	}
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
	for row := range d.rows {
		word := g.at.Row(d.top + row)[d.column]
		if word == 0 {
			continue
		}
		around := g.neighbours(d, row)
		scene, open := g.sort(d, row, &around)
		kept[row] = word & scene
		for word &= open; word != 0; word &= word - 1 {
			x := bits.TrailingZeros64(word)
			g.describe(&c, d, x, row, 1)
			odds := model.of(&c)
			kept[row] |= uint64(raster.Bit(odds > lonelyLimit || odds > limit && c.company() >= 2)) << x
		}
	}
}
