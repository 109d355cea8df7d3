package restore

import (
	"testing"

	"sprestore/internal/median"
	"sprestore/internal/noise"
	"sprestore/internal/scenetest"
)

func TestEveryModelUndoesABlurUnderImpulses(t *testing.T) {
	clean, psf := tuningCrops(t, 96)[0], blurs(t)["shake"]
	noisy := scenetest.Corrupted(clean, noise.Options{PSF: psf, Density: 0.4})
	last := restoredPSNR(t, clean, noisy, Defaults()) + 2
	for _, model := range []Model{Tikhonov, Edge, Detail} {
		opt := deblurring(model, psf)
		opt.Lambda = 0.001
		got := restoredPSNR(t, clean, noisy, opt)
		if got < last {
			t.Errorf("%s reaches %.1f dB, want over %.1f", model, got, last)
		}
		last = got
	}
}

func TestBlocksDoNotShowInADeblurredPicture(t *testing.T) {
	clean, opt := tuningCrops(t, 128)[0], deblurring(Edge, blurs(t)["disc"])
	noisy := scenetest.Corrupted(clean, noise.Options{PSF: opt.PSF, Density: 0.3})
	whole := restoredPSNR(t, clean, noisy, opt)
	opt.Block = 48
	if cut := restoredPSNR(t, clean, noisy, opt); cut < whole-0.3 {
		t.Errorf("%.2f dB in blocks, and %.2f as one problem", cut, whole)
	}
}

func TestImpulsesOfAnyValueAreJudgedAgainUnderABlur(t *testing.T) {
	clean, opt := tuningCrops(t, 96)[0], deblurring(Edge, blurs(t)["disc"])
	noisy := scenetest.Corrupted(clean, noise.Options{PSF: opt.PSF, Kind: noise.Random, Density: 0.3})
	opt.Detect.Modes = median.Modes{median.Random}
	judged := restoredPSNR(t, clean, noisy, opt)
	opt.Detect.Threshold = 3
	if first := restoredPSNR(t, clean, noisy, opt); judged < first+0.5 {
		t.Errorf("%.1f dB, and %.1f with the detector's mask", judged, first)
	}
}
