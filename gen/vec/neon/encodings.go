package neon

import (
	"fmt"
	"regexp"
	"strings"
)

// encodings holds vector instructions, most of which Go's assembler has no name for. The registers d, n and m
// go in bits 0, 5 and 16 (Arm Architecture Reference Manual, "Advanced SIMD").
var encodings = map[string]uint32{
	"fadd d.4s, n.4s, m.4s":  0x4e20d400,
	"fsub d.4s, n.4s, m.4s":  0x4ea0d400,
	"fmul d.4s, n.4s, m.4s":  0x6e20dc00,
	"fdiv d.4s, n.4s, m.4s":  0x6e20fc00,
	"fsqrt d.4s, n.4s":       0x6ea1f800,
	"fcmeq d.4s, n.4s, m.4s": 0x4e20e400,
	"fcmge d.4s, n.4s, m.4s": 0x6e20e400,
	"fcmgt d.4s, n.4s, m.4s": 0x6ea0e400,
	"scvtf d.4s, n.4s":       0x4e21d800,
	"fcvtzs d.4s, n.4s":      0x4ea1b800,

	"and d.16b, n.16b, m.16b": 0x4e201c00,
	"bic d.16b, n.16b, m.16b": 0x4e601c00,
	"orr d.16b, n.16b, m.16b": 0x4ea01c00,
	"eor d.16b, n.16b, m.16b": 0x6e201c00,
	"bsl d.16b, n.16b, m.16b": 0x6e601c00,
	"bit d.16b, n.16b, m.16b": 0x6ea01c00,
	"bif d.16b, n.16b, m.16b": 0x6ee01c00,

	"add d.16b, n.16b, m.16b":    0x4e208400,
	"add d.4s, n.4s, m.4s":       0x4ea08400,
	"sub d.16b, n.16b, m.16b":    0x6e208400,
	"sub d.8h, n.8h, m.8h":       0x6e608400,
	"sub d.4s, n.4s, m.4s":       0x6ea08400,
	"mul d.4s, n.4s, m.4s":       0x4ea09c00,
	"uqsub d.16b, n.16b, m.16b":  0x6e202c00,
	"urhadd d.16b, n.16b, m.16b": 0x6e201400,
	"umin d.16b, n.16b, m.16b":   0x6e206c00,
	"umin d.8h, n.8h, m.8h":      0x6e606c00,
	"smin d.4s, n.4s, m.4s":      0x4ea06c00,
	"umax d.16b, n.16b, m.16b":   0x6e206400,
	"umax d.8h, n.8h, m.8h":      0x6e606400,
	"smax d.4s, n.4s, m.4s":      0x4ea06400,
	"cmeq d.16b, n.16b, m.16b":   0x6e208c00,
	"cmeq d.8h, n.8h, m.8h":      0x6e608c00,
	"cmeq d.4s, n.4s, m.4s":      0x6ea08c00,
	"cmgt d.4s, n.4s, m.4s":      0x4ea03400,
	"cmtst d.4s, n.4s, m.4s":     0x4ea08c00,

	"addp d.16b, n.16b, m.16b":  0x4e20bc00,
	"addp d.4s, n.4s, m.4s":     0x4ea0bc00,
	"uaddlp d.8h, n.16b":        0x6e202800,
	"uaddlp d.4s, n.8h":         0x6e602800,
	"umull d.8h, n.8b, m.8b":    0x2e20c000,
	"umull2 d.8h, n.16b, m.16b": 0x6e20c000,
	"uxtl d.8h, n.8b":           0x2f08a400,
	"uxtl d.4s, n.4h":           0x2f10a400,
	"uqxtn d.8b, n.8h":          0x2e214800,
	"uqxtn d.4h, n.4s":          0x2e614800,
	"uzp1 d.16b, n.16b, m.16b":  0x4e001800,
	"tbl d.16b, {n.16b}, m.16b": 0x4e000000,
}

var placeholder = regexp.MustCompile(`\b[dnm]\.`)

// encode returns an instruction's word and text. The registers are d, n and m, as many as it has.
func encode(form string, registers ...vector) (word uint32, text string) {
	word, ok := encodings[form]
	if !ok {
		panic(unsupported("there is no encoding of " + form))
	}
	for i, r := range registers {
		word |= uint32(r) << [...]int{0, 5, 16}[i]
	}
	return word, placeholder.ReplaceAllStringFunc(form, func(name string) string {
		return fmt.Sprintf("v%d.", registers[strings.IndexByte("dnm", name[0])])
	})
}

func (l *lowering) word(form string, registers ...vector) {
	word, text := encode(form, registers...)
	l.emit(fmt.Sprintf("WORD $0x%08x // %s", word, text))
}
