package frame

import (
	"fmt"
	"slices"

	"sprestore/internal/raster"
)

// Ints fills dst with row y of an integer plane.
func Ints(dst []uint16, p raster.Plane, y int) {
	switch g := p.(type) {
	case *raster.Grid[uint8]:
		for x, v := range g.Row(y) {
			dst[x] = uint16(v)
		}
	case *raster.Grid[uint16]:
		copy(dst, g.Row(y))
	}
}

// SetInts sets row y of an integer plane.
func SetInts(p raster.Plane, y int, src []uint16) {
	switch g := p.(type) {
	case *raster.Grid[uint8]:
		row := g.Row(y)
		for x, v := range src {
			row[x] = uint8(v)
		}
	case *raster.Grid[uint16]:
		copy(g.Row(y), src)
	}
}

// Largest returns the largest sample of an integer plane.
func Largest(p raster.Plane) int {
	if g, ok := p.(*raster.Grid[uint8]); ok {
		return int(slices.Max(g.Pix))
	}
	return int(slices.Max(p.(*raster.Grid[uint16]).Pix))
}

// Flip inverts the given bits of every sample of an integer plane, in place, and returns the plane.
func Flip(p raster.Plane, mask uint16) raster.Plane {
	switch g := p.(type) {
	case *raster.Grid[uint8]:
		for i := range g.Pix {
			g.Pix[i] ^= uint8(mask)
		}
	case *raster.Grid[uint16]:
		for i := range g.Pix {
			g.Pix[i] ^= mask
		}
	}
	return p
}

// Rescale returns a copy of an unsigned image with its range stretched or shrunk to 0..maxValue.
func Rescale(m *raster.Image, maxValue int) *raster.Image {
	table := make([]uint16, m.Max+1)
	for v := range table {
		table[v] = uint16((int64(v)*int64(maxValue) + int64(m.Max/2)) / int64(m.Max))
	}
	scaled := NewImage(m.Width, m.Height, len(m.Planes), len(m.Extra), raster.Unsigned, maxValue)
	row, to := make([]uint16, m.Width), Channels(scaled)
	for c, from := range Channels(m) {
		for y := range m.Height {
			Ints(row, from, y)
			for x, v := range row {
				row[x] = table[min(int(v), m.Max)]
			}
			SetInts(to[c], y, row)
		}
	}
	return scaled
}

// WholeBytes returns an unsigned image stretched to 8 or 16 bits, which loses nothing,
// with a warning where that changes its numbers.
func WholeBytes(format Name, m *raster.Image) (*raster.Image, []string) {
	full := 255
	if m.Max > 255 {
		full = 65535
	}
	if m.Max == full {
		return m, nil
	}
	return Rescale(m, full), []string{fmt.Sprintf("samples were scaled from 0..%d to 0..%d for %s", m.Max, full, format)}
}

// Repacked returns the image at PackedBits, or nil if it has none or a sample no longer fits.
func (f *Frame) Repacked() *raster.Image {
	if f.PackedBits == 0 || f.Image.Max != 255 {
		return nil
	}
	maxValue := 1<<f.PackedBits - 1
	var between [256]bool
	for v := range between {
		between[v] = v%(255/maxValue) != 0
	}
	for _, p := range Channels(f.Image) {
		for _, v := range p.(*raster.Grid[uint8]).Pix {
			if between[v] {
				return nil
			}
		}
	}
	return Rescale(f.Image, maxValue)
}

// Plain returns the image as the formats other than TIFF take it: unsigned, and with straight alpha.
func (f *Frame) Plain(format Name) (m *raster.Image, warnings []string, err error) {
	switch m = f.Image; {
	case m.Kind == raster.Float:
		return nil, nil, format.CannotHold("floating-point or 32-bit samples")
	case m.Kind == raster.Signed:
		return nil, nil, format.CannotHold("signed samples")
	case f.Alpha == Premultiplied && len(m.Extra) > 0:
		return unmultiply(m), []string{fmt.Sprintf("premultiplied colour was divided by alpha for %s", format)}, nil
	}
	return m, nil, nil
}

func unmultiply(m *raster.Image) *raster.Image {
	straight := m.Clone()
	row, alpha, full := make([]uint16, m.Width), make([]uint16, m.Width), uint32(m.Max)
	for y := range m.Height {
		Ints(alpha, m.Extra[0], y)
		for _, p := range straight.Planes {
			Ints(row, p, y)
			for x, a := range alpha {
				if a != 0 {
					row[x] = uint16(min(full, (uint32(row[x])*full+uint32(a/2))/uint32(a)))
				}
			}
			SetInts(p, y, row)
		}
	}
	return straight
}
