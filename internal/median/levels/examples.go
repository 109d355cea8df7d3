package levels

import (
	"math/bits"

	"sprestore/internal/noise"
)

// example is one sample to learn from.
type example struct {
	context
	hit     bool    // the sample is at the level
	density float32 // of the noise at this level
	bias    float32 // how many times likelier a hit was to become an example than a miss
}

// Samples are drawn from groups, by how many neighbours they have at the level and by whether they
// are at it themselves. The doubtful cases are rare, and an even draw would hold few of them.
const companies = 4

type groups [companies][2]uint64

// groups sorts the columns of a row of d that need the model.
func (g *guard) groups(d *desk, row int) (sorted groups) {
	around := g.neighbours(d, row)
	var atLeast [6]uint64
	_, atLeast[0] = g.sort(d, row, &around)
	for _, on := range around {
		for n := len(atLeast) - 1; n > 0; n-- {
			atLeast[n] |= atLeast[n-1] & on
		}
	}
	hits := g.at.Row(d.top + row)[d.column]
	for i, word := range [companies]uint64{atLeast[0] &^ atLeast[1], atLeast[1] &^ atLeast[3], atLeast[3] &^ atLeast[5], atLeast[5]} {
		sorted[i] = [2]uint64{word &^ hits, word & hits}
	}
	return sorted
}

// examples draws from some cells that are spread over the image.
func (g *guard) examples() []example {
	const maxCells = 256
	// The denser the noise, the less each example says. A small image must stay quick.
	perGroup := int(min(2048+float32(16384*(float32(g.densities[0])+g.rival)), 6144))
	perGroup = min(perGroup, max(1024, g.at.Width*g.at.Height/32))
	var d desk
	var chosen []int
	var totals [companies][2]int
	rows := make([]groups, 0, min(maxCells, len(g.cells))*noise.CellHeight)
	for i := range noise.Scattered(len(g.cells)) {
		g.place(&d, i)
		for row := range d.rows {
			rows = append(rows, g.groups(&d, row))
			for company, words := range rows[len(rows)-1] {
				totals[company][0] += bits.OnesCount64(words[0])
				totals[company][1] += bits.OnesCount64(words[1])
			}
		}
		if chosen = append(chosen, i); len(chosen) == maxCells {
			break
		}
	}
	var pickers [companies][2]noise.Picker
	size := 0
	for company, total := range totals {
		// More than a few for each of the other kind would add little.
		misses, hits := min(perGroup, 4*total[1]+64), min(perGroup, 4*total[0]+64)
		pickers[company] = [2]noise.Picker{noise.NewPicker(total[0], misses), noise.NewPicker(total[1], hits)}
		size += min(misses, total[0]) + min(hits, total[1]) + 2
	}
	examples := make([]example, 0, size+size/64)
	for _, i := range chosen {
		g.place(&d, i)
		for row := range d.rows {
			for company, words := range rows[row] {
				p := &pickers[company]
				for hit, word := range words {
					for word = p[hit].Pick(word); word != 0; word &= word - 1 {
						examples = append(examples, example{hit: hit == 1, density: d.density, bias: p[0].Stride() / p[1].Stride()})
						g.describe(&examples[len(examples)-1].context, &d, bits.TrailingZeros64(word), row, hit)
					}
				}
			}
		}
		rows = rows[d.rows:]
	}
	return examples
}
