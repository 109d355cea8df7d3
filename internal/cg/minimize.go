package cg

import "math"

const (
	// minDescent is how far below zero gᵀd must be, as a share of ‖g‖², for a direction to be used.
	minDescent = 1e-6
	// maxGrowth bounds a direction's terms, as a multiple of ‖g‖, so that float32 vectors cannot overflow.
	maxGrowth = 1e10
	// maxIdle is how many steps may pass unseen in F's rounding before the run counts as stalled.
	maxIdle = 3
	// memory is Zhang and Hager's η: how slowly the nonmonotone ceiling forgets old objectives.
	memory = 0.85
)

// Minimize runs the method on p from its starting point, and leaves p at the last point accepted.
// The options must be valid.
func Minimize(p Problem, opt Options) Result {
	s := solver{Options: opt.Resolved(), problem: p}
	s.result.Stop = s.run()
	s.result.shortfall = s.shortfall()
	return s.result
}

// solver is the state of one run.
type solver struct {
	Options
	problem Problem
	result  Result

	here  Trial   // the current point
	slope float64 // gᵀd there, for the direction being searched
	step  float64 // the step accepted last

	lowest          float64 // the least F so far
	idle            int     // steps since F last showed any progress
	ceiling, weight float64 // Zhang and Hager's Q and P

	firstGradient float64 // ‖g‖ at the start
	curvature     float64 // the greatest along any line so far
}

func (s *solver) run() Stop {
	start := s.problem.Start()
	s.result.FunctionEvals, s.result.GradientEvals = 1, 1
	if !finite(start.F) || !finite(start.GG) {
		return NotFinite
	}
	s.lowest, s.firstGradient = start.F, max(s.Before, math.Sqrt(start.GG))
	s.arrive(point{Trial: Trial{F: start.F, GG: start.GG}})

	mix, steepest := Mix{G: s.Method.first - 1}, true
	for s.here.GG > 0 {
		if s.result.Iterations >= s.MaxIter {
			return s.unlessUphill(MaxIter)
		}
		last := s.here
		next, outcome := s.search(mix)
		if outcome != stuck {
			s.problem.Accept()
			s.result.Iterations++
			s.arrive(next)
		}
		switch {
		case outcome == stuck && steepest, s.idle >= maxIdle:
			return s.unlessUphill(Stalled)
		case outcome != stuck && s.converged(last.F):
			return Tolerance
		case s.here.GG == 0 || s.result.Iterations == s.MaxIter:
			continue // no direction is needed, so none is counted as a restart
		}
		ok := outcome == met
		if ok {
			mix, ok = s.direction(last)
		}
		if steepest = !ok; steepest {
			mix = Mix{G: -1}
			s.result.Restarts++
		}
	}
	return Stationary
}

// search turns to a new direction and looks along it. Unless it is stuck, the point it returns was tried last.
func (s *solver) search(mix Mix) (point, outcome) {
	s.problem.Turn(mix)
	s.slope = s.slopeOf(mix)
	if s.Search.Shrink != 0 {
		return s.backtrack()
	}
	return s.bracket()
}

// slopeOf returns gᵀd for a direction that has not been formed yet.
func (s *solver) slopeOf(mix Mix) float64 {
	return float64(mix.G*s.here.GG) + float64(mix.D*s.here.GD) + float64(mix.P*s.here.GP)
}

// arrive makes next the current point.
func (s *solver) arrive(next point) {
	s.here, s.step = next.Trial, next.step
	if next.F < s.lowest {
		s.lowest, s.idle = next.F, 0
	} else if next.step > 0 && -next.step*s.slope <= s.noise() {
		s.idle++
	}
	s.weight = float64(memory*s.weight) + 1
	s.ceiling += (next.F - s.ceiling) / s.weight
	s.result.Objective, s.result.GradientNorm = next.F, math.Sqrt(next.GG)
	if s.Observe != nil {
		s.Observe(Iterate{next.F, s.result.GradientNorm, next.step})
	}
}

// direction returns the method's next direction after the step from last, and whether it is usable.
func (s *solver) direction(last Trial) (Mix, bool) {
	t := s.here
	v := products{gg: t.GG, gp: t.GP, gd: t.GD, dd: t.DD, pp: last.GG, dp: s.slope, step: s.step}
	v.gy, v.dy, v.yy = v.gg-v.gp, v.gd-v.dp, max(v.gg-2*v.gp+v.pp, 0)
	if s.Method.structured {
		v.gz = v.gy
		if squares, ok := s.problem.(LeastSquares); ok {
			v.gz = squares.Structured(s.step)
		}
	}
	mix := s.Method.direction(v)
	g := math.Sqrt(v.gg)
	size := float64(math.Abs(mix.G)*g) + float64(math.Abs(mix.D)*math.Sqrt(v.dd)) + float64(math.Abs(mix.P)*math.Sqrt(v.pp))
	// A coefficient that is NaN or infinite fails these comparisons too.
	return mix, size <= maxGrowth*g && s.slopeOf(mix) < -minDescent*v.gg
}

// converged reports whether the step from a point with objective lastF meets the tolerance.
func (s *solver) converged(lastF float64) bool {
	change := math.Abs(s.here.F - lastF)
	if s.Search == nonmonotone {
		if s.here.F > s.lowest {
			return false
		}
		// A step can cross a valley and land at the same height. A parabola's floor then lies this far below.
		change = max(change, -s.step*s.slope/4)
	}
	return s.Tol > 0 && change <= s.Tol*math.Abs(s.here.F)
}

// unlessUphill returns stop, or Uphill if an earlier point was visibly lower. Going back to that
// point would cost every problem another vector.
func (s *solver) unlessUphill(stop Stop) Stop {
	if s.Search == nonmonotone && s.here.F > s.lowest+float64(maxIdle*s.noise()) {
		return Uphill
	}
	return stop
}

// noise is the change in F that rounding alone can make.
func (s *solver) noise() float64 { return float64(s.Rounding * math.Abs(s.here.F)) }

func finite(v float64) bool { return !math.IsNaN(v - v) }
