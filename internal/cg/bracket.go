package cg

import "math"

const (
	// maxTrials bounds one bracketing search.
	maxTrials = 60
	// maxBlindTrials bounds it where F cannot tell the steps apart. Slopes that mean anything settle sooner.
	maxBlindTrials = 4
)

// bracket is the Wolfe, strong Wolfe and exact searches. It keeps a step lo that is too short and,
// once it has one, a step hi that is too long, and tries the minimum of the curve through them.
func (s *solver) bracket() (point, outcome) {
	var (
		lo, hi = point{Trial: Trial{F: s.here.F, GD: s.slope}}, point{step: math.Inf(1)}
		best   = lo
		t      point
		widths = [2]float64{hi.step, hi.step} // of the bracket, one and two trials ago
		blind  int
	)
	step := s.firstStep()
	for range maxTrials {
		t = s.try(step)
		s.result.GradientEvals++
		falls := s.fallsEnough(t)
		if falls && s.flatEnough(t) {
			return t, met
		}
		if t.finite() && t.F < best.F {
			best = t
		}
		shorter := lo
		if falls && t.GD < 0 && t.F <= lo.F+s.noise() {
			lo = t
		} else {
			hi = t
		}
		if math.IsInf(hi.step, 1) {
			step = s.extend(shorter, lo)
			continue
		}
		width := hi.step - lo.step
		if step = s.between(lo, hi); width > widths[1]/2 {
			step = lo.step + float64(width/2)
		}
		widths = [2]float64{width, widths[0]}
		if -width*s.slope <= s.noise() {
			blind++
		}
		if blind >= maxBlindTrials || step <= lo.step || step >= hi.step {
			break
		}
	}
	return s.settle(best, t)
}

// firstStep returns the step to try first: the one accepted last, or 1 in a run's first search.
func (s *solver) firstStep() float64 {
	if s.step > 0 {
		return s.step
	}
	// A parabola that stays above zero has its minimum no further than this. From a steep start,
	// a longer step can leap the valley and be accepted on a plateau beyond it.
	if reach := 2 * s.here.F / -s.slope; reach > 0 && reach < 1 {
		return max(reach, 1e-12)
	}
	return 1
}

// settle ends a search that met no step's conditions at the best point that it saw.
func (s *solver) settle(best, last point) (point, outcome) {
	if best.step == 0 {
		return best, stuck
	}
	if best.step != last.step {
		best = s.try(best.step)
		s.result.GradientEvals++
	}
	return best, lowered
}

// fallsEnough is the sufficient decrease condition. Where rounding hides the change in F it asks
// the slope instead, with the test that is the same for a parabola (Hager and Zhang's approximate Wolfe).
func (s *solver) fallsEnough(t point) bool {
	c1 := s.C1
	if s.Search == exact {
		c1 = 0
	}
	switch {
	case !t.finite():
		return false
	case -t.step*s.slope <= s.noise():
		return t.F <= s.here.F+s.noise() && t.GD <= (float64(2*c1)-1)*s.slope
	}
	return t.F <= s.here.F+float64(c1*t.step*s.slope)
}

// flatEnough is the curvature condition.
func (s *solver) flatEnough(t point) bool {
	left := t.GD / s.slope // the share of the slope that is left; negative past the minimum
	switch s.Search {
	case wolfe:
		return left <= s.C2
	case strongWolfe:
		return math.Abs(left) <= s.C2
	}
	// Near a minimum the slope has rounding of its own, so also stop when F could not show what is left to gain.
	gain := -t.step * s.slope * left * left / 2
	return math.Abs(left) <= math.Sqrt(s.Rounding)/10 || math.Abs(left) <= 0.01 && gain <= s.noise()/1000
}

// extend returns a step beyond b, given that a and b are both too short.
func (s *solver) extend(a, b point) float64 {
	at, parabola := s.minimum(a, b)
	limit := 10.0
	if parabola && at > 1 {
		limit = 1e4
	}
	if !(at > 1 && at < limit) {
		at = limit
	}
	return a.step + float64(at*(b.step-a.step))
}

// between returns a step inside the bracket.
func (s *solver) between(lo, hi point) float64 {
	at, parabola := s.minimum(lo, hi)
	switch {
	case !hi.finite():
		at = 0.1
	case !(at > 0 && at < 1):
		at = 0.5
	case !parabola:
		at = max(at, 0.01) // a steep wall at hi drags the cubic's minimum too close to lo
	}
	return lo.step + float64(at*(hi.step-lo.step))
}

// minimum returns where the cubic with a's and b's values and slopes is least, with a at 0 and b at 1,
// or NaN. If the values fit a parabola to within rounding it uses the slopes alone, and says so.
func (s *solver) minimum(a, b point) (at float64, parabola bool) {
	width := b.step - a.step
	misfit := b.F - a.F - float64(width*(a.GD+b.GD)/2)
	if math.Abs(misfit) <= 4*s.Rounding*(math.Abs(a.F)+math.Abs(b.F)) {
		return a.GD / (a.GD - b.GD), true
	}
	// The cubic's slope is a.GD + linear·t − bend·t²; this form of its root does not cancel.
	bend := 6 * misfit / width
	linear := b.GD - a.GD + bend
	return -2 * a.GD / (linear + math.Sqrt(float64(linear*linear)+float64(4*bend*a.GD))), false
}
