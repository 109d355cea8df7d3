package levels

import (
	"image"

	"sprestore/internal/raster"
)

// A shade says how far a sample is from a level, in three bits: atLevel, then six steps of
// mid-tone that widen with the distance, then atOpposite.
const (
	atLevel    = 0
	farthest   = 6
	atOpposite = 7
)

// shadeSteps are the distances, as shares of the scene's span, at which the next shade begins.
var shadeSteps = [farthest - 1]float32{0.03, 0.08, 0.17, 0.33, 0.6}

// view is a plane with its levels.
type view struct {
	plane   raster.Plane
	channel *channel
}

// A coder fills dst with the shades of row y from column x on.
type coder func(dst []uint8, x, y int)

func coders(views []view, side Side) []coder {
	var all []coder
	for _, v := range views {
		s := shader{level: v.channel.values[side], opposite: v.channel.values[side.opposite()]}
		for i, step := range shadeSteps {
			s.steps[i] = step * v.channel.Span
		}
		switch g := v.plane.(type) {
		case *raster.Grid[uint8]:
			all = append(all, tableCoder(g, s, 1<<8))
		case *raster.Grid[uint16]:
			all = append(all, tableCoder(g, s, 1<<16))
		case *raster.Grid[float32]:
			all = append(all, func(dst []uint8, x, y int) {
				for i, v := range g.Row(y)[x : x+len(dst)] {
					dst[i] = s.shade(v)
				}
			})
		}
	}
	return all
}

func tableCoder[T uint8 | uint16](g *raster.Grid[T], s shader, values int) coder {
	table := make([]uint8, values)
	for v := range table {
		table[v] = s.shade(float32(v))
	}
	return func(dst []uint8, x, y int) {
		for i, v := range g.Row(y)[x : x+len(dst)] {
			dst[i] = table[v]
		}
	}
}

type shader struct {
	level, opposite float32
	steps           [farthest - 1]float32
}

func (s *shader) shade(v float32) uint8 {
	switch v {
	case s.level:
		return atLevel
	case s.opposite:
		return atOpposite
	}
	shade, distance := uint8(farthest), max(v-s.level, s.level-v)
	for _, step := range s.steps {
		shade -= uint8(raster.Bit(distance < step))
	}
	return shade
}

// padded holds the shades of one cell and a margin, mirrored at the image's border.
const (
	margin      = 4
	paddedWidth = cellWidth + 2*margin
	paddedRows  = cellHeight + 2*margin
)

type padded [paddedWidth*paddedRows + 8]uint8 // with room for a word-wide load at the last sample

// fill codes the cell whose corner is (left, top) in an image of the given size, about the rows that have a bit set.
func (s *padded) fill(code coder, rows uint64, left, top, width, height int) {
	from, to := max(0, left-margin), min(width, left+cellWidth+margin)
	origin := left - margin
	for j := range min(paddedRows, height-top+2*margin) {
		if rows<<(2*margin)>>j&(2<<(2*margin)-1) == 0 {
			continue
		}
		row := s[j*paddedWidth:][:paddedWidth]
		code(row[from-origin:to-origin], from, raster.Mirror(top+j-margin, height))
		for x := origin; x < from; x++ {
			row[x-origin] = row[raster.Mirror(x, width)-origin]
		}
		for x := to; x < min(width+margin, origin+paddedWidth); x++ {
			row[x-origin] = row[raster.Mirror(x, width)-origin]
		}
	}
}

// merge makes s describe whole pixels: one is at a level only if all its channels are.
func (s *padded) merge(other *padded) {
	for i, b := range other {
		if a := s[i]; a != b {
			s[i] = min(max(a, b), farthest)
		}
	}
}

// shades is one goroutine's copy of a cell, in all the channels that the saturation classifier looks at.
type shades struct {
	size        image.Point
	own, others []coder
	layer       padded
	beside      [2]padded
}

func (g *saturation) newShades() *shades {
	return &shades{size: image.Pt(g.at.Width, g.at.Height), own: coders(g.own, g.side), others: coders(g.others, g.side)}
}

// load codes as much of a cell as describes the rows that have a bit set.
func (s *shades) load(c *cell, rows uint64) {
	fill := func(p *padded, code coder) { p.fill(code, rows, c.X, c.Y, s.size.X, s.size.Y) }
	fill(&s.layer, s.own[0])
	for _, code := range s.own[1:] {
		fill(&s.beside[0], code)
		s.layer.merge(&s.beside[0])
	}
	for i, code := range s.others {
		fill(&s.beside[i], code)
	}
}

// describe fills c for a sample of the cell.
func (s *shades) describe(c *context, x, row int) {
	at := (row+margin)*paddedWidth + x + margin
	if c.describe(&s.layer, at); s.others != nil {
		c.describeColour(&s.beside[0], &s.beside[1], at)
	}
}
