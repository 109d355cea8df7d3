// Command levels emits the kernels of internal/median/impulse/levels. They wait on memory, so AVX2 is as fast as AVX-512.
package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"sprestore/gen/vec"
)

//go:generate go run .

// block is the package's Block.
const block = 16

func main() {
	vec.Emit("../../internal/median/impulse/levels", func(s vec.ISA) {
		if s != vec.AVX512 {
			findClearings(s)
			countBlocks(s)
		}
	})
}

// flags is a run of a mask's bits, with the 32 that lie before and after each lane.
type flags struct {
	vec.ISA
	before, here, after vec.Reg
}

// union loads the flags that any of some rows has.
func union(s vec.ISA, rows ...Mem) flags {
	load := func(offset int) vec.Reg {
		v := s.Load(rows[0].Offset(offset))
		for _, row := range rows[1:] {
			v = s.Or(v, row.Offset(offset))
		}
		return v
	}
	return flags{s, load(-4), load(0), load(4)}
}

func shifted(s vec.ISA, shift func(...Op), v vec.Reg, by int) vec.Reg {
	r := s.New()
	shift(U8(by), v, r)
	return r
}

// away returns where a flag lies so many columns away, on either side.
func (f flags) away(by int) vec.Reg {
	left := f.Or(shifted(f.ISA, VPSLLD, f.here, by), shifted(f.ISA, VPSRLD, f.before, 32-by))
	return f.Or(left, f.Or(shifted(f.ISA, VPSRLD, f.here, by), shifted(f.ISA, VPSLLD, f.after, 32-by)))
}

func findClearings(s vec.ISA) {
	s.Func("findClearings", "sides, ring, wide, all, near, mid []uint64, stride int", func() {
		// Rows 0, 1, 2 and 4 can be addressed from a pointer and the stride, so row 3 has its own.
		stride, three := vec.Arg("stride"), GP64()
		SHLQ(U8(3), stride)
		LEAQ(vec.At(stride, stride, 2), three)
		rows := func(base reg.Register) [5]Mem {
			return [5]Mem{{Base: base}, vec.At(base, stride, 1), vec.At(base, stride, 2), vec.At(base, three, 1), vec.At(base, stride, 4)}
		}
		without := func(v, taken vec.Reg) vec.Reg {
			VANDNPS(v, taken, taken)
			return taken
		}
		nearBase, midBase := vec.Base("near"), vec.Base("mid")
		ADDQ(U8(8), nearBase)
		ADDQ(U8(8), midBase)
		near, mid, sides, ring, wide, all := rows(nearBase), rows(midBase), vec.Base("sides"), vec.Base("ring"), vec.Base("wide"), vec.Base("all")
		vec.Loop("next", vec.Len("sides"), s.Bytes()/8, func(i reg.Register) {
			column := union(s, near[1], near[3])
			clear := without(s.Load(vec.At(all, i, 8)), s.Or(column.here, union(s, near[2]).away(1)))
			tones := union(s, mid[0], mid[1], mid[3], mid[4])
			s.Store(vec.At(sides, i, 8), s.And(clear, s.Or(s.Or(tones.here, tones.away(1)), union(s, mid[2]).away(2))))
			clear = without(clear, column.away(1))
			s.Store(vec.At(ring, i, 8), clear)
			outer := union(s, near[0], near[4])
			clear = without(clear, s.Or(outer.here, outer.away(1)))
			s.Store(vec.At(wide, i, 8), without(clear, union(s, near[:]...).away(2)))
			ADDQ(U8(s.Bytes()), nearBase)
			ADDQ(U8(s.Bytes()), midBase)
		})
	})
}

func countBlocks(s vec.ISA) {
	s.Func("countBlocks", "counts, sites, flags []uint64", func() {
		counts, sites, flags, stride := vec.Base("counts"), vec.Base("sites"), vec.Base("flags"), vec.Len("counts")
		// A table of 16 bytes gives the ones in each half of a byte.
		ones := []uint32{0x02010100, 0x03020201, 0x03020201, 0x04030302}
		table, low := s.Load(vec.Words(append(ones, ones...)...)), s.Splat(vec.Words(0x0f0f0f0f))
		vec.Loop("next", stride, s.Bytes()/8, func(i reg.Register) {
			sum, at := s.Zero(), GP64()
			MOVQ(i, at)
			for range block {
				v := s.And(s.Load(vec.At(sites, at, 8)), vec.At(flags, at, 8))
				for _, half := range []vec.Reg{s.And(v, low), s.And(shifted(s, VPSRLD, v, 4), low)} {
					VPSHUFB(half, table, half)
					VPADDB(half, sum, sum)
				}
				ADDQ(stride, at)
			}
			if s == vec.NEON {
				sum = vec.Native("uaddlp d.8h, n.16b", sum)
			} else {
				VPMADDUBSW(s.Splat(vec.Words(0x01010101)), sum, sum)
			}
			s.Store(vec.At(counts, i, 8), sum)
		})
	})
}
