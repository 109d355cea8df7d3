package picture

import (
	"image"

	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// Colour says what an image's first three components are.
type Colour int

const (
	Direct     Colour = iota // the channels themselves
	FullYCbCr                // luma and chroma from 0 to 255, as in JPEG
	VideoYCbCr               // luma and chroma from 16 to 235 or 240, as in WebP
)

// matrix takes BT.601 luma and chroma to RGB, with 16 bits of fraction.
type matrix struct{ black, luma, redCr, greenCb, greenCr, blueCb int32 }

var matrices = [...]matrix{
	FullYCbCr:  {0, 65536, 91881, 22554, 46802, 116130},
	VideoYCbCr: {16, 76309, 104597, 25675, 53279, 132201},
}

// Component is a channel that may have fewer samples than its image has pixels.
type Component struct {
	Pix    []uint8
	Stride int
	// Step is how many pixels share a sample, across and down.
	Step image.Point
}

func componentsOf(m *image.YCbCr) []Component {
	step := [...]image.Point{
		image.YCbCrSubsampleRatio444: {1, 1},
		image.YCbCrSubsampleRatio422: {2, 1},
		image.YCbCrSubsampleRatio420: {2, 2},
		image.YCbCrSubsampleRatio440: {1, 2},
		image.YCbCrSubsampleRatio411: {4, 1},
		image.YCbCrSubsampleRatio410: {4, 2},
	}[m.SubsampleRatio]
	return []Component{{m.Y, m.YStride, image.Pt(1, 1)}, {m.Cb, m.CStride, step}, {m.Cr, m.CStride, step}}
}

// Join returns an image with a plane for each component, in which luma and chroma have become RGB.
func Join(size image.Point, components []Component, colour Colour) *raster.Image {
	m := raster.New(size.X, size.Y, len(components), raster.Unsigned, 255)
	row := func(c, y int) []uint8 { return m.Planes[c].(*raster.Grid[uint8]).Row(y) }
	tile.Rows(size.Y, 64, func(_, y0, y1 int) {
		for y := y0; y < y1; y++ {
			for c, component := range components {
				component.enlarge(row(c, y), y, size.Y)
			}
			if colour != Direct {
				matrices[colour].toRGB(row(0, y), row(1, y), row(2, y))
			}
		}
	})
	return m
}

// toRGB converts rows that hold luma, Cb and Cr, in place.
func (k matrix) toRGB(red, green, blue []uint8) {
	for x, v := range red {
		luma, cb, cr := (int32(v)-k.black)*k.luma+1<<15, int32(green[x])-128, int32(blue[x])-128
		red[x] = clamp(luma + k.redCr*cr)
		green[x] = clamp(luma - k.greenCb*cb - k.greenCr*cr)
		blue[x] = clamp(luma + k.blueCb*cb)
	}
}

func clamp(v int32) uint8 { return uint8(min(max(v>>16, 0), 255)) }

// enlarge fills dst with the component's values in row y of an image. Like libjpeg and libwebp, it
// interpolates halved samples and repeats coarser ones. The image package would repeat them all,
// which leaves steps on coloured edges.
func (c Component) enlarge(dst []uint8, y, height int) {
	switch row := c.Pix[y/c.Step.Y*c.Stride:]; {
	case c.Step == image.Pt(1, 1):
		copy(dst, row)
	case c.Step.X > 2 || c.Step.Y > 2:
		for x := range dst {
			dst[x] = row[x/c.Step.X]
		}
	default:
		_, farY := neighbours(y, c.Step.Y, height)
		far := c.Pix[farY*c.Stride:]
		for x := range dst {
			a, b := neighbours(x, c.Step.X, len(dst))
			dst[x] = uint8((9*int32(row[a]) + 3*(int32(row[b])+int32(far[a])) + int32(far[b]) + 8) >> 4)
		}
	}
}

// neighbours returns the two samples nearest to pixel i of n, for a step of 1 or 2.
func neighbours(i, step, n int) (near, far int) {
	if step == 1 {
		return i, i
	}
	return i >> 1, min(max(i-1+i&1*2, 0), n-1) >> 1
}
