// Package deblur undoes a known blur in a picture some of whose samples are lost.
//
// As in package functional, every kernel has a portable twin that gives the same bits.
package deblur

import (
	"image"
	"math"
	"slices"

	"sprestore/internal/cg"
	"sprestore/internal/functional"
	"sprestore/internal/raster"
)

// Penalty is the functional's terms beside the misfit.
type Penalty struct {
	// Lambda weighs Σ √(|∇x|² + Root²).
	Lambda, Root float64
	// Prior weighs ½‖x − z‖², where z is what SetPrior gave.
	Prior float64
}

// Quadratic returns the penalty λ‖∇x‖², which the smoothed length becomes under a large root.
func Quadratic(lambda float64) Penalty {
	const root = 1 << 20
	return Penalty{Lambda: 2 * root * lambda, Root: root}
}

// Problem is F(x) = ½‖M(Ax − b)‖² plus a Penalty (Cai, Chan and Nikolova 2008). M keeps the clean samples, and x is
// wider than the window by the blur's reach, so that no rule for the border is assumed.
// The zero value is ready for Reset, and resetting it again reuses its memory.
type Problem struct {
	Penalty
	space
	// The quadratic terms along the line are quadratic + step·slope + ½step²·curvature.
	quadratic, slope, curvature float64
	step, directionSquared      float64
}

// most bounds the samples, so that an outlier in float data cannot overflow a sum of squares.
const most = 1e5

// Reset takes b, M and the start from a window whose unknown samples have been filled.
func (p *Problem) Reset(w *functional.Window, psf raster.PSF) {
	p.resize(image.Pt(w.Width, w.Height), psf)
	for y := range p.size.Y {
		from := w.Row(functional.Mirror(y-p.rim, w.Height))
		for x := range p.size.X {
			at := y*p.stride + x
			p.memory[p.start(point)+at] = min(max(from[functional.Mirror(x-p.rim, w.Width)], -most), most)
			p.memory[p.start(hasAcross)+at], p.memory[p.start(hasDown)+at] = float32(raster.Bit(x+1 < p.size.X)), float32(raster.Bit(y+1 < p.size.Y))
		}
	}
	p.Observe(w, &w.Unknown)
}

// Observe takes b from a window, and has M drop the samples that a mask flags.
func (p *Problem) Observe(w *functional.Window, dropped *raster.Mask) {
	for y := range w.Height {
		values, trusted := p.row(seen, y), p.row(trust, y)
		for x, v := range w.Row(y) {
			if values[x], trusted[x] = 0, 0; raster.Finite(v) {
				values[x], trusted[x] = min(max(v, -most), most), float32(raster.Bit(!dropped.Has(x, y)))
			}
		}
	}
}

// Publish copies the estimate into a window.
func (p *Problem) Publish(w *functional.Window) {
	for y := range w.Height {
		copy(w.Row(y), p.row(point, y))
	}
}

// SetPrior takes z from a window, and in the rim from the estimate.
func (p *Problem) SetPrior(w *functional.Window) {
	p.each(func(b *band) { copy(b.of(prior), b.of(point)) })
	for y := range w.Height {
		copy(p.row(prior, y), w.Row(y))
	}
}

// Residuals returns the rows of Ax − b, which hold until the problem is next used.
func (p *Problem) Residuals() func(y int) []float32 {
	p.convolve(scratch, point, 1)
	p.each(func(b *band) { b.set(scratch, p.times(1, scratch, 0), p.times(-1, seen, 0)) })
	return func(y int) []float32 { return p.row(scratch, y) }
}

// Objective returns ½‖M(Ax − b)‖² and the penalty on the gradient, over a part of the window.
func (p *Problem) Objective(r image.Rectangle) (sum float64) {
	residuals := p.Residuals()
	for y := r.Min.Y; y < r.Max.Y; y++ {
		at := p.start(point) + (y+p.rim)*p.stride + p.rim
		for x := r.Min.X; x < r.Max.X; x++ {
			v, residual := p.memory[at+x], float64(residuals(y)[x]*p.row(trust, y)[x])
			dx, dy := float64((p.memory[at+x+1]-v)*p.row(hasAcross, y)[x]), float64((p.memory[at+x+p.stride]-v)*p.row(hasDown, y)[x])
			square := float64(dx*dx) + float64(dy*dy)
			sum += float64(residual*residual)/2 + p.Lambda*square/(math.Sqrt(square+float64(p.Root*p.Root))+p.Root)
		}
	}
	return sum
}

