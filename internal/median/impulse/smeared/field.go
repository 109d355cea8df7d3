package smeared

import (
	"image"

	"sprestore/internal/median/detector"
	"sprestore/internal/raster"
)

// A field is one block of a plane, with its halo. Its rows follow one another, so a window at the end
// of one runs into the next. That spoils only the halo.
const (
	core, halo = 128, 16
	side       = core + 2*halo
	// pad is how far a window may reach past either end.
	pad         = 5 * side
	first, last = pad, pad + side*side
)

type field [pad + side*side + pad]float32

// load fills f from a plane on the 0..255 scale, mirrored at the border. A sample that is no evidence repeats the one before.
func (f *field) load(in detector.Input, plane int, corner image.Point, s scale) {
	from, to := max(corner.X, 0), min(corner.X+side, in.Image.Width)
	var row [side]float32
	known := float32(0)
	for y := range side {
		in.Floats(row[:to-from], plane, from, raster.Mirror(corner.Y+y, in.Image.Height))
		for x := range side {
			if v := (row[raster.Mirror(corner.X+x-from, to-from)] - s.low) / s.unit; raster.Abs(v) < 1e6 {
				known = v
			}
			f[first+y*side+x] = known
		}
	}
}

// median sets f to the median of nine samples of src, a step apart.
func (f *field) median(src *field, step int) *field {
	row := src[first-step:]
	active().medians(f[first:last], src[first-step-step*side:], row, row[step*side:], step)
	return f
}

// mean sets f to the mean of src over a square. They may be the same field, but spare is another.
func (f *field) mean(src *field, radius int, spare *field) *field {
	taps := 2*radius + 1
	active().means(spare[first:last], src[first-radius:], 1, taps, 1/float32(taps))
	active().means(f[first:last], spare[first-radius*side:], side, taps, 1/float32(taps))
	return f
}

// kernels take a multiple of 32 samples.
type kernels struct {
	medians func(dst, up, row, down []float32, step int)
	means   func(dst, src []float32, step, taps int, share float32)
}

var portable = kernels{medians, means}

// medians takes three finite samples, a step apart, from each row.
func medians(dst, up, row, down []float32, step int) {
	for i := range dst {
		three := func(v []float32) []float32 { return []float32{v[i], v[i+step], v[i+2*step]} }
		_, median, _ := raster.MedianOfNine(three(up), three(row), three(down))
		dst[i] = median + 0 // processors differ in which of 0 and −0 is less
	}
}

// means adds so many samples, a step apart, and takes a share of that.
func means(dst, src []float32, step, taps int, share float32) {
	clear(dst)
	for tap := range taps {
		for i, v := range src[tap*step:][:len(dst)] {
			dst[i] += v
		}
	}
	for i := range dst {
		dst[i] *= share
	}
}

func (f *field) sides(i int) float32 { return f[i-1] + f[i+1] + f[i-side] + f[i+side] }

// eachInCore calls visit with the place in a field, and in the image, of every sample of a block's core.
func eachInCore(r image.Rectangle, visit func(i, x, y int)) {
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for x := r.Min.X; x < r.Max.X; x++ {
			visit(first+(y-r.Min.Y+halo)*side+x-r.Min.X+halo, x, y)
		}
	}
}
