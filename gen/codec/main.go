// Command codec generates the vector kernels of internal/codec/bytewise, where each is documented.
// They are bound by memory, so AVX2 serves for AVX-512 too.
package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"sprestore/gen/vec"
)

//go:generate go run .

// block is how many bytes the checksum takes at a time.
const block = 32

func main() {
	vec.Emit("../../internal/codec/bytewise", func(s vec.ISA) {
		if s != vec.AVX512 {
			filters(s)
			adler(s)
			shuffle(s)
		}
	})
}

// like returns a new register as wide as r.
func like(r vec.Reg) vec.Reg {
	if r.Size() == 16 {
		return XMM()
	}
	return YMM()
}

// op emits an instruction that writes a new register. The operands are in the order of a − b.
func op(instruction func(...Op), a vec.Reg, b Op) vec.Reg {
	r := like(a)
	instruction(b, a, r)
	return r
}

// fixed adapts the instructions that avo gives exactly three operands.
func fixed(instruction func(a, b, c Op)) func(...Op) {
	return func(o ...Op) { instruction(o[0], o[1], o[2]) }
}

func repeated(s vec.ISA, word uint32) vec.Reg { return s.Splat(vec.Words(word)) }

func filters(s vec.ISA) {
	// each emits dst = combine(row, predict(neighbours)), where at loads a neighbour by its name.
	each := func(name, neighbours string, combine func(...Op), predict func(at func(string) vec.Reg) vec.Reg) {
		s.Func(name, "dst, row, "+neighbours+" []byte", func() {
			vec.Loop("bytes", vec.Len("dst"), s.Bytes(), func(i reg.Register) {
				at := func(name string) vec.Reg { return s.Load(vec.At(vec.Base(name), i, 1)) }
				s.Store(vec.At(vec.Base("dst"), i, 1), op(combine, at("row"), predict(at)))
			})
		})
	}
	other := func(at func(string) vec.Reg) vec.Reg { return at("other") }
	each("add", "other", VPADDB, other)
	each("subtract", "other", VPSUBB, other)
	each("subtractMean", "left, above", VPSUBB, func(at func(string) vec.Reg) vec.Reg {
		a, b := at("left"), at("above")
		roundedUp := op(fixed(VPAND), op(fixed(VPXOR), a, b), repeated(s, 0x01010101))
		return op(VPSUBB, op(VPAVGB, a, b), roundedUp)
	})
	each("subtractPaeth", "left, above, corner", VPSUBB, func(at func(string) vec.Reg) vec.Reg {
		return paeth(at("left"), at("above"), at("corner"))
	})
}

// paeth works in bytes. With the neighbours sorted into low and high, and the corner d above low and
// e below high (0 if outside), the rule is: high if 2d ≤ e, else low if 2e ≤ d, else the corner.
func paeth(left, above, corner vec.Reg) vec.Reg {
	low, high := op(VPMINUB, left, above), op(VPMAXUB, left, above)
	d, e := op(VPSUBUSB, corner, low), op(VPSUBUSB, high, corner)
	choose := func(small, large, yes, no vec.Reg) vec.Reg {
		holds := op(VPCMPEQB, op(VPMINUB, small, op(VPSUBUSB, large, small)), small)
		r := like(holds)
		VPBLENDVB(holds, yes, no, r)
		return r
	}
	return choose(d, e, high, choose(e, d, low, corner))
}

func adler(s vec.ISA) {
	s.Func("sums", "data []byte, lanes *[3][8]uint32", func() {
		var falling []uint32
		for w := uint32(block); w > 0; w -= 4 {
			falling = append(falling, w|(w-1)<<8|(w-2)<<16|(w-3)<<24)
		}
		data, weights, plain, earlier, weighted := vec.Base("data"), vec.Words(falling...), s.Zero(), s.Zero(), s.Zero()
		zero, ones := s.Zero(), repeated(s, 0x00010001)
		vec.Loop("bytes", vec.Len("data"), block, func(i reg.Register) {
			VPADDD(plain, earlier, earlier)
			if s == vec.AVX2 {
				v := s.Load(vec.At(data, i, 1))
				VPADDD(op(fixed(VPSADBW), v, zero), plain, plain)
				VPADDD(op(VPMADDWD, op(VPMADDUBSW, v, weights), ones), weighted, weighted)
				return
			}
			pairs := func(words vec.Reg) vec.Reg { return vec.Native("uaddlp d.4s, n.8h", words) }
			for at := 0; at < block; at += s.Bytes() {
				v, w := s.Load(vec.At(data, i, 1).Offset(at)), s.Load(weights.Offset(at))
				VPADDD(pairs(vec.Native("uaddlp d.8h, n.16b", v)), plain, plain)
				low, high := vec.Native("umull d.8h, n.8b, m.8b", v, w), vec.Native("umull2 d.8h, n.16b, m.16b", v, w)
				VPADDD(op(VPADDD, pairs(low), pairs(high)), weighted, weighted)
			}
		})
		lanes := vec.Arg("lanes")
		for i, sum := range []vec.Reg{plain, earlier, weighted} {
			s.Store(Mem{Base: lanes, Disp: i * block}, sum)
		}
	})
}

// shuffle emits, for each block: dst = the bytes that the picks choose from four sources of 16.
func shuffle(s vec.ISA) {
	s.Func("shuffle", "dst *byte, dstStep int, src *[4]*byte, srcStep int, picks *[4][16]byte, blocks int", func() {
		dst, dstStep, srcStep, at := vec.Arg("dst"), vec.Arg("dstStep"), vec.Arg("srcStep"), GP64()
		var sources, picks [4]reg.Register
		for k := range sources {
			sources[k], picks[k] = GP64(), XMM()
			MOVQ(Mem{Base: vec.Arg("src"), Disp: 8 * k}, sources[k])
			VMOVDQU(Mem{Base: vec.Arg("picks"), Disp: 16 * k}, picks[k])
		}
		XORQ(at, at)
		vec.Loop("blocks", vec.Arg("blocks"), 1, func(reg.Register) {
			var parts [4]reg.Register
			for k := range parts {
				parts[k] = XMM()
				VMOVDQU(vec.At(sources[k], at, 1), parts[k])
				if VPSHUFB(picks[k], parts[k], parts[k]); k > 0 {
					VPOR(parts[k], parts[0], parts[0])
				}
			}
			VMOVDQU(parts[0], Mem{Base: dst})
			ADDQ(dstStep, dst)
			ADDQ(srcStep, at)
		})
	})
}
