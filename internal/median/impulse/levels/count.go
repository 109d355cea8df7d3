package levels

import (
	"math/bits"
	"sync"

	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

type kernels struct {
	findClearings func(sides, ring, wide, all, near, mid []uint64, stride int)
	countBlocks   func(counts, sites, flags []uint64)
}

var portable = kernels{findClearings, countBlocks}

// countedRows of blocks are few enough that a byte holds a column's count.
const countedRows = 8

// count tallies every block. It also counts the hits in a clear 3x3 for each row and each column.
func (m Masks) count() (g grid[tally[uint16]], rows, columns []int32) {
	g, rows = newGrid[tally[uint16]](tile.Count(m.At.Width, Block), tile.Count(m.At.Height, Block)), make([]int32, m.At.Height)
	columns = make([]int32, 64*m.At.Stride)
	var adding sync.Mutex
	tile.EachWith(tile.Count(g.height, countedRows), m.newCounter, func(c *counter, band int) {
		clear(c.columns)
		for j := band * countedRows; j < min((band+1)*countedRows, g.height); j++ {
			c.load(j * Block)
			c.tally(g.row(j))
			c.countLone(rows[j*Block : min((j+1)*Block, len(rows))])
		}
		adding.Lock()
		defer adding.Unlock()
		for x := range columns {
			columns[x] += int32(uint8(c.columns[x>>6][x&7] >> (x & 56)))
		}
	})
	return g, rows, columns[:m.At.Width]
}

// counter holds one row of blocks. Its rows lie stride words apart, with empty words between them.
type counter struct {
	Masks
	stride int
	// near flags what is close to the level, and mid the other mid-tones. They start two rows and a word early.
	near, mid *raster.Mask
	hits      []uint64
	sites     [clearings][]uint64
	// counts has 16 bits for each block: of its sites, and of their hits.
	counts [2][]uint64
	// columns has a byte for each column: byte b of element k is that of a word's bit 8b + k.
	columns [][8]uint64
}

func (m Masks) newCounter() *counter {
	stride := (m.At.Stride + 2 + 3) &^ 3 // whole registers
	c := &counter{Masks: m, stride: stride, near: newSurround(stride), mid: newSurround(stride), columns: make([][8]uint64, m.At.Stride)}
	c.hits, c.counts = make([]uint64, Block*stride), [2][]uint64{make([]uint64, stride), make([]uint64, stride)}
	for k := range c.sites {
		c.sites[k] = make([]uint64, Block*stride)
	}
	return c
}

// load finds the hits and the sites in the rows from top on.
func (c *counter) load(top int) {
	c.surround(c.near, -1, top)
	words, all := c.At.Stride, c.sites[anywhere]
	clear(c.mid.Bits)
	for y := max(top-2, 0); y < min(top+Block+2, c.At.Height); y++ {
		mid, near := c.mid.Row(y - top + 2)[1:][:words], c.near.Row(y - top + 2)[1:][:words]
		for i, word := range c.Opposite.Row(y)[:words] {
			mid[i] = ^(word | near[i])
		}
		mid[words-1] &= c.At.LastWord()
	}
	clear(all)
	for y := top; y < min(top+Block, c.At.Height); y++ {
		copy(c.hits[(y-top)*c.stride:], c.At.Row(y))
		row := all[(y-top)*c.stride:][:words]
		if c.Outside != nil {
			copy(row, c.Outside.Row(y))
		}
		for i := range row {
			row[i] = ^row[i]
		}
		row[words-1] &= c.At.LastWord()
	}
	active().findClearings(c.sites[clearSides], c.sites[clear3x3], c.sites[clear5x5], all, c.near.Bits, c.mid.Bits, c.stride)
}

// findClearings sorts all sites by how far nothing is near the level. Near and mid start two rows and a word before them.
func findClearings(sides, ring, wide, all, near, mid []uint64, stride int) {
	type flags struct{ before, here, after uint64 }
	row := func(words []uint64, at int) flags { return flags{words[at], words[at+1], words[at+2]} }
	or := func(a, b flags) flags { return flags{a.before | b.before, a.here | b.here, a.after | b.after} }
	away := func(f flags, by int) uint64 { return f.here<<by | f.before>>(64-by) | f.here>>by | f.after<<(64-by) }
	for i, clear := range all {
		centre, column, outer := row(near, i+2*stride), or(row(near, i+stride), row(near, i+3*stride)), or(row(near, i), row(near, i+4*stride))
		tones := or(or(row(mid, i), row(mid, i+stride)), or(row(mid, i+3*stride), row(mid, i+4*stride)))
		clear &^= column.here | away(centre, 1)
		sides[i] = clear & (tones.here | away(tones, 1) | away(row(mid, i+2*stride), 2))
		ring[i] = clear &^ away(column, 1)
		wide[i] = ring[i] &^ (outer.here | away(outer, 1) | away(or(centre, or(column, outer)), 2))
	}
}

func (c *counter) tally(blocks []tally[uint16]) {
	for k, sites := range c.sites {
		active().countBlocks(c.counts[0], sites, sites)
		active().countBlocks(c.counts[1], sites, c.hits)
		for b := range blocks {
			blocks[b][k].sites, blocks[b][k].hits = uint16(c.counts[0][b>>2]>>(b&3*Block)), uint16(c.counts[1][b>>2]>>(b&3*Block))
		}
	}
}

// countBlocks counts the sites that are flagged in each block, in 16 bits each. Their rows are as long as counts.
func countBlocks(counts, sites, flags []uint64) {
	for i := range counts {
		var sum uint64 // for each byte
		for at := i; at < Block*len(counts); at += len(counts) {
			v := sites[at] & flags[at]
			v -= v >> 1 & 0x5555555555555555
			v = v&0x3333333333333333 + v>>2&0x3333333333333333
			sum += (v + v>>4) & 0x0f0f0f0f0f0f0f0f
		}
		counts[i] = sum&0x00ff00ff00ff00ff + sum>>8&0x00ff00ff00ff00ff
	}
}

// countLone counts the hits in a clear 3x3, for the rows and in columns.
func (c *counter) countLone(rows []int32) {
	const lowBits = 0x0101010101010101
	for y := range rows {
		n, ring, hits := 0, c.sites[clear3x3][y*c.stride:][:len(c.columns)], c.hits[y*c.stride:][:len(c.columns)]
		for i := range c.columns {
			lone, sums := ring[i]&hits[i], &c.columns[i]
			n += bits.OnesCount64(lone)
			sums[0], sums[1], sums[2], sums[3] = sums[0]+lone&lowBits, sums[1]+lone>>1&lowBits, sums[2]+lone>>2&lowBits, sums[3]+lone>>3&lowBits
			sums[4], sums[5], sums[6], sums[7] = sums[4]+lone>>4&lowBits, sums[5]+lone>>5&lowBits, sums[6]+lone>>6&lowBits, sums[7]+lone>>7&lowBits
		}
		rows[y] = int32(n)
	}
}
