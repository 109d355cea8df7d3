package functional

import (
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"sprestore/internal/cg"
	"sprestore/internal/raster"
	"sprestore/internal/simd"
)

// anchoredScene has weights from none to heaviest, and NaN for some targets that have none.
func anchoredScene(size image.Point, density, heaviest float64) (*Anchored, Anchor) {
	random := rand.New(rand.NewPCG(1, 2))
	target, weight := raster.NewGrid[float32](size.X, size.Y), raster.NewGrid[float32](size.X, size.Y)
	for i := range target.Pix {
		target.Pix[i], weight.Pix[i] = 255*random.Float32(), float32(heaviest*math.Pow(random.Float64(), 6))
		if i%7 == 3 {
			target.Pix[i], weight.Pix[i] = float32(math.NaN()), 0
		}
	}
	a, anchor := new(Anchored), Anchor{target, weight}
	a.Load(sceneWindow(size, density), anchor, byteScale)
	a.Pose(testAlpha)
	return a, anchor
}

// anchorFormula sums the term over the unknown samples outside a rectangle.
func anchorFormula(w *Window, anchor Anchor, u []float64, outside image.Rectangle) (sum float64) {
	for i, weight := range anchor.Weight.Pix {
		if at := image.Pt(i%w.Width, i/w.Width); weight > 0 && w.Unknown.Has(at.X, at.Y) && !at.In(outside) {
			sum += float64(weight) * math.Pow(u[i]-float64(anchor.Target.(*raster.Grid[float32]).Pix[i]), 2)
		}
	}
	return sum
}

func TestAnchoredSlopeMatchesItsFormula(t *testing.T) {
	for _, size := range append([]image.Point{banded}, oddSizes...) {
		a, anchor := anchoredScene(size, 0.6, 5)
		w := a.window
		formula := func(u []float64) float64 { return edgeFormula(w)(u) + anchorFormula(w, anchor, u, image.Rectangle{}) }
		start, before := a.Start(), samples(w)
		near(t, fmt.Sprint("F at ", size), start.F, formula(before), 1e-5)
		a.Turn(cg.Mix{G: -1})
		trial := a.Try(0.25)
		a.Accept()
		after := samples(w)
		along := func(s []float64) float64 {
			u := make([]float64, len(before))
			for i := range u {
				u[i] = before[i] + s[0]/0.25*(after[i]-before[i])
			}
			return formula(u)
		}
		near(t, fmt.Sprint("F after a step at ", size), trial.F, formula(after), 1e-5)
		near(t, fmt.Sprint("first slope at ", size), -start.GG, slopeAt(along, []float64{0}, 0), 1e-3)
		near(t, fmt.Sprint("second slope at ", size), trial.GD, slopeAt(along, []float64{0.25}, 0), 1e-3)
	}
}

func TestAnchoredStructuredTermIsTheSecantOfAQuadratic(t *testing.T) {
	a, _ := anchoredScene(image.Pt(65, 30), 0.6, 1e4)
	for i := range a.pull {
		a.pull[i] += 100 // so that the anchor, which is quadratic, outweighs the rest
		a.stretch[i] = 0.01
	}
	a.Start()
	a.Turn(cg.Mix{G: -1})
	trial := a.Try(0.5)
	a.Accept()
	near(t, "gᵀz", a.Structured(0.5), trial.GG-trial.GP, 1e-2)
}

func TestHeavyAnchorsTakeEveryMethodToTheMinimumQuickly(t *testing.T) {
	size := image.Pt(40, 30)
	solve := func(opt cg.Options) cg.Result {
		a, _ := anchoredScene(size, 0.6, 1e4)
		a.Lean(100)
		a.Pose(100)
		return cg.Minimize(a, opt)
	}
	hz, _ := cg.FindMethod("hz")
	least := solve(cg.Options{Method: hz, MaxIter: 500}).Objective
	for _, method := range cg.Methods() {
		near(t, method.Name, solve(cg.Options{Method: method, MaxIter: 60}).Objective, least, 3e-3)
	}
	if r := solve(cg.Options{Tol: 1e-4, MaxIter: 300}); r.FunctionEvals > 2*r.Iterations {
		t.Errorf("%d trials for %d steps", r.FunctionEvals, r.Iterations)
	}
}

func TestAnchorOfNoWeightChangesNothing(t *testing.T) {
	size, opt := image.Pt(131, 19), cg.Options{MaxIter: 5}
	a, _ := anchoredScene(size, 0.6, 0)
	a.Lean(testAlpha)
	cg.Minimize(a, opt)
	w := sceneWindow(size, 0.6)
	cg.Minimize(w.Edge(testAlpha), opt)
	want := samples(w)
	for i, got := range samples(a.window) {
		near(t, "a sample", got, want[i], 1e-5)
	}
}

func TestAnchoredOverlapIsWhatLiesOutsideTheCore(t *testing.T) {
	size, core := image.Pt(70, 40), image.Rect(5, 3, 49, 38)
	a, anchor := anchoredScene(size, 0.5, 1)
	e := sceneWindow(size, 0.5).Edge(testAlpha)
	a.Start()
	e.Start()
	near(t, "overlap", a.Overlap(core), e.Overlap(core)+anchorFormula(a.window, anchor, samples(a.window), core), 1e-5)
}

func TestAnchorKernelsGiveTheirTwinsBits(t *testing.T) {
	for _, size := range oddSizes {
		run := func(level simd.Level) outcome {
			useKernels(t, level)
			a, _ := anchoredScene(size, 0.4, 1e7)
			a.Lean(testAlpha)
			return outcome{Result: cg.Minimize(a, cg.Options{MaxIter: 3}), Samples: samples(a.window)}
		}
		want := run(simd.Portable)
		for _, level := range simd.Available()[1:] {
			if !reflect.DeepEqual(run(level), want) {
				t.Errorf("%v differs from its twin at size %v", level, size)
			}
		}
	}
}
