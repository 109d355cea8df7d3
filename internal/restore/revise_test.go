package restore

import (
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"sprestore/internal/median"
	"sprestore/internal/noise"
	"sprestore/internal/raster"
	"sprestore/internal/scene"
	"sprestore/internal/scenetest"
	"sprestore/internal/simd"
)

func revising() Options {
	opt := Defaults()
	opt.Model, opt.Detect.Modes = Detail, median.Modes{median.Random}
	return opt
}

func anyValue(clean *raster.Image, density float64) *raster.Image {
	return scenetest.Corrupted(clean, noise.Options{Kind: noise.Random, Density: density})
}

// wholePixels puts impulses of any colour, or of any grey, into a share of the pixels.
func wholePixels(clean *raster.Image, density float64, grey bool) *raster.Image {
	random, draws := rand.New(rand.NewPCG(1, 2)), make([]uint64, clean.Width*clean.Height)
	for i := range draws {
		if random.Float64() < density {
			draws[i] = random.Uint64()
		}
	}
	return drawn(clean.Width, clean.Height, len(clean.Planes), func(channel, x, y int) float64 {
		draw := draws[y*clean.Width+x]
		if draw == 0 {
			return sampleOf(clean, channel, x, y)
		}
		return float64(draw >> (8 * channel * raster.Bit(!grey)) & 255)
	})
}

// revised runs on a copy of img, and checks that the masks and the report account for every change.
func revised(t *testing.T, img *raster.Image, opt Options) (*raster.Image, []*raster.Mask) {
	t.Helper()
	out := *img
	result, err := Run(&out, opt)
	if err != nil {
		t.Fatal(err)
	}
	if result.Report.Noisy != raster.Count(result.Masks) {
		t.Errorf("the report has %d noisy samples, and the masks %d", result.Report.Noisy, raster.Count(result.Masks))
	}
	for channel, mask := range result.Masks {
		for i := range img.Width * img.Height * raster.Bit(opt.Sigma == 0) {
			if x, y := i%img.Width, i/img.Width; !mask.Has(x, y) && scenetest.Sample(&out, channel, x, y) != scenetest.Sample(img, channel, x, y) {
				t.Fatalf("sample %d, %d changed, and is not in the mask", x, y)
			}
		}
	}
	return &out, result.Masks
}

// unrevised is the detail model on the detector's own mask.
func unrevised(t *testing.T, img *raster.Image, opt Options) (*raster.Image, []*raster.Mask) {
	masks := median.Detect(scene.New(img, nil), opt.Detect).Masks
	opt.Detect.Modes = median.Modes{median.None}
	opt.Mask = drawn(img.Width, img.Height, len(masks), func(channel, x, y int) float64 { return float64(raster.Bit(masks[channel].Has(x, y))) })
	return revised(t, img, opt)
}

func TestRevisionBeatsTheDetectorsMask(t *testing.T) {
	camera, colour := excerpt(t, "camera", 200, 110, 96, 1), excerpt(t, "astronaut", 170, 80, 64, 3)
	fine := drawn(64, 64, 1, func(_, x, y int) float64 { return 128 + 60*math.Sin(float64(x)*1.7+float64(y)*0.9) })
	grey := drawn(64, 64, 3, func(_, x, y int) float64 { return sampleOf(camera, 0, x, y) })
	grainy := scenetest.Corrupted(camera, noise.Options{Kind: noise.Random, Density: 0.3, Sigma: 10})
	for _, c := range []struct {
		name         string
		clean, noisy *raster.Image
		sigma, least float64
	}{
		{"sparse", camera, anyValue(camera, 0.02), 0, 1.5},
		{"dense", camera, anyValue(camera, 0.5), 0, 1.5},
		{"fine texture", fine, anyValue(fine, 0.3), 0, 10},
		{"channels apart", colour, anyValue(colour, 0.3), 0, 3},
		{"whole pixels", colour, wholePixels(colour, 0.3, false), 0, 0.5},
		{"grey saved as colour", grey, wholePixels(grey, 0.3, true), 0, 0.2},
		{"grain", camera, grainy, 10, 0.5},
	} {
		opt := revising()
		opt.Sigma = c.sigma
		before, _ := unrevised(t, c.noisy, opt)
		after, _ := revised(t, c.noisy, opt)
		if gain := decibels(t, c.clean, after) - decibels(t, c.clean, before); gain < c.least {
			t.Errorf("%s: the revision gains %.2f dB", c.name, gain)
		}
	}
}

