package noise

import "sprestore/internal/raster"

// kernels holds the assembly that the functions below call.
type kernels struct {
	equal8   func(dst []uint64, src, level *uint8)
	equal16  func(dst []uint64, src, level *uint16)
	bounds8  func(lanes *uint8, src []uint8)
	bounds16 func(lanes *uint16, src []uint16)
}

// portable is empty: the loops that finish a kernel's work then do all of it.
var portable kernels

// equalVector does the start of equalRow, and returns how many words it wrote.
func equalVector[T raster.Sample](dst []uint64, src []T, level T) int {
	words := len(src) / 64
	if words == 0 || active() == &portable {
		return 0
	}
	switch first := any(&src[0]).(type) {
	case *uint8:
		v := uint8(level)
		active().equal8(dst[:words], first, &v)
	case *uint16:
		v := uint16(level)
		active().equal16(dst[:words], first, &v)
	default:
		return 0
	}
	return words
}

// narrowVector returns a few samples that have the same bounds as the first n of src.
func narrowVector[T raster.Sample](src []T) (few []T, n int) {
	n = len(src) &^ 31
	if n == 0 || active() == &portable {
		return nil, 0
	}
	switch samples := any(src[:n]).(type) {
	case []uint8:
		lanes := make([]uint8, 64)
		active().bounds8(&lanes[0], samples)
		return any(lanes).([]T), n
	case []uint16:
		lanes := make([]uint16, 32)
		active().bounds16(&lanes[0], samples)
		return any(lanes).([]T), n
	}
	return nil, 0
}
