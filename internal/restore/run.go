// Package restore takes one image through both phases and reports on it. It knows no files or flags.
package restore

import (
	"fmt"
	"slices"
	"time"

	"sprestore/internal/median"
	"sprestore/internal/median/detector"
	"sprestore/internal/psnr"
	"sprestore/internal/raster"
)

// Run finds the noise in img and restores it. It replaces the planes that change, and writes into none.
// After an error img is as it was.
func Run(img *raster.Image, opt Options) (Result, error) { return NewFrame(img, opt).Restore(nil, nil) }

// solve is phase two, with a guide for each of d's planes. It returns the restored planes, which
// are the input's own where nothing changed, and leaves d as it is.
func solve(d *detection, guides []guide, opt Options) ([]raster.Plane, Result, error) {
	start, img := time.Now(), d.layout.img
	if opt.Model == Nearest {
		opt.PSF, opt.Init = nil, InitSmooth // it has no start, and the others ignore the no-data mask
	}
	job := newJob(d, guides, opt)
	err := job.check()
	if err != nil {
		return nil, Result{}, err
	}
	measure := func() (*psnr.Quality, error) {
		if opt.Ref == nil {
			return nil, nil
		}
		return quality(opt.Ref, d.layout.join(job.out))
	}
	var trace []TracePoint
	if opt.Model == Nearest {
		job.fillNearest()
	} else if opt.Trace {
		if trace, err = job.solveTraced(measure); err != nil {
			return nil, Result{}, err
		}
	} else {
		job.solve()
	}
	// Neighbours in time bring their own grain.
	if slices.Contains(d.Found, median.Specks) && opt.Model != Nearest && !job.plan.everywhere && guides[0].anchor == nil {
		job.regrain(d.Image)
	}
	job.protect(d.Scene)
	masks := d.layout.joinMasks(job.masks)
	report := job.report(img, masks)
	report.Seconds = Seconds{Detect: d.seconds, Solve: time.Since(start).Seconds()}
	report.Levels, report.Found = append([]detector.Level{}, d.Levels...), append([]median.Mode{}, d.Found...)
	report.Trace, report.Warnings = trace, []string{}
	d.review(job, &report)
	if report.Quality, err = measure(); err != nil {
		return nil, Result{}, err
	}
	if report.Noisy > 0 || job.plan.everywhere {
		img = d.layout.join(job.out)
	}
	return img.Planes, Result{Report: report, Masks: masks}, nil
}

func quality(ref, img *raster.Image) (*psnr.Quality, error) {
	q, err := psnr.Compare(ref, img)
	if err != nil {
		return nil, fmt.Errorf("the reference: %w", err)
	}
	return &q, nil
}

// report describes a finished job on img, whose restored samples masks flags.
func (j *job) report(img *raster.Image, masks []*raster.Mask) Report {
	noisy := raster.Count(masks)
	solver, r := j.opt.Solver.Resolved(), j.result
	var grains []Grain
	for _, g := range j.grains {
		if g.Gain == 0 {
			g.Offset = g.Deviation * g.Deviation
		}
		grains = append(grains, Grain{g.Gain, g.Offset + float64(g.Gain*raster.SignedBias*float64(raster.Bit(img.Kind == raster.Signed))), g.Correlation})
	}
	return Report{
		Grain: grains,
		Width: img.Width, Height: img.Height, Channels: len(img.Planes), Depth: img.Depth(),
		Detect: j.opt.Detect.Modes.String(), Noisy: noisy,
		Density: float64(noisy) / (float64(img.Width) * float64(img.Height) * float64(len(masks))),
		Model:   j.opt.Model, Sigma: j.sigma, Method: solver.Method.Name, LineSearch: solver.Search.Name, Blocks: j.blocks.Len(),
		Iterations: r.Iterations, FunctionEvals: r.FunctionEvals, GradientEvals: r.GradientEvals, Restarts: r.Restarts,
		Objective: r.Objective, GradientNorm: r.GradientNorm, Stop: r.Stop,
	}
}
