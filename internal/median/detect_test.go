package median

import (
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"sprestore/internal/noise"
	"sprestore/internal/raster"
	"sprestore/internal/scene"
	"sprestore/internal/scenetest"
	"sprestore/internal/simd"
)

func detect(img *raster.Image, opt Options) *Result { return Detect(scene.New(img, nil), opt) }

func TestResultsDependOnNeitherThreadsNorKernel(t *testing.T) {
	defer func(level simd.Level, threads int) { simd.Active = level; runtime.GOMAXPROCS(threads) }(simd.Active, runtime.GOMAXPROCS(0))
	camera := scenetest.Load(t, "camera", 0)
	scenes := []*raster.Image{
		scenetest.Photograph(t, 267, 131, scenetest.Clipped),
		scenetest.Paint(131, 120, raster.Unsigned, 4095, func(x, y int) float64 { return 16 * scenetest.Clipped(camera(x+150, y+100)) }),
		scenetest.Paint(131, 120, raster.Float, 0, func(x, y int) float64 { return min(camera(x+150, y+100), 200) / 7 }),
	}
	for i, clean := range scenes {
		for _, c := range []struct {
			mode    Mode
			density float64
		}{{SaltPepper, 0.2}, {SaltPepper, 0.8}, {Median, 0.2}, {Random, 0.2}, {Hot, 0.01}} {
			img := scenetest.Corrupted(clean, noise.Options{Density: c.density})
			simd.Active = simd.Portable
			runtime.GOMAXPROCS(1)
			want := detect(img, Options{Modes: Modes{c.mode}})
			runtime.GOMAXPROCS(3)
			for _, simd.Active = range simd.Available() {
				if got := detect(img, Options{Modes: Modes{c.mode}}); !reflect.DeepEqual(got.Finding, want.Finding) || !reflect.DeepEqual(got.verdict, want.verdict) {
					t.Errorf("scene %d, %v at %g: %v differs", i, c.mode, c.density, simd.Active)
				}
			}
		}
	}
}

func TestEveryModeCopesWithAnySizeAndValue(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 9))
	odd := []float64{math.NaN(), 0, math.Inf(1), 1, math.Inf(-1), math.MaxFloat32, -math.MaxFloat32, 1e-40}
	sides := []int{1, 2, 3, 5, 33, 64, 65, 129}
	for range 60 {
		width, height := sides[rng.IntN(len(sides))], sides[rng.IntN(len(sides))]
		share, kinds := []float64{0.01, 0.3, 0.9, 1}[rng.IntN(4)], 1+rng.IntN(len(odd))
		value := func(x, y int) float64 {
			if rng.Float64() < share {
				return odd[rng.IntN(kinds)]
			}
			return 0.2 + float64(x+y)/500
		}
		img := scenetest.Paint(width, height, raster.Float, 0, slices.Repeat([]func(x, y int) float64{value}, 1+rng.IntN(4))...)
		for _, name := range ModeNames() {
			mode := Mode(name)
			for c, m := range detect(img, Options{Modes: Modes{mode}}).Masks {
				for i := range width * height {
					x, y := i%width, i/width
					missing := !raster.Finite(float32(scenetest.Sample(img, c, x, y)))
					if mode == None && m.Has(x, y) || mode != None && missing && !m.Has(x, y) && m.Count() > 0 || m.Row(y)[m.Stride-1]&^m.LastWord() != 0 {
						t.Fatalf("%v on %dx%d: wrong at (%d, %d)", mode, width, height, x, y)
					}
				}
			}
		}
	}
}

func TestParseMode(t *testing.T) {
	for _, name := range ModeNames() {
		if got, err := ParseModes(name); err != nil || got.String() != name {
			t.Errorf("%s gives %v, %v", name, got, err)
		}
	}
	if _, err := ParseModes("hot,warm"); err == nil {
		t.Error("an unknown name is accepted")
	}
}
