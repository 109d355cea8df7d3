package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"sprestore/gen/vec"
)

// The search covers span by span shifts.
const span, candidates = 32, span * span

// match takes as many registers of shifts at a time as fit: four rows of them with AVX-512, and otherwise one.
func match(s vec.ISA) {
	s.Func("match", "keys *[1024]int32, pix []float32, stride int, offsets []int32, values, weights []float32, bias *[1024]float32, tags *[1024]int32, level, floor float32", func() {
		keys, pix, stride, bias, tags := vec.Arg("keys"), vec.Base("pix"), byteArg("stride"), vec.Arg("bias"), vec.Arg("tags")
		offsets, values, weights, taps := vec.Base("offsets"), vec.Base("values"), vec.Base("weights"), vec.Len("offsets")
		perRow, n, threeRows := span/s.Lanes, 8, GP64()
		if s == vec.AVX2 {
			n = 4
		}
		LEAQ(vec.At(stride, stride, 2), threeRows)
		vec.Loop("shifts", U32(candidates), n*s.Lanes, func(first reg.Register) {
			squares, sums := zeros(s, n), zeros(s, n)
			vec.Loop("taps", taps, 1, func(i reg.Register) {
				row := offsetAt(vec.At(offsets, i, 4))
				LEAQ(vec.At(pix, row, 4), row)
				value, weight := s.Splat(vec.At(values, i, 4)), s.Splat(vec.At(weights, i, 4))
				for r := range n {
					at := []Mem{{Base: row}, vec.At(row, stride, 1), vec.At(row, stride, 2), vec.At(row, threeRows, 1)}[r/perRow]
					d := s.Sub(value, at.Offset(r%perRow*s.Bytes()))
					weighted := s.Mul(d, weight)
					s.AddTo(squares[r], s.Mul(d, weighted))
					s.AddTo(sums[r], weighted)
				}
			})
			for r := range n {
				at := func(base reg.Register) Mem { return vec.At(base, first, 4).Offset(r * s.Bytes()) }
				distance := s.Sub(squares[r], s.Mul(s.Mul(sums[r], sums[r]), s.SplatArg("level")))
				key := s.Mul(s.Add(distance, s.SplatArg("floor")), at(bias))
				s.Store(at(keys), s.Or(s.And(key, s.Splat(vec.Words(^uint32(candidates-1)))), at(tags)))
			}
			LEAQ(vec.At(pix, stride, uint8(n/perRow)), pix)
		})
	})
}

func below(s vec.ISA) {
	s.Func("below", "chosen *[16]uint64, keys *[1024]int32, limit int32", func() {
		chosen, keys, limit := vec.Arg("chosen"), vec.Arg("keys"), s.SplatArg("limit")
		for i := range candidates / vec.Group {
			s.StoreMask(Mem{Base: chosen, Disp: 2 * i}, func(part int) vec.Mask {
				return s.GreaterInt(limit, Mem{Base: keys, Disp: i*groupBytes + part*s.Bytes()})
			})
		}
	})
}

func patchRows(s vec.ISA) {
	s.Func("pack", "dst, pix []float32, rows []int32, side int", func() {
		dst, pix, rows, side := vec.Base("dst"), vec.Base("pix"), vec.Base("rows"), byteArg("side")
		vec.Loop("rows", vec.Len("rows"), 1, func(i reg.Register) {
			row := vec.At(pix, offsetAt(vec.At(rows, i, 4)), 4)
			for part := range s.Parts() {
				s.Store(Mem{Base: dst, Disp: part * s.Bytes()}, s.Load(row.Offset(part*s.Bytes())))
			}
			ADDQ(side, dst)
		})
	})
	s.Func("spread", "total, weight, patch, gains []float32, rows []int32, side int, toTotal, toWeight float32", func() {
		total, weight, patch, gains := vec.Base("total"), vec.Base("weight"), vec.Base("patch"), vec.Base("gains")
		rows, side, toTotal, toWeight := vec.Base("rows"), byteArg("side"), s.SplatArg("toTotal"), s.SplatArg("toWeight")
		vec.Loop("rows", vec.Len("rows"), 1, func(i reg.Register) {
			row := offsetAt(vec.At(rows, i, 4))
			for part := range s.Parts() {
				at := part * s.Bytes()
				if part > 0 {
					CMPQ(side, U8(at))
					JLE(LabelRef("narrow"))
				}
				gain := s.Load(Mem{Base: gains, Disp: at})
				s.AddTo(vec.At(total, row, 4).Offset(at), s.Mul(s.Mul(gain, toTotal), Mem{Base: patch, Disp: at}))
				s.AddTo(vec.At(weight, row, 4).Offset(at), s.Mul(gain, toWeight))
			}
			if s.Parts() > 1 {
				Label("narrow")
			}
			ADDQ(side, patch)
			ADDQ(U8(groupBytes), gains)
		})
	})
}
