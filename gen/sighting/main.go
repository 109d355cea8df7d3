// Command sighting emits the kernels of internal/median/sighting. They repeat their twin in screen.go.
package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"sprestore/gen/vec"
)

//go:generate go run .

// These are as in screen.go.
const far, unevenness, calmShare = 5, 3, 0.25

func main() {
	vec.Emit("../../internal/median/sighting", func(s vec.ISA) {
		sift(s, "sift8", "uint8", 1, VPMOVZXBD)
		sift(s, "sift16", "uint16", 2, VPMOVZXWD)
		sift(s, "siftFloats", "float32", 4, nil)
	})
}

// sift emits the kernel for one type of sample. A float needs no widening.
func sift(s vec.ISA, name, sample string, size int, widen func(...Op)) {
	s.Func(name, "dst []uint16, above, row, below []"+sample+", rise float32", func() {
		dst, above, row, below := vec.Base("dst"), vec.Base("above"), vec.Base("row"), vec.Base("below")
		rise, half, times, share := s.SplatArg("rise"), s.Const(0.5), s.Const(unevenness), s.Const(calmShare)
		vec.Loop("group", vec.Len("dst"), 1, func(i reg.Register) {
			s.StoreMask(vec.At(dst, i, 2), func(part int) vec.Mask {
				at := func(line reg.Register, dx int) vec.Reg {
					m := Mem{Base: line, Disp: (part*s.Lanes + far + dx) * size}
					if widen == nil {
						return s.Load(m)
					}
					r := s.New()
					widen(m, r)
					VCVTDQ2PS(r, r)
					return r
				}
				a, b := at(above, -far), at(below, far)
				ground := s.Mul(s.Add(a, b), half)
				off := func(line reg.Register, dx int) vec.Reg { return s.Abs(s.Sub(at(line, dx), ground)) }
				height := off(row, 0)
				// Where it is too low, nothing is calm.
				calm := s.Keep(s.AtMost(s.Add(rise, s.Mul(s.Abs(s.Sub(a, b)), times)), height), s.Mul(height, share))
				c, d := off(above, far), off(below, -far)
				return s.Less(s.Select(s.Less(c, calm), c, d), calm)
			})
			for _, line := range []reg.Register{above, row, below} {
				ADDQ(U8(vec.Group*size), line)
			}
		})
	})
}
