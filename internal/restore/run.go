// Package restore takes one image through both phases and reports on it. It knows no files or flags.
package restore

import (
	"fmt"
	"time"

	"sprestore/internal/median"
	"sprestore/internal/psnr"
	"sprestore/internal/raster"
)

// Run finds the noise in img and restores it. It replaces the planes that change, and writes into none.
// After an error img is as it was.
func Run(img *raster.Image, opt Options) (Result, error) {
	given, err := givenMasks(opt.Mask, img)
	if err != nil {
		return Result{}, err
	}
	layout := layout{img, opt.Bayer}
	planes := layout.split()

	start := time.Now()
	found := median.Detect(planes, opt.Detect)
	for i, mask := range layout.splitMasks(given) {
		found.Masks[i].Add(mask)
	}
	warnings := append(append([]string{}, found.Warnings...), dropHopeless(found.Masks)...)
	detected := time.Now()

	job := newJob(planes, found.Masks, opt)
	if err := job.check(); err != nil {
		return Result{}, err
	}
	measure := func() (*psnr.Quality, error) {
		if opt.Ref == nil {
			return nil, nil
		}
		return quality(opt.Ref, layout.join(job.out))
	}
	var trace []TracePoint
	if opt.Trace {
		if trace, err = job.solveTraced(measure); err != nil {
			return Result{}, err
		}
	} else {
		job.solve()
	}
	masks := layout.joinMasks(found.Masks)
	report := job.report(img, masks)
	report.Seconds = Seconds{Detect: detected.Sub(start).Seconds(), Solve: time.Since(detected).Seconds()}
	report.Levels, report.Trace, report.Warnings = append([]median.Level{}, found.Levels...), trace, warnings
	if report.Quality, err = measure(); err != nil {
		return Result{}, err
	}
	if report.Noisy > 0 || job.plan.everywhere {
		img.Planes = layout.join(job.out).Planes
	}
	return Result{report, masks}, nil
}

func quality(ref, img *raster.Image) (*psnr.Quality, error) {
	q, err := psnr.Compare(ref, img)
	if err != nil {
		return nil, fmt.Errorf("--ref: %w", err)
	}
	return &q, nil
}

// report describes a finished job on img, whose restored samples masks flags.
func (j *job) report(img *raster.Image, masks []*raster.Mask) Report {
	noisy := 0
	for _, m := range masks {
		noisy += m.Count()
	}
	solver, r := j.opt.Solver.Resolved(), j.result
	return Report{
		Width: img.Width, Height: img.Height, Channels: len(img.Planes), Depth: img.Depth(),
		Detect: j.opt.Detect.Mode.String(), Noisy: noisy,
		Density: float64(noisy) / (float64(img.Width) * float64(img.Height) * float64(len(masks))),
		Model:   j.opt.Model, Method: solver.Method.Name, LineSearch: solver.Search.Name, Blocks: j.blocks.Len(),
		Iterations: r.Iterations, FunctionEvals: r.FunctionEvals, GradientEvals: r.GradientEvals, Restarts: r.Restarts,
		Objective: r.Objective, GradientNorm: r.GradientNorm, Stop: r.Stop,
	}
}
