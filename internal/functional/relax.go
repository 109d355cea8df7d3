package functional

import (
	"math"
	"math/bits"
)

// relaxation holds the constants of a sweep of relax. The assembly depends on this layout.
type relaxation struct{ alpha, step, momentum float32 }

// Relax brings the start values most of the way to the minimum, by Jacobi sweeps of the lagged-diffusivity
// iteration (Vogel and Oman 1996) with momentum. A sweep takes no roots, and moves a sample on an edge as
// readily as one on a flat, where a gradient step creeps. So it does the work of about three iterations.
// It returns about the length that the gradient had before.
func (e *Edge) Relax() (gradient float64) {
	unknowns := 0
	for i := range e.cells {
		unknowns += bits.OnesCount16(e.cells[i].unknown)
	}
	if unknowns == 0 || e.w.Width*e.w.Height == 1 {
		return 0
	}
	// These were tuned on the classic test images from 2% to 90% noise, for the least work in all at the same PSNR.
	density := min(float64(unknowns)/float64(len(e.cells)*group), 0.96)
	sweeps := int(5.6/math.Sqrt(1-density) - 2.8)
	k := relaxation{e.model, float32(1 + float64(0.35*density)), float32(0.1 + float64(0.45*density))}

	w, flux, squares := e.w, e.bands[0].flux, &e.bands[0].lanes[sumGG]
	weight := w.padded(w.spare, 0)
	clear(w.pix[w.offset(w.Height):]) // a pair that is none has no weight, but must be finite
	clear(e.d)
	clear(squares[:])
	for i := range sweeps {
		clear(flux)
		clear(weight)
		active().relax(e.cells, w.pix, w.stride, e.d, flux, weight, &k, squares)
		if i == 0 {
			gradient = 2 * math.Sqrt(addLanes(squares))
		}
	}
	return gradient
}

// relax moves each unknown sample towards the mean of its neighbours, weighted by 1/φ. Flux and weight
// hold, for each column, those of the pair that comes down from the row before. It sums the squares of the net fluxes.
func relax(cells []cell, pix []float32, stride int, velocity, flux, weight []float32, k *relaxation, squares *[group]float32) {
	var leftFlux, leftWeight float32
	for i, c := range cells {
		here, below := (*[group + 1]float32)(pix[c.offset:]), packed(pix[int(c.offset)+stride:], 0)
		fluxAbove, weightAbove, v := packed(flux[c.column:], 0), packed(weight[c.column:], 0), packed(velocity, i)
		for j := range group {
			dx, dy := here[j]-here[j+1], here[j]-below[j]
			wx, wy := keep(c.across, j, roughInverseRoot(float32(dx*dx)+k.alpha)), keep(c.down, j, roughInverseRoot(float32(dy*dy)+k.alpha))
			fx, fy := float32(dx*wx), float32(dy*wy)
			net, total := (fx+fy)-(leftFlux+fluxAbove[j]), (wx+wy)+(leftWeight+weightAbove[j])
			leftFlux, leftWeight, fluxAbove[j], weightAbove[j] = fx, wx, fy, wy
			squares[j] += keep(c.unknown, j, float32(net*net))
			v[j] = keep(c.unknown, j, float32(k.momentum*v[j])-float32(net*k.step)/total)
			here[j] += v[j]
		}
	}
}

// roughInverseRoot is within 3.5% of 1/√v (Lomont 2003) and, unlike a processor's own estimate, the same everywhere.
func roughInverseRoot(v float32) float32 {
	const rootMagic = 0x5f37642f
	return math.Float32frombits(rootMagic - math.Float32bits(v)>>1)
}
