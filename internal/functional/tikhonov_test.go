package functional

import (
	"fmt"
	"image"
	"testing"

	"sprestore/internal/cg"
)

// tikhonovFormula is the functional written plainly, for the window as it is now.
func tikhonovFormula(w *Window, lambda float64) func([]float64) float64 {
	observed := samples(w)
	return func(u []float64) (sum float64) {
		for i, b := range observed {
			if x, y := i%w.Width, i/w.Width; !w.Unknown.Has(x, y) {
				r := b - u[i]
				sum += r * r / 2
			}
		}
		eachPair(w, func(_, _ int) bool { return true }, func(i, j int) { sum += lambda * (u[i] - u[j]) * (u[i] - u[j]) })
		return sum
	}
}

func TestTikhonovGradientMatchesFiniteDifferences(t *testing.T) {
	for _, size := range []image.Point{{1, 1}, {1, 9}, {9, 1}, {2, 3}, {16, 5}, {17, 6}} {
		t.Run(fmt.Sprint(size), func(t *testing.T) {
			w, problem := sceneWindow(size, 0.3), new(Tikhonov)
			formula := tikhonovFormula(w, 0.2)
			problem.Reset(w, 0.2)
			problem.Start()
			problem.Turn(cg.Mix{G: -1})
			trial := problem.Try(0.3)
			problem.Accept()
			u := samples(w)
			near(t, "F", trial.F, formula(u), 1e-5)
			for i, got := range unpacked(problem.field, problem.g) {
				near(t, fmt.Sprint("gradient ", i), got, slopeAt(formula, u, i), 1e-3)
			}
		})
	}
}

func TestTikhonovIsWholeAcrossBands(t *testing.T) {
	w, problem := sceneWindow(banded, 0.3), new(Tikhonov)
	formula := tikhonovFormula(w, 0.2)
	problem.Reset(w, 0.2)
	result := cg.Minimize(problem, cg.Options{MaxIter: 200})
	u := samples(w)
	near(t, "F", result.Objective, formula(u), 1e-6)
	for _, b := range problem.bands {
		i := b.lo * group / w.stride * w.Width
		near(t, "slope at the start of a band", slopeAt(formula, u, i), 0, 0.05)
	}
}

func TestMirror(t *testing.T) {
	for i, want := range []int{1, 2, 2, 1, 0, 0, 1, 2, 2, 1, 0, 0} {
		if got := Mirror(i-5, 3); got != want {
			t.Errorf("Mirror(%d, 3) = %d, want %d", i-5, got, want)
		}
	}
}
