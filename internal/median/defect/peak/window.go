// Package peak holds what the detectors of spots, tracks and specks share: a window on the image,
// the background that a peak stands on, the shape of the peak, and the search for peaks.
//
// All of them ask whether a sample lies further above its background than the scene could. An impulse that
// goes one way may have any height, so the answer is a threshold, in sigmas of the scene about that background.
package peak

import (
	"image"
	"math"

	"sprestore/internal/median/detector"
	"sprestore/internal/raster"
	"sprestore/internal/stats"
	"sprestore/internal/tile"
)

// blockSide is a whole number of a mask's words, so that blocks write to different ones.
const blockSide = 256

// Channel is a plane and the noise of its sensor.
type Channel struct {
	Plane  int
	Sensor *stats.Variance
}

// ByPixel makes a mask for each plane by calling find with the planes that are mended together:
// the three of a colour picture, or else each by itself, as bands and a mosaic's positions are.
func ByPixel(in detector.Input, find func([]Channel) *raster.Mask) (found detector.Finding) {
	channels := make([]Channel, len(in.Image.Planes))
	tile.Each(len(channels), func(i int) { channels[i] = Channel{i, in.Sensor(i)} })
	together := 1
	if len(channels) == 3 {
		together = 3
	}
	for first := 0; first < len(channels); first += together {
		shared := find(channels[first : first+together])
		for range together {
			found.Masks = append(found.Masks, shared.Clone())
		}
	}
	return found
}

// Window is a copy of part of a channel, turned so that the peaks that are looked for point up.
type Window struct {
	Channel
	Rect image.Rectangle
	pix  []float32
	sign float32

	// Scratch memory.
	values []float32
	ring   []ringSample
	peaks  []image.Point
	core   []image.Point
	marks  []uint32
	mark   uint32
	luma   *Window
}

// Load copies the part r of a channel, times a sign of 1 or −1.
func (w *Window) Load(in detector.Input, c Channel, r image.Rectangle, sign float32) {
	w.place(c, r, sign)
	for y := r.Min.Y; y < r.Max.Y; y++ {
		row := w.row(y)
		in.Floats(row, c.Plane, r.Min.X, y)
		if sign < 0 || in.Image.Kind == raster.Float {
			for x, v := range row {
				row[x] = float32(sign*v) + (v - v) // an infinity becomes NaN
			}
		}
	}
}

func (w *Window) place(c Channel, r image.Rectangle, sign float32) {
	w.Channel, w.Rect, w.sign = c, r, sign
	if n := r.Dx() * r.Dy(); n > len(w.pix) {
		w.pix, w.marks = make([]float32, n), make([]uint32, n)
	}
}

func (w *Window) row(y int) []float32 {
	return w.pix[(y-w.Rect.Min.Y)*w.Rect.Dx():][:w.Rect.Dx()]
}

func (w *Window) index(p image.Point) int {
	return (p.Y-w.Rect.Min.Y)*w.Rect.Dx() + p.X - w.Rect.Min.X
}

var absent = float32(math.NaN())

// At returns a sample, or NaN if it is no evidence or lies beyond the window.
func (w *Window) At(p image.Point) float32 {
	if !p.In(w.Rect) {
		return absent
	}
	return w.pix[w.index(p)]
}

// Deviation is that of the sensor's noise at one of the window's values.
func (w *Window) Deviation(level float32) float32 { return w.Sensor.Deviation(w.sign * level) }

// Forget starts a new walk, in which no sample has been visited.
func (w *Window) Forget() { w.mark++ }

// Visited reports whether this walk has been at p.
func (w *Window) Visited(p image.Point) bool { return p.In(w.Rect) && w.marks[w.index(p)] == w.mark }

// Visit marks p, which lies in the window, and reports whether it was new to this walk.
func (w *Window) Visit(p image.Point) bool {
	if w.Visited(p) {
		return false
	}
	w.marks[w.index(p)] = w.mark
	return true
}

// collect keeps v for median, unless an absent sample went into it.
func (w *Window) collect(v float32) {
	if v == v {
		w.values = append(w.values, v)
	}
}

func (w *Window) median() float32 { return w.quantile(0.5) }

// quantile returns one of what was collected, or 0 of nothing, and starts afresh.
func (w *Window) quantile(share float32) (q float32) {
	if len(w.values) > 0 {
		q = raster.Nth(w.values, int(share*float32(len(w.values)-1)))
	}
	w.values = w.values[:0]
	return q
}

// Scan loads the channels block by block, each with a halo, and returns the samples that search flags.
// A block keeps only the flags in its own part, so search should also look a little beyond that.
func Scan(in detector.Input, channels []Channel, sign float32, halo int, search func(windows []Window, own image.Rectangle, flag func(image.Point))) *raster.Mask {
	mask := raster.NewMask(in.Image.Width, in.Image.Height)
	blocks := tile.Blocks{Width: mask.Width, Height: mask.Height, Side: blockSide, Halo: halo}
	tile.EachWith(blocks.Len(), func() []Window { return make([]Window, len(channels)) }, func(windows []Window, i int) {
		block := blocks.At(i)
		for c := range windows {
			windows[c].Load(in, channels[c], block.Window, sign)
		}
		search(windows, block.Core, func(p image.Point) {
			if p.In(block.Core) {
				mask.Set(p.X, p.Y)
			}
		})
	})
	return mask
}
