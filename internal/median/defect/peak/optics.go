package peak

import (
	"image"
	"slices"

	"sprestore/internal/median/detector"
	"sprestore/internal/stats"
	"sprestore/internal/tile"
)

// Bounds on PSFWidth, with the width at half height of the Gaussian that has each.
const (
	// Abrupt peaks, below 1.26 pixels, are faults of single pixels.
	Abrupt = 0.03
	// NarrowestStar, 1.65 pixels, is the sharpest that light through a lens is taken to be.
	NarrowestStar = 0.13
	// commonStar is 2.1 pixels. Most stars are wider, and few hits are.
	commonStar = 0.28
	// WidestHit, 2.6 pixels, is how far a particle's charge or flash can spread.
	WidestHit = 0.45
)

// Tuned on eight neutron radiographs, and on star fields with and without rays.
const (
	// A peak has a clear shape if it is clearPeak sigmas high, and fewestPeaks of them make a population.
	clearPeak, fewestPeaks = 12, 10
	// surveyBlocks bounds the survey's work.
	surveyBlocks = 12
)

// Optics is the PSFWidth of a picture's clear peaks, in rising order.
type Optics []float32

// Survey measures the peaks of one sign in a bounded part of a picture's brightness.
func Survey(in detector.Input, channels []Channel, sign float32) Optics {
	rule := Rule{Threshold: clearPeak, Size: 7}
	blocks := tile.Blocks{Width: in.Image.Width, Height: in.Image.Height, Side: blockSide, Halo: rule.Size}
	var chosen []tile.Block
	for i := range stats.Scattered(blocks.Len()) {
		if chosen = append(chosen, blocks.At(i)); len(chosen) == surveyBlocks {
			break
		}
	}
	found := make([]Optics, len(chosen))
	tile.EachWith(len(chosen), func() []Window { return make([]Window, len(channels)) }, func(windows []Window, i int) {
		for c := range windows {
			windows[c].Load(in, channels[c], chosen[i].Window, sign)
		}
		w := brightness(windows, chosen[i].Window)
		var last image.Rectangle
		for _, p := range w.Peaks(chosen[i].Core, rule.Size, rule.Threshold) {
			if s, ok := rule.Examine(w, p); ok && s.Bounds != last && s.PSFWidth == s.PSFWidth {
				found[i], last = append(found[i], s.PSFWidth), s.Bounds
			}
		}
	})
	all := slices.Concat(found...)
	slices.Sort(all)
	return all
}

// above returns the peaks that are at least as soft as given.
func (o Optics) above(psfWidth float32) Optics {
	i, _ := slices.BinarySearch(o, psfWidth)
	return o[i:]
}

// OnlyHits reports whether even the soft peaks are hits of particles, up to WidestHit.
//
// A gamma ray's flash can look just like a narrow star, so the picture decides. Stars share one width,
// while hits come in all, ever fewer as they get softer. Where the soft peaks are only that tail, they are hits.
func (o Optics) OnlyHits() bool {
	narrow, common := len(o.above(NarrowestStar)), len(o.above(commonStar))
	between := len(o.above(Abrupt)) - narrow
	return between >= fewestPeaks && len(o)-narrow > 2*between && between > narrow && narrow-common >= 2*common
}

// MostlyBlurredFaults reports whether the soft peaks are outnumbered by sharp ones that have spread a little.
func (o Optics) MostlyBlurredFaults() bool {
	narrow := len(o.above(NarrowestStar))
	between := len(o.above(Abrupt)) - narrow
	return between >= fewestPeaks && len(o) > 2*narrow && 2*between > narrow
}

// Stars returns the PSFWidth of the narrower stars, or 0 if there are too few to tell.
func (o Optics) Stars() float32 {
	if stars := o.above(NarrowestStar); len(stars) >= fewestPeaks {
		return stars[len(stars)/5]
	}
	return 0
}
