package levels

import (
	"math/bits"

	"sprestore/internal/raster"
	"sprestore/internal/stats"
)

// example is one sample to learn from.
type example struct {
	context
	hit               bool    // the sample is at the level
	density, opposite float32 // of the noise at this level, and at the other
	bias              float32 // how many times likelier a hit was to become an example than a miss
}

// Samples are drawn from strata, by how many neighbours they have at the level and by whether they
// are at it themselves. The doubtful cases are rare, and an even draw would hold few of them.
const companies = 4

type strata [companies][2]uint64

func (g *saturation) strata(c *cell, row int) (sorted strata) {
	atLeast, hits := g.company(c, row), g.at.Row(c.Y + row)[c.X/cellWidth]
	for i, word := range [companies]uint64{atLeast[0] &^ atLeast[1], atLeast[1] &^ atLeast[3], atLeast[3] &^ atLeast[5], atLeast[5] &^ atLeast[8]} {
		sorted[i] = [2]uint64{word &^ hits, word & hits}
	}
	return sorted
}

// examples draws from some of the cells, spread over the image.
func (g *saturation) examples(cells []cell) (examples []example) {
	const mostCells = 256
	var (
		chosen []*cell
		rows   []strata
		totals [companies][2]int
	)
	for i := range stats.Scattered(len(cells)) {
		for row := range cells[i].rows {
			rows = append(rows, g.strata(&cells[i], row))
			for company, words := range rows[len(rows)-1] {
				totals[company][0] += bits.OnesCount64(words[0])
				totals[company][1] += bits.OnesCount64(words[1])
			}
		}
		if chosen = append(chosen, &cells[i]); len(chosen) == mostCells {
			break
		}
	}
	// The denser the noise, the less each example says.
	own, opposite := g.densities(chosen[0].X, chosen[0].Y)
	each := int(min(2048+float32(16384*(own+opposite)), 6144))
	var pickers [companies][2]picker
	expected := 0
	for company, total := range totals {
		// More than a few for each of the other kind would add little.
		pickers[company] = [2]picker{newPicker(total[0], min(each, 4*total[1]+64)), newPicker(total[1], min(each, 4*total[0]+64))}
		for hit, p := range pickers[company] {
			expected += 256 * total[hit] / p.stride
		}
	}
	examples = raster.Alloc[example](expected + expected/16)[:0]
	s := g.newShades()
	for _, c := range chosen {
		s.load(c, 1<<c.rows-1)
		for row := range c.rows {
			for company, words := range rows[row] {
				p := &pickers[company]
				for hit, word := range words {
					for word = p[hit].pick(word); word != 0; word &= word - 1 {
						x := bits.TrailingZeros64(word)
						e := example{hit: hit == 1, bias: float32(p[0].stride) / float32(p[1].stride)}
						e.density, e.opposite = g.densities(c.X+x, c.Y+row)
						s.describe(&e.context, x, row)
						examples = append(examples, e)
					}
				}
			}
		}
		rows = rows[c.rows:]
	}
	return examples
}

// picker takes an even share of the set bits in a series of words.
type picker struct {
	stride, next int    // in 256ths of a bit
	jitter       uint32 // keeps the picks from falling into step with a pattern
}

// newPicker returns a picker that takes about wanted of total bits, or all if they are fewer.
func newPicker(total, wanted int) picker { return picker{stride: max(256, 256*total/wanted)} }

// pick returns the chosen bits of the next word.
func (p *picker) pick(word uint64) (picked uint64) {
	count := bits.OnesCount64(word)
	for passed := 0; p.next>>8 < count; {
		for ; passed < p.next>>8; passed++ {
			word &= word - 1
		}
		picked |= word & -word
		p.jitter = p.jitter*1664525 + 1013904223
		p.next += p.stride + (p.stride-256)*(int(p.jitter>>24)-128)/256
	}
	p.next -= count << 8
	return picked
}
