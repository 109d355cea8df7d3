package median

import (
	"fmt"
	"testing"

	"sprestore/internal/median/impulse/adaptive"
	"sprestore/internal/noise"
	"sprestore/internal/raster"
	"sprestore/internal/scenetest"
)

func perPixel(b *testing.B, img *raster.Image, work func()) {
	b.ReportAllocs()
	for b.Loop() {
		work()
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*img.Width*img.Height), "ns/pixel")
}

func BenchmarkDetect(b *testing.B) {
	for _, side := range []int{512, 4096} {
		for _, scene := range []struct {
			name string
			tone func(v float64) float64
		}{{"photograph", scenetest.Softened}, {"clipped", scenetest.Clipped}} {
			clean := scenetest.Photograph(b, side, side, scene.tone)
			for _, density := range []float64{0, 0.001, 0.05, 0.5, 0.95} {
				b.Run(fmt.Sprintf("%s/%d/%g", scene.name, side, density), func(b *testing.B) {
					img := scenetest.Corrupted(clean, noise.Options{Density: density})
					perPixel(b, img, func() { detect(img, Options{}) })
				})
			}
		}
	}
}

func BenchmarkModes(b *testing.B) {
	clean := scenetest.Photograph(b, 1024, 1024, scenetest.Softened)
	for _, c := range []struct {
		mode  Mode
		noise noise.Options
	}{{Median, noise.Options{Density: 0.5}}, {Median, noise.Options{Density: 0.95}}, {Hot, noise.Options{Density: 0.002}}, {Random, noise.Options{Kind: noise.Random, Density: 0.3}}} {
		b.Run(fmt.Sprintf("%v/%g", c.mode, c.noise.Density), func(b *testing.B) {
			img := scenetest.Corrupted(clean, c.noise)
			perPixel(b, img, func() { detect(img, Options{Modes: Modes{c.mode}}) })
		})
	}
}

func BenchmarkFilter(b *testing.B) {
	clean := scenetest.Photograph(b, 1024, 1024, scenetest.Softened)
	for _, density := range []float64{0.1, 0.5, 0.7, 0.95} {
		b.Run(fmt.Sprint(density), func(b *testing.B) {
			img := scenetest.Corrupted(clean, noise.Options{Density: density})
			flagged := detect(img, Options{}).Masks[0]
			perPixel(b, img, func() { adaptive.Filter(img.Planes[0], flagged, 0) })
		})
	}
}
