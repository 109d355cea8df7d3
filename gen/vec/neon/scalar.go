package neon

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

var (
	branches = map[string]string{
		"JMP": "B", "JE": "BEQ", "JEQ": "BEQ", "JZ": "BEQ", "JNE": "BNE", "JNZ": "BNE", "JS": "BMI", "JNS": "BPL",
		"JL": "BLT", "JLE": "BLE", "JG": "BGT", "JGE": "BGE", "JB": "BLO", "JBE": "BLS", "JA": "BHI", "JAE": "BHS",
	}
	moves = map[string]string{
		"MOVQ": "MOVD", "MOVL": "MOVWU", "MOVW": "MOVHU", "MOVB": "MOVBU",
		"MOVLQSX": "MOVW", "MOVWQZX": "MOVHU", "MOVWLZX": "MOVHU", "MOVBQZX": "MOVBU", "MOVBLZX": "MOVBU",
	}
	// arithmetic holds the instructions that change a register by an operand.
	arithmetic = map[string]string{
		"ADDQ": "ADD", "INCQ": "ADD", "SUBQ": "SUB", "DECQ": "SUB", "ANDQ": "AND", "ORQ": "ORR", "XORQ": "EOR",
		"SHLQ": "LSL", "SHRQ": "LSR", "SARQ": "ASR", "IMULQ": "MUL",
	}
	comparisons = map[string]string{"CMPQ": "CMP", "TESTQ": "TST"}
)

// testedInstructions finds the instructions whose flags a branch reads. On arm64 only those set any.
func testedInstructions(f *ir.Function) map[*ir.Instruction]bool {
	tested := map[*ir.Instruction]bool{}
	var last *ir.Instruction
	for _, i := range f.Instructions() {
		if arithmetic[i.Opcode] != "" || comparisons[i.Opcode] != "" || i.Opcode == "NEGQ" {
			last = i
		}
		if i.IsConditional {
			tested[last] = true
		}
	}
	return tested
}

// value returns an operand as a register or an immediate, and reads it into the given register if it is in memory.
func (l *lowering) value(op operand.Op, into string) string {
	switch o := op.(type) {
	case reg.Register:
		return general(o)
	case operand.Mem:
		l.emit("MOVD", l.address(o), into)
		return into
	}
	n, err := strconv.ParseInt(strings.TrimPrefix(op.Asm(), "$"), 0, 64)
	if err != nil {
		panic(unsupported(err.Error()))
	}
	return fmt.Sprint("$", n)
}

// register is value for instructions that take no immediate.
func (l *lowering) register(op operand.Op, into string) string {
	v := l.value(op, into)
	if v[0] != '$' {
		return v
	}
	l.emit("MOVD", v, into)
	return into
}

func (l *lowering) scalar(i *ir.Instruction, tested bool) {
	ops := i.Operands
	switch name := i.Opcode; {
	case name == "RET":
		l.emit(name)
	case branches[name] != "":
		l.emit(branches[name], ops[0].Asm())
	case moves[name] != "":
		l.move(moves[name], ops[0], ops[1])
	case comparisons[name] != "":
		l.emit(comparisons[name], l.value(ops[1], secondScratch), l.register(ops[0], scratch))
	case len(ops) == 0 || !isGeneral(ops[len(ops)-1]):
		panic(unsupported("it is not in the tables, or changes memory in place"))
	default:
		l.compute(name, ops[0], general(ops[len(ops)-1].(reg.Register)), tested)
	}
}

func (l *lowering) move(opcode string, from, to operand.Op) {
	if m, ok := to.(operand.Mem); ok {
		l.emit(strings.TrimSuffix(opcode, "U"), l.register(from, scratch), l.address(m))
	} else if m, ok := from.(operand.Mem); ok {
		l.emit(opcode, l.address(m), general(to.(reg.Register)))
	} else if isImmediate(from) {
		l.emit("MOVD", l.value(from, ""), general(to.(reg.Register)))
	} else {
		l.emit(opcode, l.value(from, ""), general(to.(reg.Register)))
	}
}

// compute emits an instruction that writes a general register.
func (l *lowering) compute(name string, from operand.Op, to string, tested bool) {
	opcode, flags := arithmetic[name], ""
	if tested {
		if flags = "S"; opcode != "ADD" && opcode != "SUB" && opcode != "AND" && name != "NEGQ" {
			panic(unsupported("a branch reads its flags"))
		}
	}
	switch {
	case name == "LEAQ":
		m := from.(operand.Mem)
		if m.Index != nil && m.Disp == 0 {
			l.emit("ADD", scaled(m), general(m.Base), to)
			return
		}
		base, offset := l.locate(m)
		l.emit("ADD", fmt.Sprint("$", offset), base, to)
	case name == "NEGQ":
		l.emit("NEG"+flags, to, to)
	case name == "INCQ" || name == "DECQ":
		l.emit(opcode+flags, "$1", to)
	case name == "IMULQ":
		l.emit(opcode, l.register(from, scratch), to)
	case opcode != "":
		l.emit(opcode+flags, l.value(from, scratch), to)
	default:
		panic(unsupported("it is not in the tables"))
	}
}

func isImmediate(op operand.Op) bool {
	_, ok := op.(operand.Constant)
	return ok
}
