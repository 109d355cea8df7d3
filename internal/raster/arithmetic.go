package raster

import (
	"math"
)

// Bit is 1 for true. It compiles without a branch, which noise would make unpredictable.
func Bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

// Abs returns the magnitude of v.
func Abs(v float32) float32 { return math.Float32frombits(math.Float32bits(v) &^ (1 << 31)) }

// Mirror reflects i into [0, n) without repeating the edge sample.
func Mirror(i, n int) int {
	for n > 1 && (i < 0 || i >= n) {
		i = max(i, -i)
		i = min(i, 2*(n-1)-i)
	}
	return min(max(i, 0), n-1)
}

// Log2 is the binary logarithm of v ≥ 1, to within 0.01. It is the same on every processor.
func Log2(v float32) float32 {
	bits := math.Float32bits(v)
	fraction := float32(float32(bits&(1<<23-1)) / (1 << 23))
	return float32(int32(bits>>23)-127) + fraction + float32(0.3466*float32(fraction*(1-fraction)))
}
