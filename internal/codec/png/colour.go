package png

import (
	"encoding/binary"
	"slices"

	"sprestore/internal/codec/frame"
	"sprestore/internal/raster"
)

// expand sets f.Image from the stored samples: indices become colours, a colour key becomes an
// alpha plane, and grey of 2 or 4 bits becomes 0..255.
func (s *file) expand(stored *raster.Image, f *frame.Frame) (err error) {
	if s.colour == indexed {
		colours := s.palette()
		if colours == nil {
			return name.Malformed("the palette is missing or has a wrong length")
		}
		f.Palette = &frame.Palette{Index: stored.Planes[0].(*raster.Grid[uint8]), Colours: colours, Max: 255, RGB: f.ICC != nil}
		f.Image, err = f.Palette.Expand(name)
		return err
	}
	if key := s.key(); key != nil {
		stored.Extra = []raster.Plane{keyAlpha(stored, key)}
	}
	if f.Image = stored; s.depth == 2 || s.depth == 4 {
		f.Image, f.PackedBits = frame.Rescale(stored, 255), s.depth
	}
	return nil
}

// size counts the compressed data, on its way in or out, and any form that the samples pass through.
func (s *file) size() frame.Size {
	size := frame.Size{Width: s.width, Height: s.height, Channels: s.planes() + s.extra(), SampleBytes: (s.depth + 7) / 8}
	if s.colour == indexed {
		size.Channels = (&frame.Palette{Colours: s.palette(), Max: 255, RGB: s.find("iCCP") != nil}).Channels()
	} else if s.key() != nil {
		size.Channels++
	}
	if s.colour == indexed || s.interlaced || s.depth == 2 || s.depth == 4 {
		size = size.Copies(1)
	}
	size.Overhead += s.filteredBytes()
	return size
}

func (s *file) palette() (colours []frame.Colour) {
	table, opacity := s.find("PLTE"), s.find("tRNS")
	if len(table)%3 != 0 || len(table) > 3*256 {
		return nil
	}
	for i := range min(len(table)/3, 1<<s.depth) {
		c := frame.Colour{uint16(table[3*i]), uint16(table[3*i+1]), uint16(table[3*i+2]), 255}
		if i < len(opacity) {
			c[3] = uint16(opacity[i])
		}
		colours = append(colours, c)
	}
	return colours
}

// paletteChunks is the inverse of palette. It rounds colours of 16 bits.
func paletteChunks(p *frame.Palette) []chunk {
	var table, opacity []byte
	for _, c := range p.Colours {
		scaled := func(i int) byte { return byte((int(c[i])*255 + p.Max/2) / p.Max) }
		table, opacity = append(table, scaled(0), scaled(1), scaled(2)), append(opacity, scaled(3))
	}
	if p.Opaque() {
		return []chunk{{kind: "PLTE", data: table}}
	}
	return []chunk{{kind: "PLTE", data: table}, {kind: "tRNS", data: opacity}}
}

// key returns the one colour that tRNS makes transparent, or nil.
func (s *file) key() (key []uint16) {
	data := s.find("tRNS")
	if s.colour&^usesColour != 0 || len(data) != 2*s.planes() {
		return nil
	}
	for sample := range slices.Chunk(data, 2) {
		key = append(key, binary.BigEndian.Uint16(sample)&(1<<s.depth-1))
	}
	return key
}

// keyAlpha returns the opacity that a colour key gives m's pixels.
func keyAlpha(m *raster.Image, key []uint16) raster.Plane {
	alpha := m.NewPlane()
	row, opacity := make([]uint16, m.Width), make([]uint16, m.Width)
	for y := range m.Height {
		clear(opacity)
		for c, p := range m.Planes {
			frame.Ints(row, p, y)
			for x, v := range row {
				if v != key[c] {
					opacity[x] = uint16(m.Max)
				}
			}
		}
		frame.SetInts(alpha, y, opacity)
	}
	return alpha
}

// repack returns the channels that store f with the file's own colour type and depth, or nil if
// that would change a colour, or which pixels are transparent.
func (s *file) repack(f *frame.Frame) []raster.Plane {
	m := f.Image
	if s.colour == indexed {
		if index := f.Palette.Reindex(m); index != nil {
			return []raster.Plane{index}
		}
		return nil
	}
	if f.PackedBits != 0 {
		m = f.Repacked()
	}
	if m == nil || m.Max != 1<<s.depth-1 || len(m.Planes) != s.planes() {
		return nil
	}
	key := s.key()
	switch {
	case key == nil && len(m.Extra) == s.extra():
		return frame.Channels(m)
	case key != nil && len(m.Extra) == 1 && equal(m.Extra[0], keyAlpha(m, key)):
		return m.Planes
	}
	return nil
}

func equal(a, b raster.Plane) bool {
	if g, ok := a.(*raster.Grid[uint8]); ok {
		return slices.Equal(g.Pix, b.(*raster.Grid[uint8]).Pix)
	}
	return slices.Equal(a.(*raster.Grid[uint16]).Pix, b.(*raster.Grid[uint16]).Pix)
}

// background returns the bKGD chunk's colour for an image widened to h, or nil if it has none there.
func (s *file) background(data []byte, h header) (widened []byte) {
	switch {
	case s.colour == indexed:
		colours := s.palette()
		if len(data) != 1 || int(data[0]) >= len(colours) {
			return nil
		}
		for _, v := range colours[data[0]][:h.planes()] {
			widened = binary.BigEndian.AppendUint16(widened, v)
		}
		return widened
	case len(data) != 2*h.planes():
		return nil
	case s.depth < 8:
		return []byte{0, data[1] * (255 / (1<<s.depth - 1))}
	}
	return data
}
