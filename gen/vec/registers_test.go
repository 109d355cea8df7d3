package vec

import (
	"testing"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func TestRegistersThatWouldNotWorkAreRefused(t *testing.T) {
	for _, c := range []struct {
		ISA
		operand operand.Op
		refused bool
	}{
		{AVX2, At(reg.RAX, reg.Y4, 4), true},
		{AVX2, At(reg.RAX, reg.Y12, 4), false},
		{AVX2, reg.Y4, false},
		{AVX2, reg.Y16, true},
		{AVX512, reg.Z31, false},
		{NEON, reg.X29, false},
		{NEON, reg.X30, true},
	} {
		f := ir.NewFunction("kernel")
		f.AddInstruction(&ir.Instruction{Operands: []operand.Op{c.operand}})
		if err := c.checkRegisters(f); (err != nil) != c.refused {
			t.Errorf("%s with %s: %v", c.operand.Asm(), c.Name, err)
		}
	}
}
