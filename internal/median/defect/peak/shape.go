package peak

import (
	"image"

	"sprestore/internal/raster"
)

// Shape is the part of a peak that lies above a cut.
type Shape struct {
	// Core lists its samples, the first of them first. It holds until the window's next Shape.
	Core   []image.Point
	Bounds image.Rectangle
}

// Length is the longer side of the shape's bounds.
func (s Shape) Length() int { return max(s.Bounds.Dx(), s.Bounds.Dy()) }

// Shape floods the samples that join p while they are higher than cut. It gives up, with false,
// when they are more than most.
func (w *Window) Shape(g *Background, p image.Point, cut float32, most int) (s Shape, ok bool) {
	w.Forget()
	w.Visit(p)
	w.core = append(w.core[:0], p)
	for next := 0; next < len(w.core); next++ {
		from := w.core[next]
		s.Bounds = s.Bounds.Union(raster.Square(from, 0))
		for _, step := range raster.Around {
			if q := from.Add(step); w.Height(g, q) > cut && w.Visit(q) {
				w.core = append(w.core, q)
			}
		}
		if len(w.core) > most {
			return s, false
		}
	}
	s.Core = w.core
	return s, true
}

// PSFWidth measures how gently a shape ends. With b a sample at its edge, a the one inside and c the one
// outside, it is Σac/Σb². That is exp(−1/σ²) for a Gaussian, wherever it is centred and cut, and 0 for
// anything that ends abruptly, whatever its outline.
func (w *Window) PSFWidth(g *Background, s Shape, cut float32) float32 {
	edge := func(visit func(p, out image.Point)) {
		for _, p := range s.Core {
			for _, out := range raster.Sides {
				if w.Height(g, p.Add(out)) <= cut {
					visit(p, out)
				}
			}
		}
	}
	// Under a wide star the background is the star's own flank, and the sky lies lower.
	edge(func(p, out image.Point) { w.collect(w.Height(g, p.Add(out.Mul(3)))) })
	floor := min(w.median(), 0)
	var products, squares float64
	edge(func(p, out image.Point) {
		a, b, c := w.Height(g, p.Sub(out))-floor, w.Height(g, p)-floor, w.Height(g, p.Add(out))-floor
		if a != a {
			a = b
		}
		products, squares = products+Product(max(a, c, 0), min(a, c)), squares+Product(b, b)
	})
	return float32(products / squares)
}

// Product multiplies two heights exactly. Fluxes may come in units whose squares float32 cannot hold.
func Product(a, b float32) float64 { return float64(float64(a) * float64(b)) }
