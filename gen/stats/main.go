// Command stats emits the kernels of internal/stats. They wait on memory, so AVX2 is as fast as AVX-512.
package main

import (
	"fmt"
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"sprestore/gen/vec"
)

//go:generate go run .

// integer is an unsigned sample type of size bytes, and its instructions.
type integer struct {
	vec.ISA
	size                                  int
	splat, subtract, equal, lower, higher func(...Op)
}

func main() {
	vec.Emit("../../internal/stats", func(s vec.ISA) {
		if s == vec.AVX512 {
			return
		}
		for _, t := range []integer{
			{s, 1, VPBROADCASTB, VPSUBB, VPCMPEQB, VPMINUB, VPMAXUB},
			{s, 2, VPBROADCASTW, VPSUBW, VPCMPEQW, VPMINUW, VPMAXUW},
		} {
			t.between()
			t.bounds()
		}
		betweenFloats(s)
		boundsFloats(s)
	})
}

func (t integer) between() {
	t.Func(fmt.Sprint("between", 8*t.size), fmt.Sprintf("dst []uint64, src *uint%d, limits *[2]uint%[1]d", 8*t.size), func() {
		dst, src, limits, low, high := vec.Base("dst"), vec.Arg("src"), Mem{Base: vec.Arg("limits")}, t.New(), t.New()
		t.splat(limits, low)
		t.splat(limits.Offset(t.size), high)
		t.subtract(low, high, high)
		// A sample below the range wraps round to above it.
		inside := func(n int) vec.Reg {
			v, least := t.Load(Mem{Base: src, Disp: n * t.Bytes()}), t.New()
			t.subtract(low, v, v)
			t.lower(high, v, least)
			t.equal(least, v, v)
			return v
		}
		vec.Loop("word", vec.Len("dst"), 1, func(i reg.Register) {
			storeFlags(t.ISA, vec.At(dst, i, 8), func(n int) vec.Reg {
				if t.size == 1 {
					return inside(n)
				}
				return packWords(t.ISA, inside(2*n), inside(2*n+1))
			})
			ADDQ(U32(64*t.size), src)
		})
	})
}

func betweenFloats(s vec.ISA) {
	s.Func("betweenFloats", "dst []uint64, src *float32, limits *[2]float32", func() {
		dst, src, limits := vec.Base("dst"), vec.Arg("src"), Mem{Base: vec.Arg("limits")}
		low, high := s.Splat(limits), s.Splat(limits.Offset(4))
		vec.Loop("word", vec.Len("dst"), 1, func(i reg.Register) {
			for group := range 64 / vec.Group {
				s.StoreMask(vec.At(dst, i, 8).Offset(2*group), func(part int) vec.Mask {
					v := s.Load(Mem{Base: src, Disp: (group*s.Parts() + part) * s.Bytes()})
					return vec.Mask{Op: s.Keep(s.AtMost(low, v), s.AtMost(v, high).Op.(vec.Reg))}
				})
			}
			ADDQ(U32(64*4), src)
		})
	})
}

// packWords turns two registers of 16-bit flags into one of bytes.
func packWords(s vec.ISA, first, second vec.Reg) vec.Reg {
	if s == vec.NEON {
		return vec.Native("uzp1 d.16b, n.16b, m.16b", first, second)
	}
	VPACKSSWB(second, first, first)
	VPERMQ(U8(0b11_01_10_00), first, first) // packing interleaves the 128-bit halves
	return first
}

// storeFlags writes a bit for each of 64 bytes.
func storeFlags(s vec.ISA, m Mem, flags func(n int) vec.Reg) {
	if s == vec.NEON {
		weights := s.Load(vec.Words(0x08040201, 0x80402010, 0x08040201, 0x80402010))
		pairs := func(a, b vec.Reg) vec.Reg { return vec.Native("addp d.16b, n.16b, m.16b", a, b) }
		half := func(n int) vec.Reg { return pairs(s.And(flags(n), weights), s.And(flags(n+1), weights)) }
		fours := pairs(half(0), half(2))
		VMOVQ(pairs(fours, fours), m)
		return
	}
	for half := range 2 {
		bits := GP32()
		VPMOVMSKB(flags(half), bits)
		MOVL(bits, m.Offset(4*half))
	}
}

// eachBound emits a loop that lets take move each lane's bounds, and stores 32 bytes of the lowest and 32 of the highest.
func eachBound(s vec.ISA, size int, low, high vec.Reg, take func(v vec.Reg)) {
	src := vec.Base("src")
	vec.Loop("next", vec.Len("src"), s.Bytes()/size, func(i reg.Register) { take(s.Load(vec.At(src, i, uint8(size)))) })
	lanes := Mem{Base: vec.Arg("lanes")}
	for at := 0; at < 32; at += s.Bytes() {
		s.Store(lanes.Offset(at), low)
		s.Store(lanes.Offset(32+at), high)
	}
}

func (t integer) bounds() {
	t.Func(fmt.Sprint("bounds", 8*t.size), fmt.Sprintf("lanes *uint%d, src []uint%[1]d", 8*t.size), func() {
		low, high := t.Splat(vec.Words(math.MaxUint32)), t.Zero()
		eachBound(t.ISA, t.size, low, high, func(v vec.Reg) {
			t.lower(v, low, low)
			t.higher(v, high, high)
		})
	})
}

func boundsFloats(s vec.ISA) {
	s.Func("boundsFloats", "lanes *float32, src []float32", func() {
		low, high := s.Const(float32(math.Inf(1))), s.Const(float32(math.Inf(-1)))
		eachBound(s, 4, low, high, func(v vec.Reg) {
			v = s.Add(v, s.Sub(v, v)) // makes an infinity NaN, which Min and Max pass over
			VMINPS(low, v, low)
			VMAXPS(high, v, high)
		})
	})
}
