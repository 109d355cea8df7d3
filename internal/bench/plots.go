package bench

import (
	"fmt"
	"slices"

	"sprestore/internal/bench/chart"
	"sprestore/internal/psnr"
	"sprestore/internal/raster"
	"sprestore/internal/restore"
)

// plot is a chart with the name of its file.
type plot struct {
	file string
	chart.Chart
}

// profilePlots returns a Dolan-Moré profile for each kind of cost.
func (e *Experiment) profilePlots() []plot {
	return []plot{
		e.profilePlot("iterations", "Iterations", iterations),
		e.profilePlot("function-evals", "Function evaluations", functionEvals),
		e.profilePlot("gradient-evals", "Gradient evaluations", gradientEvals),
		e.profilePlot("seconds", "Time", seconds),
	}
}

func (e *Experiment) profilePlot(name, title string, cost func(restore.Report) float64) plot {
	costs := make([][]float64, len(e.problems))
	for i, p := range e.problems {
		costs[i] = slices.Repeat([]float64{Unsolved}, len(p.runs))
		for k, r := range p.runs {
			if r.solved {
				costs[i][k] = cost(r.effort)
			}
		}
	}
	c := chart.Chart{
		Title: title + " until solved",
		X:     chart.Axis{Label: "τ, as a multiple of the best", Scale: chart.Ratio},
		Y:     chart.Axis{Label: "share of problems solved within τ", To: 1},
		Steps: true,
	}
	for i, profile := range Profiles(costs) {
		points := []chart.Point{{X: 1, Y: profile.Within(1)}}
		for _, ratio := range profile {
			if raster.Finite(ratio) && ratio > points[len(points)-1].X {
				points = append(points, chart.Point{X: ratio, Y: profile.Within(ratio)})
			}
		}
		c.Series = append(c.Series, e.Pairings[i].series(points))
	}
	return plot{"profile-" + name + ".svg", c}
}

// convergencePlots returns PSNR and SSIM against iteration at each density.
func (e *Experiment) convergencePlots() (plots []plot) {
	for _, density := range e.Densities {
		plots = append(plots,
			e.convergencePlot("psnr", "PSNR", "PSNR, dB", density, func(q psnr.Quality) float64 { return float64(q.PSNR) }),
			e.convergencePlot("ssim", "SSIM", "SSIM", density, func(q psnr.Quality) float64 { return float64(q.SSIM) }))
	}
	return plots
}

func (e *Experiment) convergencePlot(name, title, label string, density float64, value func(psnr.Quality) float64) plot {
	problems := e.problemsWhere(func(r run) bool {
		return len(r.curve) > 0 && !slices.ContainsFunc(r.curve, func(q psnr.Quality) bool { return !raster.Finite(value(q)) })
	})
	problems = slices.DeleteFunc(problems, func(p *problem) bool { return p.density != density })
	c := chart.Chart{
		Title: fmt.Sprintf("%s at %s noise", title, percent(density)),
		X:     chart.Axis{Label: "iteration", To: 5}, Y: chart.Axis{Label: label},
	}
	if len(problems) != 1 {
		c.Title += fmt.Sprintf(", mean of %d images", len(problems))
	}
	lengths := make([]int, len(e.Pairings))
	for i, pairing := range e.Pairings {
		points := meanCurve(problems, i, value)
		c.Series, lengths[i] = append(c.Series, pairing.series(points)), len(points)
	}
	if slices.Max(lengths) > 5*slices.Min(lengths) { // the slowest would squeeze the others into a corner
		c.X.Scale = chart.Count
	}
	return plot{fmt.Sprintf("%s-%g.svg", name, density), c}
}

// meanCurve returns one pairing's mean value at each iteration. A run that has stopped keeps its last.
func meanCurve(problems []*problem, pairing int, value func(psnr.Quality) float64) []chart.Point {
	length := 0
	for _, p := range problems {
		length = max(length, len(p.runs[pairing].curve))
	}
	points := make([]chart.Point, length)
	for k := range points {
		points[k].X = float64(k)
		for _, p := range problems {
			curve := p.runs[pairing].curve
			points[k].Y += value(curve[min(k, len(curve)-1)]) / float64(len(problems))
		}
	}
	return points
}

func (p Pairing) series(points []chart.Point) chart.Series {
	return chart.Series{Group: p.Method.Name, Variant: p.Search.Name, Points: points}
}
