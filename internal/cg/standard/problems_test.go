package standard

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"sprestore/internal/cg"
)

// nearStart returns at most 12 unknowns of p's start, moved off its symmetries.
func nearStart(p Problem) []float64 {
	x := slices.Clone(p.Start[:min(len(p.Start), 12)])
	for i := range x {
		x[i] += 0.05 * math.Sin(float64(i+1))
	}
	return x
}

func TestGradientsMatchFiniteDifferences(t *testing.T) {
	for _, p := range Problems() {
		f, x := p.Function(), nearStart(p)
		got, scratch := make([]float64, len(x)), make([]float64, len(x))
		f(got, x)
		want := fd.Gradient(nil, func(x []float64) float64 { return f(scratch, x) }, x, &fd.Settings{Formula: fd.Central, Step: 1e-4})
		if floats.Distance(got, want, 2) > 1e-5*floats.Norm(want, 2) {
			t.Errorf("%s: gradient %v, want %v", p.Name, got, want)
		}
	}
}

// The structured term is checked against z = JᵀJs + (ϑ/‖s‖²)s with whole matrices and a numerical J.
func TestStructuredTerm(t *testing.T) {
	for _, p := range Problems() {
		if !p.LeastSquares() {
			continue
		}
		p.Start = nearStart(p)
		problem, v := p.New()
		step := 0.05 / math.Sqrt(problem.Start().GG)
		problem.Turn(cg.Mix{G: -1})
		problem.Try(step)
		problem.Accept()

		residual := func(x []float64) (r []float64) {
			var j jacobian
			j.evaluate(p.residuals, x)
			for _, row := range j.rows {
				r = append(r, row.residual)
			}
			return r
		}
		r, n := residual(v.X), len(v.X)
		j := mat.NewDense(len(r), n, nil)
		fd.Jacobian(j, func(y, x []float64) { copy(y, residual(x)) }, v.X, &fd.JacobianSettings{Formula: fd.Central})
		s := mat.NewVecDense(n, floats.SubTo(make([]float64, n), v.X, p.Start))
		var js, z mat.VecDense
		js.MulVec(j, s)
		z.MulVec(j.T(), &js)
		theta := 2 * (floats.Dot(r, residual(p.Start)) - floats.Dot(r, r) + floats.Dot(r, js.RawVector().Data))
		z.AddScaledVec(&z, theta/mat.Dot(s, s), s)

		got, want := problem.(cg.LeastSquares).Structured(step), floats.Dot(v.G, z.RawVector().Data)
		if math.Abs(got-want) > 1e-5*math.Abs(want) {
			t.Errorf("%s: gᵀz = %g, want %g", p.Name, got, want)
		}
	}
}
