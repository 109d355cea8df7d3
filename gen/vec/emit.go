package vec

import (
	"log"

	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Func emits the kernel for a field of the package's struct kernels, with the given parameters, around body.
func (s ISA) Func(field, parameters string, body func()) {
	signature, err := gotypes.ParseSignatureInPackage(target, "func("+parameters+")")
	if err != nil {
		log.Fatalf("%s: %v", field, err)
	}
	emitted = append(emitted, kernel{s, field, parameters, signature})
	TEXT(field+s.Name, NOSPLIT, "func()") // avo cannot find the package's types, so Emit puts the signature in
	body()
	if s != NEON {
		VZEROUPPER()
	}
	RET()
}

// Parameter stands in for avo's Param.
func Parameter(name string) gotypes.Component {
	return emitted[len(emitted)-1].signature.Params().Lookup(name)
}

// Address returns where a parameter, or a number inside one, lies.
func Address(c gotypes.Component) Mem {
	basic, err := c.Resolve()
	if err != nil {
		log.Fatalf("%s: %v", emitted[len(emitted)-1].field, err)
	}
	return basic.Addr
}

// Arg loads an integer or pointer parameter.
func Arg(name string) reg.Register { return Load(Parameter(name), GP64()) }

// Base loads the address of a slice parameter.
func Base(name string) reg.Register { return Load(Parameter(name).Base(), GP64()) }

// Len loads the length of a slice parameter.
func Len(name string) reg.Register { return Load(Parameter(name).Len(), GP64()) }

// SplatArg repeats a float32 parameter in every lane.
func (s ISA) SplatArg(name string) Reg { return s.Splat(Address(Parameter(name))) }

// Loop emits "for i := 0; i < end; i += step { body(i) }". The label must be unique in its function.
func Loop(label string, end Op, step int, body func(i reg.Register)) {
	i := GP64()
	XORQ(i, i)
	LoopOn(label, i, end, step, body)
}

// LoopOn is Loop for a counter that has been set, which it changes.
func LoopOn(label string, i reg.Register, end Op, step int, body func(i reg.Register)) {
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
