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
