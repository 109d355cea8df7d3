package functional

import (
	"image"
	"math"
	"slices"
	"testing"

	"sprestore/internal/raster"
)

func TestFillUsesOnlyCleanSamples(t *testing.T) {
	for _, size := range append([]image.Point{banded}, oddSizes[4:]...) {
		for _, density := range []float64{0.1, 0.9, 0.999} {
			grid, mask := scene[uint8](size, 255, density)
			mask.Clear(0, 0)
			for i := range grid.Pix {
				if grid.Pix[i] = 90; mask.Has(i%size.X, i/size.X) {
					grid.Pix[i] = 255
				}
			}
			source, w := load(grid, mask, byteScale)
			source.Fill(w)
			near(t, "the lowest start value", slices.Min(samples(w)), 90, 1e-5)
			near(t, "the highest start value", slices.Max(samples(w)), 90, 1e-5)
		}
	}
}

func TestFillCarriesARampAcrossALargeHole(t *testing.T) {
	grid, mask := raster.NewGrid[uint8](250, 250), raster.NewMask(250, 250)
	for i := range grid.Pix {
		if x, y := i%250, i/250; image.Pt(x, y).In(image.Rect(50, 50, 200, 200)) {
			mask.Set(x, y)
		} else {
			grid.Pix[i] = uint8(x)
		}
	}
	source, w := load(grid, mask, byteScale)
	source.Fill(w)
	for x, v := range w.Row(125) {
		if math.Abs(float64(v)-float64(x)) > 10 {
			t.Fatalf("column %d starts at %v", x, v)
		}
	}
}

func TestStoreChangesOnlyNoisySamples(t *testing.T) {
	grid, mask := scene[uint16](image.Pt(131, 19), 65535, 0.4)
	source, w, out := NewSource(grid, mask, Scale{300, 700, 4095}), new(Window), raster.NewGrid[uint16](131, 19)
	core := image.Rect(21, 2, 120, 17)
	source.Load(w, core.Inset(-2))
	for y := range w.Height {
		for x := range w.Row(y) {
			w.Row(y)[x] = []float32{-1e9, 127.5, 1e9}[y%3]
		}
	}
	source.Store(out, w, core, false)
	for i, got := range out.Pix {
		x, y, want := i%131, i/131, grid.Pix[i]
		if !image.Pt(x, y).In(core) {
			want = 0
		} else if mask.Has(x, y) {
			want = []uint16{0, 500, 4095}[y%3]
		}
		if got != want {
			t.Fatalf("sample %d,%d is %d, want %d", x, y, got, want)
		}
	}
}

func TestSceneScale(t *testing.T) {
	size := image.Pt(200, 150)
	words, mask := scene[uint16](size, 4000, 0.3)
	floats, _ := scene[float32](size, 1e-3, 0.3)
	for i := range words.Pix {
		if mask.Has(i%size.X, i/size.X) {
			words.Pix[i], floats.Pix[i] = 65535, float32(math.NaN())
		} else if i%size.X < 60 {
			floats.Pix[i] = -3e38
		}
	}
	for _, c := range []struct {
		name string
		img  raster.Image
		peak float64
	}{
		{"12 bits in 16", raster.Image{Max: 65535, Planes: []raster.Plane{words}}, 4000},
		{"floats with a no-data border", raster.Image{Kind: raster.Float, Planes: []raster.Plane{floats}}, 1e-3},
	} {
		s, far := SceneScale(&c.img, []*raster.Mask{mask})
		near(t, c.name+": low", float64(s.Low)/c.peak, 0.05, 0.03)
		near(t, c.name+": high", float64(s.High)/c.peak, 0.95, 0.03)
		if (far != nil) != (c.img.Kind == raster.Float) {
			t.Errorf("%s: the far value is %v", c.name, far)
		}
	}
}
