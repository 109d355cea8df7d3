package restore

import (
	"cmp"
	"fmt"
	"slices"
	"sync"

	"sprestore/internal/cg"
	"sprestore/internal/functional"
	"sprestore/internal/median/impulse/adaptive"
	"sprestore/internal/raster"
	"sprestore/internal/scene"
	"sprestore/internal/stats"
	"sprestore/internal/tile"
)

// job is phase two for one image.
type job struct {
	opt    Options
	plan   plan
	blocks tile.Blocks
	// groups are the channels that have something to restore, as the plan solves them together.
	groups [][]channel
	// out shares the input's planes where nothing changes. Blocks read each other's halos, so none is solved in place.
	out    *raster.Image
	result cg.Result
	// masks flag what is restored, and sigma is the grain that is removed, for the report.
	masks []*raster.Mask
	sigma float64
	// grains has what the estimate found in each plane, if there was one.
	grains []stats.Grain
}

type channel struct {
	source *functional.Source
	noisy  *raster.Mask
	absent *noDataMask // nil for most
	// spared, if set, is kept from a model that changes every sample.
	spared *noDataMask
	out    raster.Plane
	scale  functional.Scale
	// suspects is set if the plan revises the mask.
	suspects *suspects
	shot     shotNoise
	guide
}

// newJob takes a guide for each plane.
func newJob(d *detection, guides []guide, opt Options) *job {
	original := d.Image
	posed, guides, opt, changed := d.withRipple(guides, opt)
	d = posed
	img, found, noisy := d.Image, d.Result, d.Masks
	out := *img
	out.Planes = slices.Clone(img.Planes)
	sceneScale := sync.OnceValues(func() (functional.Scale, *float64) { return functional.SceneScale(img, noisy) })
	var grains []stats.Grain
	if opt.AutoSigma && opt.Model == Detail || opt.PSF != nil && opt.Sigma == 0 && opt.Model != Tikhonov {
		scale, far := sceneScale()
		opt.Sigma, grains = d.estimateGrain(scale, cmp.Or(opt.NoData, far), opt.PSF != nil)
	}
	if opt.PSF != nil && opt.Model != Tikhonov {
		opt.Sigma = max(opt.Sigma, leastGrain)
	}
	j := &job{opt: opt, plan: planFor(found, opt), masks: slices.Clone(noisy), sigma: opt.Sigma, grains: grains, out: &out, result: cg.Result{Stop: cg.Stationary}}
	j.blocks = tile.Blocks{Width: img.Width, Height: img.Height, Side: j.blockSide(), Halo: j.plan.halo}
	for first := 0; first < len(noisy); first += j.plan.together {
		masks := noisy[first:min(first+j.plan.together, len(noisy))]
		if !j.plan.everywhere && !opt.Trace && highestDensity(masks) == 0 {
			continue
		}
		group := make([]channel, len(masks))
		scale, far := sceneScale()
		for i, mask := range masks {
			absent := findNoDataMask(d, first+i, cmp.Or(opt.NoData, far))
			group[i] = j.newChannel(img.Planes[first+i], mask, scale, absent)
			if j.plan.revises {
				group[i].suspects = newSuspects(d, first+i, scale, absent)
				j.masks[first+i] = group[i].suspects.revised
			}
			if changed != nil {
				j.masks[first+i], group[i].spared = changed[first+i], spare(original.Planes[first+i], changed[first+i])
			}
			if grains != nil {
				group[i].shot = newShotNoise(grains[first+i], scale)
			}
			group[i].guide = guides[first+i]
			out.Planes[first+i] = group[i].out
		}
		j.groups = append(j.groups, group)
	}
	return j
}

func (j *job) newChannel(plane raster.Plane, noisy *raster.Mask, scale functional.Scale, absent *noDataMask) channel {
	c, unknown := channel{noisy: noisy, out: j.out.NewPlane(), scale: scale}, noisy
	if j.opt.Init == InitMedian {
		plane = adaptive.Filter(plane, noisy, j.opt.Detect.MaxWindow)
	}
	// The other starts would leave the no-data value in the hole.
	if absent != nil && j.opt.Init == InitSmooth {
		c.absent = absent
		unknown = noisy.Clone()
		unknown.Add(c.absent.mask)
	}
	c.source = functional.NewSource(plane, unknown, scale)
	return c
}

// paperPixels is the most that are solved as one problem. It covers the images that the papers use,
// so that their iteration counts can be compared.
const paperPixels = 640 * 640

func (j *job) blockSide() int {
	switch {
	case j.opt.Trace:
		return 0
	case j.opt.Block != AutoBlock:
		return j.opt.Block
	case j.out.Width*j.out.Height <= paperPixels:
		return 0
	}
	return j.plan.side
}

// check refuses blocks that are too large for a window.
func (j *job) check() error {
	if size := j.blocks.At(0).Core.Inset(-j.plan.halo).Size(); !functional.Fits(size.X, size.Y) {
		return fmt.Errorf("%dx%d is too large to solve as one problem; use smaller blocks, and no trace", j.out.Width, j.out.Height)
	}
	return nil
}

// solve restores every block of every group.
func (j *job) solve() {
	perGroup := j.blocks.Len()
	results := make([]cg.Result, len(j.groups)*perGroup)
	meter := newMeter(j.opt.Progress, len(results))
	tile.Runs(len(results), j.newWorker, func(w *worker, i int) {
		solver := j.opt.Solver
		if perGroup == 1 {
			solver.Observe = meter.follow(i, solver)
		}
		results[i] = w.solve(j.groups[i/perGroup], j.blocks.At(i%perGroup), solver)
		meter.reach(i, 1)
	})
	for _, r := range results {
		j.result.Merge(r)
	}
}

// worker is the memory that one goroutine solves its blocks in.
type worker struct {
	*job
	windows  []*functional.Window
	minimize blockSolver
}

func (j *job) newWorker() *worker {
	w := &worker{job: j, minimize: j.plan.newSolver()}
	for range j.plan.together {
		w.windows = append(w.windows, new(functional.Window))
	}
	return w
}

func (w *worker) solve(group []channel, b tile.Block, solver cg.Options) cg.Result {
	noisy := slices.ContainsFunc(group, func(c channel) bool { return c.noisy.Any(b.Core) })
	if !noisy && !w.plan.everywhere && !w.opt.Trace {
		for _, c := range group {
			c.source.Copy(c.out, b.Core)
		}
		return cg.Result{}
	}
	for i, c := range group {
		c.source.Load(w.windows[i], b.Window)
		if w.opt.Init == InitSmooth {
			c.source.Fill(w.windows[i])
		}
	}
	result := w.minimize(w.windows[:len(group)], group, b, solver)
	w.store(group, b)
	return result
}

func (w *worker) store(group []channel, b tile.Block) {
	for i, c := range group {
		c.source.Store(c.out, w.windows[i], b.Core, w.plan.everywhere)
		for _, v := range [...]*noDataMask{c.absent, c.spared} {
			if v != nil {
				v.paint(c.out, b.Core)
			}
		}
	}
}

// protect puts back the samples that may not change, whatever the model did.
func (j *job) protect(s *scene.Scene) {
	for i, kept := range s.Protected {
		if original := s.Image.Planes[i]; j.out.Planes[i] != original {
			spare(original, kept.Clone().Invert()).paint(j.out.Planes[i], s.Bounds())
			j.masks[i] = j.masks[i].Clone()
			j.masks[i].Remove(kept)
		}
	}
}
