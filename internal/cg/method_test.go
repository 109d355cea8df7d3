package cg_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"sprestore/internal/cg"
)

// textbook returns the named method's direction after a move, from whole vectors and as the papers write it.
// It is nil where the method asks for a restart.
func textbook(name string, m move) []float64 {
	g, p, d := m.next, m.g, m.d
	sum := func(a float64, u []float64, b float64, v []float64) []float64 {
		return floats.AddScaledTo(make([]float64, len(u)), floats.ScaleTo(make([]float64, len(u)), a, u), b, v)
	}
	y, s := sum(1, g, -1, p), sum(m.step, d, 0, d)
	gg, pp, dd, gp, gd := dot(g, g), dot(p, p), dot(d, d), dot(g, p), dot(g, d)
	rmil, mrmil, full := dot(g, y)/dd, dot(g, sum(1, y, -1, d))/dd, dot(d, sum(1, d, -1, g))
	two := func(beta float64) []float64 { return sum(-1, g, beta, d) }
	spectral := func(beta float64) []float64 { return sum(-(1 + beta*gd/gg), g, beta, d) }
	rmilIf := func(holds bool, otherwise float64) float64 {
		if holds {
			return rmil
		}
		return otherwise
	}
	plus, ba, hsm := rmilIf(0 <= gp && gp <= gg, 0), dot(y, y)/dot(d, y), dot(g, sum(1, g, 1, p))/dd
	theta := min(max((dot(g, y)-dot(s, g)-rmil*dot(d, y))/((ba-rmil)*dot(d, y)), 0), 1)
	bay := dot(g, y) / max(norm(g)*norm(d)*norm(y)/norm(p), pp)
	hz := dot(sum(1, y, -2*dot(y, y)/dot(d, y), d), g) / dot(d, y)
	if name == "hnbarmil" && math.Abs(gp) >= 0.2*gg {
		return nil
	}
	return map[string][]float64{
		"srmil":     spectral(rmil),
		"smrmil":    spectral(mrmil),
		"srmilcg":   two(rmil), // z = y unless the problem is least squares
		"irmil":     sum(1, two(dot(g, y)/full), gd/full, p),
		"hnbarmil":  two(theta*ba + (1-theta)*rmil),
		"bay":       spectral(bay / math.Abs(bay) * norm(g) / norm(d)),
		"rmil":      two(rmil),
		"rmil-full": two(dot(g, y) / full),
		"rmil+":     two(plus),
		"rmil-abs":  two(rmilIf(math.Abs(gp) <= gg, 0)),
		"mrmil":     two(mrmil),
		"vrmil":     two(dot(g, sum(1, g, -norm(g)/norm(d), d)) / max(1.5*norm(g)*norm(d), dd)),
		"ttrmil":    sum(1, two(rmil), -gd/dd, y),
		"ttmrmil":   sum(1, two(mrmil), -gd/dd, y),
		"3krmil":    sum(1, two(dot(g, y)/full), -gd/full, y),
		"3srmil+":   sum(1, two(plus), gd/dd, p),
		"3tnrmil":   two(rmil * (1 - gp/pp)),
		"rmil-fr":   two(rmilIf(0 <= rmil && rmil <= gg/pp, gg/pp)),
		"rmil-hsm":  two(rmilIf(0 <= rmil && rmil <= hsm, hsm)),
		"hz":        two(max(hz, -1/(norm(d)*min(0.01, norm(p))))),
		"fr":        two(gg / pp),
		"prp":       two(dot(g, y) / pp),
		"hs":        two(dot(g, y) / dot(d, y)),
		"dy":        two(gg / dot(d, y)),
		"cd":        two(-gg / dot(d, p)),
		"ls":        two(-dot(g, y) / dot(d, p)),
		"wyl":       two(dot(g, sum(1, g, -norm(g)/norm(p), p)) / pp),
		"ba":        two(ba),
	}[name]
}

