package bytewise

import (
	"bytes"
	"hash/adler32"
	"math/rand/v2"
	"slices"
	"testing"

	"sprestore/internal/simd"
)

func atEachLevel(t *testing.T, test func(t *testing.T)) {
	defer func(l simd.Level) { simd.Active = l }(simd.Active)
	for _, simd.Active = range simd.Available() {
		t.Run(simd.Active.String(), test)
	}
}

func noise(seed byte, n int) []byte {
	b := make([]byte, n)
	rand.NewChaCha8([32]byte{seed}).Read(b)
	return b
}

// specPaeth is the rule as the PNG specification states it.
func specPaeth(a, b, c int) int {
	distance := func(v int) int { return max(a+b-c-v, v-a-b+c) }
	switch {
	case distance(a) <= distance(b) && distance(a) <= distance(c):
		return a
	case distance(b) <= distance(c):
		return b
	}
	return c
}

func TestPaethFollowsTheSpecificationForAllNeighbours(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		var dst, zero, left, above, corner [256]byte
		for ab := range 1 << 16 {
			if ab%7 != 0 && simd.Active == simd.AVX512 { // the same kernel as AVX2
				continue
			}
			for c := range 256 {
				left[c], above[c], corner[c] = byte(ab>>8), byte(ab), byte(c)
			}
			SubtractPaeth(dst[:], zero[:], left[:], above[:], corner[:])
			for c, v := range dst {
				if want := specPaeth(ab>>8, ab&255, c); int(-v) != want {
					t.Fatalf("left %d, above %d, corner %d gave %d, want %d", ab>>8, ab&255, c, -v, want)
				}
			}
		}
	})
}

func TestArithmeticAtOddLengths(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		for n := range 100 {
			row, a, b := noise(1, n), noise(2, n), noise(3, n)
			sum, difference, mean := make([]byte, n), make([]byte, n), make([]byte, n)
			Add(sum, row, a)
			Subtract(difference, row, a)
			SubtractMean(mean, row, a, b)
			for i, v := range row {
				if sum[i] != v+a[i] || difference[i] != v-a[i] || mean[i] != v-byte((int(a[i])+int(b[i]))/2) {
					t.Fatalf("byte %d of %d is wrong", i, n)
				}
			}
		}
	})
}

func TestAdlerAgreesWithTheStandardLibrary(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		for _, n := range []int{0, 1, 31, 32, 33, 5553, 100_001} {
			for _, data := range [][]byte{noise(1, n), bytes.Repeat([]byte{255}, n)} {
				if got, want := Adler(Adler(1, data[:n/3]), data[n/3:]), adler32.Checksum(data); got != want {
					t.Errorf("%d bytes gave %#x, want %#x", n, got, want)
				}
			}
		}
	})
}

func TestSplitAndMerge(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		splitAndMerge(t, 1, true, func(b []byte) uint8 { return b[0] })
		splitAndMerge(t, 2, true, func(b []byte) uint16 { return uint16(b[0])<<8 | uint16(b[1]) })
		splitAndMerge(t, 2, false, func(b []byte) uint16 { return uint16(b[1])<<8 | uint16(b[0]) })
	})
}

func splitAndMerge[T Integer](t *testing.T, size int, bigEndian bool, sample func([]byte) T) {
	for count := 1; count <= 5; count++ {
		for n := range 50 {
			pixels, channels := noise(1, n*count*size), make([][]T, count)
			for c := range channels {
				channels[c] = make([]T, n)
			}
			Split(channels, pixels, bigEndian)
			for i := range n * count {
				if channels[i%count][i/count] != sample(pixels[i*size:]) {
					t.Fatalf("%d pixels of %d channels of %d bytes: sample %d is wrong", n, count, size, i)
				}
			}
			back := make([]byte, len(pixels)+register)
			if Merge(channels, back, bigEndian); !slices.Equal(back, append(pixels, make([]byte, register)...)) {
				t.Fatalf("%d pixels of %d channels of %d bytes did not merge back", n, count, size)
			}
		}
	}
}
