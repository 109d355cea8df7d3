package vec

import (
	"flag"
	"log"
	"os"
	"regexp"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Func emits the function name+s.Name, with the given parameters, around body.
func (s ISA) Func(name, parameters string, body func()) {
	TEXT(name+s.Name, NOSPLIT, "func("+parameters+")")
	Pragma("noescape")
	body()
	VZEROUPPER()
	RET()
}

// Arg loads an integer or pointer parameter.
func Arg(name string) reg.Register { return Load(Param(name), GP64()) }

// Base loads the address of a slice parameter.
func Base(name string) reg.Register { return Load(Param(name).Base(), GP64()) }

// Len loads the length of a slice parameter.
func Len(name string) reg.Register { return Load(Param(name).Len(), GP64()) }

// SplatArg repeats a float32 parameter in every lane.
func (s ISA) SplatArg(name string) Reg {
	arg, err := Param(name).Resolve()
	if err != nil {
		log.Fatal(err)
	}
	return s.Splat(arg.Addr)
}

// Loop emits "for i := 0; i < end; i += step { body(i) }". The label must be unique in its function.
func Loop(label string, end Op, step int, body func(i reg.Register)) {
	i := GP64()
	XORQ(i, i)
	JMP(LabelRef(label + "_test"))
	Label(label)
	body(i)
	ADDQ(U32(step), i)
	Label(label + "_test")
	CMPQ(i, end)
	JL(LabelRef(label))
}

// At addresses element i of an array of size-byte elements.
func At(base, i reg.Register, size uint8) Mem { return Mem{Base: base, Index: i, Scale: size} }

// Emit emits kernels for every instruction set, and writes the files that -out and -stubs name.
func Emit(kernels func(ISA)) {
	ConstraintExpr("!purego")
	for _, s := range All {
		kernels(s)
	}
	Generate()
	// avo takes Y16 and up when it runs short, and those exist only with AVX-512.
	text, err := os.ReadFile(flag.Lookup("out").Value.String())
	if err != nil {
		log.Fatal(err)
	}
	for _, f := range regexp.MustCompile(`(?s)TEXT ·(\w+AVX2)\(.*?\tRET\n`).FindAllSubmatch(text, -1) {
		if regexp.MustCompile(`\b[XY](1[6-9]|2\d|3[01])\b`).Match(f[0]) {
			log.Fatalf("%s needs more than 16 vector registers", f[1])
		}
	}
}
