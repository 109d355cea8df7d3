package psnr

import (
	"math"

	"sprestore/internal/raster"
)

// The constants of Wang, Bovik, Sheikh and Simoncelli (2004).
const (
	windowSide  = 11
	windowSigma = 1.5
	k1, k2      = 0.01, 0.03
)

// moments are the local means that SSIM is made of. The two variances appear only as their sum.
type moments struct{ a, b, squares, product float64 }

func (m moments) plus(o moments, weight float64) moments {
	return moments{m.a + weight*o.a, m.b + weight*o.b, m.squares + weight*o.squares, m.product + weight*o.product}
}

// window returns the Gaussian weights for a side of n samples. On a side too short for them all, it keeps those that fit.
func window(n int) []float64 {
	weights, sum := make([]float64, min(windowSide, n)), 0.0
	for i := range weights {
		t := (float64(i) - float64(len(weights)-1)/2) / windowSigma
		weights[i] = math.Exp(-t * t / 2)
		sum += weights[i]
	}
	for i := range weights {
		weights[i] /= sum
	}
	return weights
}

// addSimilarity adds the SSIM of each window that fits the image and whose top row is in [y0, y1).
func (s *sums) addSimilarity(p *pair, y0, y1 int, peak float64) {
	across, down := window(p.ref.Width), window(p.ref.Height)
	width := p.ref.Width - len(across) + 1
	c1, c2 := k1*k1*peak*peak, k2*k2*peak*peak
	// recent holds the last rows, smoothed across, with a column's side by side.
	samples, recent := make([]moments, p.ref.Width), make([]moments, width*len(down))
	for y := y0; y < min(y1+len(down)-1, p.ref.Height); y++ {
		ref, img := p.rows(y)
		for x, a := range ref {
			samples[x] = moments{a, img[x], a*a + img[x]*img[x], a * img[x]}
		}
		newest := y % len(down)
		for x := range width {
			recent[x*len(down)+newest] = weigh(moments{}, samples[x:], across)
		}
		if y-y0+1 < len(down) {
			continue
		}
		older := len(down) - 1 - newest
		for x := range width {
			column := recent[x*len(down):]
			m := weigh(weigh(moments{}, column[newest+1:], down[:older]), column, down[older:])
			means, cross := m.a*m.a+m.b*m.b, m.a*m.b
			if v := (2*cross + c1) * (2*(m.product-cross) + c2) / ((means + c1) * (m.squares - means + c2)); raster.Finite(v) {
				s.windows++
				s.similarity += v
			}
		}
	}
}

// weigh adds to sum the first values, one for each weight.
func weigh(sum moments, values []moments, weights []float64) moments {
	for i, v := range values[:len(weights)] {
		sum = sum.plus(v, weights[i])
	}
	return sum
}
