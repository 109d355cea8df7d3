package restore

import (
	"fmt"
	"image"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"sprestore/internal/median"
	"sprestore/internal/median/detector"
	"sprestore/internal/raster"
	"sprestore/internal/scene"
)

func TestEveryStartRestoresAndKeepsCleanSamples(t *testing.T) {
	clean := photograph(t, 200, 150)
	noisy, opt := spoil(clean, scattered(0.3))
	before := noisy.Clone()
	for _, opt.Init = range []Init{InitSmooth, InitMedian, InitInput} {
		out, report := restored(t, noisy, opt)
		if got := decibels(t, clean, out); got < 28 || report.Iterations == 0 {
			t.Errorf("from %s: %.1f dB after %d iterations", opt.Init, got, report.Iterations)
		}
		for i, v := range bytesOf(out) {
			if bytesOf(opt.Mask)[i] == 0 && v != bytesOf(clean)[i] {
				t.Fatalf("from %s: clean sample %d changed", opt.Init, i)
			}
		}
	}
	if !reflect.DeepEqual(noisy, before) {
		t.Error("the input's planes were written to")
	}
}

func TestAnImageWithNothingToRestoreKeepsItsPlanes(t *testing.T) {
	clean, opt := spoil(photograph(t, 40, 30), scattered(0))
	for _, c := range []struct{ bayer, trace bool }{{false, false}, {true, false}, {false, true}} {
		opt.Bayer, opt.Trace = c.bayer, c.trace
		if out, _ := restored(t, clean, opt); out.Planes[0] != clean.Planes[0] {
			t.Errorf("%+v: the plane was replaced", c)
		}
	}
}

func TestDepthDoesNotChangeTheResult(t *testing.T) {
	clean := photograph(t, 120, 90)
	noisy, opt := spoil(clean, scattered(0.6))
	want, _ := restored(t, noisy, opt)
	for _, c := range []struct {
		kind       raster.Kind
		top        int
		gain, zero float32
	}{{raster.Unsigned, 65535, 257, 0}, {raster.Unsigned, 65535, 16, 900}, {raster.Signed, 65535, 40, 30000}, {raster.Float, 0, 1e-9, -1e-7}} {
		img := raster.New(120, 90, 1, c.kind, c.top)
		for i, v := range bytesOf(noisy) {
			switch g := img.Planes[0].(type) {
			case *raster.Grid[uint16]:
				g.Pix[i] = uint16(float32(v)*c.gain + c.zero)
			case *raster.Grid[float32]:
				g.Pix[i] = float32(v)*c.gain + c.zero
			}
		}
		out, _ := restored(t, img, opt)
		row, got := make([]float32, 120), want.Clone()
		for y := range 90 {
			out.Planes[0].Floats(row, 0, y)
			for x, v := range row {
				bytesOf(got)[y*120+x] = uint8((v-c.zero)/c.gain + 0.5)
			}
		}
		if db := decibels(t, want, got); db < 50 {
			t.Errorf("%+v lies %.1f dB from the 8-bit result", c, db)
		}
	}
}

func TestMissingFloatsAreFilled(t *testing.T) {
	for _, model := range []Model{Edge, Tikhonov} {
		img, opt := raster.New(40, 30, 1, raster.Float, 0), Defaults()
		pix := img.Planes[0].(*raster.Grid[float32]).Pix
		for i := range pix {
			if pix[i] = 5 + float32(i%40)/100; i%7 == 3 {
				pix[i] = float32(math.NaN())
			}
		}
		opt.Model = model
		out, _ := restored(t, img, opt)
		for i, v := range out.Planes[0].(*raster.Grid[float32]).Pix {
			if !(math.Abs(float64(v-5-float32(i%40)/100)) < 0.01) {
				t.Fatalf("%s: sample %d is %v", model, i, v)
			}
		}
	}
}

