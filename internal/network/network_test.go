package network

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"sprestore/internal/simd"
)

func randomLayer(rng *rand.Rand, in, out, size, stride int) Layer {
	random := func(n int) (values []float32) {
		for range n {
			values = append(values, float32(rng.NormFloat64()))
		}
		return values
	}
	return Layer{in, out, size, stride, stride == 1, random(out * size * size * in), random(out)}
}

// plain works out one output as the textbooks do.
func (l *Layer) plain(src *Tensor, x, y, c int) float64 {
	sum, taps := float64(l.bias[c]), l.Size*l.Size*l.In
	for tap := range taps {
		u, v := x*l.Stride+tap/l.In%l.Size-l.Size/2, y*l.Stride+tap/l.In/l.Size-l.Size/2
		if u >= 0 && u < src.Width && v >= 0 && v < src.Height {
			sum += float64(src.Row(v)[u*l.In+tap%l.In]) * float64(l.weights[(c/lanes*taps+tap)*lanes+c%lanes])
		}
	}
	return max(sum, float64(l.floor()))
}

func TestKernelsAgreeWithTheirTwinsAndTheTextbook(t *testing.T) {
	defer func(level simd.Level) { simd.Active = level }(simd.Active)
	rng := rand.New(rand.NewPCG(1, 2))
	for _, l := range []Layer{randomLayer(rng, 6, 16, 3, 1), randomLayer(rng, 16, 48, 3, 2), randomLayer(rng, 5, 32, 1, 1)} {
		var src, want, got Tensor
		src.Reshape(16, 6, l.In)
		for i := range src.Height * src.Width * l.In {
			src.Row(i % src.Height)[i/src.Height] = float32(rng.NormFloat64())
		}
		simd.Active = simd.Portable
		l.Convolve(&want, &src)
		for i := range want.Width * want.Height * l.Out {
			x, y, c := i/l.Out%want.Width, i/l.Out/want.Width, i%l.Out
			if math.Abs(float64(want.Row(y)[x*l.Out+c])-l.plain(&src, x, y, c)) > 1e-3 {
				t.Fatalf("%dx%d, stride %d: wrong at (%d, %d, %d)", l.Size, l.Size, l.Stride, x, y, c)
			}
		}
		for _, simd.Active = range simd.Available() {
			if l.Convolve(&got, &src); !slices.Equal(got.data, want.data) || l.Size == 1 && !slices.Equal(l.Apply(src.Row(0)), want.Row(0)[:l.Out]) {
				t.Errorf("%dx%d, stride %d: %v differs", l.Size, l.Size, l.Stride, simd.Active)
			}
		}
	}
}
