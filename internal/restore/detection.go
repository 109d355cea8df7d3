package restore

import (
	"cmp"
	"time"

	"sprestore/internal/median"
	"sprestore/internal/raster"
	"sprestore/internal/scene"
)

// detection is the outcome of phase one, on the planes that are restored.
type detection struct {
	median.Result
	layout layout
	// noisyExtra says that a channel which is not restored has impulses.
	noisyExtra bool
	seconds    float64
}

// detect tells phase one what the file and the user know, and runs it.
func detect(img *raster.Image, opt Options) (*detection, error) {
	given, badMask := masksOf("mask", opt.Mask, img)
	protected, badProtect := masksOf("mask of protected pixels", opt.Protect, img)
	if err := cmp.Or(opt.Validate(), badMask, badProtect); err != nil {
		return nil, err
	}
	start, d := time.Now(), &detection{layout: layout{img, opt.Bayer}}
	planes := d.layout.split()
	known := scene.Known{
		Mask: d.layout.splitMasks(given), Protected: d.layout.splitMasks(protected), Missing: opt.Missing, NoData: opt.NoData, Measured: opt.Measured, Mosaic: opt.Bayer,
		// In a map of colours, a class is a whole pixel: pure red has not lost its green.
		WholePixels: opt.Model == Nearest && len(planes.Planes) == 3,
	}
	if extra := *img; len(img.Extra) > 0 && (!opt.Detect.Modes.Has(median.None) || given != nil || opt.Missing != nil) {
		extra.Planes = img.Extra
		d.noisyExtra = median.Detect(scene.New(&extra, nil), median.Options{}).Found != nil
	}
	if opt.Transparent {
		known.Transparent = d.layout.splitMasks(scene.Transparency(img, d.noisyExtra))
	}
	opt.Detect.Preview = func(r *median.Result) *raster.Image {
		quick := Defaults()
		quick.NoData = opt.NoData
		job := newJob(&detection{Result: *r}, make([]guide, len(r.Masks)), quick)
		job.solve()
		return job.out
	}
	d.Result = *median.Detect(scene.Of(planes, known), opt.Detect)
	if known.WholePixels {
		d.Masks = combined(d.Masks, (*raster.Mask).Add)
		d.Settle()
	}
	d.seconds = time.Since(start).Seconds()
	return d, nil
}
