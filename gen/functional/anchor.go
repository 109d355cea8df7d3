package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"sprestore/gen/vec"
)

// These are as in functional.
const maxWeight, farOut = 1e6, 1 << 24

func anchors(s vec.ISA) {
	s.Func("tie", "target, pull, stretch []float32, unknown []uint64, low, gain float32", func() {
		target, pull, stretch, unknown := vec.Base("target"), vec.Base("pull"), vec.Base("stretch"), vec.Base("unknown")
		low, gain, zero, one := s.SplatArg("low"), s.SplatArg("gain"), s.Zero(), s.Const(1)
		heaviest, lowest, highest := s.Const(maxWeight), s.Const(-farOut), s.Const(farOut)
		along(s, vec.Len("target"), func(p place) {
			w := s.Keep(p.mask(unknown), s.Min(s.Max(s.Load(p.at(pull, 4)), zero), heaviest))
			w = s.Add(w, w)
			s.Store(p.at(target, 4), s.Min(s.Max(s.Mul(s.Sub(s.Load(p.at(target, 4)), low), gain), lowest), highest))
			s.Store(p.at(pull, 4), w)
			s.Store(p.at(stretch, 4), s.Div(one, s.Sqrt(s.Add(w, one))))
		})
	})
	s.Func("lean", "pix, target, pull []float32, hold float32", func() {
		pix, target, pull, hold := vec.Base("pix"), vec.Base("target"), vec.Base("pull"), s.SplatArg("hold")
		along(s, vec.Len("pix"), func(p place) {
			w := s.Load(p.at(pull, 4))
			s.AddTo(p.at(pix, 4), s.Mul(s.Sub(s.Load(p.at(target, 4)), p.at(pix, 4)), s.Div(w, s.Add(w, hold))))
		})
	})
	tiedSweep(s, "stride", []int{sumDD}, func(w *tied) func(tiedPart) {
		x, u, d, g, p, stretch := w.base("x"), w.base("u"), w.base("d"), w.base("g"), w.base("p"), w.tie("stretch")
		onG, onD, onP, step := w.coefficient(kG), w.coefficient(kD), w.coefficient(kP), w.coefficient(kStep)
		return func(c tiedPart) {
			v := s.Add(s.Add(s.Mul(onG, c.packed(g)), s.Mul(onD, c.packed(d))), s.Mul(onP, c.packed(p)))
			s.Store(c.packed(d), v)
			s.Store(c.laid(u), s.Add(s.Mul(s.Mul(v, step), c.laid(stretch)), c.laid(x)))
			c.add(sumDD, s.Mul(v, v))
		}
	})
	tiedSweep(s, "tug", []int{sumF, sumGG, sumGP, sumGD}, func(w *tied) func(tiedPart) {
		u, d, g, t, quarter := w.base("u"), w.base("d"), w.base("g"), w.base("t"), s.Const(0.25)
		target, pull, stretch := w.tie("target"), w.tie("pull"), w.tie("stretch")
		return func(c tiedPart) {
			miss := s.SubIn(s.LoadMask(c.cell.Offset(cellUnknown), c.part), s.Load(c.laid(u)), c.laid(target))
			force := s.Mul(miss, c.laid(pull))
			c.add(sumF, s.Mul(s.Mul(force, miss), quarter))
			v := s.Mul(s.Add(force, c.packed(t)), c.laid(stretch))
			s.Store(c.packed(t), v)
			c.add(sumGG, s.Mul(v, v))
			c.add(sumGP, s.Mul(v, c.packed(g)))
			c.add(sumGD, s.Mul(v, c.packed(d)))
		}
	})
}

// tied is a loop over cells that reads an anchor's ties.
type tied struct {
	vec.ISA
	base, tie   func(field string) reg.Register
	coefficient func(k int) vec.Reg
	// at counts bytes of cells, and offset is where the cell's samples start.
	at, offset reg.Register
	cell       Mem
	sums       map[int][]vec.Reg
}

// tiedPart is the lanes of a cell that one register holds.
type tiedPart struct {
	*tied
	part int
}

func (c tiedPart) packed(base reg.Register) Mem {
	return vec.At(base, c.at, 4).Offset(c.part * c.Bytes())
}
func (c tiedPart) laid(base reg.Register) Mem {
	return vec.At(base, c.offset, 4).Offset(c.part * c.Bytes())
}
func (c tiedPart) add(sum int, v vec.Reg) { c.AddTo(c.sums[sum][c.part], v) }

// tiedSweep emits a kernel that adds to the given sums. prepare loads what its body needs.
func tiedSweep(s vec.ISA, name string, sums []int, prepare func(*tied) func(tiedPart)) {
	s.Func(name, "s *sweep, t *ties, lo, hi int", func() {
		fields, ties, end := Dereference(vec.Parameter("s")), Dereference(vec.Parameter("t")), vec.Arg("hi")
		w := &tied{ISA: s, at: vec.Arg("lo"), offset: GP64(), sums: map[int][]vec.Reg{}}
		w.base = func(field string) reg.Register { return Load(fields.Field(field).Base(), GP64()) }
		w.tie = func(field string) reg.Register { return Load(ties.Field(field).Base(), GP64()) }
		w.coefficient = func(k int) vec.Reg { return s.Splat(vec.Address(fields.Field("k").Index(k))) }
		all := Mem{Base: Load(fields.Field("lanes"), GP64())}
		lanes := func(sum, part int) Mem { return all.Offset(4*vec.Group*sum + part*s.Bytes()) }
		for _, sum := range sums {
			for part := range s.Parts() {
				w.sums[sum] = append(w.sums[sum], s.Load(lanes(sum, part)))
			}
		}
		body := prepare(w)
		w.cell = vec.At(w.base("cells"), w.at, 1)
		SHLQ(U8(4), w.at)
		SHLQ(U8(4), end)
		Label("loop")
		MOVL(w.cell.Offset(cellOffset), w.offset.(reg.GPVirtual).As32())
		for part := range s.Parts() {
			body(tiedPart{w, part})
		}
		ADDQ(U8(cellBytes), w.at)
		CMPQ(w.at, end)
		JL(LabelRef("loop"))
		for _, sum := range sums {
			for part, r := range w.sums[sum] {
				s.Store(lanes(sum, part), r)
			}
		}
	})
}
