package frames

import "sprestore/internal/raster"

// kernels is one implementation of everything that runs for each sample.
type kernels struct {
	rescale func(values, clean []float32, unknown []uint64, low, gain float32)
	filter  func(dst []float32, dstStride int, src []float32, stride, step, rows int, taps []float32)
	match   func(sums *[2]lanes, a, weight *patch, b []float32, stride int, gain float32)
	dot     func(sum *lanes, a, b *patch)
	weigh   func(dst, a, b *patch, plus float32)
	compare func(t *trial, own, clean *patch, offset, floor float32)
	level   func(t *trial, own *patch, doubt float32)
	vote    func(b *ballot, t *trial, prior, least, floor float32)
	count   func(t *trial, b *ballot, half float32)
	deposit func(dst []float32, stride int, a, b *patch, gain float32)
}

var portable = kernels{rescale, filter, match, dot, weigh, compare, level, vote, count, deposit}

// lanes is a sum for each column of a patch.
type lanes [side]float32

func (l *lanes) sum() float32 {
	return (((l[0] + l[1]) + (l[2] + l[3])) + ((l[4] + l[5]) + (l[6] + l[7]))) +
		(((l[8] + l[9]) + (l[10] + l[11])) + ((l[12] + l[13]) + (l[14] + l[15])))
}

// rescale puts a row on the 0..255 scale, and sets clean to 1 for its readings. A sample beyond limit is none, and becomes 0.
func rescale(values, clean []float32, unknown []uint64, low, gain float32) {
	for x, v := range values {
		values[x], clean[x] = 0, 0
		if v = (v - low) * gain; raster.Abs(v) < limit {
			values[x], clean[x] = v, float32(^unknown[x>>6]>>(x&63)&1)
		}
	}
}

// rowsAtOnce divides the number of rows that filter takes.
const rowsAtOnce = 4

// filter sets each sample of some rows of a patch's width to Σ taps[i]·src[i·step], from its own place in src.
func filter(dst []float32, dstStride int, src []float32, stride, step, rows int, taps []float32) {
	for y := range rows {
		for x := 0; x < side; x += 4 {
			at := y*stride + x
			v, tap := src[at:][:4], taps[0]
			a, b, c, d := float32(v[0]*tap), float32(v[1]*tap), float32(v[2]*tap), float32(v[3]*tap)
			for _, tap := range taps[1:] {
				at += step
				v = src[at:][:4]
				a, b, c, d = a+float32(v[0]*tap), b+float32(v[1]*tap), c+float32(v[2]*tap), d+float32(v[3]*tap)
			}
			v = dst[y*dstStride+x:][:4]
			v[0], v[1], v[2], v[3] = a, b, c, d
		}
	}
}

// match sums weight·d and weight·d², for d = a − gain·b.
func match(sums *[2]lanes, a, weight *patch, b []float32, stride int, gain float32) {
	*sums = [2]lanes{}
	for y := range side {
		a, weight := (*lanes)(a[y*side:]), (*lanes)(weight[y*side:])
		for x, v := range (*lanes)(b[y*stride:]) {
			d := a[x] - float32(gain*v)
			weighted := float32(d * weight[x])
			sums[0][x] += weighted
			sums[1][x] += float32(weighted * d)
		}
	}
}

// dot sums a·b.
func dot(sum *lanes, a, b *patch) {
	*sum = lanes{}
	for i := range a {
		sum[i%side] += float32(a[i] * b[i])
	}
}

// weigh sets dst to (a + plus)·b.
func weigh(dst, a, b *patch, plus float32) {
	for i := range dst {
		dst[i] = (a[i] + plus) * b[i]
	}
}

// compare adds offset to the guess, and squares its support. It weighs each miss by how far both samples are readings.
func compare(t *trial, own, clean *patch, offset, floor float32) {
	for i := range own {
		t.guess[i] += offset
		t.support[i] *= t.support[i]
		t.weight[rim+i] = (float32(t.support[i]) + floor) * clean[i]
		t.miss[rim+i] = (own[i] - t.guess[i]) * t.weight[rim+i]
	}
}

// level adds to each guess the mean miss around it, without its own, and leaves the weighted squares of what is still missed.
func level(t *trial, own *patch, doubt float32) {
	for i := range own {
		t.guess[i] += (t.misses[i] - t.miss[rim+i]) / (t.weights[i] - t.weight[rim+i] + doubt)
		miss := own[i] - t.guess[i]
		t.miss[rim+i] = float32(miss*miss) * t.weight[rim+i]
	}
}

// vote adds the guess to the ballot, by its support over the square of its local variance.
func vote(b *ballot, t *trial, prior, least, floor float32) {
	for i := range b.total {
		weights := t.weights[i] + tiny
		precision := weights / (t.misses[i] + prior + float32(weights*least))
		precision = float32(precision * precision)
		weight := float32((t.support[i] + floor) * precision)
		b.total[i] += float32(weight * t.guess[i])
		b.weight[i] += weight
		b.full[i] += precision
	}
}

// tiny is a weight that counts only where there is no other.
const tiny = 1e-3

// count makes the ballot's mean the guess. Its support is half where the votes that were cast are that share of all.
func count(t *trial, b *ballot, half float32) {
	for i, weight := range b.weight {
		t.guess[i], t.support[i] = b.total[i]/weight, weight/(float32(b.full[i]*half)+weight)
	}
}

// deposit adds a·b·gain to a patch of dst.
func deposit(dst []float32, stride int, a, b *patch, gain float32) {
	for i := range a {
		dst[i/side*stride+i%side] += float32(float32(a[i]*b[i]) * gain)
	}
}
