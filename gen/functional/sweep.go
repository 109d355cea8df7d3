package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"sprestore/gen/vec"
)

// The layouts of functional's cell, coefficients and lanes.
const (
	cellOffset, cellColumn                        = 0, 4
	cellUnknown, cellAcross, cellDown, cellBytes  = 8, 10, 12, 16
	kG, kD, kP, kStep, kModel                     = 0, 1, 2, 3, 4
	sumF, sumGG, sumGP, sumGD, sumDD, carriedFlux = 0, 1, 2, 3, 4, 5
)

func sweeps(s vec.ISA) {
	emitSweep(s, "move", func(w *sweep) { w.each(part.move) })
	emitSweep(s, "edge", func(w *sweep) { w.each(part.edge) })
	emitSweep(s, "moveEdge", func(w *sweep) { w.each(part.move); w.each(part.edge) })
	emitSweep(s, "secant", func(w *sweep) { w.each(part.secant) })
	emitSweep(s, "membrane", func(w *sweep) { w.each(part.membrane) })
}

// sweep holds the registers of a loop over cells.
type sweep struct {
	vec.ISA
	// at and ahead count bytes of cells: a quarter of the bytes of a packed vector.
	at, ahead, cells, offset      reg.Register
	x, u, below, d, g, p, t, flux reg.Register
	lanes                         Mem
	coefficients                  [kModel + 1]vec.Reg
	sums                          [carriedFlux]vec.Reg
	carry, two                    vec.Reg
}

func emitSweep(s vec.ISA, name string, body func(*sweep)) {
	s.Func(name, "s *sweep, lo, hi int", func() {
		fields := Dereference(vec.Parameter("s"))
		w := &sweep{ISA: s, at: vec.Arg("hi"), lanes: vec.Address(fields.Field("lanes").Index(0).Index(0))}
		w.loadConstants(vec.Address(fields.Field("k").Index(0)))
		base := func(name string) reg.Register { return Load(fields.Field(name).Base(), GP64()) }
		// The index runs up to zero from below, which spares a register for the end.
		SHLQ(U8(4), w.at)
		end := func(name string, scale uint8) reg.Register {
			r := base(name)
			LEAQ(vec.At(r, w.at, scale), r)
			return r
		}
		w.cells, w.d, w.g, w.p, w.t = end("cells", 1), end("d", 4), end("g", 4), end("p", 4), end("t", 4)
		w.x, w.u, w.flux, w.offset = base("x"), base("u"), base("flux"), vec.Arg("lo")
		w.below, w.ahead = Load(fields.Field("stride"), GP64()), Load(fields.Field("lead"), GP64())
		LEAQ(vec.At(w.u, w.below, 4), w.below)
		SHLQ(U8(4), w.offset)
		NEGQ(w.at)
		ADDQ(w.offset, w.at)
		SHLQ(U8(4), w.ahead)
		ADDQ(w.at, w.ahead)
		Label("loop")
		body(w)
		ADDQ(U8(cellBytes), w.ahead)
		ADDQ(U8(cellBytes), w.at)
		JNZ(LabelRef("loop"))
		w.storeLanes()
	})
}

// loadConstants puts the coefficients and sums in registers. Only AVX-512 has enough for
// the sums, which elsewhere stay in memory.
func (w *sweep) loadConstants(k Mem) {
	w.two, w.carry = w.Const(2), w.Load(w.lanes.Offset(64*(carriedFlux+1)-w.Bytes()))
	for i := range w.coefficients {
		w.coefficients[i] = w.Splat(k.Offset(4 * i))
	}
	if w.ISA == vec.AVX512 {
		for i := range w.sums {
			w.sums[i] = w.Load(w.lanes.Offset(64 * i))
		}
	}
}

func (w *sweep) storeLanes() {
	w.Store(w.lanes.Offset(64*(carriedFlux+1)-w.Bytes()), w.carry)
	if w.ISA == vec.AVX512 {
		for i, sum := range w.sums {
			w.Store(w.lanes.Offset(64*i), sum)
		}
	}
}

// part is the lanes of a cell that one register holds.
type part struct {
	*sweep
	index int
}

func (w *sweep) each(body func(part)) {
	for i := range w.Parts() {
		body(part{w, i})
	}
}

// vector addresses this part's lanes of the array at base, from element or packed index i.
func (p part) vector(base, i reg.Register) Mem { return vec.At(base, i, 4).Offset(p.index * p.Bytes()) }

// seek loads a 32-bit field of the cell at index i into the offset register.
func (p part) seek(i reg.Register, field int) {
	MOVL(vec.At(p.cells, i, 1).Offset(field), p.offset.(reg.GPVirtual).As32())
}

