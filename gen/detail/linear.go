package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"sprestore/gen/vec"
)

// groupBytes is the size of a group of floats.
const groupBytes = 4 * vec.Group

// clone returns a new register that holds r's value.
func clone(r reg.Register) reg.GPVirtual {
	c := GP64()
	MOVQ(r, c)
	return c
}

// byteArg loads a parameter that counts floats, as bytes.
func byteArg(name string) reg.Register {
	r := vec.Arg(name)
	SHLQ(U8(2), r)
	return r
}

// offsetAt loads an int32.
func offsetAt(m Mem) reg.GPVirtual {
	r := GP64()
	MOVLQSX(m, r)
	return r
}

func zeros(s vec.ISA, n int) []vec.Reg {
	regs := make([]vec.Reg, n)
	for i := range regs {
		regs[i] = s.Zero()
	}
	return regs
}

func vectors(s vec.ISA) {
	s.Func("mix", "dst, a, b []float32, ka, kb float32", func() {
		dst, a, b, ka, kb := vec.Base("dst"), vec.Base("a"), vec.Base("b"), s.SplatArg("ka"), s.SplatArg("kb")
		vec.Loop("each", vec.Len("dst"), s.Lanes, func(i reg.Register) {
			s.Store(vec.At(dst, i, 4), s.Add(s.Mul(ka, vec.At(a, i, 4)), s.Mul(kb, vec.At(b, i, 4))))
		})
	})
	s.Func("times", "dst, a, b []float32", func() {
		dst, a, b := vec.Base("dst"), vec.Base("a"), vec.Base("b")
		vec.Loop("each", vec.Len("dst"), s.Lanes, func(i reg.Register) {
			s.Store(vec.At(dst, i, 4), s.Mul(s.Load(vec.At(a, i, 4)), vec.At(b, i, 4)))
		})
	})
	s.Func("dot", "sum *[16]float32, a, b []float32", func() {
		a, b, sums := vec.Base("a"), vec.Base("b"), zeros(s, s.Parts())
		vec.Loop("each", vec.Len("a"), vec.Group, func(i reg.Register) {
			for part, sum := range sums {
				at := part * s.Bytes()
				s.AddTo(sum, s.Mul(s.Load(vec.At(a, i, 4).Offset(at)), vec.At(b, i, 4).Offset(at)))
			}
		})
		lanes := Mem{Base: vec.Arg("sum")}
		for part, sum := range sums {
			s.Store(lanes.Offset(part*s.Bytes()), sum)
		}
	})
}

// product keeps as many rows of one group in registers as fit: eight with AVX-512, and otherwise four.
func product(s vec.ISA, name string, adds bool) {
	s.Func(name, "dst []float32, dstRow int, a []float32, aRow, aColumn int, b []float32, rows, depth, columns int", func() {
		dst, a, aRow, aColumn, bRow := vec.Base("dst"), vec.Base("a"), byteArg("aRow"), byteArg("aColumn"), byteArg("columns")
		height, left, threeRows := max(8/s.Parts(), 4), vec.Arg("rows"), GP64()
		sums := make([]vec.Reg, height*s.Parts())
		LEAQ(vec.At(aRow, aRow, 2), threeRows)
		eachSum := func(column reg.Register, do func(i int, at Mem)) {
			at, dstRow := clone(dst), byteArg("dstRow")
			for i := range sums {
				do(i, vec.At(at, column, 1).Offset(i%s.Parts()*s.Bytes()))
				if (i+1)%s.Parts() == 0 {
					ADDQ(dstRow, at)
				}
			}
		}
		Label("rows")
		vec.Loop("columns", bRow, groupBytes, func(column reg.Register) {
			if adds {
				eachSum(column, func(i int, at Mem) { sums[i] = s.Load(at) })
			} else {
				sums = zeros(s, len(sums))
			}
			upper, lower, b, terms := clone(a), GP64(), vec.Base("b"), vec.Arg("depth")
			ADDQ(column, b)
			Label("terms")
			var row []vec.Reg
			for part := range s.Parts() {
				row = append(row, s.Load(Mem{Base: b, Disp: part * s.Bytes()}))
			}
			for r := range height {
				base := upper
				if r == 4 {
					LEAQ(vec.At(upper, aRow, 4), lower)
				}
				if r >= 4 {
					base = lower
				}
				factor := []Mem{{Base: base}, vec.At(base, aRow, 1), vec.At(base, aRow, 2), vec.At(base, threeRows, 1)}[r%4]
				for part, term := range s.MulSplat(factor, row...) {
					s.AddTo(sums[r*s.Parts()+part], term)
				}
			}
			ADDQ(aColumn, upper)
			ADDQ(bRow, b)
			DECQ(terms)
			JNZ(LabelRef("terms"))
			eachSum(column, func(i int, at Mem) { s.Store(at, sums[i]) })
		})
		LEAQ(vec.At(a, aRow, uint8(height)), a)
		LEAQ(vec.At(dst, byteArg("dstRow"), uint8(height)), dst)
		SUBQ(U8(height), left)
		JG(LabelRef("rows"))
	})
}

// combine takes up to four groups of columns at a time, since one sum alone would wait on each addition.
func combine(s vec.ISA) {
	s.Func("combine", "dst, matrix []float32, pitch int, picks []uint16, factors []float32, step int", func() {
		dst, left, matrix, pitch, picks, step := vec.Base("dst"), vec.Len("dst"), vec.Base("matrix"), byteArg("pitch"), vec.Base("picks"), byteArg("step")
		for groups := 4; groups > 0; groups-- {
			label := fmt.Sprint("groups", groups)
			Label(label)
			CMPQ(left, U8(groups*vec.Group))
			JL(LabelRef(label + "_end"))
			sums, factors := make([]vec.Reg, groups*s.Parts()), vec.Base("factors")
			for i := range sums {
				sums[i] = s.Load(Mem{Base: dst, Disp: i * s.Bytes()})
			}
			vec.Loop(label+"_terms", vec.Len("picks"), 1, func(i reg.Register) {
				row, factor := GP64(), s.Splat(Mem{Base: factors})
				MOVWQZX(vec.At(picks, i, 2), row)
				IMULQ(pitch, row)
				ADDQ(matrix, row)
				for i, sum := range sums {
					s.AddTo(sum, s.Mul(factor, Mem{Base: row, Disp: i * s.Bytes()}))
				}
				ADDQ(step, factors)
			})
			for i, sum := range sums {
				s.Store(Mem{Base: dst, Disp: i * s.Bytes()}, sum)
			}
			ADDQ(U32(groups*groupBytes), dst)
			ADDQ(U32(groups*groupBytes), matrix)
			SUBQ(U8(groups*vec.Group), left)
			JMP(LabelRef(label))
			Label(label + "_end")
		}
	})
}
