package median

import (
	"cmp"
	"slices"

	"sprestore/internal/median/classify"
	"sprestore/internal/median/detector"
	"sprestore/internal/raster"
	"sprestore/internal/scene"
)

// Result is what Detect found.
type Result struct {
	// Scene is the one that was searched, without any margin that was found.
	*scene.Scene
	detector.Finding
	// Ran lists the modes that looked, and Found the kinds of noise that the masks hold.
	Ran   Modes
	Found []Mode
	// Locked, if Found has Random, flags what was found in other ways. No model may revise that.
	Locked []*raster.Mask
	// WorstDensity is the highest share of a plane's scene that was flagged.
	WorstDensity float64
	Warnings     []string

	// verdict is the classifier's on the original, if it looked.
	verdict *classify.Verdict
	// notSpots flags what the other modes found, if one that removes spots may run.
	notSpots []*raster.Mask
}

// add takes over what one detector found inside the scene.
func (r *Result) add(kind Mode, found detector.Finding) {
	for i, mask := range found.Masks {
		if outside := r.OutsideOf(i); outside != nil {
			mask.Remove(outside)
		}
	}
	if raster.Count(found.Masks) > 0 && !slices.Contains(r.Found, kind) {
		if r.Found = append(r.Found, kind); kind == Random {
			r.Locked = raster.Union(r.Masks)
			for len(r.Locked) < len(found.Masks) {
				r.Locked = append(r.Locked, raster.NewMask(r.Image.Width, r.Image.Height))
			}
		}
	}
	if !removesSpots(kind) && (r.Ran.Has(Auto) || slices.ContainsFunc(r.Ran, removesSpots)) {
		r.notSpots = raster.Union(r.notSpots, found.Masks)
	}
	if r.Masks == nil {
		r.Finding = found
		return
	}
	for i, mask := range found.Masks {
		if r.Masks[i].Add(mask); r.Locked != nil && kind != Random {
			r.Locked[i].Add(mask)
		}
	}
	r.Levels, r.Ripple = append(r.Levels, found.Levels...), cmp.Or(r.Ripple, found.Ripple)
}

// Settle unflags what is protected, and any plane that has nothing left to restore from.
func (r *Result) Settle() {
	for i, m := range r.Masks {
		if r.Protected != nil {
			m.Remove(r.Protected[i])
		}
		d := m.Density()
		// A map of colours may have no data in one channel, and data in the pixel.
		if outside := r.OutsideOf(i); outside != nil && d > 0 && !r.WholePixels {
			unknown := outside.Clone()
			unknown.Add(m)
			d = float64(m.Count()) / float64(m.Count()+unknown.Invert().Count())
		}
		if r.WorstDensity = max(r.WorstDensity, d); d == 1 {
			clear(m.Bits)
		}
	}
}
