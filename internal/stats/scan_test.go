package stats

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"sprestore/internal/raster"
	"sprestore/internal/simd"
)

func scansAgree[T raster.Sample](t *testing.T, top int) {
	defer func(level simd.Level) { simd.Active = level }(simd.Active)
	rng := rand.New(rand.NewPCG(1, 2))
	for _, width := range []int{1, 31, 32, 63, 64, 65, 127, 200} {
		g := raster.NewGrid[T](width, 3)
		for i := range g.Pix {
			g.Pix[i] = T([...]int{top / 2, rng.IntN(top)}[rng.IntN(2)])
		}
		for _, simd.Active = range simd.Available() {
			if low, high := Bounds(g); T(low) != slices.Min(g.Pix) || T(high) != slices.Max(g.Pix) {
				t.Errorf("%v, width %d: bounds %g, %g", simd.Active, width, low, high)
			}
			for _, limits := range [][2]T{{T(top / 2), T(top / 2)}, {0, T(top / 3)}, {T(top / 4), T(top - 1)}, {9, 5}} {
				want := raster.NewMask(width, 3)
				for i, v := range g.Pix {
					if limits[0] <= v && v <= limits[1] {
						want.Set(i%width, i/width)
					}
				}
				if !slices.Equal(Between(g, limits[0], limits[1]).Bits, want.Bits) {
					t.Errorf("%v, width %d: the masks of %v differ", simd.Active, width, limits)
				}
			}
		}
	}
}

func TestScansAgreeWithPlainTwins(t *testing.T) {
	scansAgree[uint8](t, 256)
	scansAgree[uint16](t, 65536)
	scansAgree[float32](t, 1000)
}

func TestScansAndTheirTwinsPassOverWhatIsNotFinite(t *testing.T) {
	defer func(level simd.Level) { simd.Active = level }(simd.Active)
	nan, inf, minusZero := float32(math.NaN()), float32(math.Inf(1)), float32(math.Copysign(0, -1))
	for _, simd.Active = range simd.Available() {
		g := raster.NewGrid[float32](64, 1)
		copy(g.Pix, slices.Repeat([]float32{nan, inf, -inf, nan}, 16))
		if low, high := Bounds(g); low <= high {
			t.Errorf("%v: bounds %g, %g of nothing", simd.Active, low, high)
		}
		g.Pix[9], g.Pix[18] = 7, minusZero
		if low, high := Bounds(g); math.Float32bits(low) != 0 || high != 7 {
			t.Errorf("%v: bounds %g, %g", simd.Active, low, high)
		}
		if got := Between(g, 0, 7).Bits[0]; got != 1<<9|1<<18 {
			t.Errorf("%v: mask %b", simd.Active, got)
		}
	}
}

func TestScatteredYieldsEachNumberOnce(t *testing.T) {
	for n := range 200 {
		got := slices.Sorted(Scattered(n))
		if len(got) != n || len(slices.Compact(got)) != n || n > 0 && (got[0] != 0 || got[n-1] != n-1) {
			t.Fatalf("%d gives %v", n, got)
		}
	}
}
