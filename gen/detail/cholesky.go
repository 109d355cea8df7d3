package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"sprestore/gen/vec"
)

// tileSide is detail's: a tile of sums and one column of it fit AVX2's registers.
const tileSide = 3

// The layout of detail's batch.
const batchList, batchRight, batchCount = 0, groupBytes, 2 * groupBytes

// systems emits the solution of one linear system in each lane of a register. The work holds the lower
// triangle in rows of tiles, and each tile by columns.
type systems struct {
	vec.ISA
	x, energy, batch reg.Register
	// at is the present row of tiles' place in x. It starts at row in the work, and ends with diagonal.
	at, row, diagonal reg.Register
}

func cholesky(s vec.ISA) {
	s.Func("solve", "x []float32, energy *[lanes]float32, work, matrix []float32, pitch int, picks []uint16, b *batch, noise, floor float32", func() {
		y := systems{s, vec.Base("x"), vec.Arg("energy"), vec.Arg("b"), GP64(), GP64(), GP64()}
		eachPart(s, func() {
			y.factor()
			y.substitute()
		}, y.x, y.energy, y.batch)
	})
}

func (y systems) tileBytes() int { return tileSide * tileSide * y.Bytes() }

func (y systems) entry(tile reg.Register, row, column int) Mem {
	return Mem{Base: tile, Disp: (column*tileSide + row) * y.Bytes()}
}

func (y systems) unknown(row int) Mem { return vec.At(y.x, y.at, 1).Offset(row * groupBytes) }

// until emits "for ; p < end; p += tile { body() }".
func (y systems) until(label string, p, end reg.Register, body func()) {
	CMPQ(p, end)
	JAE(LabelRef(label + "_end"))
	Label(label)
	body()
	ADDQ(U32(y.tileBytes()), p)
	CMPQ(p, end)
	JB(LabelRef(label))
	Label(label + "_end")
}

func (y systems) lessProduct(sum, a vec.Reg, b Op) { VSUBPS(y.Mul(a, b), sum, sum) }

// fill copies the present row of tiles, and its right-hand side, from the matrix. It reads single floats:
// NEON has no gather, and on Zen 5 that of AVX-512 is no quicker and that of AVX2 slower.
// Stores are the bottleneck, so it takes two lanes at a time, for which it needs nearly every general register.
func (y systems) fill() {
	saved := map[reg.Register]Mem{}
	kept := []reg.Register{y.x, y.energy, y.batch, y.at, y.row, y.diagonal}
	for _, r := range kept {
		saved[r] = AllocLocal(8)
		MOVQ(r, saved[r])
	}
	recall := func(r reg.Register) reg.GPVirtual {
		c := GP64()
		MOVQ(saved[r], c)
		return c
	}
	pick := func(m Mem) reg.GPVirtual {
		r := GP64()
		MOVWQZX(m, r)
		return r
	}
	vec.Loop("lanes", U8(y.Bytes()), 8, func(lane reg.Register) {
		var lists [2]reg.Register
		var rows [2][tileSide]reg.Register
		for i := range lists {
			field := func(offset int) reg.GPVirtual { return offsetAt(vec.At(recall(y.batch), lane, 1).Offset(offset + 4*i)) }
			lists[i] = field(batchList)
			LEAQ(vec.At(vec.Base("picks"), lists[i], 2), lists[i])
			own, matrix := recall(y.at), vec.Address(vec.Parameter("matrix").Base())
			SHRQ(U8(5), own) // from groups to picks
			for r := range tileSide {
				rows[i][r] = pick(vec.At(lists[i], own, 1).Offset(2 * r))
			}
			right, x := field(batchRight), recall(y.x)
			SHLQ(U8(2), right)
			ADDQ(matrix, right)
			ADDQ(saved[y.at], x)
			for r, row := range rows[i] {
				v := GP32()
				MOVL(vec.At(right, row, 4), v)
				MOVL(v, vec.At(x, lane, 1).Offset(r*groupBytes+4*i))
				IMULQ(vec.Address(vec.Parameter("pitch")), row)
				SHLQ(U8(2), row)
				ADDQ(matrix, row)
			}
		}
		tile := recall(y.row)
		ADDQ(lane, tile)
		Label("tiles")
		for c := range tileSide {
			first, second := pick(Mem{Base: lists[0], Disp: 2 * c}), pick(Mem{Base: lists[1], Disp: 2 * c})
			for r := range tileSide {
				y.storePair(y.entry(tile, r, c), vec.At(rows[0][r], first, 4), vec.At(rows[1][r], second, 4))
			}
		}
		for _, list := range lists {
			ADDQ(U8(2*tileSide), list)
		}
		CMPQ(tile, saved[y.diagonal])
		LEAQ(Mem{Base: tile, Disp: y.tileBytes()}, tile)
		JB(LabelRef("tiles"))
	})
	for _, r := range kept {
		MOVQ(saved[r], r)
	}
}

