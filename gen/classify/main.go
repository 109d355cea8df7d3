// Command classify emits the kernel of internal/median/classify. It repeats its twin in screen.go.
package main

import (
	"math"

	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"sprestore/gen/vec"
)

//go:generate go run .

// These are as in screen.go.
const blockSide, reach = 256, 2

// The fields of its struct columns.
const (
	highest = iota
	lowest
	activity
	votes
	sums
	rowVotes
)

func main() { vec.Emit("../../internal/median/classify", residuals) }

func residuals(s vec.ISA) {
	s.Func("residuals", "c *columns, above, row, below []float32, n int, knee float32", func() {
		c, above, row, below := vec.Arg("c"), vec.Base("above"), vec.Base("row"), vec.Base("below")
		knee, huge := s.SplatArg("knee"), s.Const(math.MaxFloat32)
		var rowVote []vec.Reg
		for range s.Parts() {
			rowVote = append(rowVote, s.Zero())
		}
		vec.Loop("group", vec.Arg("n"), vec.Group, func(x reg.Register) {
			for part := range s.Parts() {
				at := func(base reg.Register, dx int) Mem { return vec.At(base, x, 4).Offset(part*s.Bytes() + 4*dx) }
				field := func(n int) Mem { return at(c, n*blockSide) }
				v := s.Load(at(row, reach))
				residual := func(first, second Mem) vec.Reg {
					a, b := s.Load(first), s.Load(second)
					r := s.Sub(v, s.Min(s.Max(v, s.Min(a, b)), s.Max(a, b)))
					return s.Keep(s.Less(s.Abs(r), huge), r)
				}
				across, down := residual(at(row, 0), at(row, 2*reach)), residual(at(above, reach), at(below, reach))
				sum := s.Add(s.Add(across, down), residual(at(above, 0), at(below, 2*reach)))
				sum = s.Add(sum, residual(at(above, 2*reach), at(below, 0)))
				s.Store(field(highest), s.Max(sum, field(highest)))
				s.Store(field(lowest), s.Min(sum, field(lowest)))
				wide, tall := s.Abs(across), s.Abs(down)
				s.AddTo(field(activity), s.Add(wide, tall))
				s.AddTo(field(votes), s.Div(across, s.Add(wide, knee)))
				s.AddTo(rowVote[part], s.Div(down, s.Add(tall, knee)))
				s.AddTo(field(sums), v)
			}
		})
		for part, vote := range rowVote {
			s.Store(Mem{Base: c, Disp: 4*rowVotes*blockSide + part*s.Bytes()}, vote)
		}
	})
}
