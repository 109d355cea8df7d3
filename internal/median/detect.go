// Package median is phase one: it finds the samples that are noise.
package median

import (
	"slices"

	"sprestore/internal/raster"
)

// Detect flags the noisy samples of img, which it does not change.
func Detect(img *raster.Image, opt Options) Result {
	var r Result
	for _, p := range img.Planes {
		m := raster.NewMask(img.Width, img.Height)
		if opt.Mode != None {
			switch g := p.(type) {
			case *raster.Grid[uint8]:
				flagExtremes(g, m)
			case *raster.Grid[uint16]:
				flagExtremes(g, m)
			case *raster.Grid[float32]:
				flagExtremes(g, m)
			}
		}
		r.Masks = append(r.Masks, m)
	}
	return r
}

func flagExtremes[T raster.Sample](g *raster.Grid[T], m *raster.Mask) {
	low, high := slices.Min(g.Pix), slices.Max(g.Pix)
	for y := range g.Height {
		for x, v := range g.Row(y) {
			if v != v || low < high && (v == low || v == high) {
				m.Set(x, y)
			}
		}
	}
}