func TestNoDataStaysOutOfTheScene(t *testing.T) {
	clean := photograph(t, 150, 100)
	noisy, opt := spoil(clean, scattered(0.3))
	opt.Block = 64
	for _, c := range []struct {
		value    float32
		declared bool
		model    Model
	}{{-9999, false, Edge}, {-math.MaxFloat32, false, Edge}, {1e20, false, Tikhonov}, {-1, true, Edge}} {
		img := raster.New(150, 100, 1, raster.Float, 0)
		for i, v := range bytesOf(noisy) {
			if i%150 < 60 && bytesOf(opt.Mask)[i] == 0 {
				img.Planes[0].(*raster.Grid[float32]).Pix[i] = c.value
			} else {
				img.Planes[0].(*raster.Grid[float32]).Pix[i] = float32(v)
			}
		}
		if opt.Model, opt.NoData = c.model, nil; c.declared {
			opt.NoData = new(float64(c.value))
		}
		out, _ := restored(t, img, opt)
		for i, v := range out.Planes[0].(*raster.Grid[float32]).Pix {
			// A noisy sample on the border may fall to either side, but never between them.
			if x, isVoid := i%150, v == c.value; x < 58 && !isVoid || x > 61 && isVoid || !isVoid && !(v >= 0 && v <= 255) {
				t.Fatalf("%+v: sample %d,%d is %v", c, x, i/150, v)
			}
		}
	}
}

func TestNoiseBesideACleanBorderBelongsToTheScene(t *testing.T) {
	inBorder, random := func(x, y int) bool { return x+y < 90 }, scattered(0.3)
	noisy, opt := spoil(photograph(t, 150, 100), func(x, y int) bool { return random(x, y) && !inBorder(x, y) })
	for i := range bytesOf(noisy) {
		if bytesOf(noisy)[i] = max(bytesOf(noisy)[i], 1); inBorder(i%150, i/150) {
			bytesOf(noisy)[i] = 0
		}
	}
	opt.NoData = new(0.0)
	out, _ := restored(t, noisy, opt)
	for i, v := range bytesOf(out) {
		if (v == 0) != inBorder(i%150, i/150) {
			t.Fatalf("sample %d,%d is %d", i%150, i/150, v)
		}
	}
}

func TestBlocksLeaveNoSeams(t *testing.T) {
	clean := photograph(t, 330, 270)
	hole := func(x, y int) bool { return image.Pt(x, y).In(image.Rect(40, 90, 200, 170)) }
	for _, c := range []struct {
		name   string
		model  Model
		chosen func(x, y int) bool
		floor  float64
	}{
		{"10%", Edge, scattered(0.1), 70},
		{"50%", Edge, scattered(0.5), 60},
		{"70%", Edge, scattered(0.7), 58},
		{"90%", Edge, scattered(0.9), 52},
		{"a hole across blocks", Edge, hole, 40},
		{"tikhonov", Tikhonov, scattered(0.5), 60},
	} {
		noisy, opt := spoil(clean, c.chosen)
		opt.Model, opt.Solver.Tol, opt.Block = c.model, 1e-7, 0
		whole, one := restored(t, noisy, opt)
		opt.Block = 96
		cut, many := restored(t, noisy, opt)
		if db := decibels(t, whole, cut); db < c.floor || one.Blocks != 1 || many.Blocks != 12 {
			t.Errorf("%s: %d blocks lie %.1f dB from %d", c.name, many.Blocks, db, one.Blocks)
		}
		if ratio := many.Objective / one.Objective; math.Abs(ratio-1) > 0.01 {
			t.Errorf("%s: the blocks' objective is %v of the whole's", c.name, ratio)
		}
	}
}

func TestOnlyBlocksStartRelaxed(t *testing.T) {
	clean := photograph(t, 330, 270)
	for _, density := range []float64{0.2, 0.5, 0.9} {
		noisy, opt := spoil(clean, scattered(density))
		whole, one := restored(t, noisy, opt)
		opt.Block = 128
		cut, many := restored(t, noisy, opt)
		if loss := decibels(t, clean, whole) - decibels(t, clean, cut); loss > 0.1 || len(many.Warnings) > 0 {
			t.Errorf("at %v blocks lose %.2f dB, and warn %q", density, loss, many.Warnings)
		}
		opt.Solver.MaxIter = 0
		_, relaxed := restored(t, noisy, opt)
		opt.Block = 0
		_, plain := restored(t, noisy, opt)
		if left := (relaxed.Objective - one.Objective) / (plain.Objective - one.Objective); !(left < 0.2) {
			t.Errorf("at %v the blocks start with %.2f of the whole's way to go", density, left)
		}
	}
}

func TestThreadsDoNotChangeTheResult(t *testing.T) {
	noisy, opt := spoil(photograph(t, 300, 200), scattered(0.9))
	opt.Block = 64
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	want, wantReport := restored(t, noisy, opt)
	runtime.GOMAXPROCS(5)
	got, report := restored(t, noisy, opt)
	report.Seconds = wantReport.Seconds
	if !reflect.DeepEqual(got, want) || !reflect.DeepEqual(report, wantReport) {
		t.Error("five threads differ from one")
	}
}

