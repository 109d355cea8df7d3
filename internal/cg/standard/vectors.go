package standard

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"sprestore/internal/cg"
)

// Rounding is the value of cg.Options.Rounding that suits these problems.
const Rounding = 1e-15

// Function returns the objective at x, and writes its gradient.
type Function func(grad, x []float64) float64

// Vectors is a cg.Problem in float64. Its fields are the vectors that cg.Problem describes.
type Vectors struct {
	X, G, P, D []float64
	// Goal, if set, ends the run at the first accepted point whose objective it approves of,
	// by reporting a zero gradient there.
	Goal func(f float64) bool

	f            Function
	tried, slope []float64 // the point tried last, and its gradient
}

// NewVectors returns the problem of minimising f from a copy of start.
func NewVectors(f Function, start []float64) *Vectors {
	zero := func() []float64 { return make([]float64, len(start)) }
	return &Vectors{X: slices.Clone(start), G: zero(), P: zero(), D: zero(), f: f, tried: zero(), slope: zero()}
}

// Start implements cg.Problem.
func (v *Vectors) Start() cg.Trial {
	clear(v.D)
	clear(v.P)
	f := v.f(v.G, v.X)
	return cg.Trial{F: f, GG: floats.Dot(v.G, v.G)}
}

// Turn implements cg.Problem.
func (v *Vectors) Turn(mix cg.Mix) {
	floats.Scale(mix.D, v.D)
	floats.AddScaled(v.D, mix.G, v.G)
	floats.AddScaled(v.D, mix.P, v.P)
}

// Try implements cg.Problem.
func (v *Vectors) Try(step float64) cg.Trial {
	floats.AddScaledTo(v.tried, v.X, step, v.D)
	f, t := v.f(v.slope, v.tried), v.slope
	trial := cg.Trial{F: f, GP: floats.Dot(t, v.G), GD: floats.Dot(t, v.D), DD: floats.Dot(v.D, v.D)}
	if v.Goal == nil || !v.Goal(f) {
		trial.GG = floats.Dot(t, t)
	}
	return trial
}

// Accept implements cg.Problem.
func (v *Vectors) Accept() {
	v.X, v.tried = v.tried, v.X
	v.P, v.G, v.slope = v.G, v.slope, v.P
}
