package cg

import "math"

// The papers' rule looks only at F, and is met far from the minimum in two ways. A large constant in F
// makes every change look small; or the steps shrink to nothing while the gradient stays, as at a kink
// or when a method jams. The solver keeps their rule, so that its counts compare with theirs, and
// measures both.
const (
	// A gradient has hardly fallen if it keeps this share of its length after fairTrial iterations.
	// On seven of Set12 at 0.01 to 95% noise, the default pairing keeps under a sixth from every start.
	hardlyFallen = 1.0 / 3
	fairTrial    = 10
)

// shortfall is the evidence that a run which claims to be done is not. Each field is a Euclidean
// length, and zero for a run that makes no such claim.
type shortfall struct {
	// distance is ‖g‖ over the greatest curvature met. No minimum is nearer, unless F bends more sharply on the way.
	distance float64
	// first and last are the gradient at the two ends of a run that had a fair trial.
	first, last float64
}

// noteCurvature records how sharply F bends between the current point and a trial.
func (s *solver) noteCurvature(t point) {
	if curvature := (t.GD - s.slope) / (t.step * t.DD); finite(curvature) {
		s.curvature = max(s.curvature, curvature)
	}
}

// shortfall judges a finished run.
func (s *solver) shortfall() (f shortfall) {
	r := s.result
	if r.Stop != Tolerance && r.Stop != Stalled {
		return f
	}
	if s.curvature > 0 {
		f.distance = r.GradientNorm / s.curvature
	}
	if r.Iterations >= fairTrial {
		f.first, f.last = s.firstGradient, r.GradientNorm
	}
	return f
}

func (f *shortfall) merge(part shortfall) {
	*f = shortfall{math.Hypot(f.distance, part.distance), math.Hypot(f.first, part.first), math.Hypot(f.last, part.last)}
}

// FellShort reports whether a run that ended with Tolerance or Stalled is still far from the minimum:
// its gradient has hardly fallen, or its unknowns, as a root mean square, have further to go than near.
func (r Result) FellShort(unknowns int, near float64) bool {
	f := r.shortfall
	return f.last > hardlyFallen*f.first || f.distance > near*math.Sqrt(float64(unknowns))
}
