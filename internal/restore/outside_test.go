package restore

import (
	"math"
	"slices"
	"strings"
	"testing"

	"sprestore/internal/median"
	"sprestore/internal/noise"
	"sprestore/internal/raster"
	"sprestore/internal/scenetest"
)

// slope is a smooth scene from 100 to under 200, at up to 128x128.
func slope(x, y int) float64 { return 100 + float64(x+y)/3 }

// lattice picks lone pixels, one in 49.
func lattice(x, y int) bool { return x%7 == 3 && y%7 == 3 }

// overlaid returns the scene with value wherever chosen says.
func overlaid(scene func(x, y int) float64, chosen func(x, y int) bool, value float64) func(x, y int) float64 {
	return func(x, y int) float64 {
		if chosen(x, y) {
			return value
		}
		return scene(x, y)
	}
}

func peppered(img *raster.Image, density float64) *raster.Image {
	return scenetest.Corrupted(img, noise.Options{Density: density, Seed: 1})
}

func warned(r Report, of string) bool {
	return slices.ContainsFunc(r.Warnings, func(w string) bool { return strings.Contains(w, of) })
}

// checkSamples fails at the first sample of img's first plane that is further than tolerance from want. NaN matches NaN.
func checkSamples(t *testing.T, name string, img *raster.Image, want func(x, y int) float64, tolerance float64) {
	t.Helper()
	for i := range img.Width * img.Height {
		x, y := i%img.Width, i/img.Width
		if got, w := scenetest.Sample(img, 0, x, y), want(x, y); !(math.Abs(got-w) <= tolerance) && !(math.IsNaN(got) && math.IsNaN(w)) {
			t.Errorf("%s: sample %d,%d is %v, want %v", name, x, y, got, w)
			return
		}
	}
}

func withMissing(values ...float64) Options {
	opt := Defaults()
	opt.Detect.Modes, opt.Missing = median.Modes{median.None}, values
	return opt
}

func TestMissingValuesAreInTheFilesOwnUnits(t *testing.T) {
	for _, c := range []struct {
		name          string
		kind          raster.Kind
		top           int
		missing, bias float64
	}{
		{"8 bits", raster.Unsigned, 255, 7, 0},
		{"16 bits", raster.Unsigned, 65535, 65535, 0},
		{"signed", raster.Signed, 65535, -2, raster.SignedBias},
		{"a float that is rounded", raster.Float, 0, -0.1, 0},
		{"NaN", raster.Float, 0, math.NaN(), 0},
		{"infinity", raster.Float, 0, math.Inf(-1), 0},
	} {
		scene := func(x, y int) float64 { return slope(x, y) + c.bias }
		out, report := restored(t, scenetest.Paint(70, 70, c.kind, c.top, overlaid(scene, lattice, c.missing+c.bias)), withMissing(c.missing))
		checkSamples(t, c.name, out, scene, 1.5)
		if report.Noisy != 100 || !slices.Equal(report.Found, []median.Mode{median.Missing}) || len(report.Warnings) > 0 {
			t.Errorf("%s: %d restored as %v, with warnings %q", c.name, report.Noisy, report.Found, report.Warnings)
		}
	}
}

func TestAMissingValueThatTheTypeCannotHoldMatchesNothing(t *testing.T) {
	edges := func(x, y int) float64 { return []float64{0, 1, 44, 255}[x/10] }
	for _, v := range []float64{-1, 0.5, 256, 300, 1 + 1e-9, math.NaN(), math.Inf(1)} {
		if _, report := restored(t, scenetest.Grey(40, 8, edges), withMissing(v)); report.Noisy != 0 || !warned(report, "missing value") {
			t.Errorf("%v: %d restored, with warnings %q", v, report.Noisy, report.Warnings)
		}
	}
	infinite := scenetest.Paint(20, 20, raster.Float, 0, overlaid(slope, lattice, math.Inf(1)))
	if _, report := restored(t, infinite, withMissing(1e300)); report.Noisy != 0 {
		t.Errorf("1e300 matched %d infinities", report.Noisy)
	}
}

