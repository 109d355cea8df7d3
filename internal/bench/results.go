package bench

import (
	"cmp"
	"fmt"
	"slices"

	"sprestore/internal/psnr"
	"sprestore/internal/restore"
)

// problem is one image at one density.
type problem struct {
	path     string
	page     int // from 1
	density  float64
	runs     []run // one for each pairing
	pictures []picture
}

// name returns what the results call the image, given its path or a part of that.
func (p *problem) name(path string) string {
	if p.page > 1 {
		return fmt.Sprintf("%s: page %d", path, p.page)
	}
	return path
}

// problemsWhere returns the problems whose runs are all usable. An image that has no finite PSNR for
// one pairing, because the result is perfect, must be left out of every pairing's mean alike.
func (e *Experiment) problemsWhere(usable func(run) bool) []*problem {
	return slices.DeleteFunc(slices.Clone(e.problems), func(p *problem) bool {
		return slices.ContainsFunc(p.runs, func(r run) bool { return !usable(r) })
	})
}

// run is what one pairing did with one problem.
type run struct {
	// report is that of the same run made by hand, with the least of its times.
	report   restore.Report
	solved   bool
	solvedAt int // the first iteration that counts as solved
	// effort is the report of the run cut short where it first counts as solved. It and curve,
	// the quality of each iterate, are kept only for the plots.
	effort restore.Report
	curve  []psnr.Quality
}

func (r run) psnr() float64 { return float64(r.report.Quality.PSNR) }

func byPSNR(a, b run) int { return cmp.Compare(a.psnr(), b.psnr()) }

// The costs of a run.

func iterations(r restore.Report) float64    { return float64(r.Iterations) }
func functionEvals(r restore.Report) float64 { return float64(r.FunctionEvals) }
func gradientEvals(r restore.Report) float64 { return float64(r.GradientEvals) }

// seconds is never 0, though some systems' clocks are too coarse to see a small image being solved.
func seconds(r restore.Report) float64 { return max(r.Seconds.Solve, 1e-6) }
