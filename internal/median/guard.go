package median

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
	column     int // the cell's word in a row of the mask
	top, rows  int
	density    float32
}

func (g *guard) run() {
	model := newOdds()
	examples, bias := g.examples()
	order := make([]int32, 0, len(examples))
	for i := range noise.Scattered(len(examples)) {
		order = append(order, int32(i))
	}
	model.learn(examples, order, g.rival, bias)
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
}

func (g *guard) describe(c *context, d *desk, x, row int) {
	at := (row+margin)*sheetWidth + x + margin
	c.describe(&d.own, at)
	if g.others != nil {
		c.describeColour(&d.others[0], &d.others[1], at)
	}
}

// settled returns the columns of a row of d that have so many neighbours at the level that noise
// cannot have put them there. They are most of a clipped area, and need no model.
func (g *guard) settled(d *desk, row int) uint64 {
	if d.density > 0.2 {
		return 0
	}
	var missed [3]uint64 // at least one, two and three neighbours are off the level
	miss := func(on uint64) {
		missed[2] |= missed[1] &^ on
		missed[1] |= missed[0] &^ on
		missed[0] |= ^on
	}
	for dy := -1; dy <= 1; dy++ {
		words := g.at.Row(mirror(d.top+row+dy, g.at.Height))
		word := words[d.column]
		left, right := word<<1, word>>1
		if d.column > 0 {
			left |= words[d.column-1] >> 63
		}
		if d.column+1 < len(words) {
			right |= words[d.column+1] << 63
		}
		miss(left)
		miss(right)
		if dy != 0 {
			miss(word)
		}
	}
	switch {
	case d.density > 0.1 || g.at.Height < 3:
		return ^missed[0]
	case d.density > 0.03:
		return ^missed[1]
	}
	return ^missed[2]
}

func (g *guard) judge(d *desk, i int, model *odds, kept *[noise.CellHeight]uint64) {
	g.place(d, i)
	// A sample at the level is the scene's if the scene was there and the other level spared it,
	// and noise if the scene was not. No model can learn odds as low as the sparsest noise.
	limit := max(d.density, 0.002) / (1 - min(g.rival, 0.9))
	var c context
	coded := false
	for row := range d.rows {
		word := g.at.Row(d.top + row)[d.column]
		if word == 0 {
			continue
		}
		kept[row] = word & g.settled(d, row)
		for word &^= kept[row]; word != 0; word &= word - 1 {
			if !coded {
				g.code(d)
				coded = true
			}
			x := bits.TrailingZeros64(word)
			g.describe(&c, d, x, row)
			kept[row] |= uint64(bit(model.of(&c) > limit)) << x
		}
	}
}

// examples samples what is not settled in some cells spread over the image, taking hits and
// misses at different rates so that neither drowns the other. bias is the ratio of those rates.
func (g *guard) examples() (examples []example, bias float32) {
	const maxCells, wanted = 256, 16384
	var d desk
	var chosen []int
	var open [][noise.CellHeight][2]uint64 // misses, then hits
	var totals [2]int
	for i := range noise.Scattered(len(g.cells)) {
		g.place(&d, i)
		var words [noise.CellHeight][2]uint64
		inside := uint64(1<<64-1) >> max(0, (d.column+1)*noise.CellWidth-g.at.Width)
		for row := range d.rows {
			word, unsettled := g.at.Row(d.top + row)[d.column], inside&^g.settled(&d, row)
			words[row] = [2]uint64{unsettled &^ word, unsettled & word}
			totals[0] += bits.OnesCount64(words[row][0])
			totals[1] += bits.OnesCount64(words[row][1])
		}
		if chosen, open = append(chosen, i), append(open, words); len(chosen) == maxCells {
			break
		}
	}
	var pickers [2]picker
	pickers[1] = newPicker(totals[1], wanted/2)
	pickers[0] = newPicker(totals[0], min(wanted/2, 4*totals[1]))
	examples = make([]example, 0, wanted+wanted/16)
	for k, i := range chosen {
		g.place(&d, i)
		g.code(&d)
		for row, words := range open[k][:d.rows] {
			for hit, word := range words {
				for word = pickers[hit].pick(word); word != 0; word &= word - 1 {
					examples = append(examples, example{hit: hit == 1, density: d.density})
					g.describe(&examples[len(examples)-1].context, &d, bits.TrailingZeros64(word), row)
				}
			}
		}
	}
	return examples, float32(pickers[0].stride) / float32(pickers[1].stride)
}

// picker takes an even share of the set bits in a series of words.
type picker struct {
	stride int // between picks, in 256ths of a bit
	next   int
}

func newPicker(total, wanted int) picker {
	return picker{stride: max(256, 256*total/max(1, wanted)) | 1}
}

func (p *picker) pick(word uint64) (picked uint64) {
	count, passed := bits.OnesCount64(word), 0
	for ; p.next>>8 < count; p.next += p.stride {
		for ; passed < p.next>>8; passed++ {
			word &= word - 1
		}
		picked |= word & -word
	}
	p.next -= count << 8
	return picked
}
