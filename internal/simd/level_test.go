package simd

import "testing"

func TestOnlyLevelsThatCanRunAreChosen(t *testing.T) {
	for name, want := range map[string]Level{"": best(), "neon": best(), "portable": Portable, "avx2": min(AVX2, best()), "avx512": best()} {
		if got := choose(name); got != want {
			t.Errorf("%q chooses %v, want %v", name, got, want)
		}
	}
}
