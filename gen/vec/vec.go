// Package vec lets one description of a float32 kernel emit AVX2, AVX-512 and NEON through avo.
// For NEON the description runs over 128-bit registers, and package neon translates the result.
//
// It offers only operations that IEEE 754 rounds exactly, so a portable twin can give the same bits.
package vec

import (
	"fmt"
	"math"
	"slices"

	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"sprestore/gen/vec/neon"
)

// Group is how many lanes every kernel appears to have. Sums are kept in this many lanes
// whatever the register's width, so that they round alike everywhere.
const Group = 16

// ISA is an instruction set.
type ISA struct {
	Name             string // the suffix of its functions
	Lanes, Registers int
	arch             string
}

// The instruction sets that kernels are emitted for.
var (
	AVX2   = ISA{"AVX2", 8, 16, "amd64"}
	AVX512 = ISA{"AVX512", 16, 32, "amd64"}
	NEON   = ISA{"NEON", 4, neon.Registers, "arm64"}
	All    = []ISA{AVX2, AVX512, NEON}
)

// Reg is a vector register.
type Reg = reg.VecVirtual

// Parts is how many registers make a Group.
func (s ISA) Parts() int { return Group / s.Lanes }

// Bytes is the size of a register.
func (s ISA) Bytes() int { return 4 * s.Lanes }

// New returns a register with no value yet.
func (s ISA) New() Reg {
	switch s {
	case AVX512:
		return ZMM()
	case AVX2:
		return YMM()
	}
	return XMM()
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

// MulSplat returns each of the registers times the float at m.
func (s ISA) MulSplat(m Mem, registers ...Reg) (products []Reg) {
	if s == AVX512 && len(registers) == 1 {
		return []Reg{s.apply(VMULPS_BCST, m, registers[0])}
	}
	factor := s.Splat(m)
	for _, r := range registers {
		products = append(products, s.Mul(factor, r))
	}
	return products
}

// Div returns a/b.
func (s ISA) Div(a Reg, b Op) Reg { return s.apply(VDIVPS, b, a) }

// Min returns a if a < b, else b.
func (s ISA) Min(a Reg, b Op) Reg { return s.apply(VMINPS, b, a) }

// Max returns a if a > b, else b.
func (s ISA) Max(a Reg, b Op) Reg { return s.apply(VMAXPS, b, a) }

// Sqrt returns the square root of a.
func (s ISA) Sqrt(a Reg) Reg { return s.apply(VSQRTPS, a) }

// And returns the bits that a and b both have.
func (s ISA) And(a Reg, b Op) Reg { return s.apply(VANDPS, b, a) }

// Or returns the bits that either has.
func (s ISA) Or(a Reg, b Op) Reg { return s.apply(VORPS, b, a) }

// Abs returns a without its sign.
func (s ISA) Abs(a Reg) Reg { return s.And(a, s.Splat(Words(1<<31-1))) }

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
	switch s {
	case AVX512:
		return s.apply(VALIGND, U8(15), before, v)
	case NEON:
		return s.apply(VPALIGNR, U8(12), before, v)
	}
	middle := s.New()
	VPERM2F128(U8(0x21), v, before, middle)
	return s.apply(VPALIGNR, U8(12), middle, v)
}

// Native emits an instruction of NEON that amd64 has no counterpart of, by its form in neon's encodings.
func Native(form string, sources ...Op) Reg {
	r := NEON.New()
	operands := append([]Op{r}, sources...)
	slices.Reverse(operands)
	Instruction(&ir.Instruction{Opcode: form, Operands: operands, Inputs: sources, Outputs: []Op{r}})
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
