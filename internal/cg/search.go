package cg

// Search is a line search. A constant that it does not use is zero. Those with a Shrink backtrack
// from a step of 1; the others bracket a minimum and interpolate.
type Search struct {
	Name           string
	Summary        string // what it accepts, in a line
	C1, C2, Shrink float64
}

var (
	armijo      = &Search{Name: "armijo", Summary: "backtracks from 1 until F falls enough", C1: 0.2, Shrink: 0.5}
	wolfe       = &Search{Name: "wolfe", Summary: "F falls enough and the slope rises enough", C1: 0.01, C2: 0.1}
	strongWolfe = &Search{Name: "strong-wolfe", Summary: "F falls enough and the slope is nearly flat", C1: 1e-4, C2: 0.1}
	nonmonotone = &Search{Name: "nonmonotone", Summary: "backtracks to below an average of past F (Zhang-Hager)", C1: 0.01, Shrink: 0.5}
	exact       = &Search{Name: "exact", Summary: "the minimum along the line, to within rounding"}

	searches = []*Search{armijo, wolfe, strongWolfe, nonmonotone, exact}
)

// Searches returns every line search.
func Searches() []*Search { return searches }

// outcome is how a line search ended.
type outcome uint8

const (
	met     outcome = iota // the step meets the search's conditions
	lowered                // no step did, but this one lowers F
	stuck                  // no step lowers F
)

// point is a trial with the step that led to it.
type point struct {
	Trial
	step float64
}

func (p point) finite() bool { return finite(p.F + p.GG + p.GD) }

func (s *solver) try(step float64) point {
	s.result.FunctionEvals++
	t := point{s.problem.Try(step), step}
	s.noteCurvature(t)
	return t
}

// maxBacktracks bounds a search whose Shrink is next to 1, or whose F is 0 and so has no rounding to end it.
const maxBacktracks = 1000

// backtrack tries 1, Shrink, Shrink², ... until F is far enough below its ceiling.
func (s *solver) backtrack() (point, outcome) {
	ceiling := s.here.F
	if s.Search == nonmonotone {
		ceiling = s.ceiling
	}
	step := 1.0
	for range maxBacktracks {
		t := s.try(step)
		if t.finite() && t.F < ceiling && t.F <= ceiling+float64(s.C1*step*s.slope) {
			s.result.GradientEvals++
			return t, met
		}
		// Rounding is a bound, and long sums do better, so go on until a gain would be well inside it.
		if step *= s.Shrink; -step*s.slope < s.noise()/16 {
			break
		}
	}
	return point{}, stuck
}
