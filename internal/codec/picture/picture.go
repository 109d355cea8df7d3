// Package picture turns what the JPEG and WebP libraries return into planes.
package picture

import (
	"image"
	"slices"

	"sprestore/internal/codec/frame"
	"sprestore/internal/raster"
)

// Fill sets f's image. The colour is that of an image in YCbCr. Alpha that is opaque throughout is left out.
func Fill(f *frame.Frame, format frame.Name, from image.Image, colour Colour) error {
	size := from.Bounds().Size()
	switch from := from.(type) {
	case *image.Gray:
		f.Image = split(size, from.Pix, from.Stride, 1)
	case *image.RGBA:
		f.Image = withAlpha(split(size, from.Pix, from.Stride, 4))
	case *image.NRGBA:
		f.Image = withAlpha(split(size, from.Pix, from.Stride, 4))
	case *image.CMYK:
		f.Image, f.CMYK = split(size, from.Pix, from.Stride, 4), true
	case *image.YCbCr:
		f.Image = Join(size, componentsOf(from), colour)
	case *image.NYCbCrA:
		f.Image = withAlpha(Join(size, append(componentsOf(&from.YCbCr), Component{from.A, from.AStride, image.Pt(1, 1)}), colour))
	default:
		return format.Unsupported("pixels of type %T", from)
	}
	return nil
}

func split(size image.Point, pix []byte, stride, channels int) *raster.Image {
	m := raster.New(size.X, size.Y, channels, raster.Unsigned, 255)
	for y := range size.Y {
		frame.Packing{Bits: 8}.Unpack(m.Planes, 0, y, size.X, pix[y*stride:])
	}
	return m
}

// withAlpha makes the fourth plane the alpha, or drops it.
func withAlpha(m *raster.Image) *raster.Image {
	if alpha := m.Planes[3].(*raster.Grid[uint8]); slices.Min(alpha.Pix) < 255 {
		m.Extra = []raster.Plane{alpha}
	}
	m.Planes = slices.Delete(m.Planes, 3, 4)
	return m
}
