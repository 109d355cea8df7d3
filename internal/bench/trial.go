package bench

import (
	"runtime"
	"slices"

	"sprestore/internal/cg"
	"sprestore/internal/raster"
	"sprestore/internal/restore"
)

const (
	// rounds is how often a run is timed. The least time counts, since disturbances only ever add.
	rounds = 5
	// A run of longRun seconds or more gets only longRounds. One would not do: it may be long because it was disturbed.
	longRun, longRounds = 0.5, 2
	// nearBest is how many dB below the best a run may end and count as solved, where objectives do not compare.
	nearBest = 0.1
)

// trial measures the pairings on one corrupted image.
type trial struct {
	*Experiment
	base         restore.Options // the experiment's, completed for this image
	clean, noisy *raster.Image
}

// restore returns the noisy image restored. restore.Run writes into no plane, so they can be shared.
func (t trial) restore(opt restore.Options) (*raster.Image, restore.Report, error) {
	img := *t.noisy
	result, err := restore.Run(&img, opt)
	return &img, result.Report, err
}

func (t trial) options(pairing int) restore.Options {
	opt := t.base
	opt.Solver = t.Pairings[pairing].Apply(opt.Solver)
	return opt
}

// sharesObjective reports whether all pairings minimise one function. The detail model's weights
// depend on its own iterates, and nearest minimises nothing.
func (e *Experiment) sharesObjective() bool {
	return e.Options.Model == restore.Edge || e.Options.Model == restore.Tikhonov
}

func (t trial) measure() ([]run, error) {
	runs := make([]run, len(t.Pairings))
	if err := t.trace(runs); err != nil {
		return nil, err
	}
	// Runs go one at a time and untraced. They take turns, so that a slow spell of the machine hits all alike.
	for round := range rounds {
		for i := range runs {
			if round < longRounds || runs[i].report.Seconds.Solve < longRun {
				if err := t.timeRun(&runs[i], t.options(i)); err != nil {
					return nil, err
				}
			}
			t.step()
		}
	}
	if !t.sharesObjective() {
		judgeByPSNR(runs)
	}
	return runs, nil
}

// trace follows each run, to fill in its curve and whether and when it is solved.
func (t trial) trace(runs []run) error {
	traces := make([][]restore.TracePoint, len(runs))
	for i := range runs {
		opt := t.options(i)
		if opt.Trace = true; t.Dir != "" {
			opt.Ref = t.clean
		}
		_, report, err := t.restore(opt)
		if err != nil {
			return err
		}
		traces[i] = report.Trace
		for _, point := range report.Trace {
			if point.Quality != nil {
				runs[i].curve = append(runs[i].curve, *point.Quality)
			}
		}
		t.step()
	}
	if !t.sharesObjective() {
		return nil
	}
	least, err := t.minimum()
	if err != nil {
		return err
	}
	for i, trace := range traces {
		runs[i].solvedAt = slices.IndexFunc(trace, func(p restore.TracePoint) bool { return p.Objective <= least*(1+t.Gap) })
		runs[i].solved = runs[i].solvedAt >= 0
	}
	return nil
}

// minimum finds the least objective by a long run of its own, so that the bar does not depend on who is compared.
func (t trial) minimum() (float64, error) {
	hz, err := cg.FindMethod("hz")
	if err != nil {
		return 0, err
	}
	opt := t.base
	opt.Block, opt.Solver = 0, cg.Options{Method: hz, Tol: t.Gap / 1e4, MaxIter: 5000}
	_, report, err := t.restore(opt)
	return report.Objective, err
}

// timeRun times the whole run and, for the profiles, its part until it is solved.
func (t trial) timeRun(r *run, opt restore.Options) error {
	if r.report.Quality == nil {
		opt.Ref = t.clean
	}
	if err := t.time(&r.report, opt); err != nil || !r.solved || t.Dir == "" {
		return err
	}
	opt.Ref, opt.Block, opt.Solver.MaxIter = nil, 0, r.solvedAt // one problem, as in the trace
	return t.time(&r.effort, opt)
}

// time makes a run, and keeps its report in best if that is empty, or else its time if that is less.
func (t trial) time(best *restore.Report, opt restore.Options) error {
	runtime.GC() // or this run would pay for the garbage of the last
	_, report, err := t.restore(opt)
	if best.Stop == "" {
		*best = report
	}
	best.Seconds.Solve = min(best.Seconds.Solve, report.Seconds.Solve)
	return err
}

func judgeByPSNR(runs []run) {
	best := slices.MaxFunc(runs, byPSNR).psnr()
	for i, r := range runs {
		runs[i].solved, runs[i].effort = r.psnr() >= best-nearBest, r.report
	}
}
