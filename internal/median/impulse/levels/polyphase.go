package levels

import (
	"image"

	"sprestore/internal/raster"
)

// polyphase reorders rows and columns so that those a step apart become neighbours. An impulse of
// that size then strikes one sample in each phase, and looks like any other. A nil one changes nothing.
type polyphase struct{ columns, rows []int }

func newPolyphase(img *raster.Image, step image.Point) *polyphase {
	if step == image.Pt(1, 1) {
		return nil
	}
	order := func(n, step int) (from []int) {
		for phase := range step {
			for i := phase; i < n; i += step {
				from = append(from, i)
			}
		}
		return from
	}
	return &polyphase{order(img.Width, step.X), order(img.Height, step.Y)}
}

// visit pairs each reordered sample (x, y) with its place (u, v) in the image.
func (p *polyphase) visit(pair func(x, y, u, v int)) {
	for y, v := range p.rows {
		for x, u := range p.columns {
			pair(x, y, u, v)
		}
	}
}

func (p *polyphase) splitPlane(plane raster.Plane) raster.Plane {
	if p == nil {
		return plane
	}
	out := plane.Clone()
	p.visit(raster.Mover(out, plane))
	return out
}

func (p *polyphase) split(m *raster.Mask) *raster.Mask {
	if p == nil || m == nil {
		return m
	}
	out := raster.NewMask(m.Width, m.Height)
	p.visit(func(x, y, u, v int) { out.Row(y)[x>>6] |= uint64(raster.Bit(m.Has(u, v))) << (x & 63) })
	return out
}

func (p *polyphase) join(m *raster.Mask) *raster.Mask {
	if p == nil || m == nil {
		return m
	}
	out := raster.NewMask(m.Width, m.Height)
	p.visit(func(x, y, u, v int) { out.Row(v)[u>>6] |= uint64(raster.Bit(m.Has(x, y))) << (u & 63) })
	return out
}
