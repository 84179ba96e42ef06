package x366

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/frontend/diag"
	"github.com/vm2go/vm2go/frontend/internal/asm"
	"github.com/vm2go/vm2go/runtime/x366"
)

var aliases = map[string]string{"HALT": "HLT", "JZ": "JE", "JNZ": "JNE", "SETZ": "SETE", "SETNZ": "SETNE"}

var formsByMnemonic = func() map[string][]*x366.Form {
	forms := map[string][]*x366.Form{}
	for i, form := range x366.Forms {
		forms[form.Mnemonic] = append(forms[form.Mnemonic], &x366.Forms[i])
	}
	for alias, mnemonic := range aliases {
		forms[alias] = forms[mnemonic]
	}
	return forms
}()

// Keywords lists the words that can start a statement.
var Keywords = append(slices.Sorted(maps.Keys(formsByMnemonic)), "DB", "DW", ".MEMORY", ".RODATA", ".DATA", ".TEXT", ".CODE")

// NamesRegister reports whether a word is a register that no other machine has.
func NamesRegister(word asm.Token) bool {
	code, _, ok := register(word)
	return ok && code != x366.SP
}

func (a *assembler) parseInstruction(line *asm.Line, word asm.Token) error {
	forms := formsByMnemonic[word.Upper()]
	if forms == nil {
		return a.unknownStatement(line, word)
	}
	var operands []operand
	for !line.Done() {
		if len(operands) > 0 && line.Accept(",") && line.Done() {
			if err := line.DropLastComma(); err != nil {
				return cmp.Or(a.foreignOperand(operands), err)
			}
			break
		}
		o, err := parseOperand(line)
		if err != nil {
			return cmp.Or(a.foreignOperand(operands), err)
		}
		if operands = append(operands, o); len(operands) > 2 {
			break
		}
	}

	a.checkOperands(word, forms[0].Op, operands)
	switch op := forms[0].Op; {
	case (op == x366.SHL || op == x366.SHR) && len(operands) == 1:
		operands = append(operands, operand{kind: x366.Word, expression: expression{number: integer(1)}})
	case op == x366.LEA && len(operands) == 2 && (operands[1].kind == x366.Word || operands[1].kind == x366.Absolute):
		forms, operands[1].kind = formsByMnemonic["MOV"], x366.Word
	}
	form := choose(forms, operands)
	if form == nil {
		return cmp.Or(line.HashedNumber(), a.explainOperands(word, forms, operands))
	}
	written := func(kind x366.Kind) bool {
		return slices.ContainsFunc(operands, func(o operand) bool { return o.kind == kind })
	}
	if form.Op == x366.MOV && written(x366.Indexed) && written(x366.ByteRegister) {
		a.source.Remark(diag.Warning, word.Through(line.Last()),
			"with [base+index], MOV moves a word even for a byte register; for one byte, add the index with LEA and use [base]")
	}
	return a.add(&item{at: word, size: int(form.Size), form: form, operands: operands})
}

// choose returns the form that takes the operands with the least reinterpretation, or nil.
func choose(forms []*x366.Form, operands []operand) (best *x366.Form) {
	bestScore := -1
	for _, form := range forms {
		score := 0
		fits := slices.EqualFunc(form.Fields, operands, func(field x366.Field, o operand) bool {
			if field.Kind == o.kind {
				score++
			}
			return accepts(field.Kind, o.kind)
		})
		if fits && score > bestScore {
			best, bestScore = form, score
		}
	}
	return best
}

func accepts(field, written x366.Kind) bool {
	switch field {
	case x366.Register:
		return written == x366.Register || written == x366.ByteRegister
	case x366.Byte, x366.Count, x366.Target, x366.Service:
		return written == x366.Word
	case x366.Relative:
		return written == x366.Relative || written == x366.Indirect
	}
	return field == written
}

var kindNames = map[x366.Kind]string{
	x366.Register: "reg", x366.ByteRegister: "reg", x366.Word: "number", x366.Byte: "number", x366.Count: "count",
	x366.Target: "label", x366.Service: "name", x366.Absolute: "[addr]", x366.Indirect: "[reg]",
	x366.Relative: "[reg+n]", x366.Indexed: "[reg+reg]",
}

// usage lists the ways to write an instruction.
func usage(forms []*x366.Form) string {
	var ways []string
	for _, form := range forms {
		var kinds []string
		for _, field := range form.Fields {
			kinds = append(kinds, kindNames[field.Kind])
		}
		if way := strings.TrimSpace(form.Mnemonic + " " + strings.Join(kinds, ", ")); !slices.Contains(ways, way) {
			ways = append(ways, way)
		}
	}
	return strings.Join(ways, " | ")
}
