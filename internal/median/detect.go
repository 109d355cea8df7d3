// Package median is phase one: it finds the samples that are noise.
package median

import (
	"cmp"

	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// Detect flags the noisy samples of img, which it does not change. NaN and infinite samples are
// flagged in every mode but None.
func Detect(img *raster.Image, opt Options) Result {
	var r Result
	switch opt.Mode {
	case SaltPepper, Salt, Pepper:
		r = saltAndPepper(img, opt.Mode)
	default:
		for _, p := range img.Planes {
			r.Masks = append(r.Masks, detectPlane(p, opt))
		}
	}
	for i, p := range img.Planes {
		if g, ok := p.(*raster.Grid[float32]); ok && opt.Mode != None {
			flagMissing(g, r.Masks[i])
		}
	}
	return r
}

func detectPlane(p raster.Plane, opt Options) *raster.Mask {
	switch g := p.(type) {
	case *raster.Grid[uint8]:
		return detectGrid(g, opt)
	case *raster.Grid[uint16]:
		return detectGrid(g, opt)
	}
	return detectGrid(p.(*raster.Grid[float32]), opt)
}

func detectGrid[T raster.Sample](g *raster.Grid[T], opt Options) *raster.Mask {
	switch opt.Mode {
	case Median:
		return published(g, opt.MaxWindow)
	case Random:
		return random(g, float32(opt.Threshold))
	case Hot:
		return spots(g, 1, float32(cmp.Or(opt.Threshold, DefaultSpotThreshold)))
	case Dead:
		return spots(g, -1, float32(cmp.Or(opt.Threshold, DefaultSpotThreshold)))
	}
	return raster.NewMask(g.Width, g.Height)
}

func flagMissing(g *raster.Grid[float32], m *raster.Mask) {
	tile.Rows(g.Height, 256, func(_, y0, y1 int) {
		for y := y0; y < y1; y++ {
			for x, v := range g.Row(y) {
				if !raster.Finite(v) {
					m.Set(x, y)
				}
			}
		}
	})
}
