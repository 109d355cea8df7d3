package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"sprestore/gen/vec"
)

// spot is one register's worth of samples in a loop over a patch.
type spot struct {
	vec.ISA
	sample reg.Register
	part   int
}

// in addresses these samples in a patch.
func (p spot) in(patch Mem) Mem {
	patch.Index, patch.Scale = p.sample, 4
	return patch.Offset(p.part * p.Bytes())
}

// along addresses these samples in the row of a padded plane at base.
func (p spot) along(base reg.Register) Mem { return Mem{Base: base, Disp: p.part * p.Bytes()} }

// overPatch emits a loop over the rows of a patch. If next is given, it ends each row.
func overPatch(s vec.ISA, body func(spot), next ...func()) {
	vec.Loop("row", U32(side*side), side, func(i reg.Register) {
		for part := range s.Parts() {
			body(spot{s, i, part})
		}
		for _, f := range next {
			f()
		}
	})
}

func pointer(name string) Mem { return Mem{Base: vec.Arg(name)} }

// patchesOf returns a function that finds the patches in the struct that a parameter points to.
func patchesOf(name string) func(field string) Mem {
	fields := Dereference(vec.Parameter(name))
	return func(field string) Mem { return vec.Address(fields.Field(field).Index(0)) }
}

// trialOf is patchesOf for a trial, in which two patches have rows of zeros around them.
func trialOf(name string) func(field string) Mem {
	patches := patchesOf(name)
	return func(field string) Mem {
		if field == "miss" || field == "weight" {
			return patches(field).Offset(4 * blurReach * side)
		}
		return patches(field)
	}
}

func zeros(s vec.ISA, n int) (sums []vec.Reg) {
	for range n * s.Parts() {
		sums = append(sums, s.Zero())
	}
	return sums
}

func sums(s vec.ISA) {
	s.Func("match", "sums *[2]lanes, a, weight *patch, b []float32, stride int, gain float32", func() {
		a, weight, b, stride, gain, sums := pointer("a"), pointer("weight"), vec.Base("b"), bytesOf("stride"), s.SplatArg("gain"), zeros(s, 2)
		overPatch(s, func(p spot) {
			d := s.Sub(s.Load(p.in(a)), s.Mul(gain, p.along(b)))
			weighted := s.Mul(d, p.in(weight))
			s.AddTo(sums[p.part], weighted)
			s.AddTo(sums[s.Parts()+p.part], s.Mul(weighted, d))
		}, func() { ADDQ(stride, b) })
		store(s, pointer("sums"), sums)
	})
	s.Func("dot", "sum *lanes, a, b *patch", func() {
		a, b, sums := pointer("a"), pointer("b"), zeros(s, 1)
		overPatch(s, func(p spot) { s.AddTo(sums[p.part], s.Mul(s.Load(p.in(a)), p.in(b))) })
		store(s, pointer("sum"), sums)
	})
	s.Func("weigh", "dst, a, b *patch, plus float32", func() {
		dst, a, b, plus := pointer("dst"), pointer("a"), pointer("b"), s.SplatArg("plus")
		overPatch(s, func(p spot) { s.Store(p.in(dst), s.Mul(s.Add(plus, p.in(a)), p.in(b))) })
	})
	s.Func("deposit", "dst []float32, stride int, a, b *patch, gain float32", func() {
		dst, stride, a, b, gain := vec.Base("dst"), bytesOf("stride"), pointer("a"), pointer("b"), s.SplatArg("gain")
		overPatch(s, func(p spot) { s.AddTo(p.along(dst), s.Mul(s.Mul(s.Load(p.in(a)), p.in(b)), gain)) }, func() { ADDQ(stride, dst) })
	})
}

func trials(s vec.ISA) {
	s.Func("compare", "t *trial, own, clean *patch, offset, floor float32", func() {
		t, own, clean, offset, floor := trialOf("t"), pointer("own"), pointer("clean"), s.SplatArg("offset"), s.SplatArg("floor")
		overPatch(s, func(p spot) {
			guess, support := s.Add(offset, p.in(t("guess"))), s.Load(p.in(t("support")))
			support = s.Mul(support, support)
			weight := s.Mul(s.Add(support, floor), p.in(clean))
			s.Store(p.in(t("guess")), guess)
			s.Store(p.in(t("support")), support)
			s.Store(p.in(t("weight")), weight)
			s.Store(p.in(t("miss")), s.Mul(s.Sub(s.Load(p.in(own)), guess), weight))
		})
	})
	s.Func("level", "t *trial, own *patch, doubt float32", func() {
		t, own, doubt := trialOf("t"), pointer("own"), s.SplatArg("doubt")
		overPatch(s, func(p spot) {
			others := func(all, one string) vec.Reg { return s.Sub(s.Load(p.in(t(all))), p.in(t(one))) }
			guess := s.Add(s.Div(others("misses", "miss"), s.Add(others("weights", "weight"), doubt)), p.in(t("guess")))
			miss := s.Sub(s.Load(p.in(own)), guess)
			s.Store(p.in(t("guess")), guess)
			s.Store(p.in(t("miss")), s.Mul(s.Mul(miss, miss), p.in(t("weight"))))
		})
	})
	s.Func("vote", "b *ballot, t *trial, prior, least, floor float32", func() {
		b, t, prior, least, floor, tiny := patchesOf("b"), trialOf("t"), s.SplatArg("prior"), s.SplatArg("least"), s.SplatArg("floor"), s.Const(tiny)
		overPatch(s, func(p spot) {
			weights := s.Add(tiny, p.in(t("weights")))
			precision := s.Div(weights, s.Add(s.Add(prior, p.in(t("misses"))), s.Mul(weights, least)))
			precision = s.Mul(precision, precision)
			weight := s.Mul(s.Add(floor, p.in(t("support"))), precision)
			s.AddTo(p.in(b("total")), s.Mul(weight, p.in(t("guess"))))
			s.AddTo(p.in(b("weight")), weight)
			s.AddTo(p.in(b("full")), precision)
		})
	})
	s.Func("count", "t *trial, b *ballot, half float32", func() {
		t, b, half := trialOf("t"), patchesOf("b"), s.SplatArg("half")
		overPatch(s, func(p spot) {
			weight := s.Load(p.in(b("weight")))
			s.Store(p.in(t("guess")), s.Div(s.Load(p.in(b("total"))), weight))
			s.Store(p.in(t("support")), s.Div(weight, s.Add(s.Mul(half, p.in(b("full"))), weight)))
		})
	})
}
