package functional

import (
	"fmt"
	"image"
	"math"
	"testing"

	"sprestore/internal/cg"
)

const testAlpha = 9

// edgeFormula is the functional as the papers write it.
func edgeFormula(w *Window) func([]float64) float64 {
	return func(u []float64) (sum float64) {
		eachPair(w, w.Unknown.Has, func(i, j int) { sum += 2 * math.Sqrt((u[i]-u[j])*(u[i]-u[j])+testAlpha) })
		return sum
	}
}

func TestEdgeGradientMatchesFiniteDifferences(t *testing.T) {
	for _, size := range oddSizes {
		for _, density := range []float64{0.02, 0.6, 1} {
			t.Run(fmt.Sprint(size, density), func(t *testing.T) {
				w := sceneWindow(size, density)
				e, formula, u := w.Edge(testAlpha), edgeFormula(w), samples(w)
				near(t, "F", e.Start().F, formula(u), 1e-6)
				for i, got := range unpacked(e.field, e.g) {
					want := 0.0
					if w.Unknown.Has(i%size.X, i/size.X) {
						want = slopeAt(formula, u, i)
					}
					near(t, fmt.Sprint("gradient ", i), got, want, 1e-4)
				}
			})
		}
	}
}

// edgeGradient is the derivative of edgeFormula, for images too large for finite differences.
func edgeGradient(w *Window, u []float64) []float64 {
	g := make([]float64, len(u))
	eachPair(w, w.Unknown.Has, func(i, j int) {
		flux := 2 * (u[i] - u[j]) / math.Sqrt((u[i]-u[j])*(u[i]-u[j])+testAlpha)
		g[i], g[j] = g[i]+flux, g[j]-flux
	})
	for i := range g {
		if !w.Unknown.Has(i%w.Width, i/w.Width) {
			g[i] = 0
		}
	}
	return g
}

func TestEdgeStepsAsPlainVectorsDo(t *testing.T) {
	for _, size := range append([]image.Point{banded, {40000, 40}}, oddSizes...) {
		for _, density := range []float64{0.05, 0.6} {
			if size.X > banded.X && density > 0.1 {
				continue
			}
			t.Run(fmt.Sprint(size, density), func(t *testing.T) {
				w := sceneWindow(size, density)
				e, x := w.Edge(testAlpha), samples(w)
				e.Start()
				g, p, d := edgeGradient(w, x), make([]float64, len(x)), make([]float64, len(x))
				for _, mix := range []cg.Mix{{G: -1}, {G: -0.9, D: 0.4, P: 0.1}} {
					e.Turn(mix)
					e.Try(1e30) // a trial that overflows must leave no trace
					trial := e.Try(0.5)
					e.Accept()
					for i := range x {
						d[i] = mix.G*g[i] + mix.D*d[i] + mix.P*p[i]
						x[i] += 0.5 * d[i]
					}
					g, p = edgeGradient(w, x), g
					near(t, "F", trial.F, edgeFormula(w)(x), 1e-6)
					near(t, "GG", trial.GG, dot(g, g), 1e-4)
					near(t, "GP", trial.GP, dot(g, p), 1e-4)
					near(t, "GD", trial.GD, dot(g, d), 1e-4)
					near(t, "DD", trial.DD, dot(d, d), 1e-4)
				}
			})
		}
	}
}

func TestStructuredTermMatchesItsDefinition(t *testing.T) {
	residual := func(t float64) float64 { return 2 * math.Pow(t*t+testAlpha, 0.25) }
	for _, size := range []image.Point{{17, 33}, {131, 19}, banded} {
		const step = 0.7
		w := sceneWindow(size, 0.6)
		e, before := w.Edge(testAlpha), samples(w)
		e.Start()
		e.Turn(cg.Mix{G: -1})
		e.Try(step)
		e.Accept()
		x := samples(w)
		g, s := edgeGradient(w, x), make([]float64, len(x))
		for i := range s {
			s[i] = x[i] - before[i]
		}
		var jgJs, theta float64
		eachPair(w, w.Unknown.Has, func(i, j int) {
			t := x[i] - x[j]
			jacobian := t * math.Pow(t*t+testAlpha, -0.75)
			jgJs += jacobian * (g[i] - g[j]) * jacobian * (s[i] - s[j])
			theta += 2 * residual(t) * (residual(before[i]-before[j]) - residual(t) + jacobian*(s[i]-s[j]))
		})
		near(t, fmt.Sprint("gᵀz at ", size), e.Structured(step), jgJs+theta*dot(g, s)/dot(s, s), 1e-3)
	}
}

func TestEdgeOverlapIsWhatLiesOutsideTheCore(t *testing.T) {
	w, core := sceneWindow(image.Pt(70, 40), 0.5), image.Rect(5, 3, 49, 38)
	u, want := samples(w), 0.0
	eachPair(w, w.Unknown.Has, func(i, j int) {
		if !image.Pt(i%w.Width, i/w.Width).In(core) {
			want += 2 * math.Sqrt((u[i]-u[j])*(u[i]-u[j])+testAlpha)
		}
	})
	e := w.Edge(testAlpha)
	e.Start()
	near(t, "overlap", e.Overlap(core), want, 1e-6)
}
