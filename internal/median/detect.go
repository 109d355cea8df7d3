// Package median is phase one: it finds the samples that are noise.
package median

import (
	"sprestore/internal/median/detector"
	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// Result is what Detect found.
type Result struct {
	detector.Finding
	// Found lists the kinds of noise that the masks hold.
	Found []Mode
}

// Detect flags the noisy samples of img, which it does not change. NaN and infinite samples are
// flagged in every mode but None.
func Detect(img *raster.Image, opt Options) (r Result) {
	in := detector.Input{Image: img, Threshold: opt.Threshold, Size: opt.Size, MaxWindow: opt.MaxWindow}
	for range img.Planes {
		r.Masks = append(r.Masks, raster.NewMask(img.Width, img.Height))
	}
	for _, m := range modes {
		if opt.Modes.Has(m.name) && m.detector != nil {
			f, flagged := m.detector.Detect(in), 0
			for i, mask := range f.Masks {
				flagged += mask.Count()
				r.Masks[i].Add(mask)
			}
			if r.Levels = append(r.Levels, f.Levels...); flagged > 0 {
				r.Found = append(r.Found, m.name)
			}
		}
	}
	for i, p := range img.Planes {
		if g, ok := p.(*raster.Grid[float32]); ok && !opt.Modes.Has(None) {
			flagMissing(g, r.Masks[i])
		}
	}
	return r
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
