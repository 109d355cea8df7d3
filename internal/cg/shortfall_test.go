package cg_test

import (
	"math"
	"testing"

	"sprestore/internal/cg"
)

// valley is Σ w·sqrt(x² + alpha) with unequal weights, which has its minimum at 0.
func valley(t *testing.T, alpha float64, opt cg.Options) (r cg.Result, rms float64) {
	start := make([]float64, 50)
	for i := range start {
		start[i] = 60 + float64(i)
	}
	s := newSpy(t, func(g, x []float64) (f float64) {
		for i, v := range x {
			w, root := 4+float64(i%5), math.Sqrt(v*v+alpha)
			f, g[i] = f+w*root, w*v/root
		}
		return f
	}, start)
	return s.run(opt), math.Sqrt(dot(s.X, s.X) / 50)
}

func TestARunSaysWhenItFellShort(t *testing.T) {
	opt := cg.Options{Tol: 1e-4, MaxIter: 5000}
	for alpha, far := range map[float64]bool{1: false, 100: false, 1e6: true, 1e9: true} {
		r, rms := valley(t, alpha, opt)
		if r.Stop != cg.Tolerance || rms > 3 != far || r.FellShort(50, 3) != far {
			t.Errorf("alpha %g: %+v at a distance of %.2f", alpha, r, rms)
		}
		whole := cg.Result{}
		if whole.Merge(r); whole.FellShort(50, 3) != far {
			t.Errorf("alpha %g: merging changed the verdict", alpha)
		}
	}
	if r, _ := valley(t, 1e-12, opt); r.Stop != cg.Tolerance || !r.FellShort(50, math.Inf(1)) {
		t.Errorf("at a kink the gradient does not fall, but got %+v", r)
	}
	if r, _ := valley(t, 1e-12, cg.Options{Tol: 1e-4, MaxIter: 5000, Before: 1000}); r.FellShort(50, math.Inf(1)) {
		t.Errorf("the gradient fell before the run, but got %+v", r)
	}
	if r, _ := valley(t, 1e9, cg.Options{MaxIter: 20}); r.Stop != cg.MaxIter || r.FellShort(50, 3) {
		t.Errorf("a run that was cut short claims nothing, but got %+v", r)
	}
}
