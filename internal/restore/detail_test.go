package restore

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"testing"

	"sprestore/internal/cg"
	"sprestore/internal/median"
	"sprestore/internal/raster"
	"sprestore/internal/simd"
)

// spoilChannels is spoil for the detail model and any number of channels, each of which asks chosen afresh.
func spoilChannels(clean *raster.Image, chosen func(x, y int) bool) (*raster.Image, Options) {
	opt := Defaults()
	opt.Model, opt.Detect.Modes = Detail, median.Modes{median.None}
	opt.Mask = drawn(clean.Width, clean.Height, len(clean.Planes), func(_, x, y int) float64 {
		if chosen(x, y) {
			return 255
		}
		return 0
	})
	return drawn(clean.Width, clean.Height, len(clean.Planes), func(channel, x, y int) float64 {
		return max(sampleOf(clean, channel, x, y), sampleOf(opt.Mask, channel, x, y))
	}), opt
}

// gainOverEdge returns how many decibels better than edge the detail model restores an image.
func gainOverEdge(tb testing.TB, clean *raster.Image, chosen func(x, y int) bool) float64 {
	tb.Helper()
	noisy, opt := spoilChannels(clean, chosen)
	detailed, _ := restored(tb, noisy, opt)
	for channel := range clean.Planes {
		for i := range clean.Width * clean.Height {
			x, y := i%clean.Width, i/clean.Width
			if sampleOf(opt.Mask, channel, x, y) == 0 && sampleOf(detailed, channel, x, y) != sampleOf(clean, channel, x, y) {
				tb.Fatalf("clean sample %d, %d changed", x, y)
			}
		}
	}
	opt.Model = Edge
	smooth, _ := restored(tb, noisy, opt)
	return decibels(tb, clean, detailed) - decibels(tb, clean, smooth)
}

func stripes(_, x, y int) float64 { return 128 + 90*math.Sin(float64(x)*0.9+float64(y)*0.5) }

func TestDetailBeatsEdge(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, c := range []struct {
		name  string
		clean *raster.Image
		least float64
	}{
		{"camera", excerpt(t, "camera", 200, 110, 96, 1), 1},
		{"text", excerpt(t, "text", 120, 30, 96, 1), 0.5},
		{"cell", excerpt(t, "cell", 370, 320, 96, 1), 2},
		{"stripes", drawn(96, 96, 1, stripes), 10},
		{"squares", drawn(96, 96, 1, func(_, x, y int) float64 { return float64(30 + (x/19+y/13)%3*90) }), 1},
		// There is no detail to find here, and inventing some would cost several tenths.
		{"static", drawn(96, 96, 1, func(_, _, _ int) float64 { return 128 + 20*random.NormFloat64() }), -0.1},
	} {
		for _, density := range []float64{0.01, 0.3, 0.7, 0.9} {
			if gain := gainOverEdge(t, c.clean, scattered(density)); gain < c.least {
				t.Errorf("%s at %v: %.2f dB over edge", c.name, density, gain)
			}
		}
	}
}

func TestDetailContinuesTextureIntoHoles(t *testing.T) {
	hole := func(side int) func(x, y int) bool {
		return func(x, y int) bool { return x >= 30 && x < 30+side && y >= 25 && y < 25+side }
	}
	for side, least := range map[int]float64{7: 15, 16: 5, 110: 0} {
		if gain := gainOverEdge(t, drawn(170, 160, 1, stripes), hole(side)); gain < least {
			t.Errorf("a hole of %d: %.2f dB over edge", side, gain)
		}
	}
}

func TestDetailRestoresChannelsTogether(t *testing.T) {
	alone := gainOverEdge(t, excerpt(t, "astronaut", 170, 80, 56, 1), scattered(0.5))
	for _, channels := range []int{2, 3, 4, 6} {
		if gain := gainOverEdge(t, excerpt(t, "astronaut", 170, 80, 56, channels), scattered(0.5)); gain < alone+1.5 {
			t.Errorf("%d channels: %.2f dB over edge, and one alone %.2f", channels, gain, alone)
		}
	}
}

func TestDetailRemovesGrain(t *testing.T) {
	clean, random := excerpt(t, "camera", 200, 110, 96, 1), rand.New(rand.NewPCG(3, 4))
	grainy := drawn(96, 96, 1, func(_, x, y int) float64 { return sampleOf(clean, 0, x, y) + 15*random.NormFloat64() })
	for _, density := range []float64{0, 0.3} {
		noisy, opt := spoilChannels(grainy, scattered(density))
		kept, _ := restored(t, noisy, opt)
		opt.Sigma = 15
		removed, _ := restored(t, noisy, opt)
		if gain := decibels(t, clean, removed) - decibels(t, clean, kept); gain < 4 {
			t.Errorf("at %v: sigma gains %.2f dB", density, gain)
		}
	}
}

func TestDetailKeepsFlatImagesFlatAtAnySize(t *testing.T) {
	for _, size := range [][3]int{{1, 1, 1}, {1, 1, 3}, {2, 1, 1}, {1, 70, 2}, {67, 1, 1}, {2, 3, 4}, {7, 5, 5}, {49, 50, 1}} {
		flat := drawn(size[0], size[1], size[2], func(channel, _, _ int) float64 { return float64(240 - 50*channel) })
		for _, density := range []float64{0.1, 0.6, 0.95} {
			some := scattered(density)
			noisy, opt := spoilChannels(flat, func(x, y int) bool { return x+y > 0 && some(x, y) })
			for _, opt.Sigma = range []float64{0, 10} {
				if out, _ := restored(t, noisy, opt); !reflect.DeepEqual(out.Planes, flat.Planes) {
					t.Errorf("%v at %v, sigma %v: %.1f dB", size, density, opt.Sigma, decibels(t, flat, out))
				}
			}
		}
	}
}

