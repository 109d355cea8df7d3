// Package functional is phase two: it lays part of an image out as float32 rows, gives the noisy
// samples start values, and offers the edge and tikhonov objectives over them as cg problems.
//
// Every vector kernel has a portable twin that gives the same bits. So products are written
// float32(a*b), which stops the compiler from fusing them, and sums are kept in 16 lanes.
package functional

import (
	"image"

	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// group is the number of samples that a kernel takes at a time.
const group = 16

// bandSamples is about how many samples one goroutine takes at a time.
const bandSamples = 1 << 16

// Window is part of one channel on the 0..255 scale. The zero value is ready for Source.Load,
// and loading it again reuses its memory.
type Window struct {
	Width, Height int
	// Unknown flags the samples to solve for.
	Unknown raster.Mask
	// Revised, if a model sets it, flags the noisy samples in place of the source's mask.
	Revised *raster.Mask

	origin image.Point // in the source
	whole  image.Point // the source's size
	stride int         // a whole number of groups
	// pix holds the samples, with fillReach rows of margin above and below that kernels read and mask off.
	pix []float32
	// spare is laid out like pix, and holds the next point while it is worked out.
	spare []float32
	// memory holds pix, spare and the solver's vectors, so that they share huge pages.
	memory []float32
	// known is Unknown's complement, with the same margin of empty rows as pix.
	known   raster.Mask
	changed raster.Mask
	field   field
}

// vectors is the number of image-sized arrays in a solve: two points, two gradients and a direction.
const vectors = 5

func (w *Window) resize(r image.Rectangle) {
	w.origin, w.Width, w.Height = r.Min, r.Dx(), r.Dy()
	w.stride = tile.Count(w.Width, group) * group
	size := w.stride * (w.Height + 2*fillReach)
	if len(w.memory) < vectors*size {
		w.memory = raster.Alloc[float32](vectors * size)
	}
	w.pix, w.spare = w.memory[:size], w.memory[size:2*size]
}

// offset is where row y starts in pix.
func (w *Window) offset(y int) int { return (y + fillReach) * w.stride }

// padded returns row y of pix, or of an array laid out like it, with the unused samples at its end.
func (w *Window) padded(pix []float32, y int) []float32 { return pix[w.offset(y):][:w.stride] }

// Row returns the samples of row y.
func (w *Window) Row(y int) []float32 { return w.padded(w.pix, y)[:w.Width] }

func (w *Window) knownRow(y int) []uint64 { return w.known.Row(y + fillReach) }

// markKnown derives known from Unknown.
func (w *Window) markKnown() {
	w.known.Resize(w.Width, w.Height+2*fillReach)
	margin := fillReach * w.known.Stride
	clear(w.known.Bits[:margin])
	clear(w.known.Bits[len(w.known.Bits)-margin:])
	for y := range w.Height {
		row := w.knownRow(y)
		for i, word := range w.Unknown.Row(y) {
			row[i] = ^word
		}
		row[len(row)-1] &= w.known.LastWord()
	}
}

// bandRows is the height of the bands that bands makes.
func (w *Window) bandRows() int { return tile.Count(bandSamples, w.stride) }

// bands runs work over the window's rows, on all threads if there are many.
func (w *Window) bands(work func(band, y0, y1 int)) { tile.Rows(w.Height, w.bandRows(), work) }

// Cut reports whether the window is only a part of its source.
func (w *Window) Cut() bool { return image.Pt(w.Width, w.Height) != w.whole }

// Pin holds the unknown samples on the window's cut edges at their present values. Without it,
// blocks that share a large hole would each drift towards their own clean samples.
func (w *Window) Pin() {
	if w.origin.Y > 0 {
		clear(w.Unknown.Row(0))
	}
	if w.origin.Y+w.Height < w.whole.Y {
		clear(w.Unknown.Row(w.Height - 1))
	}
	left, right := w.origin.X > 0, w.origin.X+w.Width < w.whole.X
	for y := range w.Height {
		if left {
			w.Unknown.Clear(0, y)
		}
		if right {
			w.Unknown.Clear(w.Width-1, y)
		}
	}
}

// swap exchanges pix with the other point.
func (w *Window) swap() { w.pix, w.spare = w.spare, w.pix }

// Mirror reflects i into [0, n), repeating the edge sample.
func Mirror(i, n int) int {
	for i < 0 || i >= n {
		if i >= n {
			i -= 2 * n
		}
		i = -1 - i
	}
	return i
}
