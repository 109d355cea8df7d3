// Package scene holds what is known of a picture before any noise is sought. Each fact is worked out once, when it is first needed.
package scene

import (
	"image"
	"math"
	"sync"

	"sprestore/internal/raster"
	"sprestore/internal/scene/page"
	"sprestore/internal/stats"
)

// Scene is a picture and its facts. Goroutines may share it.
type Scene struct {
	Image *raster.Image
	// Outside flags, for each plane, the samples that are no evidence: transparent, no-data, or
	// known to be bad. It may be nil, and so may its masks. Samples that are not finite are no evidence either.
	Outside []*raster.Mask

	page    func() *page.Page
	sensors []func() *stats.Variance
}

// sensorProbes is at how many places a sensor's variance is measured.
const sensorProbes = 8192

// New does no work yet. Neither argument may change afterwards.
func New(img *raster.Image, outside []*raster.Mask) *Scene {
	s := &Scene{Image: img, Outside: outside}
	s.page = sync.OnceValue(func() *page.Page { return page.Read(s.Reader(len(img.Planes)/2), s.Bounds()) })
	for i := range img.Planes {
		s.sensors = append(s.sensors, sync.OnceValue(func() *stats.Variance {
			return stats.EstimateVariance(s.Reader(i), img.Width, img.Height, sensorProbes)
		}))
	}
	return s
}

// Page returns the picture as print on paper, or nil if it is none. The middle plane stands for all: green, in colour.
func (s *Scene) Page() *page.Page { return s.page() }

// Sensor returns the noise of a plane as a function of its brightness.
func (s *Scene) Sensor(plane int) *stats.Variance { return s.sensors[plane]() }

// Bounds returns the whole picture.
func (s *Scene) Bounds() image.Rectangle { return image.Rect(0, 0, s.Image.Width, s.Image.Height) }

// OutsideOf returns a plane's mask in Outside, or nil.
func (s *Scene) OutsideOf(plane int) *raster.Mask {
	if s.Outside == nil {
		return nil
	}
	return s.Outside[plane]
}

// Floats fills dst with a plane's samples in row y from column x on, and NaN for those outside the scene.
func (s *Scene) Floats(dst []float32, plane, x, y int) {
	s.Image.Planes[plane].Floats(dst, x, y)
	if outside := s.OutsideOf(plane); outside != nil {
		for at := range raster.Columns(outside.Row(y), x, x+len(dst)) {
			dst[at-x] = float32(math.NaN())
		}
	}
}

// Reader is Floats for one plane.
func (s *Scene) Reader(plane int) raster.Reader {
	return func(dst []float32, x, y int) { s.Floats(dst, plane, x, y) }
}
