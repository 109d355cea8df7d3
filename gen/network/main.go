// Command network emits the kernels of internal/network. They repeat their twin in network.go.
package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"sprestore/gen/vec"
)

//go:generate go run .

// run is how many pixels are made at a time.
const run = 4

func main() {
	vec.Emit("../../internal/network", func(s vec.ISA) {
		convolve(s)
		dense(s)
	})
}

// group loads a group of lanes.
func group(s vec.ISA, base reg.Register) (parts []vec.Reg) {
	for part := range s.Parts() {
		parts = append(parts, s.Load(Mem{Base: base, Disp: part * s.Bytes()}))
	}
	return parts
}

// accumulate adds the weights times the float at m to sums.
func accumulate(s vec.ISA, sums, weights []vec.Reg, m Mem) {
	v := s.Splat(m)
	for part, w := range weights {
		s.AddTo(sums[part], s.Mul(v, w))
	}
}

func store(s vec.ISA, dst reg.Register, sums []vec.Reg) {
	floor := s.SplatArg("floor")
	for part, sum := range sums {
		s.Store(Mem{Base: dst, Disp: part * s.Bytes()}, s.Max(sum, floor))
	}
}

// advance moves a pointer by so many floats as a parameter says.
func advance(pointer reg.Register, parameter string) {
	LEAQ(vec.At(pointer, vec.Arg(parameter), 4), pointer)
}

func convolve(s vec.ISA) {
	s.Func("convolve", "dst, src, weights, bias []float32, pixels, dstStep, srcStep, rowStep, span int, floor float32", func() {
		dst, src, span := vec.Base("dst"), vec.Base("src"), vec.Arg("span")
		end := vec.Base("weights")
		LEAQ(vec.At(end, vec.Len("weights"), 4), end)
		vec.Loop("run", vec.Arg("pixels"), run, func(reg.Register) {
			var sums [run][]vec.Reg
			var windows [run]reg.Register
			for p := range run {
				sums[p], windows[p] = group(s, vec.Base("bias")), GP64()
				MOVQ(src, windows[p])
				advance(src, "srcStep")
			}
			weights := vec.Base("weights")
			Label("row")
			vec.Loop("tap", span, 1, func(i reg.Register) {
				w := group(s, weights)
				for p, window := range windows {
					accumulate(s, sums[p], w, vec.At(window, i, 4))
				}
				ADDQ(U8(4*vec.Group), weights)
			})
			for _, window := range windows {
				advance(window, "rowStep")
			}
			CMPQ(weights, end)
			JB(LabelRef("row"))
			for _, sum := range sums {
				store(s, dst, sum)
				advance(dst, "dstStep")
			}
		})
	})
}

func dense(s vec.ISA) {
	s.Func("dense", "dst, src, weights, bias []float32, floor float32", func() {
		src, weights, sums := vec.Base("src"), vec.Base("weights"), group(s, vec.Base("bias"))
		vec.Loop("tap", vec.Len("src"), 1, func(i reg.Register) {
			accumulate(s, sums, group(s, weights), vec.At(src, i, 4))
			ADDQ(U8(4*vec.Group), weights)
		})
		store(s, vec.Base("dst"), sums)
	})
}
