package tiff

import (
	"sprestore/internal/codec/frame"
	"sprestore/internal/raster"
)

// stored is a page's channels in the file's order, with the file's numbers.
type stored struct {
	*layout
	planes []raster.Plane
	// exact is set for foreign samples. Its planes are in the file's order too.
	exact *frame.Exact
}

func (p *page) newStored() *stored {
	kind, maxValue := p.sample.Plane()
	s := &stored{layout: &p.layout, planes: raster.New(p.width, p.height, p.channels, kind, maxValue).Planes}
	if p.sample.Foreign() {
		s.exact = &frame.Exact{Type: p.sample, NoData: p.noData}
		for range p.channels {
			s.exact.Planes = append(s.exact.Planes, raster.Alloc[uint64](p.width*p.height))
		}
	}
	return s
}

func (l *layout) packing() frame.Packing {
	return frame.Packing{Bits: l.sample.Bits, LittleEndian: l.little}
}

// unpack takes row y of a chunk from the file's bytes.
func (s *stored) unpack(c chunk, y int, row []byte) {
	if s.exact == nil {
		s.packing().Unpack(s.planes[c.channel:][:s.interleaved()], c.x, c.y+y, c.width, row)
		return
	}
	s.eachForeign(c, y, row, func(file []byte, exact *uint64, v *float32) {
		*exact = dialect{little: s.little}.number(file)
		*v = s.exact.Float(*exact)
	})
}

// rowBits is the length of a chunk's row without its padding.
func (l *layout) rowBits(c chunk) int { return c.width * l.interleaved() * l.sample.Bits }

// padded reports whether a chunk's rows hold more than samples.
func (l *layout) padded(c chunk) bool { return l.rowBits(c) < 8*l.rowBytes() }

// pack puts a chunk's samples, from its row y on, into rows. It leaves their padding as it is.
func (s *stored) pack(c chunk, y int, rows []byte) {
	last, spare := (s.rowBits(c)-1)/8, byte(1<<(-s.rowBits(c)&7)-1)
	for ; len(rows) > 0 && y < c.height; y, rows = y+1, rows[s.rowBytes():] {
		if s.exact == nil {
			padding := rows[last] & spare
			s.packing().Pack(s.planes[c.channel:][:s.interleaved()], c.x, c.y+y, c.width, rows)
			rows[last] |= padding
			continue
		}
		s.eachForeign(c, y, rows, func(file []byte, exact *uint64, v *float32) {
			dialect{little: s.little}.put(file, s.exact.Merge(*exact, *v))
		})
	}
}

// packAnew is pack with zeros for padding.
func (s *stored) packAnew(c chunk, y int, rows []byte) {
	if s.padded(c) || c.height < c.rows {
		clear(rows)
	}
	s.pack(c, y, rows)
}

// eachForeign visits the three forms of each sample in row y of a chunk.
func (s *stored) eachForeign(c chunk, y int, row []byte, visit func(file []byte, exact *uint64, v *float32)) {
	size, start := s.sample.Bits/8, (c.y+y)*s.width+c.x
	for k := range s.interleaved() {
		exact, floats := s.exact.Planes[c.channel+k][start:], s.planes[c.channel+k].(*raster.Grid[float32]).Pix[start:]
		for i := range c.width {
			visit(row[(i*s.interleaved()+k)*size:][:size], &exact[i], &floats[i])
		}
	}
}
