package random

import (
	"image"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"sprestore/internal/median/detector"
	"sprestore/internal/noise"
	"sprestore/internal/raster"
	"sprestore/internal/scene"
	"sprestore/internal/scenetest"
	"sprestore/internal/simd"
)

func TestRandomFindsImpulsesOfAnyValue(t *testing.T) {
	camera := scenetest.Load(t, "camera", 0)
	for name, c := range map[string]struct {
		kind raster.Kind
		max  int
		gain float64
	}{"8 bits": {raster.Unsigned, 255, 1}, "dim 16 bits": {raster.Unsigned, 65535, 8}, "float": {raster.Float, 0, 1e-6}} {
		clean := scenetest.Paint(300, 300, c.kind, c.max, func(x, y int) float64 { return c.gain * camera(x+100, y) })
		for density, most := range map[float64][2]float64{0: {0, 0.001}, 0.02: {0.1, 0.002}, 0.2: {0.05, 0.02}, 0.4: {0.05, 0.05}} {
			noisy := scenetest.Corrupted(clean, noise.Options{Kind: noise.Random, Density: density})
			if missed, wronged := scenetest.Score(clean, noisy, Detector{}.Detect(detector.Input{Scene: scene.New(noisy, nil)}).Masks, 40*c.gain); missed > most[0] || wronged > most[1] {
				t.Errorf("%s at %g: missed %.4f, wronged %.4f", name, density, missed, wronged)
			}
		}
	}
}

func find(img *raster.Image, outside ...*raster.Mask) []*raster.Mask {
	return Detector{}.Detect(detector.Input{Scene: scene.New(img, outside)}).Masks
}

// struck returns a part of the astronaut, and the same with the given impulses in a fifth of its pixels.
func struck(t *testing.T, channels [3]int, impulse func(r *rand.Rand) [3]uint8) (clean, noisy *raster.Image) {
	var scene []func(x, y int) float64
	for _, channel := range channels {
		astronaut := scenetest.Load(t, "astronaut", channel)
		scene = append(scene, func(x, y int) float64 { return astronaut(x+120, y+60) })
	}
	clean = scenetest.Paint(200, 200, raster.Unsigned, 255, scene...)
	noisy, r := clean.Clone(), rand.New(rand.NewPCG(1, 2))
	for i := range 200 * 200 {
		if r.IntN(5) == 0 {
			for channel, v := range impulse(r) {
				noisy.Planes[channel].(*raster.Grid[uint8]).Pix[i] = v
			}
		}
	}
	return clean, noisy
}

func TestWholePixelsAreJudgedByAllChannels(t *testing.T) {
	anyColour := func(r *rand.Rand) [3]uint8 { return [3]uint8{uint8(r.Uint32()), uint8(r.Uint32()), uint8(r.Uint32())} }
	anyGrey := func(r *rand.Rand) [3]uint8 { v := uint8(r.Uint32()); return [3]uint8{v, v, v} }
	for name, c := range map[string]struct {
		channels [3]int
		impulse  func(*rand.Rand) [3]uint8
		// missed is as a share of what the channels miss apart.
		missed float64
	}{"colour": {[3]int{0, 1, 2}, anyColour, 0.2}, "grey on colour": {[3]int{0, 1, 2}, anyGrey, 1.2}, "grey on grey": {[3]int{1, 1, 1}, anyGrey, 1.2}} {
		clean, noisy := struck(t, c.channels, c.impulse)
		var apart []*raster.Mask
		for i := range noisy.Planes {
			one := *noisy
			one.Planes = noisy.Planes[i : i+1]
			apart = append(apart, find(&one)...)
		}
		together := find(noisy)
		before, _ := scenetest.Score(clean, noisy, apart, 15)
		missed, wronged := scenetest.Score(clean, noisy, together, 15)
		if missed > c.missed*before || wronged > 0.02 || !reflect.DeepEqual(together[0], together[2]) {
			t.Errorf("%s: missed %.4f, and %.4f apart; wronged %.4f", name, missed, before, wronged)
		}
	}
}

func TestChannelsStruckApartAreJudgedApart(t *testing.T) {
	clean, _ := struck(t, [3]int{0, 1, 2}, func(*rand.Rand) [3]uint8 { return [3]uint8{} })
	for _, density := range []float64{0.005, 0.2, 0.6} {
		if masks := find(scenetest.Corrupted(clean, noise.Options{Kind: noise.Random, Density: density})); reflect.DeepEqual(masks[0], masks[1]) {
			t.Errorf("at %v, whole pixels are flagged", density)
		}
	}
}

