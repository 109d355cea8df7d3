package functional

import (
	"image"

	"sprestore/internal/cg"
	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// Tikhonov is F(x) = ½‖M(b − x)‖² + λ‖∇x‖² (Bay and Akbari 2026), in which every sample is unknown.
// b is the window as loaded, and M drops its Unknown samples. Package deblur has the same under a blur.
// The zero value is ready for Reset, and resetting it again reuses its memory.
type Tikhonov struct {
	*field
	lambda     float64
	everything raster.Mask
	// observed holds rows with no margin, as the field's packed vectors then do too.
	observed []float32
	misfits  []float64
}

// Reset makes t the problem over w. Solving it changes w in place.
func (t *Tikhonov) Reset(w *Window, lambda float64) {
	t.everything.Resize(w.Width, w.Height)
	t.everything.Fill()
	t.field, t.lambda = w.newField(&t.everything, float32(2*lambda)), lambda
	t.observed = append(t.observed[:0], w.pix[w.offset(0):][:w.stride*w.Height]...)
	t.misfits = make([]float64, tile.Count(w.Height, w.bandRows()))
}

// Start implements cg.Problem.
func (t *Tikhonov) Start() cg.Trial { return t.start(t) }

// Try implements cg.Problem.
func (t *Tikhonov) Try(step float64) cg.Trial {
	k, w := active(), t.w
	t.aim(step)
	t.each(func(b *band) { b.run(k.move, b.lo, b.hi) })
	misfit := t.misfit(w.spare)
	trial := t.each(func(b *band) {
		b.p = b.t
		b.evaluate(k.membrane, t.lead)
	})
	trial.F = misfit + float64(t.lambda*trial.F)
	return trial
}

// misfit returns ½‖M(x − b)‖² for the point pix, and leaves the residual in the trial gradient.
func (t *Tikhonov) misfit(pix []float32) float64 {
	k, w := active(), t.w
	seen := pix[w.offset(0):]
	w.bands(func(band, y0, y1 int) {
		var lanes [group]float32
		t.misfits[band] = 0
		for y := y0; y < y1; y++ {
			at := y * w.stride
			clear(lanes[:])
			k.residual(t.t[at:at+w.stride], seen[at:], t.observed[at:], w.knownRow(y), &lanes)
			t.misfits[band] += addLanes(&lanes)
		}
	})
	sum := 0.0
	for _, v := range t.misfits {
		sum += v
	}
	return sum / 2
}

// Overlap returns the part of the objective from outside core, which other blocks count as theirs.
// It ends the problem.
func (t *Tikhonov) Overlap(core image.Rectangle) float64 {
	w, inside := t.w, core.Sub(t.w.origin)
	outside := t.misfit(w.pix)
	for y := inside.Min.Y; y < inside.Max.Y; y++ {
		for _, r := range t.t[y*w.stride:][inside.Min.X:inside.Max.X] {
			outside -= float64(r*r) / 2
		}
	}
	return outside + float64(t.lambda*t.overlap(active().membrane, core))
}

// residual sets dst to a − b at the known samples and zero elsewhere, and adds its squares to sum.
func residual(dst, a, b []float32, known []uint64, sum *[group]float32) {
	for i := range dst {
		r := keep(uint16(known[i>>6]>>(i&48)), i, a[i]-b[i])
		dst[i] = r
		sum[i%group] += float32(r * r)
	}
}
