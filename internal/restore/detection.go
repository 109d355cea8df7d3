package restore

import (
	"slices"
	"time"

	"sprestore/internal/median"
	"sprestore/internal/median/detector"
	"sprestore/internal/raster"
	"sprestore/internal/scene"
)

// detection is the outcome of phase one, on the planes that are restored.
type detection struct {
	median.Result
	layout layout
	input  detector.Input
	// These have a mask for each plane, or are nil. given flags what the user named, by a mask or as missing.
	given, transparent, margins []*raster.Mask
	// noisyExtra says that a channel which is not restored has impulses.
	noisyExtra bool
	// ran lists the modes that looked.
	ran median.Modes
	// worstDensity is the highest share of a plane's scene that was flagged.
	worstDensity float64
	seconds      float64
}

// missingFound stands in Report.Found for the samples that Options.Missing names.
const missingFound median.Mode = "missing"

// detect is phase one.
func detect(img *raster.Image, opt Options) (*detection, error) {
	if err := opt.Validate(); err != nil {
		return nil, err
	}
	given, err := givenMasks(opt.Mask, img)
	if err != nil {
		return nil, err
	}
	start, d := time.Now(), &detection{layout: layout{img, opt.Bayer}, ran: opt.Detect.Modes}
	planes := d.layout.split()
	missing := missingMasks(planes, opt.Missing)
	// In a map of colours, a class is a whole pixel: pure red has not lost its green.
	colours := opt.Model == Nearest && len(planes.Planes) == 3
	if colours {
		missing = combined(missing, (*raster.Mask).Intersect)
	}
	d.given = raster.Union(d.layout.splitMasks(given), missing)
	if extra := *img; len(img.Extra) > 0 && (!d.ran.Has(median.None) || d.given != nil) {
		extra.Planes = img.Extra
		d.noisyExtra = median.Detect(&extra, median.Options{}).Found != nil
	}
	if opt.Transparent {
		d.transparent = d.layout.splitMasks(transparentMasks(img, d.noisyExtra))
	}
	d.input = detector.Input{Scene: scene.New(planes, raster.Union(d.transparent, noDataAreas(planes, opt.NoData), missing))}
	if d.ran.Has(median.Auto) {
		d.ran = append(median.Modes{median.SaltPepper}, d.ran...)
	}
	d.add(planes, d.ran, opt)
	if d.given == nil && slices.Contains(d.Found, median.SaltPepper) {
		d.margins = margins(planes, d.Masks)
	}
	if d.margins != nil { // Impulses that touch a margin have passed for part of it.
		d.Result, d.input.Scene = median.Result{}, scene.New(planes, raster.Union(d.input.Outside, d.margins))
		d.add(planes, d.ran, opt)
	}
	if count(missing) > 0 {
		d.Found = append(d.Found, missingFound)
	}
	if d.ran.Has(median.Auto) {
		d.takeAdvice(opt)
	}
	if colours {
		d.Masks = combined(d.Masks, (*raster.Mask).Add)
	}
	d.seconds = time.Since(start).Seconds()
	return d, nil
}

// add puts what some modes find in planes, and what the user named, into d.
func (d *detection) add(planes *raster.Image, modes median.Modes, opt Options) {
	opt.Detect.Modes = modes
	d.Merge(median.DetectIn(planes, d.input.Outside, opt.Detect))
	for i, mask := range d.given {
		d.Masks[i].Add(mask)
	}
	d.worstDensity = max(d.worstDensity, dropHopeless(d.Masks, d.input))
}

// takeAdvice adds what the suggested modes find once the rest has been restored, in the quickest way.
func (d *detection) takeAdvice(opt Options) {
	quick := Defaults()
	quick.NoData = opt.NoData
	job := newJob(d, make([]guide, len(d.Masks)), quick)
	job.solve()
	if advice := d.advise(job.out); advice.Modes != nil {
		d.ran = append(d.ran, advice.Modes...)
		d.add(job.out, advice.Modes, opt)
	}
}

// unproven returns the default detector's advice about impulses that it left, unless that has been taken.
func (d *detection) unproven() median.Advice {
	if slices.ContainsFunc(d.Advice.Modes, d.ran.Has) {
		return median.Advice{}
	}
	return d.Advice
}
