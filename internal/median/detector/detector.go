// Package detector says what every detector is given, and what it gives back.
package detector

import (
	"math"

	"sprestore/internal/raster"
)

// Detector tells one kind of noise from the scene. It changes nothing that it is given.
type Detector interface {
	Detect(Input) Finding
}

// Input is an image to search, and the user's settings. A zero setting is the detector's own.
type Input struct {
	Image *raster.Image
	// Outside flags, for each plane, the samples that are no evidence: transparent, no-data, or
	// known to be bad. It may be nil, and so may its masks. Samples that are not finite are no evidence either.
	Outside []*raster.Mask

	// Threshold is how many spreads out a sample must lie.
	Threshold float64
	// Size is the widest spot, in pixels.
	Size int
	// MaxWindow is the adaptive median's largest side: odd, and 3 or more.
	MaxWindow int
}

// OutsideOf returns a plane's mask in Outside, or nil.
func (in Input) OutsideOf(plane int) *raster.Mask {
	if in.Outside == nil {
		return nil
	}
	return in.Outside[plane]
}

// Floats fills dst with a plane's samples in row y from column x on, and NaN for those outside the scene.
func (in Input) Floats(dst []float32, plane, x, y int) {
	in.Image.Planes[plane].Floats(dst, x, y)
	if outside := in.OutsideOf(plane); outside != nil {
		for at := range raster.Columns(outside.Row(y), x, x+len(dst)) {
			dst[at-x] = float32(math.NaN())
		}
	}
}

// Finding is what a detector found.
type Finding struct {
	// Masks flag the noisy samples. Each plane has one of its own.
	Masks  []*raster.Mask
	Levels []Level
	// Ripple is set if the impulses have damaged the samples around them too.
	Ripple *Ripple
}

// Ripple describes samples that are doubtful, but not lost.
type Ripple struct {
	// Sigma is their usual deviation, on the 0..255 scale.
	Sigma  float64
	Planes []RipplePlane
}

// RipplePlane flags the doubtful samples of one plane. Each has a value to keep near, and a weight as in functional.Anchor.
type RipplePlane struct {
	Mask           *raster.Mask
	Target, Weight *raster.Grid[float32]
	// Variance is each sample's, on the 0..255 scale. It is set only if the impulses have halos, as after resampling.
	Variance *raster.Grid[float32]
}

// Level is a value at which impulses were found in one channel.
type Level struct {
	Channel int    `json:"channel"`
	Kind    string `json:"kind"` // "salt" or "pepper"
	// Value is in the file's own units.
	Value float64 `json:"value"`
	// Density is the estimated share of the channel's samples that the noise set to Value.
	Density float64 `json:"density"`
}