func TestDirectionsFollowTheirFormulas(t *testing.T) {
	followed := map[string]int{}
	for seed := range uint64(4) {
		f, start := randomChain(seed)
		eachPairing(10, func(name string, opt cg.Options) {
			s := newSpy(t, f, start)
			result, restarts := s.run(opt), 0
			for k, m := range s.moves {
				want := floats.ScaleTo(make([]float64, len(m.g)), -1, m.g)
				if k == 0 && opt.Method.Name == "irmil" {
					floats.Scale(0.7, want)
				} else if k > 0 {
					if d := textbook(opt.Method.Name, s.moves[k-1]); d != nil && dot(m.g, d) < -1e-6*dot(m.g, m.g) {
						want = d
						followed[opt.Method.Name]++
					} else {
						restarts++
					}
				}
				if off := floats.Distance(m.d, want, 2) / norm(want); !(off < 1e-9) {
					t.Fatalf("%s, seed %d: direction %d is off by %g", name, seed, k, off)
				}
			}
			if result.Restarts != restarts {
				t.Errorf("%s, seed %d: %d restarts reported, want %d", name, seed, result.Restarts, restarts)
			}
		})
	}
	for _, m := range cg.Methods() {
		if followed[m.Name] < 20 {
			t.Errorf("%s took only %d directions of its own", m.Name, followed[m.Name])
		}
	}
}

func TestSpectralSlopeIsMinusGradientSquared(t *testing.T) {
	for seed := range uint64(30) {
		f, start := randomChain(seed)
		for _, name := range []string{"srmil", "smrmil", "bay"} {
			for _, ls := range cg.Searches() {
				s := newSpy(t, f, start)
				if r := s.run(cg.Options{Method: method(t, name), Search: ls, MaxIter: 15}); r.Restarts != 0 || r.Iterations != 15 {
					t.Fatalf("%s/%s, seed %d: %+v", name, ls.Name, seed, r)
				}
				for k, m := range s.moves {
					if ratio := dot(m.g, m.d) / dot(m.g, m.g); math.Abs(ratio+1) > 1e-10 {
						t.Fatalf("%s/%s, seed %d, step %d: gᵀd/‖g‖² = %v", name, ls.Name, seed, k, ratio)
					}
				}
			}
		}
	}
}

// With exact searches on a quadratic, the classical methods are all the linear conjugate gradient method.
func TestClassicalMethodsEndAQuadraticInNSteps(t *testing.T) {
	const n = 6
	bowl := func(grad, x []float64) (f float64) {
		for i, v := range x {
			grad[i] = float64(i*i+1) * v
			f += grad[i] * v / 2
		}
		return f + 1
	}
	for _, name := range []string{"hz", "fr", "prp", "hs", "dy", "cd", "ls", "wyl"} {
		r := newSpy(t, bowl, slices.Repeat([]float64{3}, n)).run(cg.Options{Method: method(t, name), Search: search(t, "exact"), MaxIter: n})
		if r.GradientNorm > 1e-8 {
			t.Errorf("%s: ‖g‖ = %g after %d steps", name, r.GradientNorm, n)
		}
	}
}

// secant is a problem that gives a fixed gᵀz.
type secant struct {
	*spy
	gz    float64
	steps []float64
}

func (s *secant) Structured(step float64) float64 {
	s.steps = append(s.steps, step)
	return s.gz
}

func TestOnlySrmilcgReadsTheStructuredTerm(t *testing.T) {
	f, start := randomChain(1)
	for _, m := range cg.Methods() {
		p := &secant{spy: newSpy(t, f, start), gz: 3}
		cg.Minimize(p, cg.Options{Method: m, MaxIter: 2})
		if m.Name != "srmilcg" {
			if len(p.steps) > 0 {
				t.Errorf("%s pays for the structured term", m.Name)
			}
			continue
		}
		first, second := p.moves[0], p.moves[1]
		want := floats.ScaleTo(make([]float64, len(start)), p.gz/dot(first.d, first.d), first.d)
		floats.Sub(want, second.g)
		if !slices.Equal(p.steps, []float64{first.step}) || !floats.EqualApprox(second.d, want, 1e-12) {
			t.Errorf("asked about steps %v, then went along %v, want %v", p.steps, second.d, want)
		}
	}
}
