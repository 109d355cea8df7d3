package stats

import (
	"iter"
	"math/bits"
)

// Points yields up to n points that cover an image evenly however early the caller stops, and
// that do not lock onto a periodic pattern. An image of at most n samples yields each of them once.
func Points(width, height, n int) iter.Seq2[int, int] {
	return func(yield func(x, y int) bool) {
		if width*height <= n {
			for i := range Scattered(width * height) {
				if !yield(i%width, i/width) {
					return
				}
			}
			return
		}
		// Roberts' R2 sequence, in 64-bit fractions.
		u, v := uint64(1<<63), uint64(1<<63)
		for range n {
			u, v = u+0xc13fa9a902a6328f, v+0x91e10da5c79e7b1c
			x, _ := bits.Mul64(u, uint64(width))
			y, _ := bits.Mul64(v, uint64(height))
			if !yield(int(x), int(y)) {
				return
			}
		}
	}
}

// Scattered yields every number in [0, n) once, so that any first few are spread evenly.
func Scattered(n int) iter.Seq[int] {
	return func(yield func(int) bool) {
		step := int(float64(n) * 0.6180339887)
		for n > 1 && gcd(step, n) != 1 {
			step++
		}
		for i, at := 0, n/2; i < n && yield(at); i++ {
			if at += step; at >= n {
				at -= n
			}
		}
	}
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
