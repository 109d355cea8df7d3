package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"sprestore/gen/vec"
)

// place is one register's worth of samples in a loop along a row.
type place struct {
	vec.ISA
	sample, group reg.Register
	part          int
}

// at addresses these samples in an array of size-byte elements.
func (p place) at(base reg.Register, size uint8) Mem {
	return vec.At(base, p.sample, size).Offset(p.part * p.Lanes * int(size))
}

// mask loads these samples' bits from a row of a mask.
func (p place) mask(base reg.Register) vec.Mask {
	return p.LoadMask(vec.At(base, p.group, 2), p.part)
}

// along emits a loop over a row of n samples, a whole number of groups.
func along(s vec.ISA, n reg.Register, body func(place)) {
	group := GP64()
	XORQ(group, group)
	vec.Loop("row", n, vec.Group, func(i reg.Register) {
		for part := range s.Parts() {
			body(place{s, i, group, part})
		}
		INCQ(group)
	})
}

func rows(s vec.ISA) {
	s.Func("residual", "dst, a, b []float32, known []uint64, sum *[16]float32", func() {
		dst, a, b, known, lanes := vec.Base("dst"), vec.Base("a"), vec.Base("b"), vec.Base("known"), Mem{Base: vec.Arg("sum")}
		var sums []vec.Reg
		for part := range s.Parts() {
			sums = append(sums, s.Load(lanes.Offset(part*s.Bytes())))
		}
		along(s, vec.Len("dst"), func(p place) {
			r := s.SubIn(p.mask(known), s.Load(p.at(a, 4)), p.at(b, 4))
			s.Store(p.at(dst, 4), r)
			s.AddTo(sums[p.part], s.Mul(r, r))
		})
		for part, sum := range sums {
			s.Store(lanes.Offset(part*s.Bytes()), sum)
		}
	})
}
