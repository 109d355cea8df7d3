package smeared

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"sprestore/internal/simd"
)

func TestFiltersAndTheirTwinsFollowTheirDefinitions(t *testing.T) {
	defer func(level simd.Level) { simd.Active = level }(simd.Active)
	rng, src := rand.New(rand.NewPCG(1, 2)), new(field)
	for i := range src {
		src[i] = float32(math.Copysign(float64(rng.IntN(4))*rng.Float64(), rng.NormFloat64()))
	}
	var want [2]field
	for _, simd.Active = range simd.Available() {
		got := [2]field{*new(field).median(src, 2), *new(field).mean(src, 1, new(field))}
		if simd.Active == simd.Portable {
			want = got
		}
		for k := range got {
			if !slices.EqualFunc(got[k][:], want[k][:], func(a, b float32) bool { return math.Float32bits(a) == math.Float32bits(b) }) {
				t.Errorf("%v differs from its twin in filter %d", simd.Active, k)
			}
		}
	}
	for i := first + side; i < last-side; i += 37 {
		var nine []float32
		var mean float64
		for n := range 9 {
			offset := (n/3-1)*side + n%3 - 1
			nine, mean = append(nine, src[i+2*offset]), mean+float64(src[i+offset])/9
		}
		if slices.Sort(nine); want[0][i] != nine[4] || math.Abs(float64(want[1][i])-mean) > 1e-5 {
			t.Fatalf("sample %d has the median %v and mean %v, want %v and %v", i, want[0][i], want[1][i], nine[4], mean)
		}
	}
}