func TestRevisionKeepsThinLines(t *testing.T) {
	onLine := func(x, y int) bool {
		return y == 0 || x == 20 || x == y+30 || math.Abs(math.Hypot(float64(x-45), float64(y-43))-15) < 0.5
	}
	clean := drawn(96, 64, 1, func(_, x, y int) float64 { return float64(raster.Bit(!onLine(x, y)) * (120 + x)) })
	out, _ := revised(t, anyValue(clean, 0.2), revising())
	lost := 0
	for i := range 96 * 64 {
		lost += raster.Bit(onLine(i%96, i/96) && sampleOf(out, 0, i%96, i/96) > 40)
	}
	if lost > 30 {
		t.Errorf("%d of about 300 samples on lines are lost", lost)
	}
}

func TestRevisionLearnsWhereTheNoiseLies(t *testing.T) {
	clean := excerpt(t, "camera", 170, 110, 128, 1)
	all := anyValue(clean, 0.5)
	_, masks := revised(t, drawn(128, 128, 1, func(_, x, y int) float64 { return sampleOf([]*raster.Image{all, clean}[min(y/48, 1)], 0, x, y) }), revising())
	wronged := 0
	for y := 80; y < 128; y++ {
		wronged += len(slices.Collect(masks[0].Columns(y)))
	}
	if wronged > 25 {
		t.Errorf("%d samples of the clean part are flagged", wronged)
	}
}

func TestRevisionLeavesWhatIsKnownAlone(t *testing.T) {
	const side, missing, noData = 64, -1, -9999
	camera := excerpt(t, "camera", 200, 110, side, 1)
	img, opt := anyValue(scenetest.Paint(side, side, raster.Float, 0, func(x, y int) float64 { return sampleOf(camera, 0, x, y) }), 0.2), revising()
	// The lines of the mask and of the missing value would pass for scene.
	opt.Mask = drawn(side, side, 1, func(_, x, _ int) float64 { return float64(raster.Bit(x == 30)) })
	opt.Missing, opt.NoData = []float64{missing}, new(float64(noData))
	for y := range side {
		row := img.Planes[0].(*raster.Grid[float32]).Row(y)
		row[30], row[40], row[50] = float32(sampleOf(camera, 0, 30, y)), missing, float32(math.NaN())
		copy(row, slices.Repeat([]float32{noData}, 8))
	}
	for _, opt.Block = range []int{AutoBlock, 32} {
		out, masks := revised(t, img, opt)
		for y := range side {
			for x := range 8 {
				if masks[0].Has(x, y) {
					t.Fatalf("no-data at %d, %d is flagged", x, y)
				}
			}
			for _, x := range []int{30, 40, 50} {
				if v := scenetest.Sample(out, 0, x, y); !masks[0].Has(x, y) || !(v >= 0 && v <= 255) {
					t.Fatalf("sample %d, %d is %v, flagged: %v", x, y, v, masks[0].Has(x, y))
				}
			}
		}
	}
}

func TestRevisionKeepsWhatOtherDetectorsFound(t *testing.T) {
	noisy, opt := scenetest.Corrupted(anyValue(excerpt(t, "camera", 60, 150, 64, 1), 0.1), noise.Options{Density: 0.2, Seed: 5}), revising()
	opt.Detect.Modes = median.Modes{median.Median}
	locked := median.Detect(scene.New(noisy, nil), opt.Detect).Masks[0]
	opt.Detect.Modes = median.Modes{median.Median, median.Random}
	_, masks := revised(t, noisy, opt)
	if locked.Remove(masks[0]); locked.Count() > 0 {
		t.Errorf("%d samples were unflagged", locked.Count())
	}
}

func TestRevisionDependsOnNeitherThreadsNorKernelsNorTracing(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	defer func(was simd.Level) { simd.Active = was }(simd.Active)
	for _, noisy := range []*raster.Image{anyValue(photograph(t, 70, 8), 0.1), wholePixels(excerpt(t, "astronaut", 170, 80, 10, 3), 0.1, false)} {
		opt := revising()
		runtime.GOMAXPROCS(1)
		want, wantMasks := revised(t, noisy, opt)
		for _, simd.Active = range simd.Available() {
			runtime.GOMAXPROCS(2 + int(simd.Active))
			opt.Trace, opt.Ref = simd.Active != simd.Portable, want
			if got, masks := revised(t, noisy, opt); !reflect.DeepEqual(got, want) || !reflect.DeepEqual(masks, wantMasks) {
				t.Errorf("%dx%d differs with %v", noisy.Width, noisy.Height, simd.Active)
			}
		}
	}
}

