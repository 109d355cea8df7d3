package restore

import (
	"errors"
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"testing"
	"time"
	"weak"

	"sprestore/internal/median"
	"sprestore/internal/noise"
	"sprestore/internal/raster"
	"sprestore/internal/scenetest"
	"sprestore/internal/tile"
)

func TestNeighboursImproveAFrame(t *testing.T) {
	pan := panned(t, "camera", 1.3, -0.6)
	for _, c := range []struct {
		name           string
		scene          footage
		channels       int
		density, least float64
		set            func(*Options)
	}{
		{"a slow pan", pan, 1, 0.3, 6, nil},
		{"heavy noise", pan, 1, 0.7, 4, nil},
		{"light noise", pan, 1, 0.01, 6, nil},
		{"a still scene", panned(t, "camera", 0, 0), 1, 0.5, 7, nil},
		{"a fast pan", panned(t, "camera", 13.4, 7.3), 1, 0.3, 4, nil},
		{"a fade", func(c, t int, x, y float64) float64 { return 10 + pan(c, t, x, y)*(1-0.18*float64(t)) }, 1, 0.3, 6, nil},
		{"a cut", func(c, t int, x, y float64) float64 { return pan(c, t, x, y+200*float64(raster.Bit(t < middle))) }, 1, 0.3, 4, nil},
		{"colour", panned(t, "astronaut", 1.3, -0.6), 3, 0.3, 6, nil},
		{"a mosaic", panned(t, "camera", 2, -2), 1, 0.3, 6, func(o *Options) { o.Bayer = true }},
		{"blocks", pan, 1, 0.3, 6, func(o *Options) { o.Block = 40 }},
		{"a trace", pan, 1, 0.3, 6, func(o *Options) { o.Trace = true }},
		{"tikhonov", pan, 1, 0.5, 3, func(o *Options) { o.Model = Tikhonov }},
		{"detail", pan, 1, 0.7, 2.5, func(o *Options) { o.Model = Detail }},
		{"detail in colour and blocks", panned(t, "astronaut", 1.3, -0.6), 3, 0.7, 1, func(o *Options) { o.Model, o.Block = Detail, 64 }},
	} {
		opt, clean := Defaults(), c.scene.shoot(clipWidth, clipHeight, c.channels)
		if c.set != nil {
			c.set(&opt)
		}
		if got := gain(t, clean, clean.peppered(c.density, 1), opt); got < c.least {
			t.Errorf("%s gains %.2f dB, want %v", c.name, got, c.least)
		}
	}
}

func TestNeighboursHelpAtEveryDepth(t *testing.T) {
	pan := panned(t, "camera", 1.3, -0.6)
	for _, c := range []struct {
		kind      raster.Kind
		max       int
		low, unit float64
	}{{raster.Unsigned, 65535, 1000, 12}, {raster.Signed, 65535, 30000, 20}, {raster.Float, 0, 0, 1e-22}, {raster.Float, 0, -1e30, 1e28}} {
		random, opt := rand.New(rand.NewPCG(1, 2)), Defaults()
		if opt.Detect.Modes, opt.Missing = (median.Modes{median.None}), []float64{0}; c.kind == raster.Signed {
			opt.Missing[0] = -raster.SignedBias
		}
		var noisy clip
		for t := range 2*middle + 1 {
			img := raster.New(clipWidth, clipHeight, 1, c.kind, c.max)
			for i := range clipWidth * clipHeight {
				v := (c.low + c.unit*pan(0, t, float64(i%clipWidth), float64(i/clipWidth))) * float64(raster.Bit(random.Float64() > 0.3))
				if g, ok := img.Planes[0].(*raster.Grid[float32]); ok {
					g.Pix[i] = float32(v)
				} else {
					img.Planes[0].(*raster.Grid[uint16]).Pix[i] = uint16(v)
				}
			}
			noisy = append(noisy, img)
		}
		quality := func(img *raster.Image) float64 {
			return decibels(t, pan.grey()[middle], drawn(clipWidth, clipHeight, 1, func(_, x, y int) float64 { return (scenetest.Sample(img, 0, x, y) - c.low) / c.unit }))
		}
		alone, _ := restored(t, noisy[middle], opt)
		if together, _ := among(t, noisy.frames(opt), middle); quality(together) < quality(alone)+6 {
			t.Errorf("%+v: %.2f dB, and %.2f alone", c, quality(together), quality(alone))
		}
	}
}

