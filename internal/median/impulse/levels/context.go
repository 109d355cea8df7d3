package levels

import (
	"encoding/binary"
	"math/bits"

	"sprestore/internal/raster"
)

// A context describes a sample's surroundings, never the sample itself, by one row in each of
// several small tables. The saturation classifier adds up those rows' weights.
type context [contextSize]uint16

const (
	greyFeatures = 14
	contextSize  = greyFeatures + 4
)

// Where each table starts among the weights. Turned and mirrored copies of a shape share a table.
const (
	tablePattern  = 0                          // which of the eight neighbours are at the level
	tableTouch    = tablePattern + 256         // sides and corners at the level, and the mean mid-tone
	tableInner    = tableTouch + 5*5*8         // the 3x3 window's samples at each level
	tableOuter    = tableInner + 9*9           // the 5x5 window's
	tableTone     = tableOuter + 25*25         // the 5x5 window's mid-tones: how many, and their mean
	tableWide     = tableTone + 13*16          // the 8x9 window's samples at each level
	tableStraight = tableWide + 19*19          // two samples each way along a row or column
	tableDiagonal = tableStraight + 24*24      // the same along a diagonal
	tableCorner   = tableDiagonal + 24*24      // a corner and the two sides beside it
	tableColour   = tableCorner + 8*8*8        // the other two channels' samples here, and the mean mid-tone
	tableContrast = tableColour + 8*8*8        // another channel's sample against its four sides
	tableShared   = tableContrast + 8*8*5      // the other channels' samples, and the sides at the level
	weightCount   = 8192                       // a power of two past the last table, to spare bounds checks
	lowBits       = uint64(0x0101010101010101) // of each byte
)

// coarse keeps of a shade whether it is at the level, a mid-tone, or at the opposite level.
var coarse = [8]int{0, 1, 1, 1, 1, 1, 1, 2}

// counts describes the shades in a window.
type counts struct{ level, opposite, sum int }

// tones returns the number of mid-tones among size shades, and their mean in steps of 1/scale: 0 if none.
func (c counts) tones(size, scale int) (n, mean int) {
	n = size - c.level - c.opposite
	return n, int(uint32(scale*(c.sum-atOpposite*c.opposite)+n/2) / uint32(max(n, 1)))
}

// lanes is counts for eight columns at once, a byte each.
type lanes struct{ off, opposite, sum uint64 }

func (l *lanes) add(shades uint64) {
	l.off += (shades + 7*lowBits) >> 3 & lowBits
	l.opposite += (shades + lowBits) >> 3 & lowBits
	l.sum += shades
}

// total adds up the columns that keep selects, which hold size samples beside the centre.
func (l *lanes) total(keep uint64, size int) counts {
	across := func(v uint64) int { return int(v & keep * lowBits >> 56) }
	return counts{size - across(l.off), across(l.opposite), across(l.sum)}
}

// describe fills the features of one channel for the sample at index at.
func (c *context) describe(s *padded, at int) {
	// Each load has the centre's column in byte 3.
	load := func(dy int) uint64 { return binary.LittleEndian.Uint64(s[at+dy*paddedWidth-3:]) }
	var l lanes
	l.add(load(0) &^ (0xff << 24))
	l.add(load(-1))
	l.add(load(1))
	inner := l.total(0xffffff<<16, 8)
	l.add(load(-2))
	l.add(load(2))
	outer := l.total(0xffffffffff<<8, 24)
	l.add(load(-3))
	l.add(load(3))
	l.add(load(-4))
	l.add(load(4))
	wide := l.total(1<<64-1, 71)

	const w = paddedWidth
	window := (*[4*w + 5]uint8)(s[at-2*w-2:])
	shade := func(offset int) int { return int(window[2*w+2+offset] & 7) }
	on := func(offset int) int { return raster.Bit(window[2*w+2+offset] == atLevel) }
	sides := on(-1) | on(1)<<1 | on(-w)<<2 | on(w)<<3
	corners := on(-w-1) | on(-w+1)<<1 | on(w-1)<<2 | on(w+1)<<3
	touching := bits.OnesCount8(uint8(sides))
	_, innerMean := inner.tones(8, 1)
	outerTones, outerMean := outer.tones(24, 2)
	line := func(step int) int {
		a, b := shade(step)*3+coarse[shade(2*step)], shade(-step)*3+coarse[shade(-2*step)]
		return min(a, b)*24 + max(a, b)
	}
	corner := func(dx, dy int) int {
		a, b := shade(dx), shade(dy)
		return (min(a, b)*8+max(a, b))*8 + shade(dx+dy)
	}
	*c = context{
		uint16(tablePattern + sides<<4 + corners),
		uint16(tableTouch + (touching*5+inner.level-touching)*8 + innerMean),
		uint16(tableInner + inner.level*9 + inner.opposite),
		uint16(tableOuter + outer.level*25 + outer.opposite),
		uint16(tableTone + (outerTones+1)/2*16 + outerMean),
		uint16(tableWide + (wide.level+3)/4*19 + (71-wide.level-wide.opposite+3)/4),
		uint16(tableStraight + line(1)), uint16(tableStraight + line(w)),
		uint16(tableDiagonal + line(w+1)), uint16(tableDiagonal + line(w-1)),
		uint16(tableCorner + corner(-1, -w)), uint16(tableCorner + corner(1, -w)),
		uint16(tableCorner + corner(-1, w)), uint16(tableCorner + corner(1, w)),
	}
}

// describeColour adds what two other channels show at the same pixel.
func (c *context) describeColour(a, b *padded, at int) {
	contrast := func(s *padded) uint16 {
		left, right, up, down := s[at-1], s[at+1], s[at-paddedWidth], s[at+paddedWidth]
		on := raster.Bit(left == atLevel) + raster.Bit(right == atLevel) + raster.Bit(up == atLevel) + raster.Bit(down == atLevel)
		return uint16(tableContrast + (int(s[at])*8+int(left+right+up+down+2)/4)*5 + on)
	}
	here, touch := uint16(a[at])*8+uint16(b[at]), c[1]-tableTouch
	c[greyFeatures] = tableColour + here*8 + touch%8
	c[greyFeatures+1] = tableShared + here*5 + touch/(5*8)
	c[greyFeatures+2], c[greyFeatures+3] = contrast(a), contrast(b)
}
