package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"sprestore/gen/vec"
)

// rowsAtOnce is how many rows of a column are reduced together.
const rowsAtOnce = 4

// systems emits the solution of one linear system in each lane. Rows are counted in bytes, a group each.
// The work holds the lower triangle by columns, with the right-hand side as one more row.
type systems struct {
	vec.ISA
	work, x, end, pitch reg.Register
	noise               vec.Reg
}

func cholesky(s vec.ISA) {
	s.Func("solve", "x []float32, energy *[16]float32, work, matrix []float32, rows, columns []int32, noise float32", func() {
		y := systems{s, vec.Base("work"), vec.Base("x"), vec.Len("x"), GP64(), s.SplatArg("noise")}
		SHLQ(U8(2), y.end)
		LEAQ(Mem{Base: y.end, Disp: rowsAtOnce * groupBytes}, y.pitch)
		energy, rows, columns := vec.Arg("energy"), vec.Base("rows"), vec.Base("columns")
		eachPart(s, func() {
			y.fill(rows, columns)
			y.factor()
			s.Store(Mem{Base: energy}, y.substitute())
		}, y.x, energy, rows, columns)
	})
}

// from emits "for i := first; i < end; i += step", which runs at least once.
func from(label string, first, end reg.Register, step int, body func(i reg.Register)) {
	i := clone(first)
	Label(label)
	body(i)
	ADDQ(U32(step), i)
	CMPQ(i, end)
	JL(LabelRef(label))
}

func (y systems) fill(rows, columns reg.Register) {
	matrix, column, minusOne, zero := vec.Base("matrix"), clone(y.work), y.Splat(vec.Words(^uint32(0))), y.Zero()
	vec.Loop("fill", y.end, groupBytes, func(j reg.Register) {
		row := y.Load(vec.At(rows, j, 1))
		from("gather", j, y.end, groupBytes, func(i reg.Register) {
			index := y.New()
			VPADDD(vec.At(columns, i, 1), row, index)
			y.Store(vec.At(column, i, 1), y.Gather(y.GreaterInt(index, minusOne), matrix, index))
		})
		y.AddTo(vec.At(column, j, 1), y.noise)
		y.Store(vec.At(column, y.end, 1), y.Load(vec.At(y.x, j, 1)))
		for r := 1; r < rowsAtOnce; r++ {
			y.Store(vec.At(column, y.end, 1).Offset(r*groupBytes), zero)
		}
		ADDQ(y.pitch, column)
	})
}

// factor leaves the Cholesky factor in the work, with the diagonal inverted.
func (y systems) factor() {
	column, past, one := clone(y.work), GP64(), y.Const(1)
	LEAQ(Mem{Base: y.end, Disp: groupBytes}, past)
	vec.Loop("factor", y.end, groupBytes, func(j reg.Register) {
		inverse := y.Zero()
		from("reduce", j, past, rowsAtOnce*groupBytes, func(i reg.Register) {
			var sums [rowsAtOnce]vec.Reg
			for r := range sums {
				sums[r] = y.Load(vec.At(column, i, 1).Offset(r * groupBytes))
			}
			earlier := clone(y.work)
			JMP(LabelRef("terms_test"))
			Label("terms")
			factor := y.Load(vec.At(earlier, j, 1))
			for r, sum := range sums {
				VSUBPS(y.Mul(factor, vec.At(earlier, i, 1).Offset(r*groupBytes)), sum, sum)
			}
			ADDQ(y.pitch, earlier)
			Label("terms_test")
			CMPQ(earlier, column)
			JB(LabelRef("terms"))
			CMPQ(i, j)
			JNE(LabelRef("scale"))
			VMOVAPS(y.Div(one, y.Sqrt(y.Max(sums[0], y.noise))), inverse)
			Label("scale")
			for r, sum := range sums {
				y.Store(vec.At(column, i, 1).Offset(r*groupBytes), y.Mul(sum, inverse))
			}
		})
		y.Store(vec.At(column, j, 1), inverse)
		ADDQ(y.pitch, column)
	})
}

// substitute solves backwards from the last row, which factor has solved forwards, and returns that row's energy.
func (y systems) substitute() vec.Reg {
	energy, j, column := y.Zero(), clone(y.end), clone(y.end)
	SHRQ(U8(6), column)
	IMULQ(y.pitch, column)
	ADDQ(y.work, column)
	JMP(LabelRef("back_test"))
	Label("back")
	SUBQ(y.pitch, column)
	sum, i := y.Load(vec.At(column, y.end, 1)), clone(y.end)
	y.AddTo(energy, y.Mul(sum, sum))
	JMP(LabelRef("later_test"))
	Label("later")
	VSUBPS(y.Mul(y.Load(vec.At(column, i, 1)), vec.At(y.x, i, 1)), sum, sum)
	Label("later_test")
	SUBQ(U8(groupBytes), i)
	CMPQ(i, j)
	JG(LabelRef("later"))
	y.Store(vec.At(y.x, j, 1), y.Mul(sum, vec.At(column, j, 1)))
	Label("back_test")
	SUBQ(U8(groupBytes), j)
	JGE(LabelRef("back"))
	return energy
}
