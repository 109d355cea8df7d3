package functional

import (
	"image"
	"sync"

	"sprestore/internal/raster"
)

// Source is one channel of an image with its noisy samples, from which windows are loaded.
// Goroutines may share it.
type Source struct {
	plane raster.Plane
	noisy *raster.Mask
	scale Scale
	taps  [fillReach + 1]float32
	// coarse is the next level of the pyramid. Most images never need it.
	coarse func() *Window
}

// NewSource returns the source for a plane, which must not change while the source is in use.
func NewSource(plane raster.Plane, noisy *raster.Mask, scale Scale) *Source {
	s := &Source{plane: plane, noisy: noisy, scale: scale}
	s.taps = fillTaps(noisy.Density())
	s.coarse = sync.OnceValue(s.shrink)
	return s
}

// Load makes w the part r of the source. Samples that are not finite are unknown, flagged or not.
func (s *Source) Load(w *Window, r image.Rectangle) {
	w.resize(r)
	w.whole, w.Revised = image.Pt(s.plane.Size()), nil
	w.Unknown.CropFrom(s.noisy, r)
	low, gain, k := s.scale.Low, s.scale.gain(), active()
	w.bands(func(_, y0, y1 int) {
		for y := y0; y < y1; y++ {
			row := w.Row(y)
			switch g := s.plane.(type) {
			case *raster.Grid[uint8]:
				widenRow(k.widen8, row, g.Row(r.Min.Y + y)[r.Min.X:], low, gain)
			case *raster.Grid[uint16]:
				widenRow(k.widen16, row, g.Row(r.Min.Y + y)[r.Min.X:], low, gain)
			case *raster.Grid[float32]:
				widenFloats(row, g.Row(r.Min.Y + y)[r.Min.X:], w.Unknown.Row(y), low, gain)
			}
			clear(w.padded(w.pix, y)[w.Width:])
		}
	})
	w.markKnown()
}

// Store writes the part r of dst, a plane of the source's type and size: the window's samples where
// the source is noisy or the window's Revised says so, or everywhere if all is set, and the source's own elsewhere.
// The window must cover r.
func (s *Source) Store(dst raster.Plane, w *Window, r image.Rectangle, all bool) {
	inside, k := r.Sub(w.origin), active()
	switch w.changed.CropFrom(s.noisy, r); {
	case all:
		w.changed.Fill()
	case w.Revised != nil:
		w.changed.CropFrom(w.Revised, inside)
	}
	w.bands(func(_, y0, y1 int) {
		for y := max(y0, inside.Min.Y); y < min(y1, inside.Max.Y); y++ {
			row, changed, at := w.Row(y)[inside.Min.X:], w.changed.Row(y-inside.Min.Y), w.origin.Y+y
			switch g := dst.(type) {
			case *raster.Grid[uint8]:
				narrowRow(k.narrow8, g.Row(at)[r.Min.X:r.Max.X], s.plane.(*raster.Grid[uint8]).Row(at)[r.Min.X:], row, changed, s.scale)
			case *raster.Grid[uint16]:
				narrowRow(k.narrow16, g.Row(at)[r.Min.X:r.Max.X], s.plane.(*raster.Grid[uint16]).Row(at)[r.Min.X:], row, changed, s.scale)
			case *raster.Grid[float32]:
				noisy := func(x int) bool { return s.noisy.Has(r.Min.X+x, at) }
				narrowFloats(g.Row(at)[r.Min.X:r.Max.X], s.plane.(*raster.Grid[float32]).Row(at)[r.Min.X:], row, changed, noisy, s.scale)
			}
		}
	})
}

// Copy is Store for a part with nothing to restore.
func (s *Source) Copy(dst raster.Plane, r image.Rectangle) { dst.CopyFrom(s.plane, r) }