// storePair copies two floats to neighbouring places, with one store.
func (y systems) storePair(to, first, second Mem) {
	if y.ISA != vec.NEON {
		pair := XMM()
		VMOVSS(first, pair)
		VINSERTPS(U8(1<<4), second, pair, pair)
		VMOVLPS(pair, to)
		return
	}
	low, high := GP64(), GP64()
	MOVL(first, low.As32())
	MOVL(second, high.As32())
	SHLQ(U8(32), high)
	ORQ(high, low)
	MOVQ(low, to)
}

// factor leaves the Cholesky factor in the work, with the diagonal inverted, and solves forwards.
func (y systems) factor() {
	left := y.Load(Mem{Base: y.batch, Disp: batchCount})
	y.Store(Mem{Base: y.energy}, y.Zero())
	XORQ(y.at, y.at)
	MOVQ(vec.Base("work"), y.row)
	MOVQ(y.row, y.diagonal)
	Label("rows")
	y.fill()
	tile, above := clone(y.row), vec.Base("work")
	y.until("columns", tile, y.diagonal, func() { y.reduce(tile, above) })
	y.pivot(left)
	next, end := GP64(), vec.Len("x")
	LEAQ(Mem{Base: y.diagonal, Disp: y.tileBytes()}, next)
	SUBQ(y.row, y.diagonal)
	LEAQ(vec.At(next, y.diagonal, 1).Offset(y.tileBytes()), y.diagonal)
	MOVQ(next, y.row)
	ADDQ(U32(tileSide*groupBytes), y.at)
	SHLQ(U8(2), end)
	CMPQ(y.at, end)
	JL(LabelRef("rows"))
}

func (y systems) column(tile reg.Register, c int) (v [tileSide]vec.Reg) {
	for r := range v {
		v[r] = y.Load(y.entry(tile, r, c))
	}
	return v
}

// reduce factors a tile left of the diagonal. It moves above over the row of tiles whose diagonal is in this column.
func (y systems) reduce(tile, above reg.Register) {
	var sums [tileSide][tileSide]vec.Reg
	for c := range sums {
		sums[c] = y.column(tile, c)
	}
	own := clone(y.row)
	y.until("terms", own, tile, func() {
		for k := range tileSide {
			factors := y.column(own, k)
			for c := range sums {
				other := y.Load(y.entry(above, c, k))
				for r, sum := range sums[c] {
					y.lessProduct(sum, factors[r], other)
				}
			}
		}
		ADDQ(U32(y.tileBytes()), above)
	})
	for c := range sums {
		for r, sum := range sums[c] {
			for k := range c {
				y.lessProduct(sum, sums[k][r], y.entry(above, c, k))
			}
			sums[c][r] = y.Mul(sum, y.entry(above, c, c))
			y.Store(y.entry(tile, r, c), sums[c][r])
		}
	}
	ADDQ(U32(y.tileBytes()), above)
}

