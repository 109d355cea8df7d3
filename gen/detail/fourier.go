package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"sprestore/gen/vec"
)

// points is the length of the transform.
const points = 32

// number is a complex number in each lane.
type number struct{ re, im vec.Reg }

// transform emits a Fourier transform down the rows of a block, for one register's worth of lanes.
// It takes four rows through two rounds of butterflies at a time, which fits AVX2's registers.
type transform struct {
	vec.ISA
	src, work, tables Mem
}

func (t transform) load(block Mem, row int) number {
	at := block.Offset(2 * row * groupBytes)
	return number{t.Load(at), t.Load(at.Offset(groupBytes))}
}

func (t transform) store(block Mem, row int, z number) {
	at := block.Offset(2 * row * groupBytes)
	t.Store(at, z.re)
	t.Store(at.Offset(groupBytes), z.im)
}

func (t transform) add(a, b number) number { return number{t.Add(a.re, b.re), t.Add(a.im, b.im)} }
func (t transform) sub(a, b number) number { return number{t.Sub(a.re, b.re), t.Sub(a.im, b.im)} }

func (t transform) scale(z number, k vec.Reg) number { return number{t.Mul(z.re, k), t.Mul(z.im, k)} }

func (t transform) window(row int) vec.Reg { return t.Splat(t.tables.Offset(4 * row)) }

// twiddle returns the cosine and sine for the butterfly between a row and the one half further on.
func (t transform) twiddle(row, half int) (cos, sin vec.Reg) {
	at := t.tables.Offset(4 * (points + row%half*points/(2*half)))
	return t.Splat(at), t.Splat(at.Offset(4 * points / 2))
}

func (t transform) forward(z *[points]number, row, half int) {
	sum, d := t.add(z[row], z[row+half]), t.sub(z[row], z[row+half])
	if row%half != 0 {
		cos, sin := t.twiddle(row, half)
		d = number{t.Add(t.Mul(d.re, cos), t.Mul(d.im, sin)), t.Sub(t.Mul(d.im, cos), t.Mul(d.re, sin))}
	}
	z[row], z[row+half] = sum, d
}

func (t transform) backward(z *[points]number, row, half int) {
	d := z[row+half]
	if row%half != 0 {
		cos, sin := t.twiddle(row, half)
		d = number{t.Sub(t.Mul(d.re, cos), t.Mul(d.im, sin)), t.Add(t.Mul(d.im, cos), t.Mul(d.re, sin))}
	}
	z[row], z[row+half] = t.add(z[row], d), t.sub(z[row], d)
}

// twoRounds emits the butterflies that span gap and 2·gap rows.
func (t transform) twoRounds(gap int, inverse bool, read func(row int) number, write func(row int, z number)) {
	var z [points]number
	for first := range points {
		if first%(4*gap) >= gap {
			continue
		}
		for i := range 4 {
			z[first+i*gap] = read(first + i*gap)
		}
		butterflies := [][2]int{{first, 2 * gap}, {first + gap, 2 * gap}, {first, gap}, {first + 2*gap, gap}}
		for i, b := range butterflies {
			if inverse {
				t.backward(&z, butterflies[3-i][0], butterflies[3-i][1])
			} else {
				t.forward(&z, b[0], b[1])
			}
		}
		for i := range 4 {
			write(first+i*gap, z[first+i*gap])
		}
	}
}

func (t transform) recall(row int) number  { return t.load(t.work, row) }
func (t transform) keep(row int, z number) { t.store(t.work, row, z) }

// analyse emits the forward transform, and hands over each pair of coefficients as it is ready.
func (t transform) analyse(use func(z *[points]number, row int)) {
	t.twoRounds(8, false, func(row int) number { return t.scale(t.load(t.src, row), t.window(row)) }, t.keep)
	t.twoRounds(2, false, t.recall, t.keep)
	var z [points]number
	for row := 0; row < points; row += 2 {
		z[row], z[row+1] = t.recall(row), t.recall(row+1)
		t.forward(&z, row, 1)
		use(&z, row)
	}
}

// eachPart emits a loop over the registers of a group, which moves the given pointers along.
func eachPart(s vec.ISA, body func(), pointers ...reg.Register) {
	vec.Loop("parts", U8(s.Parts()), 1, func(reg.Register) {
		body()
		for _, p := range pointers {
			ADDQ(U8(s.Bytes()), p)
		}
	})
}

func fourier(s vec.ISA) {
	const shared = "weights, src, work []float32, tables *[64]float32"
	begin := func() (t transform, weights Mem) {
		return transform{s, Mem{Base: vec.Base("src")}, Mem{Base: vec.Base("work")}, Mem{Base: vec.Arg("tables")}}, Mem{Base: vec.Base("weights")}
	}
	s.Func("weigh", shared+", floor, gain float32", func() {
		t, weights := begin()
		eachPart(s, func() {
			t.analyse(func(z *[points]number, row int) {
				for i := row; i < row+2; i++ {
					root := s.Sqrt(s.Add(s.Add(s.Mul(z[i].re, z[i].re), s.Mul(z[i].im, z[i].im)), s.SplatArg("floor")))
					s.Store(weights.Offset(i*groupBytes), s.Div(s.SplatArg("gain"), s.Mul(root, s.Sqrt(root))))
				}
			})
		}, weights.Base, t.src.Base)
	})
	s.Func("filter", "dst, "+shared, func() {
		t, weights := begin()
		dst := Mem{Base: vec.Base("dst")}
		eachPart(s, func() {
			t.analyse(func(z *[points]number, row int) {
				for i := row; i < row+2; i++ {
					z[i] = t.scale(z[i], s.Load(weights.Offset(i*groupBytes)))
				}
				t.backward(z, row, 1)
				t.keep(row, z[row])
				t.keep(row+1, z[row+1])
			})
			t.twoRounds(2, true, t.recall, t.keep)
			t.twoRounds(8, true, t.recall, func(row int, z number) {
				t.store(dst, row, t.add(t.scale(z, t.window(row)), t.load(dst, row)))
			})
		}, dst.Base, weights.Base, t.src.Base)
	})
}
