package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"

	"sprestore/gen/vec"
)

// integer is an unsigned sample type, and the instructions that move it in and out of 32-bit lanes.
type integer struct {
	bits          string
	size          uint8
	widen, narrow func(...Op)
}

func conversions(s vec.ISA) {
	for _, t := range []integer{{"8", 1, VPMOVZXBD, VPMOVUSDB}, {"16", 2, VPMOVZXWD, VPMOVUSDW}} {
		load := func(m Mem) vec.Reg {
			r := s.New()
			t.widen(m, r)
			VCVTDQ2PS(r, r)
			return r
		}
		s.Func("widen"+t.bits, "dst []float32, src []uint"+t.bits+", low, gain float32", func() {
			dst, src, low, gain := vec.Base("dst"), vec.Base("src"), s.SplatArg("low"), s.SplatArg("gain")
			along(s, vec.Len("dst"), func(p place) {
				s.Store(p.at(dst, 4), s.Mul(s.Sub(load(p.at(src, t.size)), low), gain))
			})
		})
		s.Func("narrow"+t.bits, "dst, old []uint"+t.bits+", src []float32, changed []uint64, low, unit, top float32", func() {
			dst, old, src, changed := vec.Base("dst"), vec.Base("old"), vec.Base("src"), vec.Base("changed")
			low, unit, top, half, zero := s.SplatArg("low"), s.SplatArg("unit"), s.SplatArg("top"), s.Const(0.5), s.Zero()
			along(s, vec.Len("dst"), func(p place) {
				v := s.Min(s.Max(s.Add(s.Mul(unit, p.at(src, 4)), low), zero), top)
				v = s.Select(p.mask(changed), s.Add(v, half), load(p.at(old, t.size)))
				VCVTTPS2DQ(v, v)
				t.store(s, p.at(dst, t.size), v)
			})
		})
	}
}

func (t integer) store(s vec.ISA, m Mem, v vec.Reg) {
	if s != vec.AVX2 {
		t.narrow(v, m)
		return
	}
	packed := XMM()
	VEXTRACTI128(U8(1), v, packed)
	VPACKUSDW(packed, v.AsX(), packed)
	if t.size == 2 {
		VMOVDQU(packed, m)
		return
	}
	VPACKUSWB(packed, packed, packed)
	VMOVQ(packed, m)
}
