package picture

import (
	"image"

	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// matrix takes BT.601 luma and chroma to RGB, with 16 bits of fraction.
type matrix struct{ black, luma, redCr, greenCb, greenCr, blueCb int32 }

var matrices = [...]matrix{
	FullRange:  {0, 65536, 91881, 22554, 46802, 116130},
	VideoRange: {16, 76309, 104597, 25675, 53279, 132201},
}

// steps is how many pixels share a chroma sample, across and down.
var steps = [...]image.Point{
	image.YCbCrSubsampleRatio444: {1, 1},
	image.YCbCrSubsampleRatio422: {2, 1},
	image.YCbCrSubsampleRatio420: {2, 2},
	image.YCbCrSubsampleRatio440: {1, 2},
	image.YCbCrSubsampleRatio411: {4, 1},
	image.YCbCrSubsampleRatio410: {4, 2},
}

// toRGB interpolates halved chroma as libjpeg and libwebp do. The image package would repeat it,
// which leaves steps on coloured edges.
func toRGB(from *image.YCbCr, r Range) *raster.Image {
	size, k := from.Rect.Size(), matrices[r]
	m := raster.New(size.X, size.Y, 3, raster.Unsigned, 255)
	row := func(c, y int) []uint8 { return m.Planes[c].(*raster.Grid[uint8]).Row(y) }
	tile.Rows(size.Y, 64, func(_, y0, y1 int) {
		cb, cr := make([]int32, size.X), make([]int32, size.X)
		for y := y0; y < y1; y++ {
			chromaRow(cb, from, from.Cb, y)
			chromaRow(cr, from, from.Cr, y)
			red, green, blue := row(0, y), row(1, y), row(2, y)
			for x, v := range from.Y[y*from.YStride:][:size.X] {
				luma := (int32(v)-k.black)*k.luma + 1<<15
				red[x] = clamp(luma + k.redCr*cr[x])
				green[x] = clamp(luma - k.greenCb*cb[x] - k.greenCr*cr[x])
				blue[x] = clamp(luma + k.blueCb*cb[x])
			}
		}
	})
	return m
}

func clamp(v int32) uint8 { return uint8(min(max(v>>16, 0), 255)) }

// chromaRow fills dst with a chroma plane's values, less 128, at the pixels of row y.
func chromaRow(dst []int32, from *image.YCbCr, plane []uint8, y int) {
	step := steps[from.SubsampleRatio]
	if step.X == 4 {
		for x := range dst {
			dst[x] = int32(plane[from.COffset(x, y)]) - 128
		}
		return
	}
	nearY, farY := neighbours(y, step.Y, from.Rect.Dy())
	near, far := plane[nearY*from.CStride:], plane[farY*from.CStride:]
	for x := range dst {
		a, b := neighbours(x, step.X, len(dst))
		dst[x] = (9*int32(near[a])+3*(int32(near[b])+int32(far[a]))+int32(far[b])+8)>>4 - 128
	}
}

// neighbours returns the two chroma samples nearest to pixel i of n, for a step of 1 or 2.
func neighbours(i, step, n int) (near, far int) {
	if step == 1 {
		return i, i
	}
	return i >> 1, min(max(i-1+i&1*2, 0), n-1) >> 1
}
