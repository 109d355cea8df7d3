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
	emitSweep(s, "move", steps{move: true})
	emitSweep(s, "edge", steps{begin: part.edge, products: true})
	emitSweep(s, "moveEdge", steps{move: true, begin: part.edge, products: true})
	emitSweep(s, "secant", steps{begin: part.secant})
	emitSweep(s, "membrane", steps{begin: part.membrane, products: true})
}

// steps is what a sweep does for each cell. Instructions that wait for a root or a quotient fill the processor's
// queues while the divider idles, so work that is ready goes between them: every part is begun, the point is moved and
// the products of the cell before are summed, and only then are the parts finished.
type steps struct {
	move, products bool
	begin          func(part) (finish func())
}

// sweep holds the registers of a loop over cells.
type sweep struct {
	vec.ISA
	// at and ahead count bytes of cells: a quarter of the bytes of a packed vector.
	at, ahead, cells, offset, column reg.Register
	x, u, below, d, g, p, t, flux    reg.Register
	k, lanes                         Mem
	coefficients                     [kModel + 1]vec.Reg
	sums                             [carriedFlux]vec.Reg
	carry                            vec.Reg
}

func emitSweep(s vec.ISA, name string, do steps) {
	s.Func(name, "s *sweep, lo, hi int", func() {
		fields := Dereference(vec.Parameter("s"))
		w := &sweep{ISA: s, at: vec.Arg("hi"), lanes: Mem{Base: Load(fields.Field("lanes"), GP64())}}
		w.k = vec.Address(fields.Field("k").Index(0))
		w.loadConstants()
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
		if do.move {
			// Most methods have no use for the gradient before.
			onP := GP64()
			MOVL(w.k.Offset(4*kP), onP.As32())
			TESTQ(onP, onP)
			JZ(LabelRef("plain"))
			w.loop("three_terms", do, true)
			JMP(LabelRef("end"))
			Label("plain")
		}
		w.loop("loop", do, false)
		Label("end")
		if do.products {
			w.each(part.products)
		}
		w.storeLanes()
	})
}

// loadConstants puts the coefficients and sums in registers. Only AVX-512 has enough for
// the sums, which elsewhere stay in memory.
func (w *sweep) loadConstants() {
	w.carry = w.Load(w.lanes.Offset(64*(carriedFlux+1) - w.Bytes()))
	w.coefficients[kModel] = w.Splat(w.k.Offset(4 * kModel))
	if w.ISA != vec.AVX2 {
		w.loadMix(true)
	}
	if w.ISA == vec.AVX512 {
		for i := range w.sums {
			w.sums[i] = w.Load(w.lanes.Offset(64 * i))
		}
	}
}

func (w *sweep) loadMix(threeTerms bool) {
	for i := range kModel {
		if i != kP || threeTerms {
			w.coefficients[i] = w.Splat(w.k.Offset(4 * i))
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

func (w *sweep) each(body func(part)) {
	for i := range w.Parts() {
		body(part{w, i})
	}
}

func (w *sweep) loop(label string, do steps, threeTerms bool) {
	if do.products {
		first := do
		first.products = false
		w.cell(first, threeTerms)
		JZ(LabelRef("end"))
	}
	Label(label)
	w.cell(do, threeTerms)
	JNZ(LabelRef(label))
}

// cell emits the steps for one cell, and sets the zero flag if it was the last.
func (w *sweep) cell(do steps, threeTerms bool) {
	var finishes []func()
	if do.begin != nil {
		w.offset = w.field(w.at, cellOffset)
		w.each(func(p part) { finishes = append(finishes, do.begin(p)) })
	}
	if do.move {
		w.offset = w.field(w.ahead, cellOffset)
		if w.ISA == vec.AVX2 {
			w.loadMix(threeTerms) // there are no registers to keep it in
		}
		w.each(func(p part) { p.move(threeTerms) })
	}
	if do.products {
		w.each(part.products)
	}
	if do.begin != nil {
		carry := w.carry
		w.column = w.field(w.at, cellColumn)
		for _, finish := range finishes {
			finish()
		}
		VMOVAPS(w.carry, carry)
		w.carry = carry
	}
	ADDQ(U8(cellBytes), w.ahead)
	ADDQ(U8(cellBytes), w.at)
}

// field loads 32 bits of the cell at index i.
func (w *sweep) field(i reg.Register, offset int) reg.Register {
	r := GP64()
	MOVL(vec.At(w.cells, i, 1).Offset(offset), r.As32())
	return r
}
