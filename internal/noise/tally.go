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
type tally[T uint16 | float32] [clearings]struct{ sites, hits T }

// interval returns bounds on the mean of a Poisson count, about 3.5 deviations either way.
func interval(count float64) (low, high float64) {
	const half = 1.75
	low, high = max(math.Sqrt(count)-half, 0), math.Sqrt(count+1)+half
	return low * low, high * high
}

// rate returns the rate of hits in the clearing that bounds it best from above, and its interval.
func (t *tally[T]) rate() (rate, low, high float64) {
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

func (g *grid[T]) row(j int) []T { return g.cells[j*g.width:][:g.width] }

// countBlocks returns how many of the sites are flagged in each of the four blocks of a word, in 16 bits each.
func countBlocks(sites, flags *[Block]uint64) (counts uint64) {
	const even, low = 0x0000ffff0000ffff, 0xffffffff
	for j := 0; j < Block-3; j += 4 {
		a, b, c, d := sites[j]&flags[j], sites[j+1]&flags[j+1], sites[j+2]&flags[j+2], sites[j+3]&flags[j+3]
		a, b = a&even|b&even<<16, a>>16&even|b&^even
		c, d = c&even|d&even<<16, c>>16&even|d&^even
		counts += uint64(bits.OnesCount64(a&low|c<<32)) | uint64(bits.OnesCount64(b&low|d<<32))<<16 |
			uint64(bits.OnesCount64(a>>32|c&^low))<<32 | uint64(bits.OnesCount64(b>>32|d&^low))<<48
	}
	return counts
}

// count tallies every block. It also counts the hits in a clear 3x3 for each row and each column.
func (m Masks) count() (g grid[tally[uint16]], rows, columns []int32) {
	g, rows = newGrid[tally[uint16]](tile.Count(m.At.Width, Block), tile.Count(m.At.Height, Block)), make([]int32, m.At.Height)
	band := tile.Count(max(1<<12, 8*m.At.Stride), m.At.Stride)
	parts := make([][]int32, tile.Count(g.height, band))
	tile.Rows(g.height, band, func(part, from, to int) {
		columns, near := make([]int32, m.At.Width), newSurround(m.At.Stride+2)
		var lone [Block]uint64
		for j := from; j < to; j++ {
			m.surround(near, -1, j*Block)
			for i := range m.At.Stride {
				m.countWord(g.row(j)[i*64/Block:min((i+1)*64/Block, g.width)], &lone, near, i, j*Block)
				for y, word := range lone[:min(Block, m.At.Height-j*Block)] {
					for rows[j*Block+y] += int32(bits.OnesCount64(word)); word != 0; word &= word - 1 {
						columns[i<<6+bits.TrailingZeros64(word)]++
					}
				}
			}
		}
		parts[part] = columns
	})
	for _, part := range parts[1:] {
		for x, n := range part {
			parts[0][x] += n
		}
	}
	return g, rows, parts[0]
}

// countWord tallies the blocks that share word i of the rows from top on, and leaves their hits in a clear 3x3
// in lone. Their surround begins a word before the rows do.
func (m Masks) countWord(blocks []tally[uint16], lone *[Block]uint64, surround *raster.Mask, i, top int) {
	// For each row, whether anything is close to the level here, one column away, and up to two away.
	var here, beside, near, midHere, midBeside [Block + 4]uint64
	stride, height, inside := m.At.Stride, m.At.Height, ^uint64(0)
	if i == stride-1 {
		inside = m.At.LastWord()
	}
	words, opposite := surround.Bits, m.Opposite.Bits
	for j, end := max(0, 2-top), min(len(here), height+2-top); j < end; j++ {
		three := (*[3]uint64)(words[j*(stride+2)+i:])
		before, word, after := three[0], three[1], three[2]
		one, mid := word<<1|before>>63|word>>1|after<<63, inside&^(word|opposite[(top+j-2)*stride+i])
		here[j], beside[j], near[j] = word, one, one|word<<2|before>>62|word>>2|after<<62
		midHere[j], midBeside[j] = mid|mid<<1|mid>>1, mid<<2|mid>>2
	}
	var sites [clearings][Block]uint64
	var hits [Block]uint64
	for j := 2; j < Block+2 && top+j-2 < height; j++ {
		at, all := (top+j-2)*stride+i, inside
		if m.Outside != nil {
			all &^= m.Outside.Bits[at]
		}
		sides := all &^ (here[j-1] | beside[j] | here[j+1])
		ring, hit := sides&^(beside[j-1]|beside[j+1]), m.At.Bits[at]
		sites[anywhere][j-2], sites[clear3x3][j-2], hits[j-2], lone[j-2] = all, ring, hit, ring&hit
		sites[clearSides][j-2] = sides & (midHere[j-2] | midHere[j-1] | midBeside[j] | midHere[j+1] | midHere[j+2])
		sites[clear5x5][j-2] = ring &^ (here[j-2] | near[j-2] | near[j-1] | near[j] | near[j+1] | near[j+2] | here[j+2])
	}
	whole := m.Outside == nil && i < stride-1 && top+Block <= height
	for k := range sites {
		all := uint64(Block * Block * 0x0001000100010001)
		if k != anywhere || !whole {
			all = countBlocks(&sites[k], &sites[k])
		}
		if all == 0 {
			continue
		}
		struck := countBlocks(&sites[k], &hits)
		for b := range blocks {
			blocks[b][k].sites, blocks[b][k].hits = uint16(all), uint16(struck)
			all, struck = all>>16, struck>>16
		}
	}
}

// halve adds up each 2x2 of a grid's tallies.
func halve[T uint16 | float32](fine grid[tally[T]]) grid[tally[float32]] {
	g := newGrid[tally[float32]]((fine.width+1)/2, (fine.height+1)/2)
	for j := range fine.height {
		sums, row := g.row(j/2), fine.row(j)
		for i := range row {
			for k := range clearings {
				sums[i/2][k].sites += float32(row[i][k].sites)
				sums[i/2][k].hits += float32(row[i][k].hits)
			}
		}
	}
	return g
}