// pivot factors the tile on the diagonal, and solves its rows forwards. left counts down each lane's equations:
// past them the inverse is zero, and so then is everything that the row adds.
func (y systems) pivot(left vec.Reg) {
	var sums [tileSide][tileSide]vec.Reg
	var right [tileSide]vec.Reg
	for r := range tileSide {
		for c := range r + 1 {
			sums[c][r] = y.Load(y.entry(y.diagonal, r, c))
		}
		sums[r][r], right[r] = y.Add(sums[r][r], y.SplatArg("noise")), y.Load(y.unknown(r))
	}
	// take subtracts a column of the factor from the sums of the rows from first on.
	take := func(first int, column [tileSide]vec.Reg, solved vec.Reg) {
		for r := first; r < tileSide; r++ {
			for c := first; c <= r; c++ {
				y.lessProduct(sums[c][r], column[r], column[c])
			}
			y.lessProduct(right[r], column[r], solved)
		}
	}
	own, solved := clone(y.row), clone(y.x)
	y.until("squares", own, y.diagonal, func() {
		for k := range tileSide {
			take(0, y.column(own, k), y.Load(Mem{Base: solved, Disp: k * groupBytes}))
		}
		ADDQ(U32(tileSide*groupBytes), solved)
	})
	for c := range tileSide {
		inverse := y.Div(y.Const(1), y.Sqrt(y.Max(sums[c][c], y.SplatArg("floor"))))
		inverse = y.Keep(y.GreaterInt(left, y.Zero()), inverse)
		VPSUBD(y.Splat(vec.Words(1)), left, left)
		y.Store(y.entry(y.diagonal, c, c), inverse)
		var column [tileSide]vec.Reg
		for r := c + 1; r < tileSide; r++ {
			column[r] = y.Mul(sums[c][r], inverse)
			y.Store(y.entry(y.diagonal, r, c), column[r])
		}
		v := y.Mul(right[c], inverse)
		y.Store(y.unknown(c), v)
		y.AddTo(Mem{Base: y.energy}, y.Mul(v, v))
		take(c+1, column, v)
	}
}

// substitute solves backwards, from where factor ended.
func (y systems) substitute() {
	Label("back")
	length := clone(y.diagonal)
	SUBQ(y.row, length)
	LEAQ(Mem{Base: y.row, Disp: -y.tileBytes()}, y.diagonal)
	SUBQ(length, y.row)
	SUBQ(U32(tileSide*groupBytes), y.at)
	var x [tileSide]vec.Reg
	for c := tileSide - 1; c >= 0; c-- {
		sum := y.Load(y.unknown(c))
		for r := tileSide - 1; r > c; r-- {
			y.lessProduct(sum, x[r], y.entry(y.diagonal, r, c))
		}
		x[c] = y.Mul(sum, y.entry(y.diagonal, c, c))
		y.Store(y.unknown(c), x[c])
	}
	tile, earlier := clone(y.row), clone(y.x)
	y.until("earlier", tile, y.diagonal, func() {
		for c := range tileSide {
			at := Mem{Base: earlier, Disp: c * groupBytes}
			sum := y.Load(at)
			for r := tileSide - 1; r >= 0; r-- {
				y.lessProduct(sum, x[r], y.entry(tile, r, c))
			}
			y.Store(at, sum)
		}
		ADDQ(U32(tileSide*groupBytes), earlier)
	})
	TESTQ(y.at, y.at)
	JNZ(LabelRef("back"))
}

// invert takes each register's worth of columns down all the rows, four at a time.
func invert(s vec.ISA) {
	s.Func("invert", "matrix, saved []float32, size, pitch int, floor float32", func() {
		matrix, saved, size, pitch := vec.Base("matrix"), vec.Base("saved"), vec.Arg("size"), byteArg("pitch")
		var numbers []uint32
		for i := range s.Lanes {
			numbers = append(numbers, math.Float32bits(float32(i)))
		}
		row, first, one, zero := clone(matrix), s.Load(vec.Words(numbers...)), s.Const(1), s.Zero()
		vec.Loop("pivots", size, 1, func(p reg.Register) {
			inverse := s.Div(one, s.Max(s.Splat(vec.At(row, p, 4)), s.SplatArg("floor")))
			vec.Loop("save", pitch, s.Bytes(), func(i reg.Register) { s.Store(vec.At(saved, i, 1), s.Load(vec.At(row, i, 1))) })
			fromPivot := s.Add(first, zero)
			vec.Loop("columns", pitch, s.Bytes(), func(column reg.Register) {
				others, at := s.Less(zero, s.Abs(fromPivot)), GP64()
				scaled := s.Select(others, s.Mul(inverse, vec.At(saved, column, 1)), s.Sub(zero, inverse))
				LEAQ(vec.At(matrix, column, 1), at)
				vec.Loop("rows", size, 4, func(i reg.Register) {
					for r := range 4 {
						term := s.MulSplat(vec.At(saved, i, 4).Offset(4*r), scaled)[0]
						s.Store(Mem{Base: at}, s.Sub(s.Keep(others, s.Load(Mem{Base: at})), term))
						ADDQ(pitch, at)
					}
				})
				s.Store(vec.At(row, column, 1), scaled)
				s.AddTo(fromPivot, s.Const(float32(s.Lanes)))
			})
			VSUBPS(one, first, first)
			ADDQ(pitch, row)
		})
	})
}
