package levels

import (
	"math"
	"math/bits"

	"sprestore/internal/noise"
	"sprestore/internal/raster"
)

// The guard's model is slow, so counts on the mask settle what they can: most of a clipped area,
// and most of what lies far from any.

// blockRow describes the 8x8 blocks across a cell by the 24x24 samples around each. A sample must
// not be its own evidence, so there is one for those off the level and one for those at it.
type blockRow struct {
	// excess is by how many deviations they hold more at the level than noise would put there,
	// on a scale of powers of two.
	excess [noise.CellWidth / 8]uint8
	// solid and empty are the columns where they are as if all of the scene were at the level, or none.
	solid, empty uint64
}

// countBytes returns the number of bits in each byte.
func countBytes(v uint64) uint64 {
	v -= v >> 1 & (0x55 * lowBits)
	v = v&(0x33*lowBits) + v>>2&(0x33*lowBits)
	return (v + v>>4) & (0x0f * lowBits)
}

// beside returns a word of a mask's row, and those before and after it.
func beside(row []uint64, i int) (before, word, after uint64) {
	if i > 0 {
		before = row[i-1]
	}
	if i+1 < len(row) {
		after = row[i+1]
	}
	return before, row[i], after
}

// survey fills d.blocks.
func (g *guard) survey(d *desk) {
	// For each row of blocks, a byte a block: those of the cell, and the two beside them.
	var inner, outer [len(d.blocks) + 2]uint64
	for y := max(0, d.top-8); y < min(g.at.Height, d.top+d.rows+8); y++ {
		before, word, after := beside(g.at.Row(y), d.column)
		inner[(y-d.top+8)/8] += countBytes(word)
		outer[(y-d.top+8)/8] += countBytes(before>>56 | after<<56)
	}
	// Dense noise hides a thin line from the model as well as from a count.
	slack := min(12*(d.density+g.rival), 1.5)
	for j := range d.blocks {
		in, out := inner[j]+inner[j+1]+inner[j+2], outer[j]+outer[j+1]+outer[j+2]
		left, right, y := in<<8|out&0xff, in>>8|out&(0xff<<56), d.top+8*j
		d.blocks[j] = [2]blockRow{}
		for i := range noise.CellWidth / 8 {
			x := d.column*noise.CellWidth + 8*i
			count := float32(left>>(8*i)&0xff + in>>(8*i)&0xff + right>>(8*i)&0xff)
			area := float32(max(1, min(g.at.Width, x+16)-max(0, x-8))*max(1, min(g.at.Height, y+16)-max(0, y-8)) - 1)
			for hit := range d.blocks[j] {
				row, others := &d.blocks[j][hit], count-float32(hit)
				above := deviations(others, float32(area*d.density))
				row.excess[i] = uint8(min(7, bits.Len(uint(max(0, above)))))
				if above < slack {
					row.empty |= 0xff << (8 * i)
				} else if deviations(area-others, float32(area*g.rival)) < slack {
					row.solid |= 0xff << (8 * i)
				}
			}
		}
	}
}

// deviations returns how far a count lies above what chance would give.
func deviations(count, chance float32) float32 {
	return (count - chance) / float32(math.Sqrt(float64(chance+1)))
}

// neighbours returns, for each of the eight directions, the columns of a row of d whose neighbour is at the level.
func (g *guard) neighbours(d *desk, row int) (around [8]uint64) {
	shifted := func(dy int) (left, word, right uint64) {
		before, word, after := beside(g.at.Row(raster.Mirror(d.top+row+dy, g.at.Height)), d.column)
		return word<<1 | before>>63, word, word>>1 | after<<63
	}
	around[0], around[1], around[2] = shifted(-1)
	around[3], _, around[4] = shifted(0)
	around[5], around[6], around[7] = shifted(1)
	return around
}

// sort returns the columns of a row of d where a sample at the level is surely the scene's, and
// those that need the model. In the rest it is noise.
func (g *guard) sort(d *desk, row int, around *[8]uint64) (scene, open uint64) {
	var one, two uint64 // at least so many neighbours are off the level
	for _, on := range around {
		two |= one &^ on
		one |= ^on
	}
	blocks, hits := &d.blocks[row/8], g.at.Row(d.top + row)[d.column]
	empty := blocks[0].empty&^hits | blocks[1].empty&hits
	switch scene = blocks[0].solid&^hits | blocks[1].solid&hits; {
	case d.density > 0.2 || g.at.Height < 3:
	case d.density > 0.1:
		scene |= ^one
	default:
		scene |= ^two
	}
	inside := ^uint64(0) >> max(0, (d.column+1)*noise.CellWidth-g.at.Width)
	return scene, inside &^ (scene | empty)
}
