package smeared

import (
	"image"
	"math"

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

// median sets f to the median of nine samples of src, a step apart, to a 64th of a level: whole numbers order far faster.
func (f *field) median(src *field, step int) *field {
	const scale, offset = 64, 512
	var keys [len(f)]uint16
	for i, v := range src {
		keys[i] = uint16(min(max(int32(v*scale)+scale*offset, 0), math.MaxUint16))
	}
	for i := first; i < last; i++ {
		a, b, c := keys[i-step*side-step:], keys[i-step:], keys[i+step*side-step:]
		_, key, _ := raster.MedianOfNine([]uint16{a[0], a[step], a[2*step]}, []uint16{b[0], b[step], b[2*step]}, []uint16{c[0], c[step], c[2*step]})
		f[i] = float32(int32(key)-scale*offset) / scale
	}
	return f
}

// mean sets f to the mean of src over a square. They may be the same field, but spare is another.
func (f *field) mean(src *field, radius int, spare *field) *field {
	share := 1 / float32(2*radius+1)
	for _, pass := range [...]struct {
		to, from *field
		step     int
	}{{spare, src, 1}, {f, spare, side}} {
		to := pass.to[first:last]
		clear(to)
		for d := -radius; d <= radius; d++ {
			for i, v := range pass.from[first+d*pass.step:][:len(to)] {
				to[i] += float32(share * v)
			}
		}
	}
	return f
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
