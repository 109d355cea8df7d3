// Package network runs small convolutional networks. It knows no noise.
//
// Every product is rounded on its own and every sum is taken in one order, so all processors give the same bits.
package network

import "math"

// Tensor is a picture of feature vectors, with a border of zeros one pixel wide.
type Tensor struct {
	Width, Height, Channels int
	data                    []float32
}

// Reshape gives t a size, reusing its memory. All but its border is then undefined.
func (t *Tensor) Reshape(width, height, channels int) {
	if t.Width == width && t.Height == height && t.Channels == channels {
		return
	}
	t.Width, t.Height, t.Channels = width, height, channels
	t.data = append(t.data[:0], make([]float32, (height+2)*t.stride())...)
}

func (t *Tensor) stride() int { return (t.Width + 2) * t.Channels }

// index is that of a pixel's first channel.
func (t *Tensor) index(x, y int) int { return (y+1)*t.stride() + (x+1)*t.Channels }

// Row returns the pixels of row y, each with all of its channels.
func (t *Tensor) Row(y int) []float32 { return t.data[t.index(0, y):][:t.Width*t.Channels] }

// AddDoubled adds a tensor of half the size, each of whose pixels covers four.
func (t *Tensor) AddDoubled(coarse *Tensor) {
	for y := range t.Height {
		row, from := t.Row(y), coarse.Row(y/2)
		for x := range t.Width {
			pixel := row[x*t.Channels:][:t.Channels]
			for c, v := range from[x/2*t.Channels:][:len(pixel)] {
				pixel[c] += v
			}
		}
	}
}

// Layer is a convolution with zero padding, or a dense layer if it is applied to a vector.
type Layer struct {
	In, Out int
	// Size is 1 or 3, and Stride 1 or 2.
	Size, Stride int
	// ReLU says that negative results become 0.
	ReLU bool

	// weights holds, for each group of lanes outputs, those of every tap and input. Out is padded to whole groups.
	weights, bias []float32
}

// lanes is how many channels a kernel makes at a time.
const lanes = 16

func (l *Layer) floor() float32 {
	if l.ReLU {
		return 0
	}
	return -math.MaxFloat32
}

// Convolve makes dst from src. The width of dst must come to a multiple of 4, and its channels are Out rounded up to 16.
func (l *Layer) Convolve(dst, src *Tensor) {
	dst.Reshape(src.Width/l.Stride, src.Height/l.Stride, len(l.bias))
	k, taps := active(), l.Size*l.Size*l.In
	for y := range dst.Height {
		from := src.data[src.index(-l.Size/2, y*l.Stride-l.Size/2):]
		for c := 0; c < dst.Channels; c += lanes {
			k.convolve(dst.Row(y)[c:], from, l.weights[c*taps:][:lanes*taps], l.bias[c:],
				dst.Width, dst.Channels, l.Stride*l.In, src.stride(), l.Size*l.In, l.floor())
		}
	}
}

// Apply returns the outputs of a dense layer.
func (l *Layer) Apply(in []float32) []float32 {
	out := make([]float32, len(l.bias))
	for c := 0; c < len(out); c += lanes {
		active().dense(out[c:], in[:l.In], l.weights[c*l.In:], l.bias[c:], l.floor())
	}
	return out[:l.Out]
}

type kernels struct {
	// convolve makes lanes channels of so many pixels. Those lie dstStep and srcStep floats apart, and the rows of
	// a window rowStep. Each row has span floats, and weights has lanes for every float of a window.
	convolve func(dst, src, weights, bias []float32, pixels, dstStep, srcStep, rowStep, span int, floor float32)
	// dense is convolve for one pixel, whose window is src.
	dense func(dst, src, weights, bias []float32, floor float32)
}

var portable = kernels{convolve, func(dst, src, weights, bias []float32, floor float32) {
	convolve(dst, src, weights[:lanes*len(src)], bias, 1, 0, 0, 0, len(src), floor)
}}

func convolve(dst, src, weights, bias []float32, pixels, dstStep, srcStep, rowStep, span int, floor float32) {
	for p := range pixels {
		// Eight sums at a time stay in registers.
		for half := 0; half < lanes; half += 8 {
			b := bias[half:][:8]
			s0, s1, s2, s3, s4, s5, s6, s7 := b[0], b[1], b[2], b[3], b[4], b[5], b[6], b[7]
			for row := 0; row*span*lanes < len(weights); row++ {
				for i, v := range src[p*srcStep+row*rowStep:][:span] {
					w := weights[(row*span+i)*lanes+half:][:8]
					s0, s1, s2, s3 = s0+float32(v*w[0]), s1+float32(v*w[1]), s2+float32(v*w[2]), s3+float32(v*w[3])
					s4, s5, s6, s7 = s4+float32(v*w[4]), s5+float32(v*w[5]), s6+float32(v*w[6]), s7+float32(v*w[7])
				}
			}
			for i, sum := range [...]float32{s0, s1, s2, s3, s4, s5, s6, s7} {
				if !(sum > floor) {
					sum = floor
				}
				dst[p*dstStep+half+i] = sum
			}
		}
	}
}
