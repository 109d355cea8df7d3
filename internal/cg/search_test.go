package cg_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/optimize/functions"

	"sprestore/internal/cg"
)

// checkConditions fails the test for each move that its search should not have accepted.
func checkConditions(t *testing.T, name string, opt cg.Options, moves []move) {
	t.Helper()
	if len(moves) == 0 {
		t.Fatalf("%s took no step", name)
	}
	opt = opt.Resolved()
	q, weight := moves[0].f, 1.0
	for k, m := range moves {
		before, after := dot(m.g, m.d), dot(m.next, m.d)
		below := func(ceiling float64) bool { return m.nextF <= ceiling+opt.C1*m.step*before+1e-14*math.Abs(ceiling) }
		powers := m.tried[0] == 1 && math.Abs(m.step/math.Pow(opt.Shrink, float64(len(m.tried)-1))-1) < 1e-12
		if !(before < 0) || !map[string]bool{
			"armijo":       below(m.f) && powers,
			"nonmonotone":  below(q) && powers,
			"wolfe":        below(m.f) && after >= opt.C2*before,
			"strong-wolfe": below(m.f) && math.Abs(after) <= -opt.C2*before,
			"exact":        m.nextF < m.f && math.Abs(after) <= -1e-6*before,
		}[opt.Search.Name] {
			t.Fatalf("%s, step %d of %v: F %v to %v, slope %v to %v", name, k, m.tried, m.f, m.nextF, before, after)
		}
		q, weight = (0.85*weight*q+m.nextF)/(0.85*weight+1), 0.85*weight+1
	}
}

func TestAcceptedStepsMeetTheirConditions(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	for seed := range uint64(12) {
		f, start := randomChain(seed)
		eachPairing(10, func(name string, opt cg.Options) {
			if seed > 1 {
				opt.C1, opt.Shrink = 1e-4+0.45*rng.Float64(), 0.1+0.8*rng.Float64()
				opt.C2 = opt.C1 + (0.99-opt.C1)*rng.Float64()
			}
			s := newSpy(t, f, start)
			s.run(opt)
			checkConditions(t, name, opt, s.moves)
		})
	}
}

// These are the functions that Moré and Thuente (1994) try their line search on, at their range of scales.
func TestWolfeSearchesOnHardLines(t *testing.T) {
	for i, line := range []interface {
		Func(x []float64) float64
		Grad(grad, x []float64)
	}{
		functions.ConcaveRight{}, functions.ConcaveLeft{}, functions.Plassmann{L: 39, Beta: 0.01},
		functions.YanaiOzawaKaneko{Beta1: 0.001, Beta2: 0.001},
		functions.YanaiOzawaKaneko{Beta1: 0.01, Beta2: 0.001},
		functions.YanaiOzawaKaneko{Beta1: 0.001, Beta2: 0.01},
	} {
		for _, scale := range []float64{1e-3, 1e-1, 1e1, 1e3} {
			for _, name := range []string{"wolfe", "strong-wolfe"} {
				s := newSpy(t, func(grad, x []float64) float64 {
					line.Grad(grad, x)
					grad[0] *= scale
					return scale * line.Func(x)
				}, []float64{0})
				opt := cg.Options{Search: search(t, name), MaxIter: 1}
				s.run(opt)
				checkConditions(t, name, opt, s.moves)
				if s.tries > 30 {
					t.Errorf("%s, function %d at scale %g: %d trials", name, i+1, scale, s.tries)
				}
			}
		}
	}
}

func TestWolfeSearchesTakeAboutTwoEvaluations(t *testing.T) {
	for _, name := range []string{"wolfe", "strong-wolfe"} {
		var evals, iterations int
		for seed := range uint64(5) {
			f, start := randomChain(seed)
			for _, m := range cg.Methods() {
				s := newSpy(t, f, start)
				iterations += s.run(cg.Options{Method: m, Search: search(t, name), Tol: 1e-7, MaxIter: 100}).Iterations
				evals += s.tries
				for k := 1; k < len(s.moves); k++ {
					if s.moves[k].tried[0] != s.moves[k-1].step {
						t.Fatalf("%s/%s: search %d did not start from the last step", m.Name, name, k)
					}
				}
			}
		}
		if each := float64(evals) / float64(iterations); each > 2.2 {
			t.Errorf("%s takes %.2f evaluations an iteration", name, each)
		}
	}
}

func TestNonmonotoneGoesUphill(t *testing.T) {
	f, start := randomChain(3)
	s := newSpy(t, f, start)
	opt := cg.Options{Search: search(t, "nonmonotone"), MaxIter: 100}
	s.run(opt)
	for k, m := range s.moves {
		if m.nextF > 1.001*m.f {
			opt.MaxIter = k + 1
			if r := newSpy(t, f, start).run(opt); r.Stop != cg.Uphill {
				t.Errorf("a run that ends on a rise stops with %q", r.Stop)
			}
			return
		}
	}
	t.Error("F never rose")
}
