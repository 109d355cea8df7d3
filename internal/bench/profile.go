package bench

import (
	"math"
	"slices"
)

// Unsolved is the cost of a problem that a solver did not solve.
var Unsolved = math.Inf(1)

// Profile is one solver's curve in a performance profile (Dolan and Moré 2002): for each problem,
// its cost as a multiple of the best solver's, in rising order.
type Profile []float64

// Profiles returns a profile for each solver, from costs[problem][solver].
func Profiles(costs [][]float64) []Profile {
	if len(costs) == 0 {
		return nil
	}
	profiles := make([]Profile, len(costs[0]))
	for _, row := range costs {
		best := slices.Min(row)
		for solver, cost := range row {
			ratio := cost / best
			if cost == Unsolved {
				ratio = Unsolved
			} else if cost == best { // also where the start was good enough, and both are 0
				ratio = 1
			}
			profiles[solver] = append(profiles[solver], ratio)
		}
	}
	for _, p := range profiles {
		slices.Sort(p)
	}
	return profiles
}

// Within returns the share of the problems solved within a factor tau of the best.
func (p Profile) Within(tau float64) float64 {
	n := slices.IndexFunc(p, func(ratio float64) bool { return ratio > tau || ratio == Unsolved })
	if n < 0 {
		return 1
	}
	return float64(n) / float64(len(p))
}
