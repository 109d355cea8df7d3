// Command noise emits the kernels of internal/noise. They wait on memory, so AVX2 is as fast as AVX-512.
package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"sprestore/gen/vec"
)

//go:generate go run . -out ../../internal/noise/kernels_amd64.s -stubs ../../internal/noise/kernels_amd64.go -pkg noise

func main() {
	vec.Emit(func(s vec.ISA) {
		if s != vec.AVX2 {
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
			for half := range 2 {
				from, same, flags := Mem{Base: src, Disp: 32 * size * half}, s.New(), GP32()
				if size == 1 {
					VPCMPEQB(from, level, same)
				} else {
					next := s.New()
					VPCMPEQW(from, level, same)
					VPCMPEQW(from.Offset(32), level, next)
					VPACKSSWB(next, same, same)
					VPERMQ(U8(0b11_01_10_00), same, same) // packing interleaves the 128-bit halves
				}
				VPMOVMSKB(same, flags)
				MOVL(flags, vec.At(dst, i, 8).Offset(4*half))
			}
			ADDQ(U32(64*size), src)
		})
	})
}

// bounds emits a kernel that leaves each lane's lowest and then its highest sample in lanes.
// The length of src is a positive multiple of a register's.
func bounds(s vec.ISA, size int, lower, higher func(...Op)) {
	s.Func(fmt.Sprint("bounds", 8*size), fmt.Sprintf("lanes *uint%d, src []uint%[1]d", 8*size), func() {
		src := vec.Base("src")
		low, high := s.Load(Mem{Base: src}), s.Load(Mem{Base: src})
		vec.Loop("next", vec.Len("src"), 32/size, func(i reg.Register) {
			v := s.Load(vec.At(src, i, uint8(size)))
			lower(v, low, low)
			higher(v, high, high)
		})
		lanes := Mem{Base: vec.Arg("lanes")}
		s.Store(lanes, low)
		s.Store(lanes.Offset(32), high)
	})
}