// backProject sets dst to AᵀM·scratch + Prior·offset. It returns ‖M·scratch‖² + Prior·‖offset‖².
func (p *Problem) backProject(dst, offset vector) float64 {
	squares := p.each(func(b *band) {
		active().multiply(b.of(scratch), b.of(trust))
		b.dot(0, scratch, scratch)
	})[0]
	p.convolve(dst, scratch, -1)
	if p.Prior == 0 {
		return squares
	}
	return squares + float64(p.Prior*p.each(func(b *band) {
		b.set(dst, p.times(1, dst, 0), p.times(p.Prior, offset, 0))
		b.dot(0, offset, offset)
	})[0])
}

// Start implements cg.Problem.
func (p *Problem) Start() cg.Trial {
	p.Residuals()
	p.each(func(b *band) {
		b.set(tried, p.times(1, point, 0), p.times(-1, prior, 0))
		for _, v := range [...]vector{direction, gradient, bend} {
			clear(b.of(v))
		}
	})
	p.quadratic, p.slope, p.curvature = p.backProject(pull, tried)/2, 0, 0
	trial := p.Try(0)
	p.Accept()
	return trial
}

// Turn implements cg.Problem. It does the convolutions for the whole line, so that trials need none.
func (p *Problem) Turn(mix cg.Mix) {
	terms := []term{p.times(mix.G, gradient, 0), p.times(mix.D, direction, 0), p.times(mix.P, former, 0)}
	// A trial that overflowed leaves NaN, which a zero does not cancel.
	terms = slices.DeleteFunc(terms, func(t term) bool { return t.weight == 0 })
	sums := p.each(func(b *band) {
		b.set(direction, terms...)
		b.dot(0, direction, direction)
		b.dot(1, direction, pull)
	})
	p.convolve(scratch, direction, 1)
	p.directionSquared, p.slope, p.curvature = sums[0], sums[1], p.backProject(bend, direction)
}

// Try implements cg.Problem.
func (p *Problem) Try(step float64) cg.Trial {
	p.step = step
	p.each(func(b *band) { b.set(tried, p.times(1, point, 0), p.times(step, direction, 0)) })
	length := p.each(func(b *band) {
		x := p.memory[p.start(tried)+b.from:]
		b.add(0, func(sum *[lanes]float32) {
			active().flux(sum, b.of(fluxAcross), b.of(fluxDown), b.of(hasAcross), b.of(hasDown), x, x[p.stride:], float32(p.Root))
		})
	})[0]
	sums := p.each(func(b *band) {
		b.set(former, p.times(1, pull, 0), p.times(step, bend, 0),
			p.times(p.Lambda, fluxAcross, -1), p.times(-p.Lambda, fluxAcross, 0), p.times(p.Lambda, fluxDown, -p.stride), p.times(-p.Lambda, fluxDown, 0))
		b.dot(0, former, former)
		b.dot(1, former, gradient)
		b.dot(2, former, direction)
	})
	return cg.Trial{F: p.along(step) + float64(p.Lambda*length), GG: sums[0], GP: sums[1], GD: sums[2], DD: p.directionSquared}
}

func (p *Problem) along(step float64) float64 {
	return p.quadratic + float64(step*(p.slope+float64(step*p.curvature)/2))
}

// Accept implements cg.Problem.
func (p *Problem) Accept() {
	p.quadratic = p.along(p.step)
	p.each(func(b *band) {
		copy(b.of(point), b.of(tried))
		b.set(pull, p.times(1, pull, 0), p.times(p.step, bend, 0))
		copy(b.of(tried), b.of(gradient))
		copy(b.of(gradient), b.of(former))
		copy(b.of(former), b.of(tried))
	})
}
