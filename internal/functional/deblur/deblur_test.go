package deblur

import (
	"image"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"sprestore/internal/cg"
	"sprestore/internal/functional"
	"sprestore/internal/raster"
	"sprestore/internal/simd"
)

// lopsided tells a convolution from its transpose.
var lopsided = raster.PSF{{Width: 5, Height: 3, Pix: []float32{0, 0.1, 0, 0, 0, 0, 0.1, 0.3, 0.2, 0.1, 0, 0, 0, 0.15, 0.05}}}

func posed(size image.Point, psf raster.PSF) (*Problem, *functional.Window) {
	rng, samples, lost := rand.New(rand.NewPCG(1, 2)), raster.NewGrid[uint8](size.X, size.Y), raster.NewMask(size.X, size.Y)
	for i := range samples.Pix {
		if samples.Pix[i] = uint8(rng.IntN(256)); i%3 == 1 {
			lost.Set(i%size.X, i/size.X)
		}
	}
	p, w := &Problem{Penalty: Penalty{Lambda: 3, Root: 5}}, new(functional.Window)
	functional.NewSource(samples, lost, functional.Scale{High: 255, Max: 255}).Load(w, image.Rectangle{Max: size})
	p.Reset(w, psf)
	return p, w
}

func TestTheSlopeMatchesFiniteDifferences(t *testing.T) {
	for _, psf := range []raster.PSF{lopsided, raster.GaussianPSF(1.2)} {
		for _, size := range []image.Point{{1, 7}, {9, 1}, {70, 9}} {
			p, _ := posed(size, psf)
			start := p.Start()
			p.Turn(cg.Mix{G: -1})
			const step, h = 0.2, 0.01
			slope, want := p.Try(step).GD, (p.Try(step+h).F-p.Try(step-h).F)/(2*h)
			if math.Abs(slope-want) > 2e-3*start.GG {
				t.Errorf("%v: the slope is %g, want %g", size, slope, want)
			}
		}
	}
}

func TestAStepReachesWhatAFreshStartFindsThere(t *testing.T) {
	p, _ := posed(image.Pt(40, 21), lopsided)
	reached := cg.Minimize(p, cg.Options{MaxIter: 6})
	if fresh := p.Start(); math.Abs(fresh.F/reached.Objective-1) > 1e-4 || math.Abs(math.Sqrt(fresh.GG)/reached.GradientNorm-1) > 1e-3 {
		t.Errorf("the steps end at %+v, and a start there has %+v", reached, fresh)
	}
}

func TestKernelsGiveTheirTwinsBits(t *testing.T) {
	defer func(was simd.Level) { simd.Active = was }(simd.Active)
	run := func(level simd.Level) []any {
		simd.Active = level
		p, w := posed(image.Pt(75, 19), lopsided)
		result := cg.Minimize(p, cg.Options{MaxIter: 4})
		p.Publish(w)
		return []any{result, w.Row(0), w.Row(11)}
	}
	want := run(simd.Portable)
	for _, level := range simd.Available()[1:] {
		if !reflect.DeepEqual(run(level), want) {
			t.Errorf("%v differs from its twin", level)
		}
	}
}
