package detail

import (
	"image"
	"math"
	"slices"
	"testing"

	"sprestore/internal/cg"
	"sprestore/internal/functional"
	"sprestore/internal/raster"
)

// noisyCanvas holds random channels that resemble each other, with half their samples unknown.
func noisyCanvas(width, height, channels int, grain float32) *canvas {
	r := seeded(width)
	shared, windows := floats(r, width*height), make([]*functional.Window, channels)
	for i := range windows {
		samples, unknown := raster.NewGrid[float32](width, height), raster.NewMask(width, height)
		for j, v := range floats(r, width*height) {
			if samples.Pix[j] = shared[j] + v/4; r.IntN(2) == 0 {
				unknown.Set(j%width, j/width)
			}
		}
		windows[i] = new(functional.Window)
		functional.NewSource(samples, unknown, functional.Scale{High: 255}).Load(windows[i], image.Rect(0, 0, width, height))
	}
	c := new(canvas)
	c.load(windows, grain)
	return c
}

func eachSpectrum(do func(s *spectrum)) {
	for _, c := range []*canvas{noisyCanvas(37, 21, 1, 0), noisyCanvas(9, 50, 3, 0), noisyCanvas(1, 1, 2, 5), noisyCanvas(20, 13, 4, 10)} {
		s := new(spectrum)
		s.reset(c, image.Rectangle{Max: c.size})
		s.reweigh(c.channels, 4)
		do(s)
	}
}

func near(a, b, tolerance float64) bool { return math.Abs(a-b) <= tolerance*math.Abs(b) }

func TestSpectrumGradientMatchesFiniteDifferences(t *testing.T) {
	eachSpectrum(func(s *spectrum) {
		s.Start()
		gradient, x, unused := slices.Clone(s.g), make([]float32, len(s.x)), make([]float32, len(s.x))
		for seed := range 3 {
			v := floats(seeded(seed), len(x))
			unit := slices.Clone(v)
			times(v, v, s.scale)
			at := func(step float32) float64 {
				mix(x, s.x, v, 1, step)
				return s.objective(unused, x)
			}
			if got, want := inner(gradient, unit), (at(0.05)-at(-0.05))/0.1; !near(got, want, 2e-3) {
				t.Errorf("%d channels: slope %v, but differences give %v", s.canvas.channels, got, want)
			}
		}
	})
}

func TestTrialsMatchFreshEvaluations(t *testing.T) {
	eachSpectrum(func(s *spectrum) {
		s.Start()
		var trial cg.Trial
		for _, m := range []cg.Mix{{G: -1}, {G: -1, D: 0.4, P: 0.2}} {
			s.Turn(m)
			trial = s.Try(0.01)
			s.Accept()
		}
		before, d := slices.Clone(s.p), slices.Clone(s.d)
		fresh := s.Start()
		got := []float64{trial.F, trial.GG, trial.GP, trial.GD, trial.DD}
		want := []float64{fresh.F, fresh.GG, inner(s.g, before), inner(s.g, d), inner(d, d)}
		if !slices.EqualFunc(got, want, func(a, b float64) bool { return near(a, b, 2e-3) }) {
			t.Errorf("%d channels: tried %v, evaluated %v", s.canvas.channels, got, want)
		}
	})
}

func TestFourRoundsLayTheBlocksDifferentlyAndCoverTheArea(t *testing.T) {
	c, s, corners := noisyCanvas(37, 21, 1, 0), new(spectrum), map[image.Point]bool{}
	s.reset(c, c.bounds())
	for round := range 4 {
		s.reweigh(round, 4)
		corners[s.corner] = true
		covered := image.Rectangle{Max: s.blocks.Mul(hop).Add(image.Pt(points-hop, points-hop))}.Add(s.area.Min.Add(s.corner))
		if !covered.In(s.area) || !c.bounds().In(covered.Inset(points-hop)) {
			t.Errorf("round %d covers %v of %v", round, covered, s.area)
		}
	}
	if len(corners) != 4 {
		t.Errorf("the blocks start at %v", corners)
	}
}

func TestDiagonaliseFindsEigenvectors(t *testing.T) {
	original := matrix{{9, 8, 7, 0}, {8, 9, 6, 1}, {7, 6, 9, 2}, {0, 1, 2, 9}}
	for n := 1; n <= MaxChannels; n++ {
		m := original
		for k, axis := range diagonalise(&m, n) {
			for i := 0; i < n && k < n; i++ {
				sum := 0.0
				for j := range n {
					sum += original[i][j] * axis[j]
				}
				if math.Abs(sum-m[k][k]*axis[i]) > 1e-9 || axis == [MaxChannels]float64{} {
					t.Errorf("%dx%d: %v is no eigenvector for %v", n, n, axis, m[k][k])
				}
			}
		}
	}
}