func TestDetectionAddsToMissingValues(t *testing.T) {
	clean := scenetest.Grey(70, 70, slope)
	img, opt := peppered(scenetest.Grey(70, 70, overlaid(slope, lattice, 7)), 0.1), withMissing(7)
	if out, _ := restored(t, img, opt); slices.Contains(bytesOf(out), 7) || decibels(t, clean, out) > 20 {
		t.Error("alone, the missing values should go and the impulses stay")
	}
	opt.Detect.Modes = median.Modes{median.SaltPepper}
	out, report := restored(t, img, opt)
	checkSamples(t, "with detection", out, slope, 2)
	if !slices.Equal(report.Found, []median.Mode{median.SaltPepper, median.Missing}) {
		t.Errorf("found %v", report.Found)
	}
}

func leftPart(x, _ int) bool { return x < 30 }

func TestTransparentPixelsAreKeptAndDoNotBleed(t *testing.T) {
	noisy := peppered(scenetest.Grey(96, 96, slope), 0.3)
	hidden := func(x, y int) float64 { return float64(255 * raster.Bit(lattice(x, y))) }
	pick := func(scene func(x, y int) float64) func(x, y int) float64 {
		return func(x, y int) float64 { return overlaid(scene, leftPart, hidden(x, y))(x, y) }
	}
	img := scenetest.Grey(96, 96, pick(func(x, y int) float64 { return sampleOf(noisy, 0, x, y) }))
	img.Extra = scenetest.Grey(96, 96, overlaid(func(_, _ int) float64 { return 255 }, leftPart, 0)).Planes
	opt := Defaults()
	opt.Transparent = true
	for _, opt.Model = range []Model{Edge, Detail, Nearest} {
		out, report := restored(t, img, opt)
		checkSamples(t, string(opt.Model), out, pick(slope), 3)
		if len(report.Warnings) > 0 {
			t.Errorf("%s: %q", opt.Model, report.Warnings)
		}
	}
}

func TestNoiseInAlphaIsWarnedOfAndHidesNothing(t *testing.T) {
	img, detected := peppered(scenetest.Grey(96, 96, slope), 0.3), Defaults()
	img.Extra = scenetest.Corrupted(scenetest.Grey(96, 96, slope), noise.Options{Density: 0.2, Seed: 2}).Planes
	detected.Transparent = true
	named := detected
	named.Detect.Modes, named.Missing = median.Modes{median.None}, []float64{0, 255}
	for _, opt := range []Options{detected, named} {
		out, report := restored(t, img, opt)
		checkSamples(t, "under noisy alpha", out, slope, 3)
		if !warned(report, "alpha") || out.Extra[0] != img.Extra[0] {
			t.Errorf("with %v, alpha should be kept, with a warning; got %q", opt.Detect.Modes, report.Warnings)
		}
	}
}

func TestNoDataAreasAreKeptAndScatteredSamplesFilled(t *testing.T) {
	lone := func(x, y int) bool { return x > 32 && lattice(x, y) }
	for _, c := range []struct {
		kind  raster.Kind
		top   int
		value float64
	}{{raster.Unsigned, 255, 0}, {raster.Float, 0, math.NaN()}} {
		want, opt := overlaid(slope, leftPart, c.value), Defaults()
		opt.NoData = &c.value
		out, report := restored(t, scenetest.Paint(96, 96, c.kind, c.top, overlaid(want, lone, c.value)), opt)
		checkSamples(t, "beside no-data", out, want, 1.5)
		// NaN is never a reading, so filling it needs no word.
		if warned(report, "126 scattered samples") == math.IsNaN(c.value) {
			t.Errorf("no-data of %v: warnings %q", c.value, report.Warnings)
		}
	}
}

func TestACleanMarginAroundDenseNoiseIsKeptAndDoesNotBleed(t *testing.T) {
	noisy := peppered(scenetest.Grey(112, 112, slope), 0.6)
	border := func(x, y int) bool { return min(x, y) < 8 || max(x, y) >= 104 }
	for _, paper := range []float64{0, 255} {
		img := scenetest.Grey(112, 112, overlaid(func(x, y int) float64 { return sampleOf(noisy, 0, x, y) }, border, paper))
		out, _ := restored(t, img, Defaults())
		checkSamples(t, "in a margin", out, overlaid(slope, border, paper), 4)
	}
}
