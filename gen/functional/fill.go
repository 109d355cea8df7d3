package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"sprestore/gen/vec"
)

// reach is functional's fillReach.
const reach = 3

func fills(s vec.ISA) {
	// taps loads the weights, and returns the one for each distance.
	taps := func() (weights [reach + 1]vec.Reg) {
		base := Mem{Base: vec.Arg("taps")}
		for i := range weights {
			weights[i] = s.Splat(base.Offset(4 * i))
		}
		return weights
	}
	s.Func("gather", "total, weight, pix []float32, stride int, known []uint64, words int, taps *[4]float32", func() {
		total, weight, tap := vec.Base("total"), vec.Base("weight"), taps()
		pix, known, stride, words := vec.Base("pix"), vec.Base("known"), vec.Arg("stride"), vec.Arg("words")
		along(s, vec.Len("total"), func(p place) {
			row, bits := GP64(), GP64()
			MOVQ(pix, row)
			MOVQ(known, bits)
			sum, mass := s.Zero(), s.Zero()
			for y := -reach; y <= reach; y++ {
				k, w := p.mask(bits), tap[max(y, -y)]
				s.AddToIn(k, sum, s.Mul(w, p.at(row, 4)))
				s.AddToIn(k, mass, w)
				LEAQ(vec.At(row, stride, 4), row)
				LEAQ(vec.At(bits, words, 8), bits)
			}
			s.Store(p.at(total, 4), sum)
			s.Store(p.at(weight, 4), mass)
		})
	})
	s.Func("spread", "dst, total, weight []float32, unknown []uint64, taps *[4]float32", func() {
		dst, total, weight, unknown, tap := vec.Base("dst"), vec.Base("total"), vec.Base("weight"), vec.Base("unknown"), taps()
		along(s, vec.Len("dst"), func(p place) {
			smooth := func(base reg.Register) vec.Reg {
				centre := p.at(base, 4).Offset(4 * reach)
				sum := s.Load(centre)
				for i := 1; i <= reach; i++ {
					s.AddTo(sum, s.Mul(s.Add(s.Load(centre.Offset(-4*i)), centre.Offset(4*i)), tap[i]))
				}
				return sum
			}
			s.Store(p.at(dst, 4), s.Select(p.mask(unknown), s.Div(smooth(total), smooth(weight)), s.Load(p.at(dst, 4))))
		})
	})
}
