package vec

import (
	"fmt"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// checkRegisters refuses a compiled function that its instruction set, or an emulator of it, would not run right.
func (s ISA) checkRegisters(f *ir.Function) error {
	for _, i := range f.Instructions() {
		for _, op := range i.Operands {
			for _, r := range operand.Registers(op) {
				if r.Kind() != reg.KindVector {
					continue
				}
				// avo hands out all of AVX-512's registers when it runs short.
				n := int(reg.ToPhysical(r).PhysicalIndex())
				if n >= s.Registers {
					return fmt.Errorf("%s needs more than %d vector registers", f.Name, s.Registers)
				}
				// QEMU 7.2 takes number 4 to mean no index, as it does among the general registers.
				if n == 4 && operand.IsMem(op) && s == AVX2 {
					return fmt.Errorf("%s indexes a gather with Y4; move the index to another register, such as reg.Y15", f.Name)
				}
			}
		}
	}
	return nil
}
