// Command frames generates the vector kernels of internal/frames.
// Each kernel is documented at its portable twin there.
package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"sprestore/gen/vec"
)

//go:generate go run .

func main() {
	vec.Emit("../../internal/frames", func(s vec.ISA) {
		rescale(s)
		filter(s)
		sums(s)
		trials(s)
	})
}

// These are as in internal/frames.
const side, rowsAtOnce, blurReach, tiny, limit = vec.Group, 4, 6, 1e-3, 1e6

// bytesOf loads a parameter that counts floats, as bytes.
func bytesOf(name string) reg.Register {
	r := vec.Arg(name)
	SHLQ(U8(2), r)
	return r
}

func rescale(s vec.ISA) {
	s.Func("rescale", "values, clean []float32, unknown []uint64, low, gain float32", func() {
		values, clean, unknown := Mem{Base: vec.Base("values")}, Mem{Base: vec.Base("clean")}, vec.Base("unknown")
		low, gain, most, one := s.SplatArg("low"), s.SplatArg("gain"), s.Const(limit), s.Const(1)
		vec.Loop("row", vec.Len("values"), side, func(i reg.Register) {
			for part := range s.Parts() {
				p := spot{s, i, part}
				v := s.Mul(s.Sub(s.Load(p.in(values)), low), gain)
				within := s.Less(s.Abs(v), most)
				s.Store(p.in(values), s.Keep(within, v))
				s.Store(p.in(clean), s.SubIn(within, one, s.Keep(s.LoadMask(Mem{Base: unknown}, part), one)))
			}
			ADDQ(U8(2), unknown)
		})
	})
}

func filter(s vec.ISA) {
	s.Func("filter", "dst []float32, dstStride int, src []float32, stride, step, rows int, taps []float32", func() {
		dst, src, taps := vec.Base("dst"), vec.Base("src"), vec.Base("taps")
		dstStride, stride, step, third, last := bytesOf("dstStride"), bytesOf("stride"), bytesOf("step"), GP64(), vec.Len("taps")
		LEAQ(vec.At(stride, stride, 2), third)
		DECQ(last)
		vec.Loop("rows", vec.Arg("rows"), rowsAtOnce, func(reg.Register) {
			at := GP64()
			MOVQ(src, at)
			products := func(tap Mem, each func(i int, v vec.Reg)) {
				k := s.Splat(tap)
				for y, row := range [rowsAtOnce]Mem{{Base: at}, vec.At(at, stride, 1), vec.At(at, stride, 2), vec.At(at, third, 1)} {
					for part := range s.Parts() {
						each(y*s.Parts()+part, s.Mul(k, row.Offset(part*s.Bytes())))
					}
				}
			}
			sums := make([]vec.Reg, rowsAtOnce*s.Parts())
			products(Mem{Base: taps}, func(i int, v vec.Reg) { sums[i] = v })
			vec.Loop("taps", last, 1, func(tap reg.Register) {
				ADDQ(step, at)
				products(vec.At(taps, tap, 4).Offset(4), func(i int, v vec.Reg) { s.AddTo(sums[i], v) })
			})
			for y := range rowsAtOnce {
				store(s, Mem{Base: dst}, sums[y*s.Parts():][:s.Parts()])
				ADDQ(dstStride, dst)
			}
			LEAQ(vec.At(src, stride, rowsAtOnce), src)
		})
	})
}

func store(s vec.ISA, m Mem, registers []vec.Reg) {
	for i, r := range registers {
		s.Store(m.Offset(i*s.Bytes()), r)
	}
}
