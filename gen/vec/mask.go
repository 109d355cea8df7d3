package vec

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

// Mask chooses lanes.
type Mask struct{ Op }

// laneBits returns the bit that stands for each lane of one register of a group.
func (s ISA) laneBits(part int) Mem {
	bits := make([]uint32, s.Lanes)
	for i := range bits {
		bits[i] = 1 << (part*s.Lanes + i)
	}
	return Words(bits...)
}

// LoadMask reads the mask for one register of a group from the group's 16 bits at m, lowest first.
func (s ISA) LoadMask(m Mem, part int) Mask {
	switch s {
	case AVX512:
		k := K()
		KMOVW(m, k)
		return Mask{k}
	case NEON:
		return Mask{Native("cmtst d.4s, n.4s, m.4s", s.apply(VPBROADCASTW, m), s.laneBits(part))}
	}
	r := s.apply(VPBROADCASTB, m.Offset(part))
	VPAND(s.laneBits(0), r, r)
	VPCMPEQD(s.laneBits(0), r, r)
	return Mask{r}
}

// StoreMask writes a group's 16 bits, from the mask of each of its registers.
func (s ISA) StoreMask(m Mem, mask func(part int) Mask) {
	switch s {
	case AVX512:
		KMOVW(mask(0).Op, m)
	case AVX2:
		for part := range s.Parts() {
			bits := GP32()
			VMOVMSKPS(mask(part).Op, bits)
			MOVB(bits.As8(), m.Offset(part))
		}
	case NEON:
		sum, bits := s.And(mask(0).Op.(Reg), s.laneBits(0)), GP32()
		for part := 1; part < s.Parts(); part++ {
			sum = s.Or(sum, s.And(mask(part).Op.(Reg), s.laneBits(part)))
		}
		for range 2 {
			sum = Native("addp d.4s, n.4s, m.4s", sum, sum)
		}
		VMOVD(sum, bits)
		MOVW(bits.As16(), m)
	}
}

func (s ISA) compare(instruction func(...Op), operands ...Op) Mask {
	var k Op = s.New()
	if s == AVX512 {
		k = K()
	}
	instruction(append(operands, k)...)
	return Mask{k}
}

// Less chooses the lanes where a < b.
func (s ISA) Less(a Reg, b Op) Mask { return s.compare(VCMPPS, U8(1), b, a) }

// AtMost chooses the lanes where a ≤ b.
func (s ISA) AtMost(a Reg, b Op) Mask { return s.compare(VCMPPS, U8(2), b, a) }

// GreaterInt chooses the lanes where a > b, as int32s.
func (s ISA) GreaterInt(a Reg, b Op) Mask { return s.compare(VPCMPGTD, b, a) }

// Keep returns v in the mask's lanes and +0 in the others.
func (s ISA) Keep(k Mask, v Reg) Reg {
	if s != AVX512 {
		return s.And(v, k.Op)
	}
	r := s.New()
	VMOVAPS_Z(v, k.Op, r)
	return r
}

// SubIn is Keep(k, Sub(a, b)).
func (s ISA) SubIn(k Mask, a Reg, b Op) Reg {
	if s != AVX512 {
		return s.Keep(k, s.Sub(a, b))
	}
	r := s.New()
	VSUBPS_Z(b, a, k.Op, r)
	return r
}

// AddToIn is AddTo(sum, Keep(k, v)), for a sum that is never −0.
func (s ISA) AddToIn(k Mask, sum Op, v Reg) {
	if s != AVX512 || IsMem(sum) {
		s.AddTo(sum, s.Keep(k, v))
		return
	}
	VADDPS(v, sum, k.Op, sum)
}

// Select returns yes in the mask's lanes and no in the others.
func (s ISA) Select(k Mask, yes Op, no Reg) Reg {
	if s == AVX512 {
		return s.apply(VBLENDMPS, yes, no, k.Op)
	}
	r := s.New()
	VBLENDVPS(k.Op, yes, no, r)
	return r
}
