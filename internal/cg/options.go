package cg

import (
	"cmp"
	"errors"
	"fmt"
)

// Options says how to minimise.
type Options struct {
	Method *Method // nil is srmil
	Search *Search // nil is the method's own
	// C1, C2 and Shrink replace the search's own constants where they are not zero.
	C1, C2, Shrink float64
	// Tol stops the run once a step changes F by no more than Tol·|F|. With 0 it runs until no step improves.
	Tol     float64
	MaxIter int
	// Rounding is the relative error in the problem's F. Zero is right for sums of float32 terms.
	Rounding float64
	// Before, for a start that has been improved already, is ‖g‖ before that. Result.FellShort measures from it.
	Before float64
	// Observe, if set, is called at the starting point and after each accepted step.
	Observe func(Iterate)
}

// Iterate is a point that the solver moved to.
type Iterate struct{ Objective, GradientNorm, Step float64 }

// Resolved returns o with every default filled in.
func (o Options) Resolved() Options {
	o.Method = cmp.Or(o.Method, methods[0])
	o.Search = cmp.Or(o.Search, o.Method.Search)
	o.C1 = cmp.Or(o.C1, o.Search.C1)
	o.C2 = cmp.Or(o.C2, o.Search.C2)
	o.Shrink = cmp.Or(o.Shrink, o.Search.Shrink)
	o.Rounding = cmp.Or(o.Rounding, 1e-7)
	return o
}

// ErrConstants is what Validate's error wraps when a Wolfe search's c1 is not below its c2.
var ErrConstants = errors.New("c1 must be less than c2")

// Validate reports the first value that the solver cannot work with.
func (o Options) Validate() error {
	for _, c := range []struct {
		name  string
		value float64
	}{{"c1", o.C1}, {"c2", o.C2}, {"the backtracking factor", o.Shrink}} {
		if !(c.value >= 0 && c.value < 1) {
			return fmt.Errorf("%s must lie between 0 and 1, not %v", c.name, c.value)
		}
	}
	switch o = o.Resolved(); {
	case o.Search.C2 != 0 && o.C1 >= o.C2:
		return fmt.Errorf("%w for the %s line search, but they are %v and %v", ErrConstants, o.Search.Name, o.C1, o.C2)
	case !finite(o.Tol) || o.Tol < 0:
		return fmt.Errorf("the tolerance must be 0 or more, not %v", o.Tol)
	case o.MaxIter < 0:
		return fmt.Errorf("the limit on iterations must be 0 or more, not %d", o.MaxIter)
	}
	return nil
}
