// Package detector says what every detector is given, and what it gives back.
package detector

import (
	"sprestore/internal/raster"
	"sprestore/internal/scene"
)

// Detector tells one kind of noise from the scene. It changes nothing that it is given.
type Detector interface {
	Detect(Input) Finding
}

// Input is an image to search, and the user's settings. A zero setting is the detector's own.
type Input struct {
	*scene.Scene

	// Threshold is how many sigmas out a sample must lie.
	Threshold float64
	// Size is the widest spot, in pixels.
	Size int
	// MaxWindow is the adaptive median's largest side: odd, and 3 or more.
	MaxWindow int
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
