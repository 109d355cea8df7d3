// Command peak emits the kernel of internal/median/defect/peak. It repeats its twin in crests.go.
package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"sprestore/gen/vec"
)

//go:generate go run .

func main() { vec.Emit("../../internal/median/defect/peak", crests) }

func crests(s vec.ISA) {
	s.Func("crests", "dst []uint16, up, row, down, before, after, above, below []float32, rise float32", func() {
		dst, up, row, down := vec.Base("dst"), vec.Base("up"), vec.Base("row"), vec.Base("down")
		far := []reg.Register{vec.Base("before"), vec.Base("after"), vec.Base("above"), vec.Base("below")}
		rise, one, three, x := s.SplatArg("rise"), s.Const(1), s.Const(3), GP64()
		XORQ(x, x)
		vec.Loop("group", vec.Len("dst"), 1, func(i reg.Register) {
			s.StoreMask(vec.At(dst, i, 2), func(part int) vec.Mask {
				at := func(line reg.Register, dx int) Mem { return vec.At(line, x, 4).Offset(part*s.Bytes() + 4*dx) }
				v := s.Load(at(row, 1))
				low, objections := s.Sub(v, rise), s.Select(s.AtMost(v, v), s.Zero(), three)
				for _, line := range []reg.Register{up, row, down} {
					for dx := range 3 {
						if line != row || dx != 1 {
							s.AddToIn(s.Less(v, at(line, dx)), objections, three)
						}
					}
				}
				for _, line := range far {
					s.AddToIn(s.Less(low, at(line, 0)), objections, one)
				}
				return s.Less(objections, three)
			})
			ADDQ(U32(vec.Group), x)
		})
	})
}
