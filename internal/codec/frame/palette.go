package frame

import (
	"slices"

	"sprestore/internal/raster"
)

// Colour is red, green, blue and alpha.
type Colour [4]uint16

// Palette is an image as indices into a table of colours.
type Palette struct {
	Index   *raster.Grid[uint8]
	Colours []Colour
	// Max is the colours' full scale: 255 or 65535.
	Max int
	// RGB keeps a palette of greys from being expanded to one plane, as an RGB profile requires.
	RGB bool
	// NoData is the index that marks a pixel as outside the scene.
	NoData *float64
}

// UseIndices makes the Image of a palette frame one plane of its indices, as class maps need, and
// reports whether it did. Such a frame is written with its palette wherever a format has them.
func (f *Frame) UseIndices() bool {
	if p := f.Palette; p != nil && !f.Indexed {
		f.Image = &raster.Image{Width: p.Index.Width, Height: p.Index.Height, Max: 255, Planes: []raster.Plane{p.Index}}
		f.Indexed, f.NoData = true, p.NoData
	}
	return f.Indexed
}

// Coloured returns a copy of an Indexed frame for a writer: its Palette has the Image's indices,
// and its Image their colours.
func (f Frame) Coloured() (_ *Frame, err error) {
	p := *f.Palette
	p.Index, f.Palette = f.Image.Planes[0].(*raster.Grid[uint8]), &p
	f.NoData = nil // it is an index, which the Palette has too
	f.Image, err = p.Expand("palette image")
	return &f, err
}

// entries returns the samples that each index expands to, planes then alpha, and the form of the
// image that holds them.
func (p *Palette) entries() (entries []Colour, planes, extra, maxValue int) {
	planes, maxValue = 1, p.Max
	bilevel := len(p.Colours) <= 2
	for _, c := range p.Colours {
		if p.RGB || c[0] != c[1] || c[0] != c[2] {
			planes = 3
		}
		if int(c[3]) != p.Max {
			extra = 1
		}
		bilevel = bilevel && (c[0] == 0 || int(c[0]) == p.Max)
	}
	if bilevel && planes+extra == 1 {
		maxValue = 1
	}
	entries = make([]Colour, len(p.Colours))
	for i, c := range p.Colours {
		for k := range planes {
			entries[i][k] = min(c[k], uint16(maxValue))
		}
		if extra == 1 {
			entries[i][planes] = c[3]
		}
	}
	return entries, planes, extra, maxValue
}

// Opaque reports whether no colour has alpha.
func (p *Palette) Opaque() bool { return p.Channels()%2 == 1 }

// Channels returns the number of planes, alpha included, that Expand gives.
func (p *Palette) Channels() int {
	_, planes, extra, _ := p.entries()
	return planes + extra
}

// Expand returns the colours themselves: grey if all are grey, 1-bit if they are just black and
// white, and with alpha unless all are opaque.
func (p *Palette) Expand(format Name) (*raster.Image, error) {
	if last := int(slices.Max(p.Index.Pix)); last >= len(p.Colours) {
		return nil, format.Malformed("a pixel uses colour %d of a palette of %d", last, len(p.Colours))
	}
	entries, planes, extra, maxValue := p.entries()
	m := NewImage(p.Index.Width, p.Index.Height, planes, extra, raster.Unsigned, maxValue)
	row := make([]uint16, m.Width)
	for c, plane := range Channels(m) {
		for y := range m.Height {
			for x, i := range p.Index.Row(y) {
				row[x] = entries[i][c]
			}
			SetInts(plane, y, row)
		}
	}
	return m, nil
}

// Reindex returns m as indices, or nil if m has a colour that the palette lacks or p is nil.
// An unchanged pixel keeps its index, even where the palette holds its colour twice.
func (p *Palette) Reindex(m *raster.Image) *raster.Grid[uint8] {
	if p == nil {
		return nil
	}
	entries, planes, extra, maxValue := p.entries()
	if m.Width != p.Index.Width || m.Height != p.Index.Height || len(m.Planes) != planes || len(m.Extra) != extra || m.Max != maxValue {
		return nil
	}
	lookup := make(map[Colour]uint8, len(entries))
	for i, c := range slices.Backward(entries) {
		lookup[c] = uint8(i)
	}
	index := p.Index.Clone().(*raster.Grid[uint8])
	channels, row, pixels := Channels(m), make([]uint16, m.Width), make([]Colour, m.Width)
	for y := range m.Height {
		for c, plane := range channels {
			Ints(row, plane, y)
			for x, v := range row {
				pixels[x][c] = v
			}
		}
		indices := index.Row(y)
		for x, c := range pixels {
			if entries[indices[x]] == c {
				continue
			}
			i, found := lookup[c]
			if !found {
				return nil
			}
			indices[x] = i
		}
	}
	return index
}
