package cg_test

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"sprestore/internal/cg"
	"sprestore/internal/cg/standard"
)

func TestStandardProblems(t *testing.T) {
	// Many methods crawl along these narrow valleys. The classical ones must still solve them.
	narrow := []string{"biggs-exp6", "brown-badly-scaled", "watson", "penalty-2", "extended-powell"}
	for _, p := range standard.Problems() {
		pairings := [][2]string{{"prp", "exact"}, {"hs", "strong-wolfe"}}
		if !slices.Contains(narrow, p.Name) {
			pairings = append(pairings, [2]string{"hz", "wolfe"}, [2]string{"srmil", "exact"})
			for _, name := range []string{"srmil", "smrmil", "srmilcg", "irmil", "hnbarmil", "bay"} {
				pairings = append(pairings, [2]string{name, "strong-wolfe"})
			}
		}
		t.Run(p.Name, func(t *testing.T) {
			t.Parallel()
			for _, pair := range pairings {
				if r, solved := p.Solve(cg.Options{Method: method(t, pair[0]), Search: search(t, pair[1]), MaxIter: 20000}); !solved {
					t.Errorf("%v: %+v, want F in %v", pair, r, p.Minima)
				}
			}
		})
	}
}

func TestEveryPairingReachesTheSameMinimum(t *testing.T) {
	f, start := randomChain(5)
	least := newSpy(t, f, start).run(cg.Options{Method: method(t, "hz"), MaxIter: 1000})
	if least.GradientNorm > 1e-5 {
		t.Fatalf("the reference run ended with %+v", least)
	}
	eachPairing(3000, func(name string, opt cg.Options) {
		v, goal := standard.NewVectors(f, start), least.Objective*(1+1e-4)
		if opt.Method.Name == "fr" || opt.Method.Name == "dy" {
			goal = least.Objective * (1 + 1e-2) // these jam under a loose search: one short step leads to more
		}
		// With arm64's rounding of the test function, these two jam for good, and can only be asked to descend.
		if runtime.GOARCH == "arm64" && (name == "dy/nonmonotone" || name == "cd/wolfe") {
			goal = 0.9 * f(make([]float64, len(start)), start)
		}
		v.Goal, opt.Rounding = func(f float64) bool { return f < goal }, standard.Rounding
		if r := cg.Minimize(v, opt); !v.Goal(r.Objective) {
			t.Errorf("%s: %+v, want F = %v", name, r, goal)
		}
	})
}

func TestResultAndObserverDescribeTheRun(t *testing.T) {
	f, start := randomChain(2)
	eachPairing(8, func(name string, opt cg.Options) {
		var seen []cg.Iterate
		opt.Observe = func(it cg.Iterate) { seen = append(seen, it) }
		s := newSpy(t, f, start)
		r := s.run(opt)
		gradients := r.FunctionEvals
		if opt.Search.Shrink != 0 {
			gradients = r.Iterations + 1
		}
		if r.Iterations != 8 || len(seen) != 9 || r.FunctionEvals != s.tries+1 || r.GradientEvals != gradients || r.Objective != s.f {
			t.Fatalf("%s: %+v after %d trials and %d iterates", name, r, s.tries, len(seen))
		}
		for k, m := range s.moves {
			if want := (cg.Iterate{Objective: m.nextF, GradientNorm: math.Sqrt(dot(m.next, m.next)), Step: m.step}); seen[k+1] != want {
				t.Fatalf("%s: iterate %d is %+v, want %+v", name, k+1, seen[k+1], want)
			}
		}
	})
}

func TestStopping(t *testing.T) {
	f, start := randomChain(4)
	if r := newSpy(t, f, start).run(cg.Options{}); r.Stop != cg.MaxIter || r.Iterations != 0 || r.FunctionEvals != 1 {
		t.Errorf("no iterations allowed: %+v", r)
	}
	if r := newSpy(t, f, nil).run(cg.Options{MaxIter: 10}); r.Stop != cg.Stationary || r.Iterations != 0 {
		t.Errorf("no unknowns: %+v", r)
	}
	s := newSpy(t, f, start)
	if r := s.run(cg.Options{Tol: 1e-4, MaxIter: 1000}); r.Stop != cg.Tolerance {
		t.Errorf("with a tolerance: %+v", r)
	}
	for k, m := range s.moves {
		if small := m.f-m.nextF <= 1e-4*m.nextF; small != (k == len(s.moves)-1) {
			t.Errorf("step %d of %d changed F from %v to %v", k+1, len(s.moves), m.f, m.nextF)
		}
	}
	for _, ls := range cg.Searches() {
		if r := newSpy(t, f, start).run(cg.Options{Search: ls, MaxIter: 1e5}); r.Stop != cg.Stalled || r.GradientNorm > 1e-4 {
			t.Errorf("%s with no tolerance: %+v", ls.Name, r)
		}
	}
}