func TestDetailLeavesFarFloatsAlone(t *testing.T) {
	img, opt := raster.New(40, 90, 1, raster.Float, 0), Defaults()
	pix := img.Planes[0].(*raster.Grid[float32]).Pix
	some := scattered(0.15)
	for i := range pix {
		if pix[i] = float32(stripes(0, i%40, i/40)); some(0, 0) {
			pix[i] = float32(math.NaN())
		}
	}
	pix[0], opt.Model = 1e12, Detail
	for _, opt.Sigma = range []float64{0, 2} {
		out, _ := restored(t, img, opt)
		for i, v := range out.Planes[0].(*raster.Grid[float32]).Pix {
			if want := float32(stripes(0, i%40, i/40)); v != v || i == 0 && v < 0.999e12 || i >= 60*40 && max(v-want, want-v) > 10 {
				t.Fatalf("sigma %v: sample %d is %v", opt.Sigma, i, v)
			}
		}
	}
}

func TestDetailDependsOnNeitherThreadsNorKernels(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	defer func(was simd.Level) { simd.Active = was }(simd.Active)
	dense, sparse := scattered(0.9), scattered(0.3)
	uneven := func(x, y int) bool { return x < 48 && dense(x, y) || x >= 48 && sparse(x, y) }
	for _, c := range []struct {
		clean *raster.Image
		sigma float64
		block int
	}{{photograph(t, 150, 12), 0, 0}, {photograph(t, 70, 5), 5, 32}, {excerpt(t, "astronaut", 170, 80, 13, 3), 0, 0}} {
		noisy, opt := spoilChannels(c.clean, uneven)
		opt.Sigma, opt.Block, opt.Solver.MaxIter = c.sigma, c.block, 2
		runtime.GOMAXPROCS(1)
		want, _ := restored(t, noisy, opt)
		for _, simd.Active = range simd.Available() {
			runtime.GOMAXPROCS(2 + int(simd.Active))
			if got, _ := restored(t, noisy, opt); !reflect.DeepEqual(got, want) {
				t.Errorf("%dx%d differs with %v", noisy.Width, noisy.Height, simd.Active)
			}
		}
	}
}

func TestDetailBlocksLeaveNoSeams(t *testing.T) {
	const side = 56
	clean := excerpt(t, "camera", 190, 100, 2*side, 1)
	noisy, opt := spoilChannels(clean, scattered(0.7))
	seamError := func(block int) (sum float64) {
		opt.Block = block
		out, _ := restored(t, noisy, opt)
		for i := range 2 * side {
			for j := side - 2; j < side+2; j++ {
				sum += math.Abs(sampleOf(out, 0, i, j)-sampleOf(clean, 0, i, j)) + math.Abs(sampleOf(out, 0, j, i)-sampleOf(clean, 0, j, i))
			}
		}
		return sum
	}
	if cut, whole := seamError(side), seamError(0); cut > 1.05*whole {
		t.Errorf("error along the seams: %v in blocks, %v whole", cut, whole)
	}
}

func TestDetailRunsWithAnyLineSearch(t *testing.T) {
	clean := drawn(40, 40, 1, stripes)
	noisy, opt := spoilChannels(clean, scattered(0.7))
	opt.Solver.Method, _ = cg.FindMethod("irmil")
	for _, opt.Solver.Search = range cg.Searches() {
		out, report := restored(t, noisy, opt)
		if db := decibels(t, clean, out); db < 30 || report.Method != "irmil" || report.LineSearch != opt.Solver.Search.Name {
			t.Errorf("%s: %.1f dB with %s and %s", opt.Solver.Search.Name, db, report.Method, report.LineSearch)
		}
	}
}

func TestDetailTraceEndsAtTheResult(t *testing.T) {
	for _, channels := range []int{1, 3} {
		clean := excerpt(t, "astronaut", 170, 80, 40, channels)
		noisy, opt := spoilChannels(clean, scattered(0.9))
		want, _ := restored(t, noisy, opt)
		opt.Trace, opt.Ref = true, clean
		got, report := restored(t, noisy, opt)
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%d channels: tracing changed the result", channels)
		}
		first, last := report.Trace[0], report.Trace[len(report.Trace)-1]
		if len(report.Trace) <= report.Iterations || *last.Quality != *report.Quality || last.Objective != report.Objective || first.PSNR >= last.PSNR {
			t.Errorf("%d channels: %d points for %d iterations, from %+v to %+v", channels, len(report.Trace), report.Iterations, first, last)
		}
	}
}

func BenchmarkDetail(b *testing.B) {
	defer func(was simd.Level) { simd.Active = was }(simd.Active)
	for _, density := range []float64{0.001, 0.1, 0.7, 0.9} {
		noisy, opt := spoilChannels(photograph(b, 256, 256), scattered(density))
		for _, simd.Active = range simd.Available() {
			b.Run(fmt.Sprintf("%v/%v", density, simd.Active), func(b *testing.B) {
				for b.Loop() {
					restored(b, noisy, opt)
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*256*256), "ns/pixel")
			})
		}
	}
}