func TestWhatLiesOutsideIsNoEvidence(t *testing.T) {
	camera, outside := scenetest.Load(t, "camera", 0), raster.NewMask(200, 200)
	clean := scenetest.Paint(200, 200, raster.Float, 0, func(x, y int) float64 { return camera(x+150, y+50) })
	noisy := scenetest.Corrupted(clean, noise.Options{Kind: noise.Random, Density: 0.05})
	r := rand.New(rand.NewPCG(1, 2))
	for name, junk := range map[string]func() float32{
		"no-data": func() float32 { return -1e9 }, "junk": func() float32 { return 255 * r.Float32() }, "NaN": func() float32 { return float32(math.NaN()) },
	} {
		for i := range 200 * 200 {
			if x, y := i%200, i/200; (x+y)%80 < 45 {
				outside.Set(x, y)
				noisy.Planes[0].(*raster.Grid[float32]).Pix[i] = junk()
			}
		}
		mask, missed, wronged := find(noisy, outside)[0], 0, 0
		for i := range 200 * 200 {
			x, y := i%200, i/200
			off := math.Abs(scenetest.Sample(noisy, 0, x, y) - scenetest.Sample(clean, 0, x, y))
			missed += raster.Bit(!outside.Has(x, y) && off > 40 && !mask.Has(x, y))
			wronged += raster.Bit(mask.Has(x, y) && (off == 0 || outside.Has(x, y)))
		}
		if missed > 50 || wronged > 100 {
			t.Errorf("%s: missed %d of about 600, wronged %d", name, missed, wronged)
		}
	}
}

func TestThinImages(t *testing.T) {
	for _, size := range [][2]int{{20000, 1}, {1, 20000}, {9000, 2}, {3, 5000}, {2000, 17}, {40, 900}} {
		clean := scenetest.Grey(size[0], size[1], func(x, y int) float64 { return 128 + 80*math.Sin(float64(x+y)/25) })
		noisy := scenetest.Corrupted(clean, noise.Options{Kind: noise.Random, Density: 0.1})
		if missed, wronged := scenetest.Score(clean, noisy, find(noisy), 40); missed > 0.03 || wronged > 0.01 {
			t.Errorf("%v: missed %.4f, wronged %.4f", size, missed, wronged)
		}
		if l := layoutFor(size[0], size[1]); 5*min(l.core().X, size[0])*min(l.core().Y, size[1]) < beliefSize {
			t.Errorf("%v: a block keeps only %v", size, l.core())
		}
	}
}

func TestThinLinesAreSpared(t *testing.T) {
	straight := func(x, y int) bool { return y == 0 || x == 40 || x == y+60 }
	ring := func(x, y int) bool { return math.Abs(math.Hypot(float64(x-100), float64(y-60))-50) < 0.5 }
	for density, onLine := range map[float64]func(x, y int) bool{0: straight, 0.2: straight, 0.01: ring} {
		clean := scenetest.Grey(200, 120, func(x, y int) float64 { return float64(raster.Bit(!onLine(x, y)) * (120 + x/2)) })
		noisy := scenetest.Corrupted(clean, noise.Options{Kind: noise.Random, Density: density})
		mask, lost := find(noisy)[0], 0
		for i := range 200 * 120 {
			x, y := i%200, i/200
			lost += raster.Bit(onLine(x, y) && mask.Has(x, y) && scenetest.Sample(noisy, 0, x, y) == 0)
		}
		if lost > 25 {
			t.Errorf("at %v, %d samples on lines are flagged", density, lost)
		}
	}
}

func TestRunsOfSaltAreNoLines(t *testing.T) {
	clean := scenetest.Grey(200, 200, func(x, _ int) float64 { return float64(80 + x/2) })
	noisy := scenetest.Corrupted(clean, noise.Options{Density: 0.4})
	if missed, _ := scenetest.Score(clean, noisy, find(noisy), 40); missed > 0.002 {
		t.Errorf("missed %.4f", missed)
	}
}

func TestWideImpulsesAreNoLines(t *testing.T) {
	for _, height := range []int{1, 2} {
		flagged, r := raster.NewMask(300, 300), rand.New(rand.NewPCG(1, 2))
		g := scenetest.Grey(300, 300, func(_, _ int) float64 { return 128 }).Planes[0].(*raster.Grid[uint8])
		for range 4000 / height {
			left, top, v := 2*r.IntN(150), height*r.IntN(300/height), uint8(255*r.IntN(2))
			for i := range 2 * height {
				g.Row(top + i/2)[left+i%2] = v
				flagged.Set(left+i%2, top+i/2)
			}
		}
		before := flagged.Count()
		finder[uint8]{size: image.Pt(300, 300), channels: []channel[uint8]{newChannel(g, nil)}}.spareLines(flagged)
		if spared := before - flagged.Count(); spared > 16 {
			t.Errorf("%d high: %d of %d samples are spared", height, spared, before)
		}
	}
}

func TestBeliefKernelsMatchTheirTwins(t *testing.T) {
	defer func(level simd.Level) { simd.Active = level }(simd.Active)
	var want *belief
	for _, simd.Active = range simd.Available() {
		b, rng := &belief{stride: beliefSide, components: make([]component, 2)}, rand.New(rand.NewPCG(1, 5))
		for i := range beliefSize {
			b.inside.all()[i] = float32(min(rng.IntN(20), 1))
			for c := range b.components {
				b.components[c].seen.all()[i] = [...]float32{float32(i % 128), 3, 200 * rng.Float32(), farthestSeen}[rng.IntN(31)/10]
			}
		}
		b.start(active())
		for range 2 {
			b.refine(active(), impulses{255, 0.1}, 0.3, 0.95, true)
		}
		if want == nil {
			want = b
		}
		if !reflect.DeepEqual(b, want) {
			t.Errorf("%v differs", simd.Active)
		}
	}
}
