package neon

import (
	"fmt"
	"slices"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// vector is the number of a vector register.
type vector int

// whole names the register for a load or store, and as names it with an arrangement or an element.
func (v vector) whole() string          { return fmt.Sprint("F", int(v)) }
func (v vector) as(lanes string) string { return fmt.Sprintf("V%d.%s", int(v), lanes) }

// counterparts holds the instructions that have one with the same meaning, and their operands in reverse.
var counterparts = map[string]string{
	"VADDPS": "fadd d.4s, n.4s, m.4s", "VSUBPS": "fsub d.4s, n.4s, m.4s",
	"VMULPS": "fmul d.4s, n.4s, m.4s", "VDIVPS": "fdiv d.4s, n.4s, m.4s", "VSQRTPS": "fsqrt d.4s, n.4s",
	"VCVTDQ2PS":  "scvtf d.4s, n.4s",
	"VCVTTPS2DQ": "fcvtzs d.4s, n.4s", // only for values that fit

	"VANDPS": "and d.16b, n.16b, m.16b", "VPAND": "and d.16b, n.16b, m.16b",
	"VORPS": "orr d.16b, n.16b, m.16b", "VPOR": "orr d.16b, n.16b, m.16b",
	"VXORPS": "eor d.16b, n.16b, m.16b", "VPXOR": "eor d.16b, n.16b, m.16b",

	"VPADDB": "add d.16b, n.16b, m.16b", "VPADDD": "add d.4s, n.4s, m.4s",
	"VPSUBB": "sub d.16b, n.16b, m.16b", "VPSUBW": "sub d.8h, n.8h, m.8h", "VPSUBD": "sub d.4s, n.4s, m.4s",
	"VPMULLD": "mul d.4s, n.4s, m.4s", "VPSUBUSB": "uqsub d.16b, n.16b, m.16b", "VPAVGB": "urhadd d.16b, n.16b, m.16b",
	"VPMINUB": "umin d.16b, n.16b, m.16b", "VPMINUW": "umin d.8h, n.8h, m.8h", "VPMINSD": "smin d.4s, n.4s, m.4s",
	"VPMAXUB": "umax d.16b, n.16b, m.16b", "VPMAXUW": "umax d.8h, n.8h, m.8h", "VPMAXSD": "smax d.4s, n.4s, m.4s",
	"VPCMPEQB": "cmeq d.16b, n.16b, m.16b", "VPCMPEQW": "cmeq d.8h, n.8h, m.8h", "VPCMPEQD": "cmeq d.4s, n.4s, m.4s",
	"VPCMPGTD": "cmgt d.4s, n.4s, m.4s",
	"VPSHUFB":  "tbl d.16b, {n.16b}, m.16b", // only for picks below 16 or above 127
}

var (
	splats = map[string]string{"VBROADCASTSS": "S4", "VPBROADCASTD": "S4", "VPBROADCASTW": "H8", "VPBROADCASTB": "B16"}
	shifts = map[string]string{"VPSLLD": "VSHL", "VPSRLD": "VUSHR"}
)

// source returns the register that holds an operand.
func (l *lowering) source(op operand.Op) vector {
	if m, ok := op.(operand.Mem); ok {
		l.emit("FMOVQ", l.address(m), loaded.whole())
		return loaded
	}
	r, ok := op.(reg.Register)
	if !ok || r.Kind() != reg.KindVector || r.Size() != 16 {
		panic(unsupported(op.Asm() + " is not a register of 128 bits"))
	}
	return vector(number(r))
}

// sources returns the registers of some operands, last first, which is the order of a − b.
func (l *lowering) sources(ops []operand.Op) (registers []vector) {
	for _, op := range slices.Backward(ops) {
		registers = append(registers, l.source(op))
	}
	return registers
}

// vector lowers an instruction, and reports false if it is not one for vectors.
func (l *lowering) vector(i *ir.Instruction) bool {
	name, ops := i.Opcode, i.Operands
	switch {
	case len(i.Suffixes) > 0:
		panic(unsupported("only AVX-512 has suffixes"))
	case encodings[name] != 0:
		l.word(name, l.sources(ops)...)
	case (name == "VXORPS" || name == "VPXOR") && ops[0] == ops[1]:
		l.emit("VMOVI", "$0", l.source(ops[2]).as("B16"))
	case counterparts[name] != "":
		l.word(counterparts[name], l.sources(ops)...)
	case splats[name] != "":
		l.splat(splats[name], ops[0], l.source(ops[1]))
	case shifts[name] != "" && isImmediate(ops[0]):
		l.emit(shifts[name], l.value(ops[0], ""), l.source(ops[1]).as("S4"), l.source(ops[2]).as("S4"))
	default:
		return l.sequence(name, ops)
	}
	return true
}

// sequence lowers the instructions that need more than a new name.
func (l *lowering) sequence(name string, ops []operand.Op) bool {
	switch name {
	case "VMOVUPS", "VMOVAPS", "VMOVDQU":
		l.copy(ops[0], ops[1])
	case "VANDNPS", "VPANDN":
		r := l.sources(ops)
		l.word("bic d.16b, n.16b, m.16b", r[0], r[2], r[1])
	case "VMINPS", "VMAXPS":
		l.extreme(name == "VMAXPS", l.sources(ops))
	case "VCMPPS":
		l.compare(ops[0], l.sources(ops[1:]))
	case "VBLENDVPS", "VPBLENDVB": // only for masks whose lanes are all ones or all zeros
		r := l.sources(ops)
		l.choose(r[0], r[3], r[2], r[1])
	case "VPALIGNR":
		r := l.sources(ops[1:])
		l.emit("VEXT", l.value(ops[0], ""), r[1].as("B16"), r[2].as("B16"), r[0].as("B16"))
	case "VPMOVZXBD", "VPMOVZXWD":
		l.widen(name == "VPMOVZXBD", ops[0].(operand.Mem), l.source(ops[1]))
	case "VPMOVUSDB", "VPMOVUSDW":
		l.narrow(name == "VPMOVUSDB", l.source(ops[0]), ops[1].(operand.Mem))
	case "VMOVSS", "VMOVD":
		l.copyLow("FMOVS", ops[0], ops[1])
	case "VMOVQ":
		l.copyLow("FMOVD", ops[0], ops[1])
	default:
		return false
	}
	return true
}

func (l *lowering) copy(from, to operand.Op) {
	if m, ok := to.(operand.Mem); ok {
		l.emit("FMOVQ", l.source(from).whole(), l.address(m))
	} else if m, ok := from.(operand.Mem); ok {
		l.emit("FMOVQ", l.address(m), l.source(to).whole())
	} else if from != to {
		l.emit("VMOV", l.source(from).as("B16"), l.source(to).as("B16"))
	}
}

// copyLow moves the low end of a register to or from memory or a general register.
func (l *lowering) copyLow(opcode string, from, to operand.Op) {
	name := func(op operand.Op) string {
		if m, ok := op.(operand.Mem); ok {
			return l.address(m)
		} else if isGeneral(op) {
			return general(op.(reg.Register))
		}
		return l.source(op).whole()
	}
	l.emit(opcode, name(from), name(to))
}

func (l *lowering) splat(lanes string, from operand.Op, to vector) {
	m, inMemory := from.(operand.Mem)
	switch {
	case !inMemory:
		l.emit("VDUP", l.source(from).as(lanes[:1]+"[0]"), to.as(lanes))
	case m.Base == reg.StaticBase && lanes == "S4":
		w := l.constantAt(m)[0]
		l.emit("FMOVQ", l.constant([4]uint32{w, w, w, w}), to.whole())
	case m.Base == reg.FramePointer && lanes == "S4":
		l.emit("FMOVS", l.address(m), to.whole())
		l.emit("VDUP", to.as("S[0]"), to.as(lanes))
	default:
		base, offset := l.locate(m)
		if offset != 0 {
			l.emit("ADD", fmt.Sprint("$", offset), base, scratch)
			base = scratch
		}
		l.emit("VLD1R", "("+base+")", "["+to.as(lanes)+"]")
	}
}

// extreme compares and chooses, since fmin and fmax treat NaN and −0 otherwise than amd64 does.
func (l *lowering) extreme(highest bool, r []vector) {
	to, a, b := r[0], r[1], r[2]
	mask := to
	if to == a || to == b {
		mask = spare
	}
	if highest {
		l.word("fcmgt d.4s, n.4s, m.4s", mask, a, b)
	} else {
		l.word("fcmgt d.4s, n.4s, m.4s", mask, b, a)
	}
	l.choose(to, mask, a, b)
}

func (l *lowering) compare(predicate operand.Op, r []vector) {
	form, ok := map[string]string{"$0": "fcmeq", "$1": "fcmgt", "$2": "fcmge"}[l.value(predicate, "")]
	if !ok {
		panic(unsupported("it compares by more than =, < and ≤"))
	}
	l.word(form+" d.4s, n.4s, m.4s", r[0], r[2], r[1])
}

// choose takes bits from yes where the mask is set, and from no elsewhere.
func (l *lowering) choose(to, mask, yes, no vector) {
	switch to {
	case no:
		l.word("bit d.16b, n.16b, m.16b", to, yes, mask)
	case yes:
		l.word("bif d.16b, n.16b, m.16b", to, no, mask)
	default:
		if to != mask {
			l.emit("VMOV", mask.as("B16"), to.as("B16"))
		}
		l.word("bsl d.16b, n.16b, m.16b", to, yes, no)
	}
}

func (l *lowering) widen(bytes bool, from operand.Mem, to vector) {
	if bytes {
		l.emit("FMOVS", l.address(from), to.whole())
		l.word("uxtl d.8h, n.8b", to, to)
	} else {
		l.emit("FMOVD", l.address(from), to.whole())
	}
	l.word("uxtl d.4s, n.4h", to, to)
}

func (l *lowering) narrow(bytes bool, from vector, to operand.Mem) {
	l.word("uqxtn d.4h, n.4s", spare, from)
	if bytes {
		l.word("uqxtn d.8b, n.8h", spare, spare)
		l.emit("FMOVS", spare.whole(), l.address(to))
	} else {
		l.emit("FMOVD", spare.whole(), l.address(to))
	}
}
