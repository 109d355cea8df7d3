package detail

import "sprestore/internal/cg"

// quadratic is the cg.Problem of a quadratic function of x, in variables that scale multiplies to give a
// change in x. A scale of 0 holds a sample still, and one below 1 makes up for its being stiffer than the rest.
//
// Turn applies the Hessian to the direction once, after which a trial costs nothing.
type quadratic struct {
	// evaluate returns F at x and sets the gradient, and curve sets dst to the Hessian times v.
	evaluate func(gradient, x []float32) float64
	curve    func(dst, v []float32)

	x, scale []float32
	g, p, d  []float32
	// move is d in x's units, and bend how the gradient changes along it.
	move, bend []float32

	f, gg                  float64
	gd, dd, db, gb, bb, at float64 // inner products with b for bend, and the step tried last
}

// resize makes room for n samples.
func (q *quadratic) resize(n int) {
	for _, v := range []*[]float32{&q.x, &q.scale, &q.g, &q.p, &q.d, &q.move, &q.bend} {
		*v = sized(*v, n)
	}
}

// Start implements cg.Problem.
func (q *quadratic) Start() cg.Trial {
	clear(q.d)
	clear(q.p)
	q.f = q.evaluate(q.g, q.x)
	active().times(q.g, q.g, q.scale)
	q.gg = inner(q.g, q.g)
	return cg.Trial{F: q.f, GG: q.gg}
}

// Turn implements cg.Problem.
func (q *quadratic) Turn(m cg.Mix) {
	k := active()
	k.mix(q.d, q.g, q.d, float32(m.G), float32(m.D))
	if m.P != 0 {
		k.mix(q.d, q.d, q.p, 1, float32(m.P))
	}
	k.times(q.move, q.d, q.scale)
	q.curve(q.bend, q.move)
	k.times(q.bend, q.bend, q.scale)
	q.gd, q.dd, q.db, q.gb, q.bb = inner(q.g, q.d), inner(q.d, q.d), inner(q.d, q.bend), inner(q.g, q.bend), inner(q.bend, q.bend)
}

// Try implements cg.Problem.
func (q *quadratic) Try(step float64) cg.Trial {
	q.at = step
	return cg.Trial{
		F:  q.f + float64(step*(q.gd+float64(step*q.db/2))),
		GG: max(q.gg+float64(step*(float64(2*q.gb)+float64(step*q.bb))), 0),
		GP: q.gg + float64(step*q.gb),
		GD: q.gd + float64(step*q.db),
		DD: q.dd,
	}
}

// Accept implements cg.Problem.
func (q *quadratic) Accept() {
	k, step := active(), float32(q.at)
	k.mix(q.x, q.x, q.move, 1, step)
	k.mix(q.p, q.g, q.bend, 1, step)
	q.g, q.p = q.p, q.g
	q.f, q.gg = q.Try(q.at).F, inner(q.g, q.g)
}
