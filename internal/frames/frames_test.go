package frames

import (
	"image"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"sprestore/internal/functional"
	"sprestore/internal/raster"
	"sprestore/internal/simd"
)

// waves is a frame of a texture that can be moved by any fraction. A share of its samples is unknown.
func waves(size image.Point, seed uint64, dx, dy, gain, density float64) *Frame {
	img, unknown := raster.New(size.X, size.Y, 1, raster.Float, 0), raster.NewMask(size.X, size.Y)
	random, pix := rand.New(rand.NewPCG(seed, 1)), img.Planes[0].(*raster.Grid[float32]).Pix
	for range 40 {
		pitch, angle, phase := 0.04*math.Pow(30, random.Float64()), 7*random.Float64(), 7*random.Float64()
		u, v := pitch*math.Cos(angle), pitch*math.Sin(angle)
		for i := range pix {
			pix[i] += float32(gain * (3 + 3/math.Sqrt(pitch)*math.Sin(u*(float64(i%size.X)-dx)+v*(float64(i/size.X)-dy)+phase)))
		}
	}
	random = rand.New(rand.NewPCG(math.Float64bits(dx), 2))
	for i := range pix {
		if random.Float64() < density {
			unknown.Set(i%size.X, i/size.X)
		}
	}
	return New(img, []*raster.Mask{unknown}, functional.Scale{Low: 0, High: 255})
}

func TestAlignFindsMotionAndBrightness(t *testing.T) {
	size := image.Pt(160, 128)
	for _, c := range []struct{ dx, dy, gain float64 }{{0, 0, 1}, {0.4, -0.3, 1}, {-5.25, 2.5, 0.6}, {17.7, -11.2, 1.5}} {
		a := Align(waves(size, 1, 0, 0, 1, 0), []Neighbour{{waves(size, 1, c.dx, c.dy, c.gain, 0), 1}}, nil)
		l, misses := a.links[0], []float32(nil)
		for _, m := range l.moves {
			misses = append(misses, float32(math.Hypot(float64(m.x)/phases-c.dx, float64(m.y)/phases-c.dy)))
		}
		if miss := median(misses); miss > 0.15 || math.Abs(float64(l.gain)*c.gain-1) > 0.05 || !l.related {
			t.Errorf("%+v: off by %.2f pixels, with %+v", c, miss, l.likeness)
		}
	}
}

func TestAnotherSceneIsNoWitness(t *testing.T) {
	size := image.Pt(160, 128)
	a := Align(waves(size, 1, 0, 0, 1, 0), []Neighbour{{waves(size, 2, 0, 0, 1, 0), -1}, {waves(size, 1, 2, 0, 1, 0), 1}}, nil)
	if got := a.Witnesses(); !reflect.DeepEqual(got, []int{1}) {
		t.Errorf("the witnesses are %v", got)
	}
}

func TestKernelsGiveTheirTwinsBits(t *testing.T) {
	defer func(was simd.Level) { simd.Active = was }(simd.Active)
	run := func(level simd.Level) []*raster.Grid[float32] {
		simd.Active = level
		size := image.Pt(51, 21)
		a := Align(waves(size, 1, 0, 0, 1, 0.4), []Neighbour{{waves(size, 1, 1.3, 0.6, 0.9, 0.4), 1}, {waves(size, 1, -1, 0, 1, 0.4), -1}}, nil)
		target, weight := a.Predict(0, nil)
		return []*raster.Grid[float32]{target, weight, a.View(0, 0, nil)}
	}
	want := run(simd.Portable)
	for _, level := range simd.Available()[1:] {
		if !reflect.DeepEqual(run(level), want) {
			t.Errorf("%v differs from its twin", level)
		}
	}
}