func TestRevisionKeepsFlatImagesFlatAtAnySize(t *testing.T) {
	for _, size := range [][3]int{{1, 1, 1}, {70, 1, 3}, {7, 30, 1}, {8, 8, 2}, {9, 67, 4}, {20, 20, 5}} {
		flat := drawn(size[0], size[1], size[2], func(channel, _, _ int) float64 { return float64(240 - 50*channel) })
		for _, noisy := range []*raster.Image{flat, anyValue(flat, 0.05), wholePixels(flat, 0.05, false)} {
			if out, _ := revised(t, noisy, revising()); size[0] > 1 && decibels(t, flat, out) < 48 {
				t.Errorf("%v: %.1f dB", size, decibels(t, flat, out))
			}
		}
	}
}

func TestAutoSigmaFindsTheGrainAtAnyDepth(t *testing.T) {
	camera := scenetest.Load(t, "camera", 0)
	for _, gain := range []float64{1, 16} {
		random, opt := rand.New(rand.NewPCG(3, 4)), Defaults()
		opt.Model, opt.AutoSigma = Detail, true
		kind, top := raster.Unsigned, map[float64]int{1: 255, 16: 65535}[gain]
		clean := scenetest.Paint(96, 96, kind, top, func(x, y int) float64 { return gain * scenetest.Softened(camera(x+150, y+40)) })
		grainy := scenetest.Paint(96, 96, kind, top, func(x, y int) float64 { return scenetest.Sample(clean, 0, x, y) + gain*8*random.NormFloat64() })
		out, report := restored(t, scenetest.Corrupted(grainy, noise.Options{Density: 0.2}), opt)
		// Above 8 bits the scale spans the scene, which is here about 200 of 255.
		if report.Sigma < 7 || report.Sigma > 11.5 || decibels(t, clean, out) < decibels(t, clean, grainy)+2 {
			t.Errorf("gain %v: sigma %v, %.1f dB from %.1f", gain, report.Sigma, decibels(t, clean, out), decibels(t, clean, grainy))
		}
	}
}

func TestAutoSigmaSeesTheTailsThatWereTakenForImpulses(t *testing.T) {
	opt, clean := revising(), drawn(80, 80, 1, func(_, x, y int) float64 { return 90 + float64(x+y)/2 })
	opt.AutoSigma = true
	if _, report := restored(t, scenetest.Corrupted(clean, noise.Options{Kind: noise.Random, Density: 0.3, Sigma: 25}), opt); math.Abs(report.Sigma-25) > 3 {
		t.Errorf("sigma is %v", report.Sigma)
	}
}

func TestPlainGrainDrawsAWarning(t *testing.T) {
	clean := photograph(t, 200, 200)
	for i, opt := range []noise.Options{{Density: 0.2, Sigma: 12}, {Density: 0.2}, {Sigma: 12}} {
		want := i == 0
		_, report := restored(t, scenetest.Corrupted(drawn(200, 200, 1, func(_, x, y int) float64 { return 50 + 0.6*sampleOf(clean, 0, x, y) }), opt), Defaults())
		if got := strings.Contains(strings.Join(report.Warnings, ""), "grain"); got != want {
			t.Errorf("%+v: %q", opt, report.Warnings)
		}
	}
}

func TestDetailWeighsTheHalosOfEnlargedImpulses(t *testing.T) {
	enlarged := func(img *raster.Image) *raster.Image {
		return drawn(126, 126, 1, func(_, x, y int) (sum float64) {
			for i, weight := range [...]float64{9, 3, 3, 1} {
				sum += weight / 16 * sampleOf(img, 0, x/2+1+i%2*(x%2*2-1), y/2+1+i/2*(y%2*2-1))
			}
			return sum
		})
	}
	small, opt := excerpt(t, "camera", 210, 100, 65, 1), Defaults()
	clean, noisy := enlarged(small), enlarged(scenetest.Corrupted(small, noise.Options{Density: 0.05}))
	opt.Model, opt.Detect.Modes = Detail, median.Modes{median.Smeared}
	weighed, _ := revised(t, noisy, opt)
	_, report := restored(t, noisy, opt)
	// With a sigma of the user's, the grain is taken to be even.
	opt.Sigma = report.Sigma
	even, _ := restored(t, noisy, opt)
	if gain := decibels(t, clean, weighed) - decibels(t, clean, even); gain < 1.5 {
		t.Errorf("found %v; the halos' variances gain %.2f dB", report.Found, gain)
	}
}
