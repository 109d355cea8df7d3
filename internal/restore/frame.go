package restore

import (
	"slices"
	"sync"
	"time"

	"sprestore/internal/functional"
	"sprestore/internal/raster"
)

// Frame is an image that may have neighbours in time. Goroutines may share it.
type Frame struct {
	img *raster.Image
	opt Options
	// These depend on the frame's original alone, and are worked out once.
	detection func() (*detection, error)
	draft     func() *draft
}

// NewFrame does no work yet.
func NewFrame(img *raster.Image, opt Options) *Frame {
	p, original := &Frame{img: img, opt: opt}, *img // which keeps the planes that Restore replaces
	p.detection = sync.OnceValues(func() (*detection, error) { return detect(&original, opt) })
	p.draft = sync.OnceValue(func() *draft {
		d, _ := p.detection()
		return newDraft(d, draftOptions(opt, opt.Model))
	})
	return p
}

// guide is what is known about a plane beyond its clean samples. The zero value knows nothing.
type guide struct {
	// variance, if set, is that of the noise in each clean sample, on the 0..255 scale.
	variance *raster.Grid[float32]
	// anchor, if set, draws the noisy samples towards its targets.
	anchor *functional.Anchor
	// startAtTarget is set where few samples are left to take start values from.
	startAtTarget bool
	// others are the neighbours' planes with their motion undone, for the detail model.
	others []raster.Plane
}

// Restore is Run for a frame with the given neighbours, nearest first. They have its size, type and options.
// The result depends on nothing but their originals, and the frame keeps no hold on them.
func (p *Frame) Restore(before, after []*Frame) (Result, error) {
	d, err := p.detection()
	if err != nil {
		return Result{}, err
	}
	start, s := time.Now(), newSequence(p, before, after)
	if s != nil {
		d = s.revise()
	}
	revised, guides := time.Now(), make([]guide, len(d.Masks))
	if s != nil {
		s.guide(d, guides)
	}
	guiding := time.Since(revised)
	planes, result, err := solve(d, guides, p.opt)
	if err == nil {
		p.img.Planes = planes
		result.CleanNeighbours = s != nil && slices.ContainsFunc(s.others, func(other *draft) bool { return 4*raster.Count(other.Masks) < raster.Count(s.own.Masks) })
		result.Report.Seconds.Detect += revised.Sub(start).Seconds()
		result.Report.Seconds.Solve += guiding.Seconds()
	}
	return result, err
}
