package functional

import (
	"image"
	"slices"

	"sprestore/internal/cg"
	"sprestore/internal/raster"
	"sprestore/internal/tile"
)

// field holds the vectors of a problem over a window, and runs kernels over them in bands.
// The window's pix is always the current point.
type field struct {
	w       *Window
	cells   []cell
	d, g, t []float32 // t is the gradient before until a trial overwrites it
	// lead is more cells than lie between one and the cell below it.
	lead  int
	bands []band
	mix   cg.Mix
	model float32
}

// band is a run of cells that one goroutine sweeps.
type band struct {
	lo, hi int
	sweep
	totals [sums]float64
	// discard takes the gradient of the cells that are swept only to learn their fluxes.
	discard []float32
}

// chunk is how many cells are summed in float32 lanes before those are added up in float64.
const chunk = 512

// newField sets the window's field up for the given unknowns.
func (w *Window) newField(unknown *raster.Mask, model float32) *field {
	f := &w.field
	f.w, f.model, f.lead = w, model, w.stride/group+4
	f.cells = w.listCells(f.cells, unknown)
	f.cutBands()
	n, rest := len(f.cells)*group, w.memory[2*len(w.pix):]
	f.d, f.g, f.t = rest[:n], rest[len(w.pix):][:n], rest[2*len(w.pix):][:n]
	return f
}

func (f *field) cutBands() {
	n := len(f.cells)
	count := max(1, n/max(bandSamples/group, 16*f.lead))
	f.bands = slices.Grow(f.bands[:0], count)[:count]
	for i := range f.bands {
		b := &f.bands[i]
		b.lo, b.hi = n*i/count, n*(i+1)/count
		b.flux = slices.Grow(b.flux[:0], f.w.stride)[:f.w.stride]
		if b.lanes == nil {
			b.lanes = new([sums + 1][group]float32)
		}
		if i > 0 {
			b.discard = slices.Grow(b.discard[:0], f.lead*group)[:f.lead*group]
		}
	}
}

// start evaluates p, the problem over f, at the starting point: a step of no length in no direction.
func (f *field) start(p cg.Problem) cg.Trial {
	copy(f.w.spare, f.w.pix)
	clear(f.d)
	clear(f.g)
	f.Turn(cg.Mix{})
	trial := p.Try(0)
	f.Accept()
	return trial
}

// Turn implements cg.Problem. The next trial does the work as it goes.
func (f *field) Turn(mix cg.Mix) { f.mix = mix }

// Accept implements cg.Problem.
func (f *field) Accept() {
	f.w.swap()
	f.g, f.t = f.t, f.g
}

// aim prepares the bands for a trial at the given step.
func (f *field) aim(step float64) {
	p := f.t
	if f.mix.P == 0 {
		p = f.g // a trial that overflowed leaves t with NaN, which a zero does not cancel
	}
	for i := range f.bands {
		b := &f.bands[i]
		b.sweep = sweep{
			cells: f.cells, stride: f.w.stride, flux: b.flux, lanes: b.lanes,
			x: f.w.pix, u: f.w.spare, d: f.d, g: f.g, p: p, t: f.t,
			k: [...]float32{float32(f.mix.G), float32(f.mix.D), float32(f.mix.P), float32(step), f.model},
		}
		b.totals, b.lanes[carriedFlux] = [sums]float64{}, [group]float32{}
	}
	f.mix = cg.Mix{D: 1}
}

// each runs work on every band, and returns their sums in a fixed order.
func (f *field) each(work func(*band)) cg.Trial {
	tile.Steady(len(f.bands), func(i int) { work(&f.bands[i]) })
	var total [sums]float64
	for i := range f.bands {
		for j, v := range f.bands[i].totals {
			total[j] += v
		}
	}
	return cg.Trial{F: total[sumF], GG: total[sumGG], GP: total[sumGP], GD: total[sumGD], DD: total[sumDD]}
}

// run calls a kernel on cells [lo, hi) and adds to the band's totals.
func (b *band) run(kernel sweepKernel, lo, hi int) {
	for ; lo < hi; lo += chunk {
		clear(b.lanes[:sums])
		kernel(&b.sweep, lo, min(lo+chunk, hi))
		for i := range b.totals {
			b.totals[i] += addLanes(&b.lanes[i])
		}
	}
}

func addLanes(lanes *[group]float32) (sum float64) {
	for j := 0; j < group; j += 4 {
		sum += (float64(lanes[j]) + float64(lanes[j+1])) + (float64(lanes[j+2]) + float64(lanes[j+3]))
	}
	return sum
}

// prime gives the band the fluxes that enter it, by sweeping the lead cells before it.
func (b *band) prime(kernel sweepKernel, lead int) {
	clear(b.flux)
	if b.lo == 0 {
		return
	}
	saved, from := b.sweep, b.lo-lead
	b.cells, b.d, b.g, b.p, b.t = b.cells[from:], b.d[from*group:], b.g[from*group:], b.discard, b.discard
	kernel(&b.sweep, 0, lead)
	b.sweep = saved
}

// evaluate runs a kernel that passes fluxes on over the whole band.
func (b *band) evaluate(kernel sweepKernel, lead int) {
	b.prime(kernel, lead)
	b.run(kernel, b.lo, b.hi)
}

// overlap returns a kernel's F at the current point over the pairs that start outside core.
// It spoils the cells and the gradient.
func (f *field) overlap(kernel sweepKernel, core image.Rectangle) float64 {
	f.cells = f.w.dropPairs(f.cells, core.Sub(f.w.origin))
	f.cutBands()
	f.aim(0)
	return f.each(func(b *band) {
		b.u = b.x
		b.run(kernel, b.lo, b.hi)
	}).F
}
