// Command noise emits the kernels of internal/noise. They wait on memory, so AVX2 is as fast as AVX-512.
package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"sprestore/gen/vec"
)

//go:generate go run .

func main() {
	vec.Emit("../../internal/noise", func(s vec.ISA) {
		if s == vec.AVX512 {
			return
		}
		equal(s, 1)
		equal(s, 2)
		bounds(s, 1, VPMINUB, VPMAXUB)
		bounds(s, 2, VPMINUW, VPMAXUW)
	})
}

// equal emits a kernel that sets bit i of dst where src[i] is *level, for samples of size bytes.
func equal(s vec.ISA, size int) {
	s.Func(fmt.Sprint("equal", 8*size), fmt.Sprintf("dst []uint64, src, level *uint%d", 8*size), func() {
		dst, words, src, level := vec.Base("dst"), vec.Len("dst"), vec.Arg("src"), s.New()
		if size == 1 {
			VPBROADCASTB(Mem{Base: vec.Arg("level")}, level)
		} else {
			VPBROADCASTW(Mem{Base: vec.Arg("level")}, level)
		}
		vec.Loop("word", words, 1, func(i reg.Register) {
			compare := func(n int) vec.Reg {
				same := s.New()
				map[int]func(...Op){1: VPCMPEQB, 2: VPCMPEQW}[size](Mem{Base: src, Disp: n * s.Bytes()}, level, same)
				return same
			}
			// flags returns a byte for each sample, for the nth register of those.
			flags := func(n int) vec.Reg {
				if size == 1 {
					return compare(n)
				}
				return packWords(s, compare(2*n), compare(2*n+1))
			}
			storeFlags(s, vec.At(dst, i, 8), flags)
			ADDQ(U32(64*size), src)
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

// bounds emits a kernel that leaves the lowest samples of the lanes in 32 bytes, and then the highest.
// The length of src is a positive multiple of 32.
func bounds(s vec.ISA, size int, lower, higher func(...Op)) {
	s.Func(fmt.Sprint("bounds", 8*size), fmt.Sprintf("lanes *uint%d, src []uint%[1]d", 8*size), func() {
		src := vec.Base("src")
		low, high := s.Load(Mem{Base: src}), s.Load(Mem{Base: src})
		vec.Loop("next", vec.Len("src"), s.Bytes()/size, func(i reg.Register) {
			v := s.Load(vec.At(src, i, uint8(size)))
			lower(v, low, low)
			higher(v, high, high)
		})
		lanes := Mem{Base: vec.Arg("lanes")}
		for at := 0; at < 32; at += s.Bytes() {
			s.Store(lanes.Offset(at), low)
			s.Store(lanes.Offset(32+at), high)
		}
	})
}
