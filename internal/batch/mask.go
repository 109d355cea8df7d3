package batch

import (
	"sprestore/internal/codec"
	"sprestore/internal/raster"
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
	frame := codec.NewFrame(img)
	frame.CMYK = page.CMYK
	return frame
}
