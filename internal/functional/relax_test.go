package functional

import (
	"image"
	"math"
	"slices"
	"testing"

	"sprestore/internal/cg"
)

func TestRelaxGoesMostOfTheWayAndMovesOnlyUnknowns(t *testing.T) {
	for _, density := range []float64{0.02, 0.5, 0.9} {
		grid, mask := scene[uint8](image.Pt(75, 41), 255, density)
		source, w := load(grid, mask, byteScale)
		source.Fill(w)
		for i := w.offset(w.Height); i < len(w.pix); i++ {
			w.pix[i] = float32(math.NaN()) // as another block may leave it
		}
		start, objective := samples(w), edgeFormula(w)
		gradient := edgeGradient(w, start)
		near(t, "the gradient before", w.Edge(testAlpha).Relax(), math.Sqrt(dot(gradient, gradient)), 0.04)
		relaxed := samples(w)
		least := cg.Minimize(w.Edge(testAlpha), cg.Options{MaxIter: 1000}).Objective
		if left := (objective(relaxed) - least) / (objective(start) - least); !(left < 0.25) {
			t.Errorf("at %v, %.2f of the fall is left", density, left)
		}
		for i := range start {
			if !mask.Has(i%w.Width, i/w.Width) && relaxed[i] != start[i] {
				t.Fatalf("at %v, clean sample %d moved", density, i)
			}
		}
	}
}

func TestRelaxLeavesALoneSampleAlone(t *testing.T) {
	w := sceneWindow(image.Pt(1, 1), 1)
	before := samples(w)
	if w.Edge(testAlpha).Relax(); !slices.Equal(samples(w), before) {
		t.Errorf("%v became %v", before, samples(w))
	}
}
