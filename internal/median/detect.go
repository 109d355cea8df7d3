// Package median is phase one: it finds the samples that are noise.
package median

import (
	"cmp"
	"slices"

	"sprestore/internal/median/detector"
	"sprestore/internal/raster"
	"sprestore/internal/scene"
	"sprestore/internal/tile"
)

// Result is what Detect found.
type Result struct {
	detector.Finding
	// Found lists the kinds of noise that the masks hold.
	Found []Mode
	// Firm, if Found has Random, flags what the other detectors found. No model may revise that. It is nil if they found nothing.
	Firm []*raster.Mask
	// Advice is for impulses that could not be proven.
	Advice   Advice
	Warnings []string
}

// rippleBytes is what each sample of a Ripple takes, with phase two's copy.
const rippleBytes = 17

// Detect flags the noisy samples of img, which it does not change. NaN and infinite samples are
// flagged in every mode but None.
func Detect(img *raster.Image, opt Options) Result { return DetectIn(img, nil, opt) }

// DetectIn is Detect for a scene that some samples lie outside, as in detector.Input. Those are not flagged.
func DetectIn(img *raster.Image, outside []*raster.Mask, opt Options) (r Result) {
	in := detector.Input{Scene: scene.New(img, outside), Threshold: opt.Threshold, Size: opt.Size, MaxWindow: opt.MaxWindow}
	wanted := slices.Clone(opt.Modes.orDefault())
	if wanted.Has(SaltPepper) {
		var more Mode
		r, more = impulses(in)
		wanted = append(wanted, more)
	}
	if samples := int64(img.Width) * int64(img.Height) * int64(len(img.Planes)); wanted.Has(Smeared) && opt.Afford != nil && !opt.Afford(rippleBytes*samples) {
		wanted = append(slices.DeleteFunc(wanted, func(m Mode) bool { return m == Smeared }), Random)
		r.Warnings = append(r.Warnings, "there is too little memory to restore the ripple around the impulses, so only their peaks were")
	}
	for _, m := range modes {
		if wanted.Has(m.name) && m.detector != nil {
			own := in
			if !opt.Modes.Has(m.name) {
				own.Threshold = 0 // it is meant for another mode
			}
			r.Merge(named(m.name, m.detector.Detect(own), in))
		}
	}
	for len(r.Masks) < len(img.Planes) {
		r.Masks = append(r.Masks, raster.NewMask(img.Width, img.Height))
	}
	for i, p := range img.Planes {
		if g, ok := p.(*raster.Grid[float32]); ok && !opt.Modes.Has(None) {
			flagMissing(g, r.Masks[i])
			if outside := in.OutsideOf(i); outside != nil {
				r.Masks[i].Remove(outside)
			}
		}
	}
	return r
}

// named makes a result of what one detector found inside the scene.
func named(kind Mode, found detector.Finding, in detector.Input) Result {
	r := Result{Finding: found}
	for i, mask := range r.Masks {
		if outside := in.OutsideOf(i); outside != nil {
			mask.Remove(outside)
		}
		if r.Found == nil && mask.Count() > 0 {
			r.Found = []Mode{kind}
		}
	}
	return r
}

// Merge adds another result for the same image to r, which may take over its masks.
func (r *Result) Merge(other Result) {
	if other.Warnings = append(r.Warnings, other.Warnings...); r.Masks == nil {
		*r = other
		return
	}
	if slices.Contains(r.Found, Random) || slices.Contains(other.Found, Random) {
		r.Firm = raster.Union(r.firm(), other.firm())
	}
	r.Warnings = other.Warnings
	for i, mask := range other.Masks {
		r.Masks[i].Add(mask)
	}
	r.Levels, r.Ripple = append(r.Levels, other.Levels...), cmp.Or(r.Ripple, other.Ripple)
	for _, kind := range other.Found {
		if !slices.Contains(r.Found, kind) {
			r.Found = append(r.Found, kind)
		}
	}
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

// firm returns the masks that no model may revise.
func (r *Result) firm() []*raster.Mask {
	if slices.Contains(r.Found, Random) {
		return r.Firm
	}
	return r.Masks
}
