package adaptive

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"sprestore/internal/raster"
)

// naiveMedian is the adaptive median as the papers state it, sorting every window.
func naiveMedian[T raster.Sample](g *raster.Grid[T], x, y, maxWindow int) T {
	median := g.Row(y)[x]
	for r := 1; r <= maxWindow/2; r++ {
		var w []T
		for j := max(0, y-r); j <= min(g.Height-1, y+r); j++ {
			w = append(w, g.Row(j)[max(0, x-r):min(g.Width, x+r+1)]...)
		}
		if w = slices.DeleteFunc(w, func(v T) bool { return v-v != 0 }); len(w) == 0 {
			continue
		}
		slices.Sort(w)
		if median = w[len(w)/2]; w[0] < median && median < w[len(w)-1] {
			break
		}
	}
	return median
}

// patchwork has flat, clipped and varied areas under impulses, one of whose values may be missing.
func patchwork[T raster.Sample](rng *rand.Rand, width, height int, density float64, impulses []T) *raster.Grid[T] {
	g := raster.NewGrid[T](width, height)
	side, salt := 1+rng.IntN(20), rng.Uint64()
	for i := range g.Pix {
		patch := rand.NewPCG(salt, uint64(i%width/side*1000+i/width/side)).Uint64() % 6
		g.Pix[i] = [...]T{0, 255, 90, 140, T(1 + rng.IntN(254)), T(100 + rng.IntN(2))}[patch]
		if rng.Float64() < density {
			g.Pix[i] = impulses[rng.IntN(len(impulses))]
		}
	}
	return g
}

func agreesWithSorting[T raster.Sample](t *testing.T, impulses ...T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, size := range [][3]int{{1, 1, 3}, {1, 30, 39}, {30, 1, 5}, {2, 3, 39}, {25, 19, 39}, {70, 30, 11}, {400, 6, 7}, {5, 400, 9}, {65, 65, 3}} {
		for _, density := range []float64{0, 0.05, 0.5, 0.95, 0.99, 1} {
			width, height, maxWindow := size[0], size[1], size[2]
			g, all := patchwork(rng, width, height, density, impulses), raster.NewMask(width, height)
			all.Fill()
			finite := slices.DeleteFunc(slices.Clone(g.Pix), func(v T) bool { return v-v != 0 })
			if len(finite) == 0 {
				continue
			}
			low, high := slices.Min(finite), slices.Max(finite)
			filtered, flagged := Filter(g, all, maxWindow).(*raster.Grid[T]), published(g, maxWindow)
			for i, v := range g.Pix {
				x, y := i%width, i/width
				want := naiveMedian(g, x, y, maxWindow)
				if got := filtered.Pix[i]; got != want && want-want == 0 {
					t.Fatalf("%v at %g: median at (%d, %d) is %v, want %v", size, density, x, y, got, want)
				}
				if noisy := (v == low || v == high) && want != v; flagged.Has(x, y) != noisy {
					t.Fatalf("%v at %g: (%d, %d) flagged is %v, want %v", size, density, x, y, !noisy, noisy)
				}
			}
		}
	}
}

func TestAdaptiveMedianAgreesWithSorting(t *testing.T) {
	t.Run("8 bits", func(t *testing.T) { agreesWithSorting[uint8](t, 0, 255) })
	t.Run("salt only", func(t *testing.T) { agreesWithSorting[uint16](t, 4095) })
	t.Run("float", func(t *testing.T) { agreesWithSorting(t, -1, 300, float32(math.NaN()), float32(math.Inf(1))) })
}

func TestFilterKeepsUnflaggedSamples(t *testing.T) {
	g := patchwork[uint8](rand.New(rand.NewPCG(3, 4)), 70, 20, 0.5, []uint8{0, 255})
	flagged := published(g, 0)
	for i, v := range Filter(g, flagged, 0).(*raster.Grid[uint8]).Pix {
		if changed := v != g.Pix[i]; changed != flagged.Has(i%70, i/70) {
			t.Fatalf("sample %d: changed is %v, unlike its flag", i, changed)
		}
	}
}
