package stats

import (
	"unsafe"

	"sprestore/internal/raster"
)

// kernels holds the assembly that the functions below call.
type kernels struct {
	between8      func(dst []uint64, src *uint8, limits *[2]uint8)
	between16     func(dst []uint64, src *uint16, limits *[2]uint16)
	betweenFloats func(dst []uint64, src *float32, limits *[2]float32)
	bounds8       func(lanes *uint8, src []uint8)
	bounds16      func(lanes *uint16, src []uint16)
	boundsFloats  func(lanes *float32, src []float32)
}

// portable has no scans: the loops that finish a kernel's work then do all of it.
var portable kernels

// betweenVector does the start of BetweenRow, and returns how many words it wrote. The limits are in order.
func betweenVector[T raster.Sample](dst []uint64, src []T, limits *[2]T) int {
	k, words := active(), len(src)/64
	if words == 0 || k == &portable {
		return 0
	}
	switch first := any(&src[0]).(type) {
	case *uint8:
		k.between8(dst[:words], first, any(limits).(*[2]uint8))
	case *uint16:
		k.between16(dst[:words], first, any(limits).(*[2]uint16))
	case *float32:
		k.betweenFloats(dst[:words], first, any(limits).(*[2]float32))
	}
	return words
}

// narrowVector returns a few samples whose finite ones have the same bounds as those of the first n of src.
func narrowVector[T raster.Sample](src []T) (few []T, n int) {
	k, n := active(), len(src)&^31
	if n == 0 || k == &portable {
		return nil, 0
	}
	few = make([]T, 64/unsafe.Sizeof(src[0]))
	switch lanes := any(&few[0]).(type) {
	case *uint8:
		k.bounds8(lanes, any(src[:n]).([]uint8))
	case *uint16:
		k.bounds16(lanes, any(src[:n]).([]uint16))
	case *float32:
		k.boundsFloats(lanes, any(src[:n]).([]float32))
	}
	return few, n
}
