// Package spots finds hot and dead pixels, and the small spots that they and gamma rays leave.
package spots

import (
	"cmp"

	"sprestore/internal/median/defect/peak"
	"sprestore/internal/median/detector"
	"sprestore/internal/raster"
)

// The settings of Hot and Dead, unless the user gives others.
const (
	DefaultThreshold = 6
	DefaultSize      = 5
)

// Tuned on neutron radiographs, mass cytometry and a deep field of galaxies.
const (
	// streak is how many times Size a particle's hit may be long.
	streak = 3
	// sparseThreshold is the default where a sigma is one count. Ions and photons come in clumps.
	sparseThreshold = 24
	// starShare of the PSF width of a picture's narrower stars is still a star.
	starShare = 0.4
	// demosaiced is how soft a camera can leave a hot pixel, in the sharpest of its channels.
	demosaiced = 0.22
	// For each unit of the threshold, a spot in colour is faintest times the picture's range. A camera smooths
	// and clips its channels, so that their noise says too little of what is out of place.
	faintest = 0.01
)

// Detector is the sign of the spots to find.
type Detector float32

// The two ways in which a spot can go.
const (
	Hot  Detector = 1
	Dead Detector = -1
)

// Detect flags the small peaks that stand out of both the sensor's noise and the scene's texture, and
// that end more abruptly than a star can. In spirit it is the decision-based median of ImageJ's Remove
// Outliers, with the threshold measured from the picture.
func (d Detector) Detect(in detector.Input) detector.Finding {
	return peak.ByPixel(in, func(channels []peak.Channel) *raster.Mask {
		return d.rule(in, channels).Find(in, channels)
	})
}

func (d Detector) rule(in detector.Input, channels []peak.Channel) peak.Rule {
	r := peak.Rule{Sign: float32(d), Threshold: float32(cmp.Or(in.Threshold, DefaultThreshold)), Size: cmp.Or(in.Size, DefaultSize), StarsFrom: peak.NarrowestStar}
	c, grey := channels[len(channels)/2], len(channels) == 1
	if grey && c.Sensor.Sparse {
		// Shot noise makes a ragged thing of any small source, so only what stands alone is a fault.
		r.Threshold, r.StarsFrom = float32(cmp.Or(in.Threshold, sparseThreshold)), peak.Abrupt
		return r
	}
	optics := peak.Survey(in, channels, r.Sign)
	if grey && d == Hot && !c.Sensor.Busy && optics.OnlyHits() {
		r.StarsFrom, r.Length = peak.WidestHit, streak*r.Size
		return r
	}
	stars := optics.Stars()
	if !grey {
		r.StarsFrom = demosaiced
		if r.Primaries = optics.MostlyBlurredFaults(); r.Primaries {
			stars = 0 // the soft peaks are only their tail
		}
		for _, c := range channels {
			r.Least = max(r.Least, faintest*r.Threshold*c.Sensor.Span)
		}
	}
	if stars > 0 {
		r.StarsFrom, r.Starry = min(r.StarsFrom, starShare*stars), stars < peak.WidestHit
	}
	return r
}
