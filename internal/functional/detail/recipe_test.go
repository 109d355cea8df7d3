package detail

import (
	"slices"
	"testing"
)

// The kernels check no bounds, so every recipe must keep within the canvas's margin.
func TestRecipesFitTheMargin(t *testing.T) {
	for _, r := range slices.Concat(grey.scattered, colour.scattered, []recipe{grey.holes, colour.holes}) {
		if r.side+r.rim+reach > margin || r.step > r.side || r.side > lanes {
			t.Errorf("%+v does not fit", r)
		}
		if before, after := r.step+reach, reach+lanes; before+after > regionSide {
			t.Errorf("%+v would write to the same samples from two threads", r)
		}
		if r.slopeGain > 0 && r.passes <= holdOutPasses {
			t.Errorf("%+v would never give the withheld samples back", r)
		}
	}
}
