package restore

import (
	"slices"
	"testing"

	"sprestore/internal/median"
	"sprestore/internal/noise"
	"sprestore/internal/scenetest"
)

func TestFoundAndSuggestSayWhatWentAndWhatIsLeft(t *testing.T) {
	clean := scenetest.Exposed(160, 160, func(x, y int) float64 { return 4 * slope(x, y) })
	hot := scenetest.Corrupted(clean, noise.Options{Kind: noise.Hot, Density: 0.005, Seed: 1})
	spotted := scenetest.Corrupted(hot, noise.Options{Kind: noise.Dead, Density: 0.005, Seed: 2})
	type modes = median.Modes
	for _, c := range []struct {
		name         string
		detect, want modes
		suggest      string
	}{
		{"clean", nil, nil, ""},
		{"clean", modes{median.Auto}, nil, ""},
		{"hot", nil, nil, "hot"},
		{"hot", modes{median.Auto}, modes{median.Hot}, ""},
		{"hot", modes{median.None}, nil, ""},
		{"hot and dead", modes{median.Dead, median.Hot, median.Lines}, modes{median.Hot, median.Dead}, ""},
		{"hot and impulses", modes{median.Auto}, modes{median.SaltPepper, median.Hot}, ""},
		{"impulses", modes{median.Lines}, nil, "salt-pepper"},
		{"hot and dense impulses", nil, modes{median.SaltPepper}, "hot"},
	} {
		img, opt := clean, Defaults()
		switch opt.Detect.Modes = c.detect; c.name {
		case "hot":
			img = hot
		case "hot and dead":
			img = spotted
		case "hot and impulses":
			img = peppered(hot, 0.05)
		case "hot and dense impulses":
			img = peppered(hot, 0.65)
		case "impulses":
			img = peppered(clean, 0.05)
		}
		_, r := restored(t, img, opt)
		if !slices.Equal(r.Found, c.want) || r.Found == nil || (r.Noisy > 0) != (c.want != nil) || r.Detect != c.detect.String() {
			t.Errorf("%s with %v: found %v in %d samples, want %v", c.name, c.detect, r.Found, r.Noisy, c.want)
		}
		if r.Suggest != c.suggest || c.suggest != "" && !warned(r, c.suggest) {
			t.Errorf("%s with %v: suggests %q, want %q; warnings %q", c.name, c.detect, r.Suggest, c.suggest, r.Warnings)
		}
	}
}

func TestStoppingFarFromTheMinimumIsWarnedOf(t *testing.T) {
	img, opt := spoil(photograph(t, 96, 96), scattered(0.5))
	if _, r := restored(t, img, opt); len(r.Warnings) > 0 {
		t.Errorf("an ordinary run: %q", r.Warnings)
	}
	opt.Init, opt.Alpha = InitInput, 1e8
	if _, r := restored(t, img, opt); !warned(r, "far from the minimum") {
		t.Errorf("stopped by %v after %d iterations, with warnings %q", r.Stop, r.Iterations, r.Warnings)
	}
}

func TestTheRippleOfSmearedImpulsesIsInTheMask(t *testing.T) {
	noisy := scenetest.Corrupted(photograph(t, 128, 128), noise.Options{Kind: noise.JPEG, Density: 0.02, Seed: 1})
	opt := Defaults()
	for _, opt.Model = range []Model{Edge, Detail} {
		out := *noisy
		result, err := Run(&out, opt)
		if err != nil {
			t.Fatal(err)
		}
		changed := 0
		for i, v := range bytesOf(&out) {
			if v == bytesOf(noisy)[i] {
				continue
			}
			if changed++; !result.Masks[0].Has(i%128, i/128) {
				t.Fatalf("%s: sample %d,%d changed outside the mask", opt.Model, i%128, i/128)
			}
		}
		// The peaks alone are 2% of the samples.
		if r := result.Report; changed < 128*128/10 || r.Noisy != result.Masks[0].Count() || !slices.Contains(r.Found, median.Smeared) {
			t.Errorf("%s: %d changed, %d in the mask, %d reported as %v", opt.Model, changed, result.Masks[0].Count(), r.Noisy, r.Found)
		}
	}
}
