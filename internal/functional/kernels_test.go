package functional

import (
	"fmt"
	"image"
	"reflect"
	"runtime"
	"testing"

	"sprestore/internal/cg"
	"sprestore/internal/raster"
	"sprestore/internal/simd"
)

// outcome is everything that a short solve leaves behind.
type outcome struct {
	Result  cg.Result
	Samples []float64
	Stored  raster.Plane
}

// everyKernel takes a plane through each model, with a method that needs the structured term.
func everyKernel(t *testing.T, plane raster.Plane, mask *raster.Mask, scale Scale) (outcomes []outcome) {
	method, err := cg.FindMethod("srmilcg")
	if err != nil {
		t.Fatal(err)
	}
	for _, everywhere := range []bool{false, true} {
		source, w := load(plane, mask, scale)
		source.Fill(w)
		edge := w.Edge(100)
		before := edge.Relax()
		var problem cg.Problem = edge
		if everywhere {
			tikhonov := new(Tikhonov)
			tikhonov.Reset(w, 0.1)
			problem = tikhonov
		}
		o := outcome{Result: cg.Minimize(problem, cg.Options{Method: method, MaxIter: 3, Before: before}), Stored: plane.Clone()}
		o.Samples = samples(w)
		source.Store(o.Stored, w, image.Rect(0, 0, w.Width, w.Height), everywhere)
		outcomes = append(outcomes, o)
	}
	return outcomes
}

func TestKernelsGiveTheirTwinsBits(t *testing.T) {
	for _, size := range oddSizes {
		for _, density := range []float64{0.03, 0.7, 0.97} {
			bytes, mask := scene[uint8](size, 255, density)
			words, _ := scene[uint16](size, 60000, density)
			run := func(level simd.Level) []outcome {
				useKernels(t, level)
				return append(everyKernel(t, bytes, mask, byteScale), everyKernel(t, words, mask, Scale{1000, 50000, 65535})...)
			}
			want := run(simd.Portable)
			for _, level := range simd.Available()[1:] {
				if !reflect.DeepEqual(run(level), want) {
					t.Errorf("%v differs from its twin at size %v, density %v", level, size, density)
				}
			}
		}
	}
}

func TestThreadsDoNotChangeTheBits(t *testing.T) {
	grid, mask := scene[uint8](banded, 255, 0.7)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	want := everyKernel(t, grid, mask, byteScale)
	runtime.GOMAXPROCS(5)
	if !reflect.DeepEqual(everyKernel(t, grid, mask, byteScale), want) {
		t.Error("five threads differ from one")
	}
}

// benchmarkKernels times what prepare returns on a block that fits the cache, with each kernel.
func benchmarkKernels(b *testing.B, prepare func(*Source, *Window) func()) {
	const side = 192
	for _, level := range simd.Available() {
		b.Run(fmt.Sprint(level), func(b *testing.B) {
			useKernels(b, level)
			grid, mask := scene[uint8](image.Pt(side, side), 255, 0.7)
			work := prepare(load(grid, mask, byteScale))
			for b.Loop() {
				work()
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*side*side), "ns/pixel")
		})
	}
}

func trials(p cg.Problem) func() {
	p.Start()
	return func() {
		p.Turn(cg.Mix{G: -1, D: 0.1})
		p.Try(0.5)
	}
}

func BenchmarkEdge(b *testing.B) {
	benchmarkKernels(b, func(_ *Source, w *Window) func() { return trials(w.Edge(100)) })
}

// BenchmarkRelax times the seven sweeps that 70% noise gets.
func BenchmarkRelax(b *testing.B) {
	benchmarkKernels(b, func(s *Source, w *Window) func() {
		s.Fill(w)
		e := w.Edge(100)
		return func() { e.Relax() }
	})
}

func BenchmarkTikhonov(b *testing.B) {
	benchmarkKernels(b, func(_ *Source, w *Window) func() {
		problem := new(Tikhonov)
		problem.Reset(w, 0.05)
		return trials(problem)
	})
}

func BenchmarkStartValues(b *testing.B) {
	benchmarkKernels(b, func(s *Source, w *Window) func() { return func() { s.Fill(w) } })
}
