package deblur

import "math"

// A kernel takes whole runs of samples, and keeps its sums in lanes.
const run, lanes = 64, 16

// term is a weight for the samples at an offset.
type term struct {
	offset int
	weight float32
}

type kernels struct {
	// combine sets each sample of dst to the weighted sum of those at the terms' offsets from src on.
	// It is both a convolution and a sum of vectors, since all vectors share one memory.
	combine  func(dst, src []float32, terms []term)
	multiply func(dst, a []float32)
	dot      func(sum *[lanes]float32, a, b []float32)
	// flux sets across and down, where a sample has a neighbour that way, to the gradient
	// over its smoothed length √(|∇x|² + root²). It adds up that length less root.
	flux func(sum *[lanes]float32, across, down, hasAcross, hasDown, x, below []float32, root float32)
}

var portable = kernels{
	combine: func(dst, src []float32, terms []term) {
		for at := 0; at < len(dst); at += run {
			var sums [run]float32
			for _, t := range terms {
				for i, v := range src[at+t.offset:][:run] {
					sums[i] += float32(v * t.weight)
				}
			}
			copy(dst[at:], sums[:])
		}
	},
	multiply: func(dst, a []float32) {
		for i := range dst {
			dst[i] *= a[i]
		}
	},
	dot: func(sum *[lanes]float32, a, b []float32) {
		for i, v := range a {
			sum[i%lanes] += float32(v * b[i])
		}
	},
	flux: func(sum *[lanes]float32, across, down, hasAcross, hasDown, x, below []float32, root float32) {
		for i := range across {
			dx, dy := float32((x[i+1]-x[i])*hasAcross[i]), float32((below[i]-x[i])*hasDown[i])
			square := float32(dx*dx) + float32(dy*dy)
			length := float32(math.Sqrt(float64(square + float32(root*root))))
			sum[i%lanes] += square / (length + root)
			inverse := 1 / length
			across[i], down[i] = dx*inverse, dy*inverse
		}
	},
}
