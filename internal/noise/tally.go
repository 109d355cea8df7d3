package noise

import (
	"math"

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

// countLanes returns the number of bits in each byte.
func countLanes(v uint64) uint64 {
	const ones = 0x0101010101010101
	v -= v >> 1 & (0x55 * ones)
	v = v&(0x33*ones) + v>>2&(0x33*ones)
	return (v + v>>4) & (0x0f * ones)
}

// Masks describe the samples of a plane with respect to one level.
type Masks struct {
	At, Close, Opposite *raster.Mask
	// Outside may be nil.
	Outside *raster.Mask
}

// count tallies every block, and flags in lone the hits in a clear 3x3.
func (m Masks) count(lone *raster.Mask) grid[tally] {
	g := newGrid[tally](tile.Count(m.At.Width, Block), tile.Count(m.At.Height, Block))
	tile.Rows(g.height, tile.Count(1<<10, m.At.Stride), func(_, from, to int) {
		for j := from; j < to; j++ {
			for i := range m.At.Stride {
				m.countWord(g.cells[j*g.width:][i*64/Block:min((i+1)*64/Block, g.width)], lone, i, j*Block)
			}
		}
	})
	return g
}

// countWord tallies the blocks that share word i of the rows from top on.
func (m Masks) countWord(blocks []tally, lone *raster.Mask, i, top int) {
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
	var sums [clearings][2]uint64
	for j := 2; j < min(Block, m.At.Height-top)+2; j++ {
		at := (top+j-2)*m.At.Stride + i
		all, hits := inside, m.At.Bits[at]
		if m.Outside != nil {
			all &^= m.Outside.Bits[at]
		}
		sides := all &^ (here[j-1] | beside[j] | here[j+1])
		ring := sides &^ (beside[j-1] | beside[j+1])
		lone.Bits[at] = ring & hits
		for k, sites := range [clearings]uint64{
			anywhere:   all,
			clearSides: sides & (midHere[j-2] | midHere[j-1] | midBeside[j] | midHere[j+1] | midHere[j+2]),
			clear3x3:   ring,
			clear5x5:   ring &^ (here[j-2] | near[j-2] | near[j-1] | near[j] | near[j+1] | near[j+2] | here[j+2]),
		} {
			sums[k][0] += countLanes(sites)
			sums[k][1] += countLanes(sites & hits)
		}
	}
	for b := range blocks {
		lane := func(sum uint64) float32 { return float32(int32(sum>>(Block*b)&0xff + sum>>(Block*b+8)&0xff)) }
		for k, sum := range sums {
			blocks[b][k].sites, blocks[b][k].hits = lane(sum[0]), lane(sum[1])
		}
	}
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
