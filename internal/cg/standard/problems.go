// Package standard holds test problems with known minima, for the solver's tests and for
// scripts/profile. The sprestore binary does not link it.
package standard

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/optimize/functions"

	"sprestore/internal/cg"
)

// Large is the number of unknowns in the large problems.
const Large = 10000

// Problem is a function with its customary starting point.
type Problem struct {
	Name  string
	Start []float64
	// Minima are the values of F at the local minima that are known.
	Minima []float64

	plain     Function
	residuals residuals // set instead of plain for least squares
}

// New returns the problem at its start, and the vectors that solving it changes.
func (p Problem) New() (cg.Problem, *Vectors) {
	v := NewVectors(p.Function(), p.Start)
	if p.LeastSquares() {
		return &squares{Vectors: v, residuals: p.residuals}, v
	}
	return v, v
}

// LeastSquares reports whether New returns a cg.LeastSquares.
func (p Problem) LeastSquares() bool { return p.residuals != nil }

// Function returns the objective, for use on one goroutine.
func (p Problem) Function() Function {
	if p.LeastSquares() {
		return p.residuals.function()
	}
	return p.plain
}

// Solve runs the solver until it is at a known minimum F*, and reports whether it got there. That is
// within a millionth of the fall from the start, and of max(1, F*), so that a high start is no help.
func (p Problem) Solve(opt cg.Options) (result cg.Result, solved bool) {
	problem, v := p.New()
	start := problem.Start().F
	v.Goal = func(f float64) bool {
		return slices.ContainsFunc(p.Minima, func(least float64) bool {
			return math.Abs(f-least) <= 1e-6*min(start-least, max(1, least))
		})
	}
	opt.Rounding = Rounding
	result = cg.Minimize(problem, opt)
	return result, v.Goal(result.Objective)
}

// Problems returns the collection.
func Problems() []Problem {
	repeat := func(n int, pattern ...float64) []float64 { return slices.Repeat(pattern, n/len(pattern)) }
	ramp := func(n int, first, rise float64) (x []float64) {
		for i := range n {
			x = append(x, first+float64(i)*rise)
		}
		return x
	}
	return []Problem{
		fromGonum("beale", functions.Beale{}, 1, 1),
		fromGonum("biggs-exp2", functions.BiggsEXP2{}, 1, 2),
		fromGonum("biggs-exp3", functions.BiggsEXP3{}, 1, 2, 1),
		fromGonum("biggs-exp4", functions.BiggsEXP4{}, 1, 2, 1, 1),
		fromGonum("biggs-exp6", functions.BiggsEXP6{}, 1, 2, 1, 1, 1, 1),
		fromGonum("box-3d", functions.Box3D{}, 0, 10, 20),
		fromGonum("brown-badly-scaled", functions.BrownBadlyScaled{}, 1, 1),
		fromGonum("brown-dennis", functions.BrownAndDennis{}, 25, 5, -5, -1),
		fromGonum("chained-rosenbrock", functions.ExtendedRosenbrock{}, repeat(10, -1.2, 1)...),
		fromGonum("gaussian", functions.Gaussian{}, 0.4, 1, 0),
		fromGonum("helical-valley", functions.HelicalValley{}, -1, 0, 0),
		fromGonum("penalty-1", functions.PenaltyI{}, ramp(10, 1, 1)...),
		fromGonum("penalty-2", functions.PenaltyII{}, repeat(10, 0.5)...),
		fromGonum("trigonometric", functions.Trigonometric{}, repeat(10, 0.1)...),
		fromGonum("variably-dimensioned", functions.VariablyDimensioned{}, ramp(10, 0.9, -0.1)...),
		fromGonum("watson", functions.Watson{}, repeat(6, 0)...),
		fromGonum("wood", functions.Wood{}, -3, -1, -3, -1),

		// The published minima are of ‖r‖², and F is half of that.
		{Name: "rosenbrock", residuals: rosenbrock, Start: []float64{-1.2, 1}, Minima: []float64{0}},
		{Name: "freudenstein-roth", residuals: freudensteinRoth, Start: []float64{0.5, -2}, Minima: []float64{0, 48.98425368 / 2}},
		{Name: "jennrich-sampson", residuals: jennrichSampson, Start: []float64{0.3, 0.4}, Minima: []float64{124.3621824 / 2}},
		{Name: "bard", residuals: bard, Start: repeat(3, 1), Minima: []float64{8.214877307e-3 / 2}},
		{Name: "kowalik-osborne", residuals: kowalikOsborne, Start: []float64{0.25, 0.39, 0.415, 0.39}, Minima: []float64{3.075056038e-4 / 2}},
		{Name: "powell-singular", residuals: powellSingular, Start: []float64{3, -1, 0, 1}, Minima: []float64{0}},
		{Name: "linear-full-rank", residuals: linearFullRank, Start: repeat(10, 1), Minima: []float64{10.0 / 2}},
		{Name: "extended-rosenbrock", residuals: rosenbrock, Start: repeat(Large, -1.2, 1), Minima: []float64{0}},
		{Name: "extended-powell", residuals: powellSingular, Start: repeat(Large, 3, -1, 0, 1), Minima: []float64{0}},
		// The second minimum is not in their paper. It is a local one, where some methods end with ‖g‖ < 1e-7.
		{Name: "broyden-tridiagonal", residuals: broydenTridiagonal, Start: repeat(Large, -1), Minima: []float64{0, 0.1985335517}},
	}
}

type gonumFunction interface {
	Func(x []float64) float64
	Grad(grad, x []float64)
	Minima() []functions.Minimum
}

func fromGonum(name string, f gonumFunction, start ...float64) Problem {
	p := Problem{Name: name, Start: start, plain: func(grad, x []float64) float64 {
		f.Grad(grad, x)
		return f.Func(x)
	}}
	for _, m := range f.Minima() {
		if len(m.X) == len(start) {
			p.Minima = append(p.Minima, m.F)
		}
	}
	return p
}
