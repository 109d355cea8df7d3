package restore

import (
	"iter"
	"math"

	"sprestore/internal/cg"
	"sprestore/internal/psnr"
)

// solveTraced is solve for a job of one block, which also records every iterate. The groups take
// their steps in turn, so that measure sees the whole image at each; one that has stopped stays put.
func (j *job) solveTraced(measure func() (*psnr.Quality, error)) ([]TracePoint, error) {
	steps := make([]func() (cg.Iterate, bool), len(j.groups))
	for i, group := range j.groups {
		next, stop := iter.Pull(j.iterates(group))
		defer stop()
		steps[i] = next
	}
	var trace []TracePoint
	for latest := make([]cg.Iterate, len(steps)); ; {
		var point TracePoint
		moved := false
		for i, next := range steps {
			if it, ok := next(); ok {
				latest[i], moved, point.Step = it, true, max(point.Step, it.Step)
			}
			point.Objective += latest[i].Objective
			point.GradientNorm = math.Hypot(point.GradientNorm, latest[i].GradientNorm)
		}
		if !moved {
			return trace, nil
		}
		var err error
		if point.Quality, err = measure(); err != nil {
			return nil, err
		}
		trace = append(trace, point)
	}
}

// iterates solves a group, yielding each iterate once it is in the job's output.
func (j *job) iterates(group []channel) iter.Seq[cg.Iterate] {
	return func(yield func(cg.Iterate) bool) {
		w, block, solver, wanted := j.newWorker(), j.blocks.At(0), j.opt.Solver, true
		solver.Observe = func(it cg.Iterate) {
			if wanted && j.opt.Ref != nil {
				w.store(group, block)
			}
			wanted = wanted && yield(it)
		}
		j.result.Merge(w.solve(group, block, solver))
	}
}
