package noise

import (
	"bytes"
	"image"
	"image/jpeg"
	"math"

	"sprestore/internal/raster"
)

// jpegQuality is what most programs save with.
const jpegQuality = 75

// compress puts a plane through JPEG, at eight bits from low to high. It goes by squares of whole blocks,
// which JPEG codes alike, so that no side is too long for it.
func compress(p raster.Plane, low, high float64) {
	const side = 1024
	width, height := p.Size()
	row, step := make([]float32, side), (high-low)/255
	for y0 := 0; y0 < height; y0 += side {
		for x0 := 0; x0 < width; x0 += side {
			part := image.NewGray(image.Rect(0, 0, min(side, width-x0), min(side, height-y0)))
			each := func(visit func(x, y int, v float32)) {
				for y := range part.Rect.Dy() {
					p.Floats(row[:part.Stride], x0, y0+y)
					for x, v := range row[:part.Stride] {
						if raster.Finite(v) {
							visit(x, y, v)
						}
					}
				}
			}
			each(func(x, y int, v float32) {
				part.Pix[part.PixOffset(x, y)] = uint8(min(max(math.Round((float64(v)-low)/step), 0), 255))
			})
			// Neither call can fail on a small grey image in memory.
			var file bytes.Buffer
			_ = jpeg.Encode(&file, part, &jpeg.Options{Quality: jpegQuality})
			decoded, _ := jpeg.Decode(&file)
			each(func(x, y int, _ float32) {
				store(p, x0+x, y0+y, low+float64(step*float64(decoded.(*image.Gray).GrayAt(x, y).Y)))
			})
		}
	}
}
