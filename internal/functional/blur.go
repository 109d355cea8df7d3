package functional

import "math"

// BlurReach is how far a Gaussian blur of the given sigma is followed.
func BlurReach(sigma float64) int { return int(4*sigma + 0.5) }

// blurTaps returns half a Gaussian whose whole sums to 1, or nil if it would change nothing.
func blurTaps(sigma float64) []float32 {
	if BlurReach(sigma) == 0 {
		return nil
	}
	weight := func(i int) float64 { return math.Exp(-float64(i*i) / (2 * sigma * sigma)) }
	taps, sum := make([]float32, BlurReach(sigma)+1), -1.0
	for i := range taps {
		sum += 2 * weight(i)
	}
	for i := range taps {
		taps[i] = float32(weight(i) / sum)
	}
	taps[0] /= 2 // addPair takes the centre twice
	return taps
}

// blur convolves src into dst, which may be the same, through half. All hold the window's rows with
// no margin. The border is mirrored, which makes the blur its own transpose.
func (w *Window) blur(dst, src, half, taps []float32) {
	k, reach := active(), len(taps)-1
	row := func(v []float32, y int) []float32 { return v[y*w.stride:][:w.stride] }
	w.bands(func(_, y0, y1 int) {
		for y := y0; y < y1; y++ {
			clear(row(half, y))
			for i, tap := range taps {
				k.addPair(row(half, y), row(src, Mirror(y-i, w.Height)), row(src, Mirror(y+i, w.Height)), tap)
			}
		}
	})
	w.bands(func(_, y0, y1 int) {
		wide := make([]float32, w.stride+2*reach)
		for y := y0; y < y1; y++ {
			in, out := row(half, y)[:w.Width], row(dst, y)
			copy(wide[reach:], in)
			for i := range reach {
				wide[reach-1-i], wide[reach+w.Width+i] = in[Mirror(-1-i, w.Width)], in[Mirror(w.Width+i, w.Width)]
			}
			clear(out)
			for i, tap := range taps {
				k.addPair(out, wide[reach-i:], wide[reach+i:], tap)
			}
			clear(out[w.Width:])
		}
	})
}

// Mirror reflects i into [0, n), repeating the edge sample.
func Mirror(i, n int) int {
	for i < 0 || i >= n {
		if i >= n {
			i -= 2 * n
		}
		i = -1 - i
	}
	return i
}

// addPair adds k·(a + b) to dst.
func addPair(dst, a, b []float32, k float32) {
	for i := range dst {
		dst[i] += float32((a[i] + b[i]) * k)
	}
}
