//go:build !purego

package noise

import (
	"sprestore/internal/raster"
	"sprestore/internal/simd"
)

// equalVector does the start of equalRow, and returns how many words it wrote.
func equalVector[T raster.Sample](dst []uint64, src []T, level T) int {
	words := len(src) / 64
	if words == 0 || simd.Active < simd.AVX2 {
		return 0
	}
	switch first := any(&src[0]).(type) {
	case *uint8:
		v := uint8(level)
		equal8AVX2(dst[:words], first, &v)
	case *uint16:
		v := uint16(level)
		equal16AVX2(dst[:words], first, &v)
	default:
		return 0
	}
	return words
}

// narrowVector returns a few samples that have the same bounds as the first n of src.
func narrowVector[T raster.Sample](src []T) (few []T, n int) {
	n = len(src) &^ 31
	if n == 0 || simd.Active < simd.AVX2 {
		return nil, 0
	}
	switch samples := any(src[:n]).(type) {
	case []uint8:
		lanes := make([]uint8, 64)
		bounds8AVX2(&lanes[0], samples)
		return any(lanes).([]T), n
	case []uint16:
		lanes := make([]uint16, 32)
		bounds16AVX2(&lanes[0], samples)
		return any(lanes).([]T), n
	}
	return nil, 0
}
