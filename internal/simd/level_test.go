package simd

import "testing"

func TestOnlyLevelsThatCanRunAreChosen(t *testing.T) {
	avx2 := min(AVX2, best())
	if best() == NEON {
		avx2 = NEON
	}
	for name, want := range map[string]Level{"": best(), "neon": best(), "portable": Portable, "avx2": avx2, "avx512": best()} {
		if got := choose(name); got != want {
			t.Errorf("%q chooses %v, want %v", name, got, want)
		}
	}
}
