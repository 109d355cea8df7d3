package detail

import (
	"encoding/binary"
	"image"
	"iter"
	"math/bits"

	"sprestore/internal/functional"
)

const (
	// margin is how far the canvas mirrors the window: past a patch, its rim and its search.
	margin = 32
	// limit bounds the samples, so that an outlier in float data cannot overflow a sum of squares.
	limit = 1e4
)

// bitset has a flag for each sample of a canvas.
type bitset []byte

// run returns n flags, at most 24, from the given one up.
func (b bitset) run(at, n int) uint32 {
	return binary.LittleEndian.Uint32(b[at>>3:]) >> (at & 7) & (1<<(n&31) - 1)
}

func (b bitset) put(at int, flag uint32) { b[at>>3] = b[at>>3]&^(1<<(at&7)) | byte(flag<<(at&7)) }

// canvas holds the channels of a window one after another, each inside a mirrored margin,
// so that one offset names a sample in all its arrays.
type canvas struct {
	size                    image.Point
	channels, stride, plane int
	// pix is the estimate, and start the one that it was loaded with. They agree on clean samples unless those are grainy.
	pix, start []float32
	unknown    bitset
	// grain is the deviation of the Gaussian noise in the clean samples.
	grain  float32
	guides []Guide
}

func (c *canvas) bounds() image.Rectangle { return image.Rectangle{Max: c.size} }

func (c *canvas) at(channel, x, y int) int {
	return channel*c.plane + (y+margin)*c.stride + x + margin
}

func (c *canvas) load(windows []*functional.Window, grain float32) {
	c.size, c.channels, c.grain = image.Pt(windows[0].Width, windows[0].Height), len(windows), grain
	// An odd number of cache lines a row keeps a patch's rows from evicting each other.
	c.stride = roundUp(c.size.X+2*margin, lanes) | lanes
	c.plane = c.stride * (c.size.Y + 2*margin)
	n := c.channels * c.plane
	c.pix, c.start = sized(c.pix, (1+c.others())*n)[:n], sized(c.start, n)
	c.unknown = resized(c.unknown, n/8+8)
	clear(c.unknown)
	for channel, w := range windows {
		for y := range c.size.Y {
			at := c.at(channel, 0, y)
			row := c.pix[at:][:c.size.X]
			for x, v := range w.Row(y) {
				row[x] = bounded(v)
			}
			for i, word := range w.Unknown.Row(y) {
				binary.LittleEndian.PutUint64(c.unknown[at/8+8*i:], word)
			}
		}
	}
	c.mirrorFlags()
	c.mirror()
	copy(c.start, c.pix)
	c.loadOthers()
}

func bounded(v float32) float32 {
	if v > limit {
		return limit
	}
	if v >= -limit {
		return v
	}
	return -limit
}

// eachMargin calls the functions with every sample beside the window, then every row above and
// below it, and the place that it mirrors.
func (c *canvas) eachMargin(sample, row func(to, from int)) {
	for channel := range c.channels {
		for i := range margin {
			for _, x := range [2]int{-1 - i, c.size.X + i} {
				to, from := c.at(channel, x, 0), c.at(channel, functional.Mirror(x, c.size.X), 0)
				for y := range c.size.Y {
					sample(to+y*c.stride, from+y*c.stride)
				}
			}
		}
		for i := range margin {
			for _, y := range [2]int{-1 - i, c.size.Y + i} {
				row(c.at(channel, -margin, y), c.at(channel, -margin, functional.Mirror(y, c.size.Y)))
			}
		}
	}
}

// mirror brings the estimate's margin up to date.
func (c *canvas) mirror() {
	c.eachMargin(
		func(to, from int) { c.pix[to] = c.pix[from] },
		func(to, from int) { copy(c.pix[to:][:c.stride], c.pix[from:]) })
}

func (c *canvas) mirrorFlags() {
	c.eachMargin(
		func(to, from int) { c.unknown.put(to, c.unknown.run(from, 1)) },
		func(to, from int) { copy(c.unknown[to/8:][:c.stride/8], c.unknown[from/8:]) })
}

// flagged yields the place of each sample of a channel inside r that is unknown or, if all is set, of every one.
func (c *canvas) flagged(channel int, r image.Rectangle, all bool) iter.Seq2[image.Point, int] {
	return func(yield func(image.Point, int) bool) {
		for y := r.Min.Y; y < r.Max.Y; y++ {
			for x := r.Min.X; x < r.Max.X; x += 24 {
				at, n := c.at(channel, x, y), min(24, r.Max.X-x)
				run := c.unknown.run(at, n)
				if all {
					run = 1<<n - 1
				}
				for ; run != 0; run &= run - 1 {
					if i := bits.TrailingZeros32(run); !yield(image.Pt(x+i, y), at+i) {
						return
					}
				}
			}
		}
	}
}

// free yields the samples of a channel inside r that the model may change.
func (c *canvas) free(channel int, r image.Rectangle) iter.Seq2[image.Point, int] {
	return c.flagged(channel, r, c.grain > 0)
}

// every yields the place of each sample of a channel inside r. It reads no flags, so other threads may write them.
func (c *canvas) every(channel int, r image.Rectangle) iter.Seq2[image.Point, int] {
	return func(yield func(image.Point, int) bool) {
		for y := r.Min.Y; y < r.Max.Y; y++ {
			for x, at := r.Min.X, c.at(channel, r.Min.X, y); x < r.Max.X; x, at = x+1, at+1 {
				if !yield(image.Pt(x, y), at) {
					return
				}
			}
		}
	}
}
