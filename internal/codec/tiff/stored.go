package tiff

import (
	"math"

	"sprestore/internal/codec/frame"
	"sprestore/internal/raster"
)

// stored is a page's channels in the file's order, with the file's numbers.
type stored struct {
	*layout
	planes []raster.Plane
	// exact holds foreign samples as the file had them. One whose float32 is unchanged is written
	// back from here, and so loses no digits.
	exact [][]uint64
}

func newStored(l *layout) *stored {
	kind, maxValue := l.sample.plane()
	s := &stored{layout: l, planes: raster.New(l.width, l.height, l.channels, kind, maxValue).Planes}
	if l.sample.foreign() {
		for range l.channels {
			s.exact = append(s.exact, raster.Alloc[uint64](l.width*l.height))
		}
	}
	return s
}

func (l *layout) packing() frame.Packing {
	return frame.Packing{Bits: l.sample.bits, LittleEndian: l.little}
}

// unpack takes row y of a chunk from the file's bytes.
func (s *stored) unpack(c chunk, y int, row []byte) {
	if s.exact == nil {
		s.packing().Unpack(s.planes[c.channel:][:s.interleaved()], c.x, c.y+y, c.width, row)
		return
	}
	s.eachForeign(c, y, row, func(file []byte, exact *uint64, v *float32) {
		*exact = dialect{little: s.little}.number(file)
		*v = s.sample.toFloat(*exact)
	})
}

// pack fills rows with a chunk's bytes from its row y on.
func (s *stored) pack(c chunk, y int, rows []byte) {
	if s.tiled {
		clear(rows)
	}
	for ; len(rows) > 0 && y < c.height; y, rows = y+1, rows[s.rowBytes():] {
		if s.exact == nil {
			s.packing().Pack(s.planes[c.channel:][:s.interleaved()], c.x, c.y+y, c.width, rows)
			continue
		}
		s.eachForeign(c, y, rows, func(file []byte, exact *uint64, v *float32) {
			bits := *exact
			if math.Float32bits(s.sample.toFloat(bits)) != math.Float32bits(*v) {
				bits = s.sample.fromFloat(float64(*v))
			}
			dialect{little: s.little}.put(file, bits)
		})
	}
}

// eachForeign visits the three forms of each sample in row y of a chunk.
func (s *stored) eachForeign(c chunk, y int, row []byte, visit func(file []byte, exact *uint64, v *float32)) {
	size, start := s.sample.bits/8, (c.y+y)*s.width+c.x
	for k := range s.interleaved() {
		exact, floats := s.exact[c.channel+k][start:], s.planes[c.channel+k].(*raster.Grid[float32]).Pix[start:]
		for i := range c.width {
			visit(row[(i*s.interleaved()+k)*size:][:size], &exact[i], &floats[i])
		}
	}
}
