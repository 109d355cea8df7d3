package detail

import (
	"slices"
	"testing"
)

// The kernels check no bounds, so every recipe must keep within the canvas's margin.
func TestRecipesFitTheMargin(t *testing.T) {
	for _, r := range slices.Concat(grey.scattered, colour.scattered, []recipe{grey.holes, colour.holes}) {
		if r.long+r.rim+reach > margin || r.overlap >= r.short || r.short > r.long || r.long > lanes {
			t.Errorf("%+v does not fit", r)
		}
		if before, after := r.long+reach, reach+lanes; before+after > regionSide {
			t.Errorf("%+v would write to the same samples from two threads", r)
		}
		if r.slopeGain > 0 && r.passes <= holdOutPasses {
			t.Errorf("%+v would never give the withheld samples back", r)
		}
	}
}
