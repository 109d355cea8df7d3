// Package cg minimises a smooth function with a nonlinear conjugate gradient method.
//
// The solver sees only numbers. The Problem owns the vectors: the point x, the gradient g there,
// the gradient p at the point before, and the direction d.
//
// Products are written float64(a*b) where arm64 would fuse them, since the methods magnify any difference in rounding.
package cg

// Problem is a function to minimise, with its vectors.
type Problem interface {
	// Start evaluates the starting point and sets d and p to zero. Only F and GG of the result are read.
	Start() Trial
	// Turn replaces d with mix.G·g + mix.D·d + mix.P·p. At least one Try follows before anything
	// else is called, so a problem may put the work off until then.
	Turn(mix Mix)
	// Try evaluates the point x + step·d, and leaves x, g and d as they are. It may overwrite p,
	// so a second Turn at the same point must have mix.P = 0.
	Try(step float64) Trial
	// Accept moves x to the point tried last: g becomes p, and the gradient tried becomes g.
	Accept()
}

// LeastSquares is a Problem of the form F = ½‖r‖², which can give the structured secant term.
// For any other problem the solver takes z = y, which is exact for a quadratic.
type LeastSquares interface {
	Problem
	// Structured returns gᵀz for the step s just accepted, where z = JᵀJs + (ϑ/‖s‖²)s and
	// ϑ = 2rᵀ(r_last − r + Js). It is called between Accept and Turn, with s = step·d.
	Structured(step float64) float64
}

// Mix is a direction as a combination of the three vectors.
type Mix struct{ G, D, P float64 }

// Trial is the objective at a tried point and the inner products of its gradient t. They are named
// for what they become once the point is accepted.
type Trial struct {
	F  float64
	GG float64 // tᵀt
	GP float64 // tᵀg
	GD float64 // tᵀd, the slope along the line
	DD float64 // dᵀd
}
