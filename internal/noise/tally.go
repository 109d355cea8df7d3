package noise

import (
	"math"
	"math/bits"

	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// Block is the side of the squares in which a density is kept.
const Block = 16

// A site is a sample whose surroundings say that the scene is not at a level. Noise strikes sites at its
// own rate, and the scene can only add to that. Wider clearings admit less of the scene, and leave fewer sites.
const (
	anywhere   = iota
	clearSides // nothing close to the level on the four sides, and a mid-tone within two
	clear3x3
	clear5x5
	clearings
)

// tally counts, for each clearing, the sites in part of a plane and those that are at the level.
type tally [clearings]struct{ sites, hits float32 }

// interval returns bounds on the mean of a Poisson count, about 3.5 deviations either way.
func interval(count float64) (low, high float64) {
	const half = 1.75
	low, high = max(math.Sqrt(count)-half, 0), math.Sqrt(count+1)+half
	return low * low, high * high
}

// rate returns the rate of hits in the clearing that bounds it best from above, and its interval.
func (t *tally) rate() (rate, low, high float64) {
	high = math.Inf(1)
	for _, c := range t[clearSides:] {
		sites := float64(c.sites)
		if l, h := interval(float64(c.hits)); h < high*sites {
			rate, low, high = float64(c.hits)/sites, l/sites, h/sites
		}
	}
	return rate, low, high
}

// grid holds a value for each square of a plane.
type grid[T any] struct {
	width, height int
	cells         []T
}

func newGrid[T any](width, height int) grid[T] {
	return grid[T]{width, height, make([]T, width*height)}
}

func (g *grid[T]) at(i, j int) *T { return &g.cells[j*g.width+i] }

// countBlocks adds the flags of four rows of a word to the counts of its four blocks.
func countBlocks(counts *[4]int, a, b, c, d uint64) {
	const even, low = 0x0000ffff0000ffff, 0xffffffff
	a, b = a&even|b&even<<16, a>>16&even|b&^even
	c, d = c&even|d&even<<16, c>>16&even|d&^even
	counts[0] += bits.OnesCount64(a&low | c<<32)
	counts[1] += bits.OnesCount64(b&low | d<<32)
	counts[2] += bits.OnesCount64(a>>32 | c&^low)
	counts[3] += bits.OnesCount64(b>>32 | d&^low)
}

// Masks describe the samples of a plane with respect to one level.
type Masks struct {
	At, Close, Opposite *raster.Mask
	// Outside may be nil.
	Outside *raster.Mask
}

// count tallies every block. It also counts the hits in a clear 3x3 for each row and each column.
func (m Masks) count() (g grid[tally], rows, columns []float32) {
	g, rows = newGrid[tally](tile.Count(m.At.Width, Block), tile.Count(m.At.Height, Block)), make([]float32, m.At.Height)
	band := tile.Count(max(1<<12, 8*m.At.Stride), m.At.Stride)
	parts := make([][]float32, tile.Count(g.height, band))
	tile.Rows(g.height, band, func(part, from, to int) {
		parts[part] = make([]float32, m.At.Width)
		for j := from; j < to; j++ {
			for i := range m.At.Stride {
				lone := m.countWord(g.cells[j*g.width:][i*64/Block:min((i+1)*64/Block, g.width)], i, j*Block)
				for y, word := range lone[:min(Block, m.At.Height-j*Block)] {
					for rows[j*Block+y] += float32(bits.OnesCount64(word)); word != 0; word &= word - 1 {
						parts[part][i<<6+bits.TrailingZeros64(word)]++
					}
				}
			}
		}
	})
	for _, part := range parts[1:] {
		for x, n := range part {
			parts[0][x] += n
		}
	}
	return g, rows, parts[0]
}

// countWord tallies the blocks that share word i of the rows from top on, and returns their hits in a clear 3x3.
func (m Masks) countWord(blocks []tally, i, top int) (lone [Block]uint64) {
	// For each row, whether anything is close to the level here, one column away, and up to two away.
	var here, beside, near [Block + 4]uint64
	var midHere, midBeside [Block + 4]uint64
	inside := ^uint64(0)
	if i == m.At.Stride-1 {
		inside = m.At.LastWord()
	}
	for j := max(0, 2-top); j < min(len(here), m.At.Height+2-top); j++ {
		y := top + j - 2
		at := y*m.At.Stride + i
		word, before, after := m.Close.Bits[at], uint64(0), uint64(0)
		if i > 0 {
			before = m.Close.Bits[at-1]
		}
		if i+1 < m.At.Stride {
			after = m.Close.Bits[at+1]
		}
		here[j], beside[j] = word, word<<1|before>>63|word>>1|after<<63
		near[j] = beside[j] | word<<2 | before>>62 | word>>2 | after<<62
		midHere[j] = inside &^ (word | m.Opposite.Bits[at])
		midBeside[j] = midHere[j]<<2 | midHere[j]>>2
		midHere[j] |= midHere[j]<<1 | midHere[j]>>1
	}
	var sites [clearings][Block]uint64
	var hits [Block]uint64
	for j := 2; j < min(Block, m.At.Height-top)+2; j++ {
		at := (top+j-2)*m.At.Stride + i
		all := inside
		if m.Outside != nil {
			all &^= m.Outside.Bits[at]
		}
		sides := all &^ (here[j-1] | beside[j] | here[j+1])
		ring := sides &^ (beside[j-1] | beside[j+1])
		sites[anywhere][j-2], sites[clear3x3][j-2], hits[j-2], lone[j-2] = all, ring, m.At.Bits[at], ring&m.At.Bits[at]
		sites[clearSides][j-2] = sides & (midHere[j-2] | midHere[j-1] | midBeside[j] | midHere[j+1] | midHere[j+2])
		sites[clear5x5][j-2] = ring &^ (here[j-2] | near[j-2] | near[j-1] | near[j] | near[j+1] | near[j+2] | here[j+2])
	}
	for k := range sites {
		var all, struck [4]int
		for s, j := &sites[k], 0; j < Block; j += 4 {
			if s[j]|s[j+1]|s[j+2]|s[j+3] != 0 {
				countBlocks(&all, s[j], s[j+1], s[j+2], s[j+3])
				countBlocks(&struck, s[j]&hits[j], s[j+1]&hits[j+1], s[j+2]&hits[j+2], s[j+3]&hits[j+3])
			}
		}
		for b := range blocks {
			blocks[b][k].sites, blocks[b][k].hits = float32(all[b]), float32(struck[b])
		}
	}
	return lone
}

// halve adds up each 2x2 of a grid's tallies.
func halve(fine grid[tally]) grid[tally] {
	g := newGrid[tally]((fine.width+1)/2, (fine.height+1)/2)
	for j := range fine.height {
		for i := range fine.width {
			sum := g.at(i/2, j/2)
			for k, c := range fine.at(i, j) {
				sum[k].sites += c.sites
				sum[k].hits += c.hits
			}
		}
	}
	return g
}
