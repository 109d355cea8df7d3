// Command smeared emits the kernels of internal/median/impulse/smeared. They repeat their twins in field.go.
package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"sprestore/gen/vec"
)

//go:generate go run .

func main() {
	vec.Emit("../../internal/median/impulse/smeared", func(s vec.ISA) {
		medians(s)
		means(s)
	})
}

func medians(s vec.ISA) {
	s.Func("medians", "dst, up, row, down []float32, step int", func() {
		dst, rows, step, zero := vec.Base("dst"), []reg.Register{vec.Base("up"), vec.Base("row"), vec.Base("down")}, vec.Arg("step"), s.Zero()
		middle := func(a, b, c vec.Reg) vec.Reg { return s.Max(s.Min(a, b), s.Min(s.Max(a, b), c)) }
		vec.Loop("next", vec.Len("dst"), s.Lanes, func(i reg.Register) {
			var low, high vec.Reg
			var middles []vec.Reg
			for _, row := range rows {
				a, b, c := s.Load(Mem{Base: row}), s.Load(vec.At(row, step, 4)), s.Load(vec.At(row, step, 8))
				lower, upper := s.Min(a, b), s.Max(a, b)
				middles = append(middles, s.Max(lower, s.Min(upper, c)))
				if lower, upper = s.Min(lower, c), s.Max(upper, c); low != nil {
					lower, upper = s.Max(low, lower), s.Min(high, upper)
				}
				low, high = lower, upper
				ADDQ(U8(s.Bytes()), row)
			}
			s.Store(vec.At(dst, i, 4), s.Add(middle(low, middle(middles[0], middles[1], middles[2]), high), zero))
		})
	})
}

func means(s vec.ISA) {
	s.Func("means", "dst, src []float32, step, taps int, share float32", func() {
		dst, src, step, taps, share := vec.Base("dst"), vec.Base("src"), vec.Arg("step"), vec.Arg("taps"), s.SplatArg("share")
		const registers = 2 // so that one sum need not wait for the other
		vec.Loop("next", vec.Len("dst"), registers*s.Lanes, func(i reg.Register) {
			sums, at := [registers]vec.Reg{s.Zero(), s.Zero()}, GP64()
			MOVQ(i, at)
			vec.Loop("tap", taps, 1, func(reg.Register) {
				for n, sum := range sums {
					VADDPS(vec.At(src, at, 4).Offset(n*s.Bytes()), sum, sum)
				}
				ADDQ(step, at)
			})
			for n, sum := range sums {
				s.Store(vec.At(dst, i, 4).Offset(n*s.Bytes()), s.Mul(sum, share))
			}
		})
	})
}
