package levels

import (
	"sprestore/internal/raster"
	"sprestore/internal/stats"
)

// Close fills dst as if it were row y of a mask, from word i on. It flags the samples that are at a level, or so
// near that the scene may reach it there. Finding them again costs less than keeping a mask.
type Close func(dst []uint64, i, y int)

// Close describes one side's level in a plane: the channel's own, or a reordered copy.
func (c *channel) Close(p raster.Plane, side Side) Close {
	low, high := c.values[side]-c.margin, c.values[side]+c.margin
	switch g := p.(type) {
	case *raster.Grid[uint8]:
		return within(g, uint8(max(low, 0)), uint8(min(high, 255)))
	case *raster.Grid[uint16]:
		return within(g, uint16(max(low, 0)), uint16(min(high, 65535)))
	}
	return within(p.(*raster.Grid[float32]), low, high)
}

func within[T raster.Sample](g *raster.Grid[T], low, high T) Close {
	limits := &[2]T{low, high}
	return func(dst []uint64, i, y int) {
		stats.BetweenRow(dst, g.Row(y)[64*i:min(64*(i+len(dst)), g.Width)], limits)
	}
}

// Masks describe the samples of a plane with respect to one level.
type Masks struct {
	At, Opposite *raster.Mask
	// Close has one for each channel that an impulse strikes.
	Close []Close
	// Outside may be nil.
	Outside *raster.Mask
}

// newSurround returns a mask for a row of blocks so many words wide, the two rows above and below, and one to spare.
func newSurround(words int) *raster.Mask { return raster.NewMask(64*words, Block+5) }

// surround flags in dst what is close to the level in every channel, from word i of row top-2 on.
// Word i may lie before the first.
func (m Masks) surround(dst *raster.Mask, i, top int) {
	clear(dst.Bits)
	from, to := max(i, 0), min(i+dst.Stride, m.At.Stride)
	for y := max(top-2, 0); y < min(top+Block+2, m.At.Height); y++ {
		row, other := dst.Row(y - top + 2)[from-i:to-i], dst.Row(Block + 4)[:to-from]
		m.Close[0](row, from, y)
		for _, channel := range m.Close[1:] {
			channel(other, from, y)
			for k, word := range other {
				row[k] &= word
			}
		}
	}
}
