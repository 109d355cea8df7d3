package functional

import (
	"image"
	"math"
	"math/rand/v2"
	"testing"

	"sprestore/internal/raster"
	"sprestore/internal/simd"
)

// oddSizes have rows that end before, on and after the edge of a group and of a mask's word.
var oddSizes = []image.Point{{1, 1}, {1, 9}, {9, 1}, {2, 3}, {15, 4}, {16, 5}, {17, 33}, {63, 7}, {64, 6}, {65, 8}, {131, 19}}

// banded is a size that is cut into several bands.
var banded = image.Pt(501, 443)

var byteScale = Scale{0, 255, 255}

// scene returns waves with grain, scaled to the given peak, and a mask of the given density.
func scene[T raster.Sample](size image.Point, peak, density float64) (*raster.Grid[T], *raster.Mask) {
	random := rand.New(rand.NewPCG(uint64(size.X), uint64(size.Y)))
	grid, mask := raster.NewGrid[T](size.X, size.Y), raster.NewMask(size.X, size.Y)
	for y := range size.Y {
		for x := range size.X {
			grid.Row(y)[x] = T(peak * (0.45 + 0.4*math.Sin(float64(x)/7)*math.Cos(float64(y)/5) + 0.1*random.Float64()))
			if random.Float64() < density {
				mask.Set(x, y)
			}
		}
	}
	return grid, mask
}

func load(plane raster.Plane, mask *raster.Mask, scale Scale) (*Source, *Window) {
	source, w := NewSource(plane, mask, scale), new(Window)
	source.Load(w, image.Rect(0, 0, mask.Width, mask.Height))
	return source, w
}

func sceneWindow(size image.Point, density float64) *Window {
	grid, mask := scene[uint8](size, 255, density)
	_, w := load(grid, mask, byteScale)
	return w
}

// samples returns the window's samples as one vector.
func samples(w *Window) (v []float64) {
	for y := range w.Height {
		for _, s := range w.Row(y) {
			v = append(v, float64(s))
		}
	}
	return v
}

// unpacked returns one of a field's packed vectors laid out as samples does.
func unpacked(f *field, vector []float32) []float64 {
	v := make([]float64, f.w.Width*f.w.Height)
	for i, c := range f.cells {
		x0, y := int(c.column), (int(c.offset)-f.w.offset(0))/f.w.stride
		for x := x0; x < min(x0+group, f.w.Width); x++ {
			v[y*f.w.Width+x] = float64(vector[i*group+x-x0])
		}
	}
	return v
}

// eachPair visits the pairs of 4-neighbours, as indices into samples, for which wanted holds at either end.
func eachPair(w *Window, wanted func(x, y int) bool, visit func(i, j int)) {
	for y := range w.Height {
		for x := range w.Width {
			i := y*w.Width + x
			if x+1 < w.Width && (wanted(x, y) || wanted(x+1, y)) {
				visit(i, i+1)
			}
			if y+1 < w.Height && (wanted(x, y) || wanted(x, y+1)) {
				visit(i, i+w.Width)
			}
		}
	}
}

func dot(a, b []float64) (sum float64) {
	for i := range a {
		sum += a[i] * b[i]
	}
	return sum
}

// slopeAt returns the central difference of f along sample i.
func slopeAt(f func([]float64) float64, u []float64, i int) float64 {
	const h = 1e-3
	was := u[i]
	defer func() { u[i] = was }()
	u[i] = was + h
	above := f(u)
	u[i] = was - h
	return (above - f(u)) / (2 * h)
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*max(math.Abs(want), 1)) {
		t.Fatalf("%s is %v, want %v", what, got, want)
	}
}

func useKernels(tb testing.TB, level simd.Level) {
	was := simd.Active
	simd.Active = level
	tb.Cleanup(func() { simd.Active = was })
}
