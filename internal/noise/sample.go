package noise

import (
	"iter"
	"math/bits"
)

// points yields up to n points that cover an image evenly however early the caller stops, and
// that do not lock onto a periodic pattern. An image of at most n samples yields each of them once.
func points(width, height, n int) iter.Seq2[int, int] {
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

// Picker takes an even share of the set bits in a series of words.
type Picker struct {
	stride, next int    // in 256ths of a bit
	jitter       uint32 // keeps the picks from falling into step with a pattern
}

// NewPicker returns a picker that takes about wanted of total bits, or all if they are fewer.
func NewPicker(total, wanted int) Picker { return Picker{stride: max(256, 256*total/wanted)} }

// Stride returns how many bits each pick stands for.
func (p *Picker) Stride() float32 { return float32(p.stride) / 256 }

// Pick returns the chosen bits of the next word.
func (p *Picker) Pick(word uint64) (picked uint64) {
	count := bits.OnesCount64(word)
	for passed := 0; p.next>>8 < count; {
		for ; passed < p.next>>8; passed++ {
			word &= word - 1
		}
		picked |= word & -word
		p.jitter = p.jitter*1664525 + 1013904223
		p.next += p.stride + (p.stride-256)*(int(p.jitter>>24)-128)/256
	}
	p.next -= count << 8
	return picked
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
