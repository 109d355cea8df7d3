// Package specks finds dust and dirt on prints, film and scanned pages.
package specks

import (
	"sprestore/internal/median/defect/peak"
	"sprestore/internal/median/detector"
	"sprestore/internal/raster"
)

// Detector finds specks, light or dark.
type Detector struct{}

// Detect flags, on a page, the small marks that are no part of the print, and on a photograph what a network takes for dust.
func (Detector) Detect(in detector.Input) detector.Finding {
	return peak.ByPixel(in, func(channels []peak.Channel) *raster.Mask {
		if p := in.Page(channels[0].Plane); p != nil {
			return p.Dirt(in.Size)
		}
		return dust(in, channels)
	})
}