func TestNeighboursNeverHarm(t *testing.T) {
	unrelated, still := panned(t, "camera", 0, 0), panned(t, "camera", 0, 0).grey()
	frames := footage(func(c, t int, x, y float64) float64 {
		return unrelated(c, t, x+float64(t*t*37), y*float64(t%2*2-1)+float64(t*83))
	}).grey()
	for _, model := range []Model{Edge, Tikhonov, Detail} {
		opt := Defaults()
		opt.Model = model
		for name, got := range map[string]float64{
			"unrelated frames":            gain(t, frames, frames.peppered(0.5, 1), opt),
			"unrelated frames, lightly":   gain(t, frames, frames.peppered(0.03, 1), opt),
			"the same pixels every frame": gain(t, still, still.peppered(0.3, 0), opt),
		} {
			if got < -0.1 {
				t.Errorf("%s, %s: %.2f dB", name, model, got)
			}
		}
	}
}

func TestAWideHoleIsFilledFromTheNeighbours(t *testing.T) {
	pan, opt := panned(t, "camera", 2.3, -1.6), Defaults()
	opt.Detect.Modes, opt.Missing = median.Modes{median.None}, []float64{0}
	holed := pan.with(0, func(t int, x, y float64) bool { return t == middle && math.Hypot(x-56, y-48) < 24 })
	if got := gain(t, pan.grey(), holed.grey(), opt); got < 12 {
		t.Errorf("gains %.2f dB", got)
	}
}

func TestAPageDependsOnlyOnTheOriginals(t *testing.T) {
	noisy, opt := panned(t, "camera", 1.3, -0.6).shoot(150, 140, 1).peppered(0.01, 1), Defaults()
	opt.Detect.Modes = median.Modes{median.SaltPepper, median.Hot}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	want, _ := among(t, noisy.frames(opt), middle)
	runtime.GOMAXPROCS(4)
	frames := noisy.frames(opt)
	tile.Each(len(frames), func(i int) { among(t, frames, len(frames)-1-i) })
	if !reflect.DeepEqual(frames[middle].img.Planes, want.Planes) {
		t.Error("the frame differs when its neighbours are restored too, on several threads")
	}
}

func TestAPageLetsGoOfItsNeighbours(t *testing.T) {
	frames := panned(t, "camera", 1, 0).grey().peppered(0.3, 1).frames(Defaults())
	among(t, frames, middle)
	own, neighbour := frames[middle], weak.Make(frames[0].draft().frame())
	clear(frames)
	// A thread that helped lingers for a moment, with its last task.
	for try := 0; try < 100 && neighbour.Value() != nil; try++ {
		time.Sleep(time.Millisecond)
		runtime.GC()
	}
	if neighbour.Value() != nil {
		t.Error("a neighbour is still held")
	}
	runtime.KeepAlive(own)
}

func TestOddSequencesComeOutFinite(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	values := []float32{0, 1, 1, 1, 2, 3, float32(math.NaN()), float32(math.Inf(1)), 3e38, -9999}
	for _, size := range []image.Point{{1, 1}, {1, 70}, {70, 1}, {9, 9}, {25, 57}, {130, 3}} {
		for kinds := 1; kinds <= len(values); kinds += 3 {
			for _, model := range []Model{Edge, Tikhonov, Detail, Nearest} {
				var c clip
				for range 3 {
					img := raster.New(size.X, size.Y, 1, raster.Float, 0)
					for i := range size.X * size.Y {
						img.Planes[0].(*raster.Grid[float32]).Pix[i] = values[random.IntN(kinds)*raster.Bit(i > 0)]
					}
					c = append(c, img)
				}
				opt := Defaults()
				opt.Model, opt.Detect.Modes = model, median.Modes{median.SaltPepper, median.Random, median.Hot}
				out, _ := among(t, c.frames(opt), kinds%3)
				for _, v := range out.Planes[0].(*raster.Grid[float32]).Pix {
					if !raster.Finite(v) {
						t.Fatalf("%v with %d values, %s: a sample is %v", size, kinds, model, v)
					}
				}
			}
		}
	}
}