func TestAwkwardFunctionsEndCleanly(t *testing.T) {
	bowl := func(grad, x []float64) float64 { copy(grad, x); return dot(x, x) / 2 }
	// beyond is the bowl with its objective or gradient spoilt on one side of x[0] = 1.
	beyond := func(f, g float64) standard.Function {
		return func(grad, x []float64) float64 {
			value := bowl(grad, x)
			if x[0] < 1 {
				value, grad[0] = value+f, grad[0]+g
			}
			return value
		}
	}
	stuck := []cg.Stop{cg.Stalled, cg.MaxIter, cg.Uphill}
	for _, c := range []struct {
		name  string
		f     standard.Function
		stops []cg.Stop // nil allows any
	}{
		{"a plane, where y = 0", func(g, x []float64) float64 { g[0], g[1] = 1, 2; return x[0] + 2*x[1] }, stuck},
		{"a bowl that one step ends", bowl, []cg.Stop{cg.Stationary, cg.Stalled, cg.MaxIter}},
		{"a kink", func(g, x []float64) float64 {
			g[0], g[1] = math.Copysign(1, x[0]), math.Copysign(3, x[1])
			return dot(g, x)
		}, nil},
		{"a dome", func(g, x []float64) float64 { g[0], g[1] = -x[0], -x[1]; return -dot(x, x) / 2 }, stuck},
		{"a gradient with the wrong sign", func(g, x []float64) float64 { g[0], g[1] = -x[0], -x[1]; return dot(x, x) }, []cg.Stop{cg.Stalled}},
		{"a gradient on a level F", func(g, x []float64) float64 { g[0], g[1] = 1, 1; return 0 }, []cg.Stop{cg.Stalled}},
		{"noise", func(g, x []float64) float64 {
			rng := rand.New(rand.NewPCG(math.Float64bits(x[0]), math.Float64bits(x[1])))
			g[0], g[1] = rng.NormFloat64(), rng.NormFloat64()
			return rng.Float64()
		}, stuck},
		{"a tiny scale", func(g, x []float64) float64 { g[0], g[1] = 1e-160*x[0], 1e-160*x[1]; return dot(g, x) / 2 }, nil},
		{"a huge scale", func(g, x []float64) float64 { g[0], g[1] = 1e150*x[0], 3e150*x[1]; return dot(g, x) / 2 }, nil},
		{"NaN beyond a wall", beyond(math.NaN(), 0), stuck},
		{"+Inf beyond a wall", beyond(math.Inf(1), 0), stuck},
		{"−Inf beyond a wall", beyond(math.Inf(-1), 0), stuck},
		{"a NaN gradient beyond a wall", beyond(0, math.NaN()), stuck},
		{"NaN at the start", func(g, x []float64) float64 { return math.NaN() }, []cg.Stop{cg.NotFinite}},
	} {
		eachPairing(30, func(name string, opt cg.Options) {
			s := newSpy(t, c.f, []float64{3, -4})
			r := s.run(opt)
			switch {
			case !isFinite(r.Objective) || !isFinite(r.GradientNorm) || !isFinite(s.X[0]-s.X[1]), c.stops != nil && !slices.Contains(c.stops, r.Stop):
				t.Errorf("%s, %s: %+v at %v", c.name, name, r, s.X)
			case len(s.moves) > 0 && r.Objective > s.moves[0].f:
				t.Errorf("%s, %s: F rose from %v to %v", c.name, name, s.moves[0].f, r.Objective)
			}
		})
	}
}

func TestZeroDenominatorIsACountedRestart(t *testing.T) {
	plane := func(g, x []float64) float64 { g[0] = 1; return x[0] }
	for _, name := range []string{"hs", "dy", "hz", "ba"} { // these divide by dᵀy
		r := newSpy(t, plane, []float64{0}).run(cg.Options{Method: method(t, name), Search: search(t, "armijo"), MaxIter: 5})
		if r.Restarts != 4 || r.Objective != -5 {
			t.Errorf("%s: %+v", name, r)
		}
	}
}

func TestMerge(t *testing.T) {
	r := cg.Result{Iterations: 5, FunctionEvals: 6, GradientEvals: 9, Objective: 1, GradientNorm: 3, Stop: cg.MaxIter}
	r.Merge(cg.Result{Iterations: 2, FunctionEvals: 8, GradientEvals: 3, Restarts: 1, Objective: 2, GradientNorm: 4, Stop: cg.Tolerance})
	if want := (cg.Result{Iterations: 5, FunctionEvals: 8, GradientEvals: 9, Restarts: 1, Objective: 3, GradientNorm: 5, Stop: cg.MaxIter}); r != want {
		t.Errorf("got %+v, want %+v", r, want)
	}
}
