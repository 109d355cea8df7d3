package batch

import (
	"sprestore/internal/codec"
	"sprestore/internal/codec/frame"
	"sprestore/internal/raster"
	"sprestore/internal/scene"
	"sprestore/internal/tile"
)

// maskFrame draws the masks of a page as an 8-bit image with the page's channels: 255 where a
// sample was restored, and 0 elsewhere.
func maskFrame(page *codec.Frame, masks []*raster.Mask) *codec.Frame {
	img := raster.New(page.Image.Width, page.Image.Height, len(masks), raster.Unsigned, 255)
	for i, mask := range masks {
		plane := img.Planes[i].(*raster.Grid[uint8])
		tile.Rows(mask.Height, 64, func(_, y0, y1 int) {
			for y := y0; y < y1; y++ {
				row := plane.Row(y)
				for x := range mask.Columns(y) {
					row[x] = 255
				}
			}
		})
	}
	return &codec.Frame{Image: img, CMYK: page.CMYK, Part: page.Part}
}

// subsampled returns a mask for a video's plane: a sample counts if any of the pixels that it covers does.
func subsampled(whole *raster.Image, part frame.Part) *raster.Image {
	across, down := part.Step()
	img := raster.New(tile.Count(whole.Width, across), tile.Count(whole.Height, down), 1, raster.Unsigned, 255)
	for _, p := range whole.Planes {
		mask := scene.NonZero(p, whole.Kind)
		for y := range mask.Height {
			for x := range mask.Columns(y) {
				img.Planes[0].(*raster.Grid[uint8]).Row(y / down)[x/across] = 255
			}
		}
	}
	return img
}
