package functional

import "math/bits"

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
	for i := range dst {
		if bit(changed, i) {
			dst[i] = T(min(max(float32(unit*src[i])+low, 0), top) + 0.5)
		}
	}
}

// widenRow and narrowRow give whole groups to a kernel, and the rest of the row to its twin.

func widenRow[T integer](kernel widenKernel[T], dst []float32, src []T, low, gain float32) {
	n := len(dst) &^ (group - 1)
	kernel(dst[:n], src, low, gain)
	widen(dst[n:], src[n:], low, gain)
}

func narrowRow[T integer](kernel narrowKernel[T], dst, old []T, src []float32, changed []uint64, s Scale) {
	n, unit := len(dst)&^(group-1), s.unit()
	kernel(dst[:n], old, src, changed, s.Low, unit, s.Max)
	if n < len(dst) {
		narrow(dst[n:], old[n:], src[n:], []uint64{changed[n>>6] >> (n & 63)}, s.Low, unit, s.Max)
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
		case finite(v):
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
	gain, unit := s.gain(), s.unit()
	for i, word := range changed {
		for ; word != 0; word &= word - 1 {
			if x := i<<6 + bits.TrailingZeros64(word); abs((old[x]-s.Low)*gain) <= farOut || noisy(x) {
				dst[x] = float32(unit*src[x]) + s.Low
			}
		}
	}
}