func (p part) mask(field int) vec.Mask {
	return p.LoadMask(vec.At(p.cells, p.at, 1).Offset(field), p.index)
}

func (p part) sum(i int) Op {
	if p.ISA == vec.AVX512 {
		return p.sums[i]
	}
	return p.lanes.Offset(64*i + p.index*p.Bytes())
}

// divergence passes on the fluxes of the pairs to the right and below, and returns what flows into each unknown sample.
func (p part) divergence(across, down vec.Reg) vec.Reg {
	p.seek(p.at, cellColumn)
	above := p.vector(p.flux, p.offset)
	in, out := p.Add(p.ShiftIn(p.carry, across), above), p.Add(across, down)
	p.Store(above, down)
	VMOVAPS(across, p.carry)
	return p.SubIn(p.mask(cellUnknown), in, out)
}

// differences returns the steps from each sample of the image at base to the next across and down.
func (p part) differences(base, below reg.Register, across, down vec.Mask) (dx, dy vec.Reg) {
	here := p.Load(p.vector(base, p.offset))
	return p.SubIn(across, p.Load(p.vector(base, p.offset).Offset(4)), here), p.SubIn(down, p.Load(p.vector(below, p.offset)), here)
}

func (p part) products(t vec.Reg) {
	p.Store(p.vector(p.t, p.at), t)
	p.AddTo(p.sum(sumGG), p.Mul(t, t))
	p.AddTo(p.sum(sumGP), p.Mul(t, p.vector(p.g, p.at)))
	p.AddTo(p.sum(sumGD), p.Mul(t, p.vector(p.d, p.at)))
}

func (p part) potential(t vec.Reg) vec.Reg { return p.Sqrt(p.Add(p.Mul(t, t), p.coefficients[kModel])) }

func (p part) move() {
	term := func(k int, base reg.Register) vec.Reg { return p.Mul(p.coefficients[k], p.vector(base, p.ahead)) }
	d := p.Add(p.Add(term(kG, p.g), term(kD, p.d)), term(kP, p.p))
	p.Store(p.vector(p.d, p.ahead), d)
	p.AddTo(p.sum(sumDD), p.Mul(d, d))
	p.seek(p.ahead, cellOffset)
	p.Store(p.vector(p.u, p.offset), p.Add(p.Mul(d, p.coefficients[kStep]), p.vector(p.x, p.offset)))
}

func (p part) edge() {
	p.seek(p.at, cellOffset)
	across, down := p.mask(cellAcross), p.mask(cellDown)
	dx, dy := p.differences(p.u, p.below, across, down)
	px, py := p.potential(dx), p.potential(dy)
	p.AddToIn(across, p.sum(sumF), px)
	p.AddToIn(down, p.sum(sumF), py)
	q := p.Div(p.two, p.Mul(px, py))
	p.products(p.divergence(p.Mul(p.Mul(dx, py), q), p.Mul(p.Mul(dy, px), q)))
}

func (p part) membrane() {
	p.seek(p.at, cellOffset)
	dx, dy := p.differences(p.u, p.below, p.mask(cellAcross), p.mask(cellDown))
	p.AddTo(p.sum(sumF), p.Add(p.Mul(dx, dx), p.Mul(dy, dy)))
	p.products(p.Add(p.Mul(p.divergence(dx, dy), p.coefficients[kModel]), p.vector(p.p, p.at)))
}

func (p part) secant() {
	p.seek(p.at, cellOffset)
	// This kernel has no use for the direction's register, so it holds the row below in x.
	MOVQ(p.below, p.d)
	SUBQ(p.u, p.d)
	ADDQ(p.x, p.d)
	across, down := p.mask(cellAcross), p.mask(cellDown)
	dx, dy := p.differences(p.u, p.below, across, down)
	dx0, dy0 := p.differences(p.x, p.d, across, down)
	pair := func(t, t0 vec.Reg) vec.Reg {
		phi, phi0, ds := p.potential(t), p.potential(t0), p.Sub(t, t0)
		root := p.Sqrt(phi)
		slope := p.Div(t, p.Mul(phi, root))
		chord := p.Div(p.Mul(p.Add(t, t0), p.two), p.Mul(p.Add(phi, phi0), p.Add(root, p.Sqrt(phi0))))
		p.AddTo(p.sum(sumF), p.Mul(p.Mul(root, ds), p.Sub(slope, chord)))
		return p.Mul(p.Mul(slope, slope), ds)
	}
	p.AddTo(p.sum(sumGP), p.Mul(p.divergence(pair(dx, dx0), pair(dy, dy0)), p.vector(p.g, p.at)))
}
