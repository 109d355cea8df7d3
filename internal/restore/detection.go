package restore

import (
	"slices"
	"time"

	"sprestore/internal/median"
	"sprestore/internal/median/detector"
	"sprestore/internal/noise"
	"sprestore/internal/raster"
)

// detection is the outcome of phase one, on the planes that are restored.
type detection struct {
	median.Result
	layout layout
	input  detector.Input
	// These have a mask for each plane, or are nil. given flags what the user named, by a mask or as missing.
	given, transparent []*raster.Mask
	// ran lists the modes that looked.
	ran      median.Modes
	warnings []string
	seconds  float64
}

// missingFound stands in Report.Found for the samples that Options.Missing names.
const missingFound median.Mode = "missing"

// detect is phase one.
func detect(img *raster.Image, opt Options) (*detection, error) {
	given, err := givenMasks(opt.Mask, img)
	if err != nil {
		return nil, err
	}
	start, d := time.Now(), &detection{layout: layout{img, opt.Bayer}, ran: opt.Detect.Modes}
	planes := d.layout.split()
	missing := missingMasks(planes, opt.Missing)
	d.given = union(d.layout.splitMasks(given), missing)
	if opt.Transparent {
		d.transparent = d.layout.splitMasks(transparentMasks(img))
	}
	d.input = detector.Input{Image: planes, Outside: union(d.transparent, noDataAreas(planes, opt.NoData), missing)}
	if d.ran.Has(median.Auto) {
		d.ran = append(median.Modes{median.SaltPepper}, d.ran...)
	}
	d.add(planes, d.ran, opt)
	if count(missing) > 0 {
		d.Found = append(d.Found, missingFound)
	}
	if d.ran.Has(median.Auto) {
		d.takeAdvice(opt)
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
	d.warnings = dropHopeless(d.Masks, d.input)
}

// takeAdvice adds what the suggested modes find once the rest has been restored, in the quickest way.
func (d *detection) takeAdvice(opt Options) {
	quick := Defaults()
	quick.NoData = opt.NoData
	job := newJob(d, make([]guide, len(d.Masks)), quick)
	job.solve()
	if advice := median.Advise(detector.Input{Image: job.out, Outside: d.input.Outside}, d.ran); advice.Modes != nil {
		d.ran = append(d.ran, advice.Modes...)
		d.add(job.out, advice.Modes, opt)
	}
}

// missingMasks flags the samples that have one of the values, in the file's own units.
func missingMasks(img *raster.Image, values []float64) (masks []*raster.Mask) {
	for _, v := range values {
		if img.Kind == raster.Signed {
			v += raster.SignedBias
		}
		var at []*raster.Mask
		for _, p := range img.Planes {
			at = append(at, noise.At(p, float32(v)))
		}
		masks = union(masks, at)
	}
	return masks
}

// transparentMasks flags the pixels that cannot be seen. If that is all of them, the channel is merely unused.
func transparentMasks(img *raster.Image) []*raster.Mask {
	hidden := nonZero(img.Extra[0], img.Kind).Invert()
	if d := density(hidden); d == 0 || d == 1 {
		return nil
	}
	return slices.Repeat([]*raster.Mask{hidden}, len(img.Planes))
}

// areaRadius is that of a square which impulses at the no-data value do not fill by chance.
const areaRadius = 2

// noDataAreas flags the no-data samples that form areas. Scattered ones may be impulses.
func noDataAreas(img *raster.Image, noData *float64) (masks []*raster.Mask) {
	if noData == nil || !raster.Finite(*noData) {
		return nil
	}
	for _, p := range img.Planes {
		at := noise.At(p, float32(*noData))
		area := at.Erode(areaRadius)
		area.Flood(at)
		masks = append(masks, area)
	}
	return masks
}
