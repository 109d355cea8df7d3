package functional

import "sprestore/internal/raster"

type integer interface{ uint8 | uint16 }

type (
	widenKernel[T integer]  func(dst []float32, src []T, low, gain float32)
	narrowKernel[T integer] func(dst, old []T, src []float32, changed []uint64, low, unit, top float32)
)

// widen puts samples on the 0..255 scale.
func widen[T integer](dst []float32, src []T, low, gain float32) {
	for i := range dst {
		dst[i] = (float32(src[i]) - low) * gain
	}
}

// narrow rounds the changed samples back to the file's units, and copies the others from old.
func narrow[T integer](dst, old []T, src []float32, changed []uint64, low, unit, top float32) {
	copy(dst, old)
	for x := range raster.Columns(changed, 0, len(dst)) {
		dst[x] = T(min(max(float32(unit*src[x])+low, 0), top) + 0.5)
	}
}

// widenRow and narrowRow give whole groups to a kernel. What is left over goes in one more group that
// overlaps the one before, and only a row shorter than a group goes to the twin.

func widenRow[T integer](kernel widenKernel[T], dst []float32, src []T, low, gain float32) {
	last := len(dst) - group
	if last < 0 {
		widen(dst, src, low, gain)
		return
	}
	kernel(dst[:len(dst)&^(group-1)], src, low, gain)
	if last%group != 0 {
		kernel(dst[last:], src[last:], low, gain)
	}
}

// narrowRow spoils the first word of changed.
func narrowRow[T integer](kernel narrowKernel[T], dst, old []T, src []float32, changed []uint64, s Scale) {
	last, unit := len(dst)-group, s.Unit()
	if last < 0 {
		narrow(dst, old, src, changed, s.Low, unit, s.Max)
		return
	}
	kernel(dst[:len(dst)&^(group-1)], old, src, changed, s.Low, unit, s.Max)
	if last%group != 0 {
		changed[0] = changed[last>>6]>>(last&63) | changed[len(changed)-1]<<(64-last&63)
		kernel(dst[last:], old[last:], src[last:], changed, s.Low, unit, s.Max)
	}
}

// farOut is how far from the 0..255 scale a float sample may lie. No-data values such as −3e38
// are brought in to here, so that their squares stay finite.
const farOut = 1 << 24

// widenFloats is widen for float samples. It flags those that are not finite as unknown.
func widenFloats(dst, src []float32, unknown []uint64, low, gain float32) {
	for i, v := range src[:len(dst)] {
		scaled := (v - low) * gain
		switch {
		case scaled >= -farOut && scaled <= farOut:
		case raster.Finite(v):
			scaled = min(max(scaled, -farOut), farOut)
		default:
			scaled = 0
			unknown[i>>6] |= 1 << (i & 63)
		}
		dst[i] = scaled
	}
}

// narrowFloats is narrow for float samples. One that widenFloats could not carry stays as it was unless it is noisy.
func narrowFloats(dst, old, src []float32, changed []uint64, noisy func(x int) bool, s Scale) {
	copy(dst, old)
	gain, unit := s.gain(), s.Unit()
	for x := range raster.Columns(changed, 0, len(dst)) {
		if abs((old[x]-s.Low)*gain) <= farOut || noisy(x) {
			dst[x] = float32(unit*src[x]) + s.Low
		}
	}
}
