package functional

import (
	"image"

	"sprestore/internal/cg"
	"sprestore/internal/raster"
)

// Anchor is what is known about a plane's unknown samples from elsewhere: the term Σ w_i (u_i − t_i)².
type Anchor struct {
	// Target is t, in the plane's own units. It must be finite wherever the weight is above zero.
	Target raster.Plane
	// Weight is w, for differences on the 0..255 scale. On flat ground the edge functional holds a
	// sample to its four neighbours with a weight of 4/√α, so one of that weight goes half way.
	Weight *raster.Grid[float32]
}

// maxWeight holds a sample to within float32's rounding of its target.
const maxWeight = 1e6

// Anchored is Edge with an Anchor's term added. It is a cg.LeastSquares.
//
// Large weights would make the problem stiff, so the solver's variables are u_i/s_i with
// s_i = 1/√(1 + 2w_i). That leaves a step of 1 as apt as it is for Edge, whatever the weights.
//
// The zero value is ready for Load, and loading it again reuses its memory.
type Anchored struct {
	edge   Edge
	window *Window
	ties
	memory []float32
	// stretched is the gradient times s, which only Structured needs.
	stretched []float32
}

// ties are t, 2w and s, each laid out as a window's pix.
type ties struct{ target, pull, stretch []float32 }

// Load takes the part of the anchor that w covers. scale is that of w's source.
func (a *Anchored) Load(w *Window, anchor Anchor, scale Scale) {
	n := len(w.pix)
	if len(a.memory) < 3*n {
		a.memory = raster.Alloc[float32](3 * n)
	}
	a.window, a.ties = w, ties{a.memory[:n], a.memory[n : 2*n], a.memory[2*n : 3*n]}
	k := active()
	w.bands(func(_, y0, y1 int) {
		for y := y0; y < y1; y++ {
			target, pull := w.padded(a.target, y), w.padded(a.pull, y)
			if g, ok := anchor.Target.(*raster.Grid[float32]); ok {
				copy(target[:w.Width], g.Row(w.origin.Y + y)[w.origin.X:])
			} else {
				anchor.Target.Floats(target[:w.Width], w.origin.X, w.origin.Y+y)
			}
			copy(pull[:w.Width], anchor.Weight.Row(w.origin.Y + y)[w.origin.X:])
			k.tie(target, pull, w.padded(a.stretch, y), w.Unknown.Row(y), scale.Low, scale.gain())
		}
	})
}

// Lean moves the start values towards their targets, as far as the minimum would on flat ground.
func (a *Anchored) Lean(alpha float64) {
	w, k, hold := a.window, active(), 8/sqrt(float32(alpha))
	w.bands(func(_, y0, y1 int) {
		from, to := w.offset(y0), w.offset(y1)
		k.lean(w.pix[from:to], a.target[from:], a.pull[from:], hold)
	})
}

// Adopt makes readings of the targets that weigh at least so much. It is for models that take no anchor.
func (a *Anchored) Adopt(least float32) {
	w := a.window
	for y := range w.Height {
		for x := range w.Unknown.Columns(y) {
			if target, weight := a.At(image.Pt(x, y)); weight >= least {
				w.Row(y)[x] = target
				w.Unknown.Clear(x, y)
			}
		}
	}
	w.markKnown()
}

// At returns the target, on the 0..255 scale, and the weight of a sample of the window.
func (a *Anchored) At(p image.Point) (target, weight float32) {
	at := a.window.offset(p.Y) + p.X
	return a.target[at], a.pull[at] / 2
}

// Pose makes a the problem over the samples that are unknown now. Solving it changes them in place.
func (a *Anchored) Pose(alpha float64) { a.edge = *a.window.Edge(alpha) }

// Start implements cg.Problem.
func (a *Anchored) Start() cg.Trial { return a.edge.start(a) }

// Turn implements cg.Problem.
func (a *Anchored) Turn(mix cg.Mix) { a.edge.Turn(mix) }

// Accept implements cg.Problem.
func (a *Anchored) Accept() { a.edge.Accept() }

// Try implements cg.Problem.
func (a *Anchored) Try(step float64) cg.Trial {
	e, k := &a.edge, active()
	e.aim(step)
	e.each(func(b *band) {
		b.run(func(s *sweep, lo, hi int) { k.stride(s, &a.ties, lo, hi) }, b.lo, b.hi)
	})
	e.last = e.each(func(b *band) {
		b.prime(k.edge, e.lead)
		b.run(func(s *sweep, lo, hi int) {
			k.edge(s, lo, hi)
			clear(s.lanes[sumGG : sumGD+1])
			k.tug(s, &a.ties, lo, hi)
		}, b.lo, b.hi)
	})
	e.last.F *= 2
	return e.last
}

// Structured implements cg.LeastSquares. The anchor's residuals are linear, so they add to JᵀJ and not to ϑ.
func (a *Anchored) Structured(step float64) float64 {
	e, own := &a.edge, 0.0
	a.stretched = a.stretched[:0]
	for i, c := range e.cells {
		for j, g := range packed(e.g, i) {
			at := int(c.offset) + j
			g *= a.stretch[at]
			a.stretched = append(a.stretched, g)
			own += float64(float32(g*a.pull[at]) * (e.w.pix[at] - e.w.spare[at]))
		}
	}
	e.g, a.stretched = a.stretched, e.g
	gz := e.Structured(step)
	e.g, a.stretched = a.stretched, e.g
	return gz + own
}

// Overlap returns the part of the objective from outside core, which other blocks count as theirs.
// It ends the problem.
func (a *Anchored) Overlap(core image.Rectangle) float64 {
	w, inside, sum := a.window, core.Sub(a.window.origin), 0.0
	add := func(y, from, to int) {
		for x := range raster.Columns(w.Unknown.Row(y), from, to) {
			at := w.offset(y) + x
			miss := w.pix[at] - a.target[at]
			sum += float64(float32(a.pull[at]*miss) * miss)
		}
	}
	for y := range w.Height {
		if y < inside.Min.Y || y >= inside.Max.Y {
			add(y, 0, w.Width)
		} else {
			add(y, 0, inside.Min.X)
			add(y, inside.Max.X, w.Width)
		}
	}
	return sum/2 + a.edge.Overlap(core)
}
