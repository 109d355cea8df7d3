// Command deblur emits the kernels of internal/functional/deblur. They repeat their twins in kernels.go.
package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"sprestore/gen/vec"
)

//go:generate go run .

// These are as in kernels.go.
const run, termBytes = 64, 16

func main() {
	vec.Emit("../../internal/functional/deblur", func(s vec.ISA) {
		combine(s)
		s.Func("multiply", "dst, a []float32", func() {
			dst, a := vec.Base("dst"), vec.Base("a")
			vec.Loop("next", vec.Len("dst"), s.Lanes, func(i reg.Register) {
				s.Store(vec.At(dst, i, 4), s.Mul(s.Load(vec.At(dst, i, 4)), vec.At(a, i, 4)))
			})
		})
		s.Func("dot", "sum *[16]float32, a, b []float32", func() {
			a, b := vec.Base("a"), vec.Base("b")
			summing(s, "a", func(at func(reg.Register) Mem) vec.Reg { return s.Mul(s.Load(at(a)), at(b)) })
		})
		flux(s)
	})
}

// summing emits a loop along a slice that adds what body returns to the parameter sum.
func summing(s vec.ISA, slice string, body func(at func(reg.Register) Mem) vec.Reg) {
	lanes := Mem{Base: vec.Arg("sum")}
	var sums []vec.Reg
	for part := range s.Parts() {
		sums = append(sums, s.Load(lanes.Offset(part*s.Bytes())))
	}
	vec.Loop("group", vec.Len(slice), vec.Group, func(i reg.Register) {
		for part, sum := range sums {
			s.AddTo(sum, body(func(base reg.Register) Mem { return vec.At(base, i, 4).Offset(part * s.Bytes()) }))
		}
	})
	for part, sum := range sums {
		s.Store(lanes.Offset(part*s.Bytes()), sum)
	}
}

func combine(s vec.ISA) {
	registers := min(8, run/s.Lanes)
	s.Func("combine", "dst, src []float32, terms []term", func() {
		dst, src, count := vec.Base("dst"), vec.Base("src"), vec.Len("terms")
		vec.Loop("run", vec.Len("dst"), registers*s.Lanes, func(i reg.Register) {
			term, here := vec.Base("terms"), GP64()
			LEAQ(vec.At(src, i, 4), here)
			var sums []vec.Reg
			for range registers {
				sums = append(sums, s.Zero())
			}
			vec.Loop("term", count, 1, func(reg.Register) {
				from, weight := GP64(), s.Splat(Mem{Base: term, Disp: 8})
				MOVQ(Mem{Base: term}, from)
				LEAQ(vec.At(here, from, 4), from)
				for r, sum := range sums {
					s.AddTo(sum, s.Mul(weight, Mem{Base: from, Disp: r * s.Bytes()}))
				}
				ADDQ(U8(termBytes), term)
			})
			for r, sum := range sums {
				s.Store(vec.At(dst, i, 4).Offset(r*s.Bytes()), sum)
			}
		})
	})
}

func flux(s vec.ISA) {
	s.Func("flux", "sum *[16]float32, across, down, hasAcross, hasDown, x, below []float32, root float32", func() {
		across, down, hasAcross, hasDown := vec.Base("across"), vec.Base("down"), vec.Base("hasAcross"), vec.Base("hasDown")
		x, below, root, one := vec.Base("x"), vec.Base("below"), s.SplatArg("root"), s.Const(1)
		alpha := s.Mul(root, root)
		summing(s, "across", func(at func(reg.Register) Mem) vec.Reg {
			dx := s.Mul(s.Sub(s.Load(at(x).Offset(4)), at(x)), at(hasAcross))
			dy := s.Mul(s.Sub(s.Load(at(below)), at(x)), at(hasDown))
			square := s.Add(s.Mul(dx, dx), s.Mul(dy, dy))
			length := s.Sqrt(s.Add(square, alpha))
			inverse := s.Div(one, length)
			s.Store(at(across), s.Mul(dx, inverse))
			s.Store(at(down), s.Mul(dy, inverse))
			return s.Div(square, s.Add(length, root))
		})
	})
}
