package cg

import (
	"math"
	"slices"
)

// Stop says why a run ended. The values appear in reports.
type Stop string

// The reasons to stop.
const (
	Stationary Stop = "stationary" // the gradient is zero, as it is when there are no unknowns
	Tolerance  Stop = "tolerance"  // the last step changed F by no more than Tol·|F|
	Stalled    Stop = "stalled"    // no step improves F, even along −g
	MaxIter    Stop = "max-iter"   // the iterations ran out
	Uphill     Stop = "uphill"     // they ran out, or it stalled, with the nonmonotone search above its lowest F
	NotFinite  Stop = "not-finite" // the starting point could not be evaluated; Objective and GradientNorm are 0
)

// bySeverity orders the reasons from the best ending to the worst.
var bySeverity = []Stop{Stationary, Tolerance, Stalled, MaxIter, Uphill, NotFinite}

// Result describes a finished run.
//
// A Problem gives F and the gradient together, but evaluations are counted as the algorithm needs
// them, so that counts compare with other implementations: backtracking searches read the gradient
// only at the point they accept. The starting point counts as one of each.
type Result struct {
	Iterations, FunctionEvals, GradientEvals int
	// Restarts counts the times that the method's direction was given up for −g.
	Restarts                int
	Objective, GradientNorm float64
	Stop                    Stop

	shortfall shortfall
}

// Count adds the counts of an earlier or later round on the same problem.
func (r *Result) Count(round Result) {
	r.Iterations += round.Iterations
	r.FunctionEvals += round.FunctionEvals
	r.GradientEvals += round.GradientEvals
	r.Restarts += round.Restarts
}

// Merge adds the result of an independent part of the same problem, such as a block or a channel.
// It keeps the largest counts and the worst ending, and the objective and gradient of the whole.
func (r *Result) Merge(part Result) {
	r.Iterations = max(r.Iterations, part.Iterations)
	r.FunctionEvals = max(r.FunctionEvals, part.FunctionEvals)
	r.GradientEvals = max(r.GradientEvals, part.GradientEvals)
	r.Restarts = max(r.Restarts, part.Restarts)
	r.Objective += part.Objective
	r.GradientNorm = math.Hypot(r.GradientNorm, part.GradientNorm)
	r.shortfall.merge(part.shortfall)
	if slices.Index(bySeverity, part.Stop) > slices.Index(bySeverity, r.Stop) {
		r.Stop = part.Stop
	}
}
