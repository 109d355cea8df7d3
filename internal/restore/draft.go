package restore

import (
	"cmp"
	"slices"
	"sync"

	"sprestore/internal/frames"
	"sprestore/internal/functional"
	"sprestore/internal/median/temporal"
	"sprestore/internal/raster"
)

// draft is a frame restored on its own. Motion is found between drafts, and they lend their samples to each other.
type draft struct {
	*detection
	restored *raster.Image
	scale    functional.Scale
	frame    func() *frames.Frame
	stars    func() temporal.Constellation
}

// draftTol stops a draft early. A tenth of it gains nothing.
const draftTol = 1e-3

// draftOptions are those for a draft by edge, or by detail, which finds no texture in the neighbours unless they keep theirs.
func draftOptions(opt Options, model Model) Options {
	quick := Defaults()
	quick.NoData, quick.Solver.Tol = opt.NoData, draftTol
	if model == Detail {
		quick.Model, quick.Sigma, quick.AutoSigma, quick.Detect = Detail, opt.Sigma, opt.AutoSigma, opt.Detect
	}
	return quick
}

func newDraft(d *detection, opt Options) *draft {
	job := newJob(d, make([]guide, len(d.Masks)), opt)
	job.solve()
	if job.plan.revises {
		d = new(*d)
		d.Masks = job.masks
	}
	scale, far := functional.SceneScale(d.Image, d.Masks)
	restored := job.out
	return &draft{d, restored, scale, sync.OnceValue(func() *frames.Frame {
		unknown := slices.Clone(d.Masks)
		for i := range unknown {
			if v := findNoDataMask(d, i, cmp.Or(opt.NoData, far)); v != nil {
				unknown[i] = v.mask.Clone()
				unknown[i].Add(d.Masks[i])
			}
		}
		return frames.New(restored, unknown, scale)
	}), sync.OnceValue(func() temporal.Constellation { return temporal.FindConstellation(d.Image.Planes[len(d.Masks)/2]) })}
}