func TestBayerKeepsEachPositionToItself(t *testing.T) {
	for _, size := range []image.Point{{40, 30}, {41, 31}, {41, 1}} {
		clean := raster.New(size.X, size.Y, 1, raster.Unsigned, 255)
		for i := range bytesOf(clean) {
			bytesOf(clean)[i] = uint8(20 + 50*(i%size.X%2) + 100*(i/size.X%2))
		}
		noisy, opt := spoil(clean, scattered(0.3))
		opt.Bayer = true
		result, err := Run(noisy, opt)
		if err != nil || !reflect.DeepEqual(noisy, clean) {
			t.Fatalf("%v: the mosaic is not restored: %v", size, err)
		}
		if !reflect.DeepEqual(result.Masks[0], scene.NonZero(opt.Mask.Planes[0], raster.Unsigned)) {
			t.Errorf("%v: the mask that comes out is not the one that went in", size)
		}
	}
}

func TestTraceFollowsAllChannels(t *testing.T) {
	clean := photograph(t, 60, 50)
	noisy, opt := spoil(clean, scattered(0.5))
	noisy.Planes = append(noisy.Planes, photograph(t, 60, 50).Planes[0], noisy.NewPlane())
	clean.Planes = append(clean.Planes, noisy.Planes[1:]...)
	opt.Ref = clean
	want, _ := restored(t, noisy, opt)
	opt.Trace = true
	got, report := restored(t, noisy, opt)
	if !reflect.DeepEqual(got, want) || len(report.Trace) != report.Iterations+1 {
		t.Fatalf("%d points for %d iterations, or another image", len(report.Trace), report.Iterations)
	}
	first, last := report.Trace[0], report.Trace[report.Iterations]
	if first.Step != 0 || first.PSNR >= last.PSNR || last.Objective != report.Objective || *last.Quality != *report.Quality {
		t.Errorf("the trace runs from %+v to %+v, and the report is %+v", first, last, report)
	}
}

func TestLittleLeftToRestoreFromIsWarnedOf(t *testing.T) {
	for density, warning := range map[float64]string{0.9: "", 0.99: "guesswork", 1: "left as it was"} {
		noisy, opt := spoil(photograph(t, 64, 64), scattered(density))
		out, report := restored(t, noisy, opt)
		said := strings.Join(report.Warnings, "")
		if !strings.Contains(said, warning) || (said == "") != (warning == "") || reflect.DeepEqual(out, noisy) != (density == 1) {
			t.Errorf("at %v the warnings are %q", density, said)
		}
	}
}

func TestMaskOrReferenceOfAnotherSizeIsRefused(t *testing.T) {
	noisy, withMask := spoil(photograph(t, 30, 20), scattered(0.5))
	withRef, before := withMask, slices.Clone(bytesOf(noisy))
	withMask.Mask = photograph(t, 20, 30)
	withRef.Ref = withMask.Mask
	for _, opt := range []Options{withMask, withRef} {
		_, err := Run(noisy, opt)
		if err == nil || !strings.Contains(err.Error(), "20x30") || !slices.Equal(bytesOf(noisy), before) {
			t.Errorf("got %v, or a changed image", err)
		}
	}
}

func TestProgressRunsToItsEnd(t *testing.T) {
	for _, block := range []int{0, 32} {
		noisy, opt := spoil(photograph(t, 100, 70), scattered(0.5))
		var shares []float64
		opt.Block, opt.Progress = block, func(done, total int) { shares = append(shares, float64(done)/float64(total)) }
		restored(t, noisy, opt)
		if len(shares) < 3 || !slices.IsSorted(shares) || shares[len(shares)-1] != 1 {
			t.Errorf("block %d: progress was %v", block, shares)
		}
	}
}

func BenchmarkSolve(b *testing.B) {
	for _, c := range []struct {
		side    int
		density float64
	}{{512, 0.7}, {4096, 0.001}, {4096, 0.05}, {4096, 0.5}, {4096, 0.9}} {
		b.Run(fmt.Sprintf("%d/%v", c.side, c.density), func(b *testing.B) {
			noisy, opt := spoil(photograph(b, c.side, c.side), scattered(c.density))
			masks := []*raster.Mask{scene.NonZero(opt.Mask.Planes[0], raster.Unsigned)}
			for b.Loop() {
				newJob(&detection{Result: median.Result{Scene: scene.New(noisy, nil), Finding: detector.Finding{Masks: masks}}}, make([]guide, 1), opt).solve()
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*c.side*c.side), "ns/pixel")
		})
	}
}
