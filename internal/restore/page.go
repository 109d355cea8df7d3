package restore

import (
	"sprestore/internal/functional"
	"sprestore/internal/raster"
)

// Page is an image that may have neighbours in time. Goroutines may share it.
type Page struct {
	img      *raster.Image
	original raster.Image // keeps the planes that Restore replaces
	opt      Options
}

// NewPage does no work yet.
func NewPage(img *raster.Image, opt Options) *Page { return &Page{img, *img, opt} }

// guide is what is known about a plane beyond its clean samples. The zero value knows nothing.
type guide struct {
	// anchor, if set, draws the noisy samples towards its targets.
	anchor *functional.Anchor
}

// Restore is Run for a page with the given neighbours, nearest first.
func (p *Page) Restore(before, after []*Page) (Result, error) {
	d, err := detect(&p.original, p.opt)
	if err != nil {
		return Result{}, err
	}
	planes, result, err := solve(d, make([]guide, len(d.Masks)), p.opt)
	if err == nil {
		p.img.Planes = planes
	}
	return result, err
}
