package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"sprestore/gen/vec"
)

// part is the lanes of a cell that one register holds.
type part struct {
	*sweep
	index int
}

// vector addresses this part's lanes of the array at base, from element or packed index i.
func (p part) vector(base, i reg.Register) Mem { return vec.At(base, i, 4).Offset(p.index * p.Bytes()) }

// masks loads masks of the cell that lie side by side, at most two.
//
// With AVX2 this kernel is bound by its number of instructions. So there the masks share a load and are only
// shifted into the sign bits, which is all that Select looks at. Use them only with lessIn and addIn.
func (p part) masks(fields ...int) (masks []vec.Mask) {
	cell := vec.At(p.cells, p.at, 1)
	if p.ISA != vec.AVX2 {
		for _, field := range fields {
			masks = append(masks, p.LoadMask(cell.Offset(field), p.index))
		}
		return masks
	}
	bits := p.Splat(cell.Offset(fields[0]))
	for _, field := range fields {
		shifts, signs := make([]uint32, p.Lanes), p.New()
		for lane := range shifts {
			shifts[lane] = uint32(31 - 8*(field-fields[0]) - p.index*p.Lanes - lane)
		}
		VPSLLVD(vec.Words(shifts...), bits, signs)
		masks = append(masks, vec.Mask{Op: signs})
	}
	return masks
}

// lessIn is SubIn for a finite a.
func (p part) lessIn(k vec.Mask, a vec.Reg, b Op) vec.Reg {
	if p.ISA == vec.AVX2 {
		return p.Sub(a, p.Select(k, b, a))
	}
	return p.SubIn(k, a, b)
}

// addIn adds each value to a sum in the lanes of its mask.
func (p part) addIn(sum Op, masks []vec.Mask, values ...vec.Reg) {
	m, inMemory := sum.(Mem)
	if inMemory {
		sum = p.Load(m)
	}
	for i, v := range values {
		if p.ISA == vec.AVX2 {
			sum = p.Select(masks[i], p.Add(v, sum), sum.(vec.Reg))
		} else {
			p.AddToIn(masks[i], sum, v)
		}
	}
	if inMemory {
		p.Store(m, sum.(vec.Reg))
	}
}

func (p part) sum(i int) Op {
	if p.ISA == vec.AVX512 {
		return p.sums[i]
	}
	return p.lanes.Offset(64*i + p.index*p.Bytes())
}

// passage is how a quantity of each pair reaches the pair's second sample: by a row in memory, or from the lanes before.
type passage struct {
	above reg.Register
	left  vec.Reg
}

// pass hands on the quantities of the pairs that start at each sample. It returns their sum, and that of the pairs that end there.
func (q *passage) pass(p part, across, down vec.Reg) (out, in vec.Reg) {
	above := p.vector(q.above, p.column)
	in, out = p.Add(p.ShiftIn(q.left, across), above), p.Add(across, down)
	p.Store(above, down)
	q.left = across
	return out, in
}

// divergence passes on the fluxes of the pairs to the right and below, and returns what flows out of each unknown sample.
func (p part) divergence(across, down vec.Reg) vec.Reg {
	flux := passage{p.flux, p.carry}
	out, in := flux.pass(p, across, down)
	p.carry = flux.left
	return p.lessIn(p.masks(cellUnknown)[0], out, in)
}

// differences returns the falls from each sample of the image at base to the next across and down.
func (p part) differences(base, below reg.Register, pairs []vec.Mask) (dx, dy vec.Reg) {
	here := p.Load(p.vector(base, p.offset))
	return p.lessIn(pairs[0], here, p.vector(base, p.offset).Offset(4)), p.lessIn(pairs[1], here, p.vector(below, p.offset))
}

// products adds to the inner products of the new gradient, for the cell before the present one.
func (p part) products() {
	before := func(base reg.Register) Mem { return p.vector(base, p.at).Offset(-4 * vec.Group) }
	t := p.Load(before(p.t))
	p.AddTo(p.sum(sumGG), p.Mul(t, t))
	p.AddTo(p.sum(sumGP), p.Mul(t, before(p.g)))
	p.AddTo(p.sum(sumGD), p.Mul(t, before(p.d)))
}

func (p part) potential(t vec.Reg) vec.Reg { return p.Sqrt(p.Add(p.Mul(t, t), p.coefficients[kModel])) }

func (p part) move(threeTerms bool) {
	term := func(k int, base reg.Register) vec.Reg { return p.Mul(p.coefficients[k], p.vector(base, p.ahead)) }
	d := p.Add(term(kG, p.g), term(kD, p.d))
	if threeTerms {
		d = p.Add(d, term(kP, p.p))
	}
	p.Store(p.vector(p.d, p.ahead), d)
	p.AddTo(p.sum(sumDD), p.Mul(d, d))
	p.Store(p.vector(p.u, p.offset), p.Add(p.Mul(d, p.coefficients[kStep]), p.vector(p.x, p.offset)))
}

func (p part) edge() func() {
	pairs := p.masks(cellAcross, cellDown)
	dx, dy := p.differences(p.u, p.below, pairs)
	px, py := p.potential(dx), p.potential(dy)
	p.addIn(p.sum(sumF), pairs, px, py)
	return func() {
		q := p.Div(p.Const(2), p.Mul(px, py))
		p.Store(p.vector(p.t, p.at), p.divergence(p.Mul(p.Mul(dx, py), q), p.Mul(p.Mul(dy, px), q)))
	}
}

func (p part) membrane() func() {
	dx, dy := p.differences(p.u, p.below, p.masks(cellAcross, cellDown))
	p.AddTo(p.sum(sumF), p.Add(p.Mul(dx, dx), p.Mul(dy, dy)))
	return func() {
		p.Store(p.vector(p.t, p.at), p.Add(p.Mul(p.divergence(dx, dy), p.coefficients[kModel]), p.vector(p.p, p.at)))
	}
}

func (p part) secant() func() {
	// This kernel has no use for the direction's register, so it holds the row below in x.
	MOVQ(p.below, p.d)
	SUBQ(p.u, p.d)
	ADDQ(p.x, p.d)
	pairs := p.masks(cellAcross, cellDown)
	dx, dy := p.differences(p.u, p.below, pairs)
	dx0, dy0 := p.differences(p.x, p.d, pairs)
	pair := func(t, t0 vec.Reg) vec.Reg {
		phi, phi0, ds := p.potential(t), p.potential(t0), p.Sub(t, t0)
		root := p.Sqrt(phi)
		slope := p.Div(t, p.Mul(phi, root))
		chord := p.Div(p.Mul(p.Add(t, t0), p.Const(2)), p.Mul(p.Add(phi, phi0), p.Add(root, p.Sqrt(phi0))))
		p.AddTo(p.sum(sumF), p.Mul(p.Mul(root, ds), p.Sub(slope, chord)))
		return p.Mul(p.Mul(slope, slope), ds)
	}
	across, down := pair(dx, dx0), pair(dy, dy0)
	return func() { p.AddTo(p.sum(sumGP), p.Mul(p.divergence(across, down), p.vector(p.g, p.at))) }
}
