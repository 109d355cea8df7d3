package functional

import (
	"image"

	"sprestore/internal/cg"
)

// Edge is the two-phase functional F(u) = 2 Σ sqrt((u_i − u_j)² + α), over the pairs of
// 4-neighbours with an unknown end (Cai, Chan and Morini 2007). It is a cg.LeastSquares.
type Edge struct {
	*field
	last cg.Trial
}

// Edge returns the problem over w's unknown samples. Solving it changes them in place.
// A window has one problem at a time.
func (w *Window) Edge(alpha float64) *Edge {
	return &Edge{field: w.newField(&w.Unknown, float32(alpha))}
}

// Start implements cg.Problem.
func (e *Edge) Start() cg.Trial { return e.start(e) }

// Try implements cg.Problem, in one pass: the point moves a row ahead of where it is evaluated.
func (e *Edge) Try(step float64) cg.Trial {
	k, lead, n := active(), e.lead, len(e.cells)
	e.aim(step)
	// A band reads its neighbours' outer cells, so those move before any band begins.
	for i := range e.bands {
		b := &e.bands[i]
		b.run(k.move, max(b.lo-lead, 0), min(b.lo+lead, n))
	}
	e.last = e.each(func(b *band) {
		moved := b.hi - lead
		if b.hi == n {
			moved = n
		}
		fused := max(b.lo, moved-lead)
		b.prime(k.edge, lead)
		b.lead = lead
		b.run(k.moveEdge, b.lo, fused)
		b.run(k.edge, fused, b.hi)
	})
	e.last.F *= 2
	return e.last
}

// Structured implements cg.LeastSquares, with r = 2(t² + α)^¼ for each pair.
func (e *Edge) Structured(step float64) float64 {
	e.aim(0)
	parts := e.each(func(b *band) {
		b.x, b.u = b.u, b.x // since Accept, the spare point is the one before
		b.evaluate(active().secant, e.lead)
	})
	return parts.GP + 4*parts.F*e.last.GD/(step*e.last.DD)
}

// Overlap returns the part of the objective from the pairs that start outside core, which other
// blocks count as theirs. It ends the problem.
func (e *Edge) Overlap(core image.Rectangle) float64 {
	return 2 * e.overlap(active().edge, core)
}
