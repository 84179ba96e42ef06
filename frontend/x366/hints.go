package x366

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/frontend/internal/asm"
	"github.com/vm2go/vm2go/runtime/x366"
)

// A misfit is an instruction whose operands fit none of its forms. A hint for it is made of the line's own words.
type misfit struct {
	name     string
	operands []operand
	// first and second are the operands as written, and spare a register that they do not name.
	first, second, spare string
}

func (a *assembler) newMisfit(name string, operands []operand) misfit {
	var written [3]string
	for i, o := range operands {
		written[i] = a.source.Spelling(o.at)
	}
	m := misfit{name: name, operands: operands, first: written[0], second: written[1]}
	for _, code := range []uint8{x366.BX, x366.CX, x366.SI, x366.DI, x366.DX} {
		if m.spare = x366.RegisterNames[code]; !slices.ContainsFunc(operands, func(o operand) bool { return o.names(code) }) {
			break
		}
	}
	return m
}

func (o operand) names(code uint8) bool {
	return o.kind != x366.Word && o.kind != x366.Absolute && o.reg == code || o.kind == x366.Indexed && o.index == code
}

func (o operand) isRegister() bool { return o.kind == x366.Register || o.kind == x366.ByteRegister }

// steps joins instructions into advice.
func steps(instructions ...string) string { return "write " + strings.Join(instructions, ", then ") }

func move(to, from string) string { return "MOV " + to + ", " + from }

// product rewrites a MUL or a DIV with two operands.
func (m misfit) product() string {
	target, factor := m.operands[0], m.operands[1]
	inAX := func(o operand) bool { return o.isRegister() && o.reg == x366.AX }
	var instructions []string
	by := m.second
	if !factor.isRegister() || inAX(factor) && !inAX(target) {
		instructions, by = append(instructions, move(m.spare, m.second)), m.spare
	}
	if inAX(target) {
		return steps(append(instructions, m.name+" "+by)...)
	}
	instructions = append(instructions, move("AX", m.first), m.name+" "+by)
	if target.kind != x366.Word {
		instructions = append(instructions, move(m.first, "AX"))
	}
	return steps(instructions...)
}

// throughRegister rewrites an instruction whose first operand is in memory.
func (m misfit) throughRegister(op x366.Op) string {
	instructions := []string{move(m.spare, m.first), fmt.Sprintf("%s %s, %s", m.name, m.spare, m.second)}
	if op != x366.CMP && op != x366.TEST {
		instructions = append(instructions, move(m.first, m.spare))
	}
	return steps(instructions...)
}

// explainOperands is the error for operands that fit no form of an instruction.
func (a *assembler) explainOperands(word asm.Token, forms []*x366.Form, operands []operand) error {
	if err := a.foreignOperand(operands); err != nil {
		return err
	}
	var kinds [3]x366.Kind
	at := word
	for i, o := range operands {
		kinds[i], at = o.kind, at.Through(o.at)
	}
	name, op := forms[0].Mnemonic, forms[0].Op
	first, second := kinds[0], kinds[1]
	m := a.newMisfit(name, operands)
	takesMemory := op == x366.ADD || op == x366.SUB || op == x366.CMP
	switch {
	case (op == x366.MUL || op == x366.DIV) && len(operands) == 2:
		return at.Errorf("%s takes one register, and always works on AX: %s", name, m.product())
	case len(operands) != len(forms[0].Fields):
	case (op == x366.SHL || op == x366.SHR) && operands[1].isRegister():
		return operands[1].at.Errorf("a shift count must be a number: for a variable count, repeat %s %s, 1 in a LOOP", name, m.first)
	case first.InMemory() && second.InMemory() && op == x366.MOV:
		return at.Errorf("MOV cannot go from memory to memory: %s", steps(move(m.spare, m.second), move(m.first, m.spare)))
	case first.InMemory() && second.InMemory() && takesMemory:
		return at.Errorf("%s cannot go from memory to memory: %s", name, m.throughRegister(op))
	case first.InMemory() && second.InMemory():
		return at.Errorf("%s cannot go from memory to memory: load %s and %s into registers first", name, m.first, m.second)
	case first.InMemory() && second != 0 && op == x366.MOV:
		return at.Errorf("a number cannot be stored at [base+index]: %s", steps(move(m.spare, m.second), move(m.first, m.spare)))
	case first.InMemory() && second != 0 && op != x366.LEA:
		return operands[0].at.Errorf("the first operand of %s must be a register: %s", name, m.throughRegister(op))
	case op == x366.PUSH || op == x366.MUL || op == x366.DIV:
		return operands[0].at.Errorf("%s takes only a register: %s", name, steps(move(m.spare, m.first), name+" "+m.spare))
	case forms[0].Fields[0].Kind == x366.Target:
		return operands[0].at.Errorf("%s takes only a label; to jump to the address in %s, %s", name, m.first, m.computedJump())
	case first == x366.Word && operands[0].label.Kind != asm.End && op != x366.SYSCALL:
		return operands[0].at.Errorf("%s needs a register here; for the memory at a label, write [%s]", name, m.first)
	}
	return at.Errorf("%s does not take these operands; write %s", name, usage(forms))
}

func (m misfit) computedJump() string {
	if m.operands[0].isRegister() {
		return steps("PUSH "+m.first, "RET")
	}
	return steps(move(m.spare, m.first), "PUSH "+m.spare, "RET")
}
