package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"sprestore/gen/vec"
)

// blockRows is how many rows of the factor, or of its inverse, are worked out together.
const blockRows = 4

// inversion emits leaveOut. Columns are counted in bytes, a group each. The work holds a block of rows
// of scratch, and then the factor's blocks. A block interleaves its rows, so that one pointer walks them all.
type inversion struct {
	vec.ISA
	x, variance, work, end reg.Register
}

func leaveOut(s vec.ISA) {
	s.Func("leaveOut", "x, variance []float32, energy *[16]float32, work, own, matrix, taper []float32, stride int", func() {
		v := inversion{s, vec.Base("x"), vec.Base("variance"), vec.Base("work"), vec.Len("x")}
		SHLQ(U8(2), v.end)
		vec.Loop("parts", U8(groupBytes), s.Bytes(), func(part reg.Register) {
			v.factor(part)
			energy := v.whiten()
			s.Store(vec.At(vec.Arg("energy"), part, 1), energy)
			v.invert()
			ADDQ(U8(s.Bytes()), v.x)
			ADDQ(U8(s.Bytes()), v.variance)
		})
	})
}

// entry addresses column j of row r of a block.
func entry(block, j reg.Register, r int) Mem {
	return vec.At(block, j, blockRows).Offset(r * groupBytes)
}

// row returns the address of the factor's row j, for entry.
func (v inversion) row(j reg.Register) reg.Register {
	at, within := clone(j), clone(j)
	ANDQ(U32(blockRows*groupBytes-1), within)
	SHRQ(U8(8), at)
	ADDQ(U8(1), at)
	IMULQ(v.end, at)
	SHLQ(U8(2), at)
	ADDQ(within, at)
	ADDQ(v.work, at)
	return at
}

// eachColumn emits "for i := first; i < end; i += groupBytes". A nil first is 0.
func eachColumn(label string, first, end reg.Register, body func(i reg.Register)) {
	if first == nil {
		vec.Loop(label, end, groupBytes, body)
	} else {
		vec.LoopOn(label, clone(first), end, groupBytes, body)
	}
}

// reduce takes the products of row and each row of block, over columns [first, end), from the sums.
func (v inversion) reduce(label string, sums []vec.Reg, block, row, first, end reg.Register) {
	eachColumn(label, first, end, func(k reg.Register) {
		f := v.Load(entry(row, k, 0))
		for r, sum := range sums {
			VSUBPS(v.Mul(f, entry(block, k, r)), sum, sum)
		}
	})
}

func (v inversion) factor(part reg.Register) {
	vec.Loop("factor", v.end, blockRows*groupBytes, func(i reg.Register) {
		block := v.row(i)
		// column finds the block's entries in column j, whose diagonal is in its row pivot unless that is negative.
		column := func(label string, j reg.Register, pivot int) {
			// The matrix is symmetric, so the block's entries lie side by side in row j.
			at, own := vec.Arg("stride"), vec.Base("own")
			IMULQ(j, at)
			ADDQ(i, at)
			SHRQ(U8(4), at)
			ADDQ(part, own)
			matrix, sums := vec.Base("matrix"), make([]vec.Reg, blockRows)
			for r := range sums {
				sums[r] = v.Splat(vec.At(matrix, at, 1).Offset(4 * r))
			}
			taper, other := vec.Base("taper"), v.Load(vec.At(own, j, 1))
			for r, sum := range sums {
				share := v.Mul(other, vec.At(own, i, 1).Offset(r*groupBytes))
				VSUBPS(v.Mul(share, v.Splat(vec.At(taper, at, 1).Offset(4*r))), sum, sum)
			}
			row := v.row(j)
			v.reduce(label, sums, block, row, nil, j)
			var inverse vec.Reg
			if pivot < 0 {
				inverse = v.Load(entry(row, j, 0))
			} else {
				inverse = v.Div(v.Const(1), v.Sqrt(v.Add(v.Max(sums[pivot], v.Zero()), vec.At(v.variance, j, 1))))
				v.Store(entry(row, j, 0), inverse)
			}
			for r := pivot + 1; r < blockRows; r++ {
				v.Store(entry(block, j, r), v.Mul(sums[r], inverse))
			}
			// The rows above are not used again, but what was left there could be slow to multiply.
			for r := range pivot {
				v.Store(entry(block, j, r), v.Zero())
			}
		}
		eachColumn("columns", nil, i, func(j reg.Register) { column("terms", j, -1) })
		j := clone(i)
		for pivot := range blockRows {
			column("pivot"+string(rune('0'+pivot)), j, pivot)
			ADDQ(U8(groupBytes), j)
		}
	})
}

// whiten solves forwards in x, and returns its squared length.
func (v inversion) whiten() vec.Reg {
	energy := v.Zero()
	eachColumn("whiten", nil, v.end, func(j reg.Register) {
		row, sum := v.row(j), v.Load(vec.At(v.x, j, 1))
		eachColumn("earlier", nil, j, func(k reg.Register) {
			VSUBPS(v.Mul(v.Load(entry(row, k, 0)), vec.At(v.x, k, 1)), sum, sum)
		})
		sum = v.Mul(sum, entry(row, j, 0))
		v.Store(vec.At(v.x, j, 1), sum)
		v.AddTo(energy, v.Mul(sum, sum))
	})
	return energy
}

// invert solves forwards for the columns of the identity, a block at a time, and turns each into a sample's results.
func (v inversion) invert() {
	vec.Loop("invert", v.end, blockRows*groupBytes, func(i reg.Register) {
		squares, products, j := zeros(v.ISA, blockRows), zeros(v.ISA, blockRows), clone(i)
		step := func(label string, j reg.Register, unit int) {
			row, sums := v.row(j), zeros(v.ISA, blockRows)
			if unit >= 0 {
				sums[unit] = v.Const(1)
			}
			v.reduce(label, sums, v.work, row, i, j)
			for r, sum := range sums {
				u := v.Mul(sum, entry(row, j, 0))
				v.Store(entry(v.work, j, r), u)
				v.AddTo(squares[r], v.Mul(u, u))
				v.AddTo(products[r], v.Mul(u, vec.At(v.x, j, 1)))
			}
		}
		for unit := range blockRows {
			step("unit"+string(rune('0'+unit)), j, unit)
			ADDQ(U8(groupBytes), j)
		}
		eachColumn("below", j, v.end, func(j reg.Register) { step("solved", j, -1) })
		for r := range blockRows {
			variance := v.Div(v.Const(1), squares[r])
			v.Store(vec.At(v.variance, i, 1).Offset(r*groupBytes), variance)
			v.Store(vec.At(v.x, i, 1).Offset(r*groupBytes), v.Mul(products[r], variance))
		}
	})
}
