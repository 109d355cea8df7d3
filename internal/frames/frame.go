// Package frames predicts a frame from its neighbours in time. It follows overlapping patches from one
// frame to another, and trusts each neighbour as far as it predicts the frame's own clean samples.
//
// As in package functional, every kernel has a portable twin that gives the same bits.
package frames

import (
	"image"

	"sprestore/internal/functional"
	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

const (
	// margin is how far a padded plane repeats its edges: past a patch that has just left it, and the taps around that.
	margin = 2 * side
	// limit bounds the samples, so that the fourth power of a difference stays finite.
	limit = 1e6
	// bandRows is how many rows one goroutine takes at a time.
	bandRows = 64
)

// padded is a plane of floats inside a margin.
type padded struct {
	size   image.Point
	stride int
	pix    []float32
}

func newPadded(size image.Point) padded {
	// An odd number of cache lines a row keeps a patch's rows from evicting each other.
	stride := tile.Count(size.X+2*margin, side)*side | side
	return padded{size, stride, raster.Alloc[float32](stride * (size.Y + 2*margin))}
}

// from returns the samples from p on.
func (s *padded) from(p image.Point) []float32 { return s.pix[(p.Y+margin)*s.stride+p.X+margin:] }

func (s *padded) row(y int) []float32 { return s.from(image.Pt(0, y))[:s.size.X] }

// reaches reports whether a patch may be cut at corner: it lies in the picture, or has only just left it.
func (s *padded) reaches(corner image.Point) bool {
	return corner.In(image.Rectangle{image.Pt(-side, -side), s.size.Add(image.Pt(overhang, overhang))})
}

// extend fills the margin with the nearest samples.
func (s *padded) extend() {
	for y := range s.size.Y {
		row := s.from(image.Pt(-margin, y))
		left, right := row[:margin+1], row[margin+s.size.X-1:][:margin+1]
		for x := range margin {
			left[x], right[x+1] = left[margin], right[0]
		}
	}
	for y := range margin {
		copy(s.from(image.Pt(-margin, -1-y))[:s.stride], s.from(image.Pt(-margin, 0)))
		copy(s.from(image.Pt(-margin, s.size.Y+y))[:s.stride], s.from(image.Pt(-margin, s.size.Y-1)))
	}
}

// layer is a picture on the 0..255 scale, and how far each sample is a reading (1) or an estimate (0).
// Nothing in the margin is a reading.
type layer struct{ values, clean padded }

func newLayer(size image.Point) layer { return layer{newPadded(size), newPadded(size)} }

// Frame is a page that has been restored on its own. It never changes, so goroutines may share it.
type Frame struct {
	planes []layer
	// pyramid starts with the mean of the planes, and halves it each time.
	pyramid []layer
	unknown []*raster.Mask
	scale   functional.Scale
}

// New takes a restored image, and for each plane the samples that are no readings.
func New(restored *raster.Image, unknown []*raster.Mask, scale functional.Scale) *Frame {
	f := &Frame{unknown: unknown, scale: scale}
	for i, p := range restored.Planes {
		f.planes = append(f.planes, load(p, unknown[i], scale))
	}
	f.pyramid = []layer{mean(f.planes)}
	for top := f.pyramid[0]; max(top.values.size.X, top.values.size.Y) > topSide; {
		top = layer{halve(&top.values), halve(&top.clean)}
		top.values.extend()
		f.pyramid = append(f.pyramid, top)
	}
	return f
}

func (f *Frame) size() image.Point { return f.pyramid[0].values.size }

func load(p raster.Plane, unknown *raster.Mask, scale functional.Scale) layer {
	l, gain, width := newLayer(image.Pt(p.Size())), 1/scale.Unit(), tile.Count(unknown.Width, side)*side
	tile.Rows(unknown.Height, bandRows, func(_, y0, y1 int) {
		for y := y0; y < y1; y++ {
			values, clean := l.values.row(y)[:width], l.clean.row(y)[:width]
			p.Floats(values[:unknown.Width], 0, y)
			active().rescale(values, clean, unknown.Row(y), scale.Low, gain)
			clear(clean[unknown.Width:])
		}
	})
	l.values.extend()
	return l
}

func mean(planes []layer) layer {
	if len(planes) == 1 {
		return planes[0]
	}
	m, share := newLayer(planes[0].values.size), 1/float32(len(planes))
	for _, p := range planes {
		for i, v := range p.values.pix {
			m.values.pix[i] += float32(v * share)
			m.clean.pix[i] += float32(p.clean.pix[i] * share)
		}
	}
	return m
}

// halve smooths by 1 3 3 1 each way, and keeps every other sample.
func halve(s *padded) padded {
	half := newPadded(s.size.Add(image.Pt(1, 1)).Div(2))
	tile.Rows(half.size.Y, bandRows, func(_, y0, y1 int) {
		groups := tile.Count(s.size.X+3, side*rowsAtOnce) * rowsAtOnce
		line := make([]float32, groups*side)
		for y := y0; y < y1; y++ {
			active().filter(line, side, s.from(image.Pt(-1, 2*y-1)), side, s.stride, groups, halving[:])
			row := half.row(y)
			for x := range row {
				v := line[2*x:][:4]
				row[x] = v[0] + v[3] + float32(3*(v[1]+v[2]))
			}
		}
	})
	return half
}

var halving = [...]float32{1. / 64, 3. / 64, 3. / 64, 1. / 64}