// BenchmarkFrames restores a grey 1080p stream, a frame at a time, without reading or writing it.
func BenchmarkFrames(b *testing.B) {
	clean := panned(b, "camera", 2.3, -1.1).shoot(1920, 1080, 1)
	for _, density := range []float64{0.01, 0.3} {
		noisy := clean.peppered(density, 1)
		// The pan goes to and fro.
		frame := func(t int) *Frame { return NewFrame(new(*noisy[raster.Mirror(t%(4*middle), len(noisy))]), Defaults()) }
		for _, frames := range []int{1, 3, 5} {
			b.Run(fmt.Sprintf("noise=%v/frames=%d", density, frames), func(b *testing.B) {
				var held []*Frame
				next := 0
				step := func() {
					for ; len(held) < frames; next++ {
						held = append(held, frame(next))
					}
					among(b, held, frames/2)
					held = append(held[:0], held[1:]...)
				}
				for step(); b.Loop(); {
					step()
				}
				b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "frames/s")
			})
		}
	}
}

func TestNeighboursThatDoNotFitAreLeftOut(t *testing.T) {
	own, opt := raster.New(20, 20, 1, raster.Unsigned, 65535), Defaults()
	for _, other := range []*raster.Image{
		raster.New(21, 20, 1, raster.Unsigned, 65535), raster.New(20, 21, 1, raster.Unsigned, 65535), raster.New(20, 20, 3, raster.Unsigned, 65535),
		raster.New(20, 20, 1, raster.Signed, 65535), raster.New(20, 20, 1, raster.Unsigned, 4095),
	} {
		if newSequence(NewFrame(own, opt), nil, []*Frame{NewFrame(other, opt)}) != nil {
			t.Errorf("%+v is a neighbour", other)
		}
	}
	failing := NewFrame(own, opt)
	failing.detection = func() (*detection, error) { return nil, errors.ErrUnsupported }
	if newSequence(NewFrame(own, opt), []*Frame{failing}, nil) != nil {
		t.Error("a frame that fails is a neighbour")
	}
	if opt.Model = Nearest; newSequence(NewFrame(own, opt), nil, []*Frame{NewFrame(own, opt)}) != nil {
		t.Error("a map of classes has a neighbour")
	}
}

func TestNeighboursHelpDetailWithGrainAlone(t *testing.T) {
	clean := panned(t, "camera", 1, 0).grey()
	var grainy clip
	for i, img := range clean {
		grainy = append(grainy, scenetest.Corrupted(img, noise.Options{Sigma: 12, Seed: uint64(i)}))
	}
	for _, auto := range []bool{false, true} {
		opt := Defaults()
		opt.Model, opt.Detect.Modes, opt.AutoSigma, opt.Sigma = Detail, median.Modes{median.None}, auto, float64(12*raster.Bit(!auto))
		if got := gain(t, clean, grainy, opt); got < 0.1 {
			t.Errorf("estimated %v: gains %.2f dB", auto, got)
		}
	}
}

func TestANeighboursNoDataIsNoReading(t *testing.T) {
	pan, opt := panned(t, "camera", 0, 0), Defaults()
	opt.Detect.Modes, opt.Missing, opt.NoData = median.Modes{median.None}, []float64{255}, new(0.0)
	holed := pan.with(255, func(t int, x, y float64) bool { return t == middle && math.Hypot(x-56, y-48) < 9 })
	holed = holed.with(0, func(t int, x, y float64) bool { return t != middle && t != 0 && math.Hypot(x-56, y-48) < 6 })
	if got := gain(t, pan.grey(), holed.grey(), opt); got < 10 {
		t.Errorf("gains %.2f dB", got)
	}
}

func TestADraftKeepsTheMaskThatDetailRevised(t *testing.T) {
	opt := Defaults()
	opt.Model, opt.Detect.Modes = Detail, median.Modes{median.Random}
	frame := NewFrame(scenetest.Corrupted(panned(t, "camera", 0, 0).shoot(48, 48, 1)[0], noise.Options{Kind: noise.Random, Density: 0.3}), opt)
	if d, err := frame.detection(); err != nil || reflect.DeepEqual(d.Masks, frame.draft().Masks) {
		t.Errorf("it has the detector's, or %v", err)
	}
}
