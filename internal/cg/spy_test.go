package cg_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"sprestore/internal/cg"
	"sprestore/internal/cg/standard"
)

// move is one accepted step, in whole vectors.
type move struct {
	g, d, next []float64 // the gradient before, the direction, and the gradient after
	f, nextF   float64
	step       float64
	tried      []float64 // every step that the search tried
}

// spy records what the solver does to a problem, and fails the test if it breaks Problem's contract.
type spy struct {
	*standard.Vectors
	t     *testing.T
	moves []move
	tries int

	f, triedF float64
	tried     []float64
	turns     int // at the current point
}

func newSpy(t *testing.T, f standard.Function, start []float64) *spy {
	return &spy{Vectors: standard.NewVectors(f, start), t: t}
}

func (s *spy) Start() cg.Trial {
	trial := s.Vectors.Start()
	s.f = trial.F
	return trial
}

func (s *spy) Turn(mix cg.Mix) {
	if s.turns++; !isFinite(mix.G+mix.D+mix.P) || s.turns > 1 && (mix.P != 0 || len(s.tried) == 0) {
		s.t.Fatalf("turn %d at one point, with %+v", s.turns, mix)
	}
	s.tried = nil
	s.Vectors.Turn(mix)
}

func (s *spy) Try(step float64) cg.Trial {
	if !(step > 0) || !isFinite(step) {
		s.t.Fatalf("tried a step of %v", step)
	}
	trial := s.Vectors.Try(step)
	s.tries, s.tried, s.triedF = s.tries+1, append(s.tried, step), trial.F
	return trial
}

func (s *spy) Accept() {
	s.Vectors.Accept()
	s.moves = append(s.moves, move{slices.Clone(s.P), slices.Clone(s.D), slices.Clone(s.G), s.f, s.triedF, s.tried[len(s.tried)-1], s.tried})
	s.f, s.turns = s.triedF, 0
}

// run minimises the spy's problem.
func (s *spy) run(opt cg.Options) cg.Result {
	opt.Rounding = standard.Rounding
	return cg.Minimize(s, opt)
}

// randomChain returns a convex function like a row of an image, Σ w·sqrt((x_i − x_{i−1})² + α) + ½‖x − b‖²/10, and a start.
func randomChain(seed uint64) (standard.Function, []float64) {
	rng := rand.New(rand.NewPCG(seed, 1))
	n := 20 + rng.IntN(40)
	w, b, start, alpha := make([]float64, n), make([]float64, n), make([]float64, n), math.Pow(10, 2*rng.Float64()-1)
	for i := range n {
		w[i], b[i], start[i] = 0.2+3*rng.Float64(), 5*rng.NormFloat64(), 20*rng.NormFloat64()
	}
	return func(grad, x []float64) (f float64) {
		for i, v := range x {
			f, grad[i] = f+(v-b[i])*(v-b[i])/20, (v-b[i])/10
			if i > 0 {
				t := v - x[i-1]
				root := math.Sqrt(t*t + alpha)
				f, grad[i], grad[i-1] = f+w[i]*root, grad[i]+w[i]*t/root, grad[i-1]-w[i]*t/root
			}
		}
		return f
	}, start
}

func method(t *testing.T, name string) *cg.Method {
	m, err := cg.FindMethod(name)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func search(t *testing.T, name string) *cg.Search {
	s, err := cg.FindSearch(name)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// eachPairing calls test with the options of every method under every search, and their name.
func eachPairing(maxIter int, test func(name string, opt cg.Options)) {
	for _, m := range cg.Methods() {
		for _, s := range cg.Searches() {
			test(m.Name+"/"+s.Name, cg.Options{Method: m, Search: s, MaxIter: maxIter})
		}
	}
}

var dot = floats.Dot

func norm(v []float64) float64 { return floats.Norm(v, 2) }

func isFinite(v float64) bool { return !math.IsNaN(v - v) }
