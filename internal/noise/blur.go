package noise

import (
	"sprestore/internal/functional"
	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// blur convolves each channel, mirrored at its edges. Samples that are not finite stay, and are left out of the others.
func blur(img *raster.Image, psf raster.PSF) {
	if psf == nil {
		return
	}
	for _, p := range img.Planes {
		g, set := raster.NewGrid[float32](img.Width, img.Height), raster.Setter(p, img.Max)
		for y := range g.Height {
			p.Floats(g.Row(y), 0, y)
		}
		for _, kernel := range psf {
			g = convolved(g, kernel)
		}
		for i, v := range g.Pix {
			set(i%g.Width, i/g.Width, v)
		}
	}
}

func convolved(src, kernel *raster.Grid[float32]) *raster.Grid[float32] {
	dst := raster.NewGrid[float32](src.Width, src.Height)
	tile.Each(dst.Height, func(y int) {
		for x, own := range src.Row(y) {
			var sum float32
			for j := range kernel.Height {
				row := src.Row(functional.Mirror(y+kernel.Height/2-j, src.Height))
				for i, weight := range kernel.Row(j) {
					v := row[functional.Mirror(x+kernel.Width/2-i, src.Width)]
					if !raster.Finite(v) {
						v = own
					}
					sum += float32(v * weight)
				}
			}
			if dst.Row(y)[x] = sum; !raster.Finite(own) {
				dst.Row(y)[x] = own
			}
		}
	})
	return dst
}
