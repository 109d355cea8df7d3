package restore

import (
	"slices"

	"sprestore/internal/functional"
	"sprestore/internal/raster"
)

// These were tuned with the constants of package smeared.
const (
	// rippleSigma is how much of the ripple's deviation the detail model removes.
	rippleSigma = 1.2
	// Below the weight lost, a sample says less than the detail model's grain allows for.
	lost = 0.01
	// faint is a weight that gives a sample its start value, and no more.
	faint = 1e-6
)

// withRipple poses the problem for impulses that have damaged the samples around them. edge moves those
// samples too, each held by its weight. detail takes the ripple for grain, or weighs each sample of a halo.
// The other models have the peaks alone.
//
// It returns what the job solves, and the samples that may change, or nil if that is as the model has it.
func (d *detection) withRipple(guides []guide, opt Options) (_ *detection, _ []guide, _ Options, changed []*raster.Mask) {
	if d.Ripple == nil || opt.PSF != nil || opt.Model != Edge && opt.Model != Detail {
		return d, guides, opt, nil
	}
	for i, p := range d.Ripple.Planes {
		m := p.Mask.Clone()
		if outside := d.OutsideOf(i); outside != nil {
			m.Remove(outside)
		}
		m.Add(d.Masks[i])
		changed = append(changed, m)
	}
	posed, guides := *d, slices.Clone(guides)
	if opt.Model == Detail {
		if opt.Sigma > 0 || opt.AutoSigma {
			changed = nil
		} else {
			opt.Sigma = rippleSigma * d.Ripple.Sigma
			for i, p := range d.Ripple.Planes {
				guides[i].variance = p.Variance
			}
		}
		img, masks := d.atTargets()
		posed.Scene, posed.Masks = d.Showing(img), masks
		return &posed, guides, opt, changed
	}
	posed.Masks = changed
	for i, p := range d.Ripple.Planes {
		guides[i].anchor, guides[i].startAtTarget = addAnchor(p.Target, p.Weight, d.Masks[i], guides[i].anchor), true
	}
	return &posed, guides, opt, nil
}

// atTargets returns the image with the ripple's samples at their targets, and masks that flag the lost ones too.
func (d *detection) atTargets() (*raster.Image, []*raster.Mask) {
	img, masks := *d.Image, raster.Union(d.Masks)
	img.Planes = slices.Clone(img.Planes)
	for i, p := range d.Ripple.Planes {
		img.Planes[i] = img.Planes[i].Clone()
		set, outside := raster.Setter(img.Planes[i], img.Max), d.OutsideOf(i)
		for y := range img.Height {
			for x := range p.Mask.Columns(y) {
				if outside == nil || !outside.Has(x, y) {
					set(x, y, p.Target.Row(y)[x])
					if p.Weight.Row(y)[x] < lost {
						masks[i].Set(x, y)
					}
				}
			}
		}
	}
	return &img, masks
}

// addAnchor returns one anchor for two: a target that holds outside a mask, and another that holds inside it or is nil.
func addAnchor(target, weight *raster.Grid[float32], mask *raster.Mask, inside *functional.Anchor) *functional.Anchor {
	weight = weight.Clone().(*raster.Grid[float32])
	if inside != nil {
		target = target.Clone().(*raster.Grid[float32])
	}
	for y := range mask.Height {
		for x := range mask.Columns(y) {
			if weight.Row(y)[x] = faint; inside != nil && inside.Weight.Row(y)[x] > 0 {
				inside.Target.Floats(target.Row(y)[x:x+1], x, y)
				weight.Row(y)[x] = inside.Weight.Row(y)[x]
			}
		}
	}
	return &functional.Anchor{Target: target, Weight: weight}
}
