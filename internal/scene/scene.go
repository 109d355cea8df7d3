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
	// These are nil, or have a mask for each plane. Hidden is the part of Outside that is transparent or a margin.
	// Given flags what the user named as noise, by a mask or as missing, and Protected what must not change.
	Hidden, Given, Protected []*raster.Mask
	// HasMissing says that some of Given have a value that means no reading.
	HasMissing bool
	// Measured says that the samples are measurements, so that those beside an impulse must stay.
	Measured bool
	// Mosaic says that each four planes are the positions of a 2x2 colour mosaic, row by row.
	Mosaic bool
	// WholePixels says that a pixel's samples are one name, as in a map of colours.
	WholePixels bool

	planes []facts
}

// facts are those of one plane.
type facts struct {
	page       func() *page.Page
	sensor     func() *stats.Variance
	background func() *stats.Background
}

// sensorProbes is at how many places a sensor's variance is measured.
const sensorProbes = 8192

// New does no work yet. Neither argument may change afterwards.
func New(img *raster.Image, outside []*raster.Mask) *Scene {
	return (&Scene{Outside: outside, Measured: img.Kind != raster.Unsigned || img.Max > 255}).Showing(img)
}

// Showing returns the scene with other samples, such as the restored ones.
func (s *Scene) Showing(img *raster.Image) *Scene {
	s = new(*s)
	s.Image, s.planes = img, nil
	for i := range img.Planes {
		read := s.Reader(i)
		s.planes = append(s.planes, facts{
			sync.OnceValue(func() *page.Page { return page.Read(read, s.Bounds()) }),
			sync.OnceValue(func() *stats.Variance { return stats.EstimateVariance(read, img.Width, img.Height, sensorProbes) }),
			sync.OnceValue(func() *stats.Background { return stats.EstimateBackground(read, img.Width, img.Height) }),
		})
	}
	return s
}

// Page returns a plane as print on paper, or nil if it is none. In RGB, green stands for all.
func (s *Scene) Page(plane int) *page.Page {
	if len(s.planes) == 3 {
		plane = 1
	}
	return s.planes[plane].page()
}

// Sensor returns the noise of a plane as a function of its brightness.
func (s *Scene) Sensor(plane int) *stats.Variance { return s.planes[plane].sensor() }

// Background returns the sky under a plane's sources.
func (s *Scene) Background(plane int) *stats.Background { return s.planes[plane].background() }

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

// At returns one sample, or NaN if it is no evidence or lies beyond the picture.
func (s *Scene) At(plane int, p image.Point) float32 {
	v := [1]float32{float32(math.NaN())}
	if p.In(s.Bounds()) {
		s.Floats(v[:], plane, p.X, p.Y)
	}
	return v[0]
}

// Reader is Floats for one plane.
func (s *Scene) Reader(plane int) raster.Reader {
	return func(dst []float32, x, y int) { s.Floats(dst, plane, x, y) }
}
