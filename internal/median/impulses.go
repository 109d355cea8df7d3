package median

import (
	"sprestore/internal/median/detector"
	"sprestore/internal/median/levels"
	"sprestore/internal/median/random"
	"sprestore/internal/median/smeared"
	"sprestore/internal/noise"
)

// Smeared is the kind of noise that salt and pepper becomes when it is compressed or resampled. Only the default finds it.
const Smeared Mode = "smeared"

// manyValued has the detector for each sort of outlier.
var manyValued = map[noise.Outliers]mode{
	noise.Sharp:   {name: Random, detector: random.Detector{}},
	noise.Smeared: {name: Smeared, detector: smeared.Detector{}},
}

// impulses is the default: it examines the image once, and runs the detectors that the estimate calls for.
func impulses(in detector.Input) Result {
	e := noise.Examine(in.Image, in.Outside, [2]bool{})
	r := named(SaltPepper, levels.Detector{}.Flag(in, e), in)
	if m, ok := manyValued[e.Outliers()]; ok {
		in.Threshold = 0
		r.Merge(run(m, in))
	}
	return r
}
