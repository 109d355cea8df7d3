// Package neon turns avo's functions over 128-bit registers into Go assembly for arm64.
//
// avo has allocated the registers, which keep their numbers. Each instruction becomes the few that give
// the same bits, and one with no entry in scalar.go or vector.go is an error.
package neon

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The registers that amd64 lacks, and what they are for.
const (
	scratch, secondScratch = "R16", "R17"
	poolBase               = "R26"
	// Registers is how many vector registers a function may use. Those from here up hold what is read from memory.
	Registers     = 30
	spare, loaded = vector(30), vector(31)
)

// addressRegisters hold sums of a base and an index, which arm64 cannot add an offset to in the same instruction.
var addressRegisters = [...]string{"R19", "R20", "R21", "R22", "R23", "R24", "R25"}

// indexed is an address without its displacement.
type indexed struct {
	base, index string
	scale       uint8
}

// lowering is the state of a file that is being written.
type lowering struct {
	lines   []string
	globals map[string][]uint32
	// pool holds the constants, each a whole register, so that one instruction loads any.
	pool     [][4]uint32
	usesPool bool
	sums     [len(addressRegisters)]indexed
	nextSum  int
}

// unsupported is the panic with which lowering gives up on an instruction.
type unsupported string

// Lower returns the assembly of a compiled file, without a heading.
func Lower(file *ir.File) (string, error) {
	l := &lowering{globals: map[string][]uint32{}}
	for _, section := range file.Sections {
		if g, ok := section.(*ir.Global); ok {
			for _, d := range g.Data {
				l.globals[g.Symbol.Name] = append(l.globals[g.Symbol.Name], uint32(d.Value.(operand.U32)))
			}
		}
	}
	for _, f := range file.Functions() {
		if err := l.function(f); err != nil {
			return "", err
		}
	}
	if len(l.pool) > 0 {
		l.lines = append(l.lines, "")
		for i, c := range l.pool {
			l.lines = append(l.lines,
				fmt.Sprintf("DATA constants<>+%d(SB)/8, $0x%08x%08x", 16*i, c[1], c[0]),
				fmt.Sprintf("DATA constants<>+%d(SB)/8, $0x%08x%08x", 16*i+8, c[3], c[2]))
		}
		l.lines = append(l.lines, fmt.Sprintf("GLOBL constants<>(SB), RODATA|NOPTR, $%d", 16*len(l.pool)))
	}
	return strings.Join(l.lines, "\n") + "\n", nil
}

func (l *lowering) function(f *ir.Function) (err error) {
	var current *ir.Instruction
	defer func() {
		switch why := recover().(type) {
		case nil:
		case unsupported:
			err = fmt.Errorf("%s: %s has no NEON form: %s", f.Name, current.OpcodeWithSuffixes(), why)
		default:
			panic(why)
		}
	}()
	l.lines = append(l.lines, "", "// "+f.Stub(), fmt.Sprintf("TEXT ·%s(SB), NOSPLIT, $%d-%d", f.Name, f.LocalSize, f.ArgumentBytes()))
	l.usesPool, l.sums = false, [len(l.sums)]indexed{}
	entry, tested := len(l.lines), testedInstructions(f)
	for _, node := range f.Nodes {
		switch n := node.(type) {
		case ir.Label:
			l.lines = append(l.lines, "", string(n)+":")
			clear(l.sums[:])
		case *ir.Instruction:
			current = n
			if !l.vector(n) {
				l.scalar(n, tested[n])
			}
			l.forgetSums(n)
		}
	}
	if l.usesPool {
		l.lines = slices.Insert(l.lines, entry, "\tMOVD $constants<>(SB), "+poolBase)
	}
	return nil
}

func (l *lowering) emit(opcode string, operands ...string) {
	l.lines = append(l.lines, strings.TrimRight("\t"+opcode+" "+strings.Join(operands, ", "), " "))
}

func number(r reg.Register) int { return int(reg.ToPhysical(r).PhysicalIndex()) }

func general(r reg.Register) string { return fmt.Sprint("R", number(r)) }

func isGeneral(op operand.Op) bool {
	r, ok := op.(reg.Register)
	return ok && r.Kind() == reg.KindGP
}

// forgetSums drops the sums that an instruction has made stale.
func (l *lowering) forgetSums(i *ir.Instruction) {
	if len(i.Outputs) == 0 || !isGeneral(i.Operands[len(i.Operands)-1]) {
		return
	}
	written := general(i.Operands[len(i.Operands)-1].(reg.Register))
	for j, sum := range l.sums {
		if sum.base == written || sum.index == written {
			l.sums[j] = indexed{}
		}
	}
}

// scaled returns m's index as a shifted operand.
func scaled(m operand.Mem) string {
	return general(m.Index) + map[uint8]string{2: "<<1", 4: "<<2", 8: "<<3"}[m.Scale]
}

// locate returns a register and an offset from it that address m, which is neither a constant nor a parameter.
func (l *lowering) locate(m operand.Mem) (base string, offset int) {
	switch {
	case m.Base == reg.StackPointer && m.Index == nil:
		return "RSP", m.Disp + 8 // past the link register
	case !isGeneral(m.Base):
		panic(unsupported("it addresses " + m.Asm()))
	case m.Index == nil:
		return general(m.Base), m.Disp
	}
	want := indexed{general(m.Base), general(m.Index), m.Scale}
	i := slices.Index(l.sums[:], want)
	if i < 0 {
		i, l.nextSum = l.nextSum, (l.nextSum+1)%len(l.sums)
		l.sums[i] = want
		l.emit("ADD", scaled(m), want.base, addressRegisters[i])
	}
	return addressRegisters[i], m.Disp
}

// address returns m as the operand of a load or store.
func (l *lowering) address(m operand.Mem) string {
	if m.Base == reg.FramePointer {
		return m.Asm()
	}
	if words := l.constantAt(m); words != nil {
		var c [4]uint32
		copy(c[:], words)
		return l.constant(c)
	}
	base, offset := l.locate(m)
	return fmt.Sprintf("%d(%s)", offset, base)
}

// constantAt returns the words from m on, or nil if m is not a constant.
func (l *lowering) constantAt(m operand.Mem) []uint32 {
	if m.Base != reg.StaticBase {
		return nil
	}
	return l.globals[m.Symbol.Name][m.Disp/4:]
}

// constant returns the address of c in the pool.
func (l *lowering) constant(c [4]uint32) string {
	if !slices.Contains(l.pool, c) {
		l.pool = append(l.pool, c)
	}
	l.usesPool = true
	return fmt.Sprintf("%d(%s)", 16*slices.Index(l.pool, c), poolBase)
}
