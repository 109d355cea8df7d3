// Package vec lets one description of a float32 kernel emit both AVX2 and AVX-512 through avo.
//
// It offers only operations that IEEE 754 rounds exactly, so a portable twin can give the same bits.
package vec

import (
	"fmt"
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Group is how many lanes every kernel appears to have. Sums are kept in this many lanes
// whatever the register's width, so that they round alike everywhere.
const Group = 16

// ISA is an instruction set.
type ISA struct {
	Name  string // the suffix of its functions
	Lanes int
}

// The instruction sets that kernels are emitted for.
var (
	AVX2   = ISA{"AVX2", 8}
	AVX512 = ISA{"AVX512", 16}
	All    = []ISA{AVX2, AVX512}
)

// Reg is a vector register.
type Reg = reg.VecVirtual

// Parts is how many registers make a Group.
func (s ISA) Parts() int { return Group / s.Lanes }

// Bytes is the size of a register.
func (s ISA) Bytes() int { return 4 * s.Lanes }

// New returns a register with no value yet.
func (s ISA) New() Reg {
	if s == AVX512 {
		return ZMM()
	}
	return YMM()
}

// apply emits an instruction that writes a new register.
func (s ISA) apply(instruction func(...Op), operands ...Op) Reg {
	r := s.New()
	instruction(append(operands, r)...)
	return r
}

// Zero returns a register of zeros.
func (s ISA) Zero() Reg {
	r := s.New()
	VXORPS(r, r, r)
	return r
}

// Load reads a register's worth of floats.
func (s ISA) Load(m Mem) Reg { return s.apply(VMOVUPS, m) }

// Store writes v.
func (s ISA) Store(m Mem, v Reg) { VMOVUPS(v, m) }

// Splat repeats the float at m in every lane.
func (s ISA) Splat(m Mem) Reg { return s.apply(VBROADCASTSS, m) }

// Const repeats f in every lane.
func (s ISA) Const(f float32) Reg { return s.Splat(Words(math.Float32bits(f))) }

// Add returns a + b. Here and below, b may be in memory.
func (s ISA) Add(a Reg, b Op) Reg { return s.apply(VADDPS, b, a) }

// Sub returns a − b.
func (s ISA) Sub(a Reg, b Op) Reg { return s.apply(VSUBPS, b, a) }

// Mul returns a·b.
func (s ISA) Mul(a Reg, b Op) Reg { return s.apply(VMULPS, b, a) }

// Div returns a/b.
func (s ISA) Div(a Reg, b Op) Reg { return s.apply(VDIVPS, b, a) }

// Min returns a if a < b, else b.
func (s ISA) Min(a Reg, b Op) Reg { return s.apply(VMINPS, b, a) }

// Max returns a if a > b, else b.
func (s ISA) Max(a Reg, b Op) Reg { return s.apply(VMAXPS, b, a) }

// Sqrt returns the square root of a.
func (s ISA) Sqrt(a Reg) Reg { return s.apply(VSQRTPS, a) }

// AddTo adds v to sum, which is a register or memory.
func (s ISA) AddTo(sum Op, v Reg) {
	if m, ok := sum.(Mem); ok {
		s.Store(m, s.Add(v, m))
		return
	}
	VADDPS(v, sum, sum)
}

// ShiftIn returns v moved up one lane, with the last lane of before in lane 0.
func (s ISA) ShiftIn(before, v Reg) Reg {
	if s == AVX512 {
		return s.apply(VALIGND, U8(15), before, v)
	}
	middle := s.New()
	VPERM2F128(U8(0x21), v, before, middle)
	return s.apply(VPALIGNR, U8(12), middle, v)
}

// Mask chooses lanes.
type Mask struct{ Op }

// LoadMask reads a bit for each lane, lowest first.
func (s ISA) LoadMask(m Mem) Mask {
	if s == AVX512 {
		k := K()
		KMOVW(m, k)
		return Mask{k}
	}
	bit, r := Words(1, 2, 4, 8, 16, 32, 64, 128), s.apply(VPBROADCASTB, m)
	VPAND(bit, r, r)
	VPCMPEQD(bit, r, r)
	return Mask{r}
}

// Keep returns v in the mask's lanes and +0 in the others.
func (s ISA) Keep(k Mask, v Reg) Reg {
	if s == AVX2 {
		return s.apply(VANDPS, k.Op, v)
	}
	r := s.New()
	VMOVAPS_Z(v, k.Op, r)
	return r
}

// SubIn is Keep(k, Sub(a, b)).
func (s ISA) SubIn(k Mask, a Reg, b Op) Reg {
	if s == AVX2 {
		return s.Keep(k, s.Sub(a, b))
	}
	r := s.New()
	VSUBPS_Z(b, a, k.Op, r)
	return r
}

// AddToIn is AddTo(sum, Keep(k, v)), for a sum that is never −0.
func (s ISA) AddToIn(k Mask, sum Op, v Reg) {
	if s == AVX2 || IsMem(sum) {
		s.AddTo(sum, s.Keep(k, v))
		return
	}
	VADDPS(v, sum, k.Op, sum)
}

// Select returns yes in the mask's lanes and no in the others.
func (s ISA) Select(k Mask, yes, no Reg) Reg {
	if s == AVX512 {
		return s.apply(VBLENDMPS, yes, no, k.Op)
	}
	r := s.New()
	VBLENDVPS(k.Op, yes, no, r)
	return r
}

var constants = map[string]Mem{}

// Words returns read-only memory that holds the given words.
func Words(words ...uint32) Mem {
	key := fmt.Sprint(words)
	if _, ok := constants[key]; !ok {
		constants[key] = GLOBL(fmt.Sprintf("words%d", len(constants)), RODATA|NOPTR)
		for i, w := range words {
			DATA(4*i, U32(w))
		}
	}
	return constants[key]
}
