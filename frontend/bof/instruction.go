package bof

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/frontend/internal/asm"
	"github.com/vm2go/vm2go/runtime/bof"
	"github.com/vm2go/vm2go/runtime/engine"
)

var formsByMnemonic = func() map[string][]*bof.Form {
	forms := map[string][]*bof.Form{}
	for i, form := range bof.Forms {
		forms[strings.ToUpper(form.Mnemonic)] = append(forms[strings.ToUpper(form.Mnemonic)], &bof.Forms[i])
	}
	return forms
}()

// Keywords lists the words that can start a statement.
var Keywords = slices.Concat(slices.Sorted(maps.Keys(formsByMnemonic)), slices.Sorted(maps.Keys(dataWidths)))

// Distinctive reports whether a word is one that marks a source as BOF's rather than X366's.
func Distinctive(word asm.Token) bool {
	upper, number := word.Upper(), register(word)
	return number >= 1 && number <= bof.NumGeneral || len(upper) > 1 && upper[0] == '$' && asm.ForeignSyntax(word) == nil ||
		upper == "DDW" || upper == "DQW" || upper == ".ENTRY"
}

// register returns a register's number, or 0.
func register(t asm.Token) uint8 {
	return uint8(max(slices.Index(bof.RegisterNames, strings.ToLower(t.Upper())), 0))
}

// An operand is an operand as written. Its kind is Quad for any number or label.
type operand struct {
	at, label asm.Token
	kind      bof.Kind
	reg       uint8
	number    asm.Integer
}

func (a *assembler) parseInstruction(line *asm.Line, word asm.Token) error {
	forms := formsByMnemonic[word.Upper()]
	if forms == nil {
		return a.unknownStatement(line, word)
	}
	var operands []operand
	for !line.Done() && len(operands) <= 2 {
		if len(operands) > 0 {
			line.Accept(",")
		}
		o, err := a.parseOperand(line)
		if err != nil {
			return err
		}
		operands = append(operands, o)
	}
	chosen := slices.IndexFunc(forms, func(form *bof.Form) bool { return slices.EqualFunc(form.Kinds, operands, accepts) })
	if chosen < 0 {
		return explainOperands(word.Through(line.Last()), forms, operands)
	}

	in := bof.Instruction{Form: forms[chosen]}
	for i, o := range operands {
		if in.Kinds[i] == bof.Byte {
			a.source.Report(o.number.Within("a shift count", 0, math.MaxUint8))
		}
		in.Operands[i] = bof.Operand{Reg: o.reg, Value: o.number.Bits()}
	}
	a.lines = append(a.lines, engine.Line{Addr: uint64(len(a.image)), Number: word.Line()})
	a.image = in.Append(a.image, a.layout)
	for _, o := range operands {
		if o.label.Kind != asm.End {
			a.references = append(a.references, reference{o.label, len(a.image) - 8})
		}
	}
	a.prints.note(in, operands)
	return nil
}

func accepts(kind bof.Kind, o operand) bool {
	return kind == o.kind || kind == bof.Target && o.kind != bof.Memory ||
		kind == bof.Byte && o.kind == bof.Quad && o.label.Kind == asm.End
}

func (a *assembler) parseOperand(line *asm.Line) (o operand, err error) {
	if err := line.SizePrefix(); err != nil {
		return o, err
	}
	first := line.Peek()
	switch o.reg = register(first); {
	case o.reg != 0:
		o.kind = bof.Register
		line.Next()
	case line.Accept("["):
		o, err = a.parseAddress(line)
	default:
		o.kind = bof.Quad
		o.label, o.number, err = a.parseValue(line)
	}
	o.at = first.Through(line.Last())
	return o, err
}

// parseAddress parses what follows '['.
func (a *assembler) parseAddress(line *asm.Line) (o operand, err error) {
	o.kind = bof.Memory
	base := line.Next()
	if o.reg = register(base); o.reg == 0 {
		if registerAdvice.For(base.Upper()) != "" {
			return o, a.explainWord(base)
		}
		return o, base.Errorf("an address needs a register: write mov r1, $label and then [r1], not %s", base)
	}
	if register(line.Second()) != 0 && !line.Peek().Is("]") {
		return o, line.Second().Errorf("an address takes one register and a number: add the other register to it first")
	}
	if line.Peek().Is("+") || line.Peek().Is("-") {
		o.number, err = line.Integer()
		if err = cmp.Or(err, o.number.Within("a displacement", math.MinInt32, math.MaxInt32)); err != nil {
			return o, err
		}
		if a.layout == bof.Packed && o.number.Magnitude != 0 {
			return o, o.number.At.Errorf("the packed layout has no displacement: add it to the register first")
		}
	}
	return o, line.Expect("]")
}
