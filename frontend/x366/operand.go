package x366

import (
	"slices"
	"strings"

	"github.com/vm2go/vm2go/frontend/internal/asm"
	"github.com/vm2go/vm2go/runtime/x366"
)

// An expression is a number, or a label with or without a number added.
type expression struct {
	label  asm.Token
	number asm.Integer
}

// An operand is an operand as written. Its kind is Word for any expression.
type operand struct {
	at         asm.Token
	kind       x366.Kind
	reg, index uint8
	expression
}

func register(t asm.Token) (code uint8, kind x366.Kind, ok bool) {
	if i := slices.Index(x366.RegisterNames, t.Upper()); i >= 0 {
		return uint8(i), x366.Register, true
	}
	i := slices.Index(x366.ByteRegisterNames, t.Upper())
	return uint8(i), x366.ByteRegister, i >= 0
}

func parseOperand(line *asm.Line) (o operand, err error) {
	if err := line.SizePrefix(); err != nil {
		return o, err
	}
	first := line.Peek()
	var isRegister bool
	switch o.reg, o.kind, isRegister = register(first); {
	case isRegister:
		line.Next()
	case first.Kind == asm.String:
		err = first.Errorf("an operand cannot be a string: declare it with DB and use its label, or write one character as 'c'")
	case line.Accept("["):
		o, err = parseAddress(line)
	default:
		o = operand{kind: x366.Word}
		o.expression, err = parseExpression(line)
	}
	o.at = first.Through(line.Last())
	o.number.At = o.at
	return o, err
}

func parseExpression(line *asm.Line) (e expression, err error) {
	if line.Peek().Kind == asm.Word {
		if e.label = line.Next(); !line.Peek().Is("+") && !line.Peek().Is("-") {
			e.number.At = e.label
			return e, nil
		}
	} else if !line.AtInteger() {
		return e, line.Unexpected("a register, a number or a label")
	}
	e.number, err = line.Integer()
	return e, err
}

// parseAddress parses what follows '[': a sum of registers, numbers and at most one label.
func parseAddress(line *asm.Line) (o operand, err error) {
	var registers []uint8
	var offset int64
	displaced := false
	for first := true; first || line.Peek().Is("+") || line.Peek().Is("-"); first = false {
		if !line.AtInteger() {
			line.Accept("+")
		}
		code, kind, isRegister := register(line.Peek())
		switch {
		case line.AtInteger():
			n, err := parseWord(line)
			if err != nil {
				return o, err
			}
			offset, displaced = offset+n, true
		case isRegister && kind == x366.ByteRegister:
			return o, line.Peek().Errorf("an address needs a whole register: write %s", x366.RegisterNames[code])
		case isRegister:
			registers = append(registers, code)
			line.Next()
		case line.Peek().Kind == asm.Word && o.label.Kind == asm.End:
			o.label, displaced = line.Next(), true
		case registerAdvice.For(line.Peek().Upper()) != "":
			return o, line.Peek().Errorf("there is no register %s: %s", line.Peek(), registerAdvice.For(line.Peek().Upper()))
		case line.Peek().Is("-"):
			return o, line.Peek().Errorf("only a number can be subtracted in an address: work the address out with SUB first")
		default:
			return o, line.Unexpected("a register or a number")
		}
	}
	if line.Peek().Is("*") {
		return o, line.Peek().Errorf("an index cannot be scaled: double it first, with ADD or SHL")
	}
	o.number = integer(offset)
	switch {
	case len(registers) == 0:
		o.kind = x366.Absolute
	case len(registers) == 1 && displaced:
		o.kind, o.reg = x366.Relative, registers[0]
	case len(registers) == 1:
		o.kind, o.reg = x366.Indirect, registers[0]
	case len(registers) == 2 && !displaced:
		o.kind, o.reg, o.index = x366.Indexed, registers[0], registers[1]
	default:
		return o, line.Last().Errorf("an address is [base+index] or [base+offset], not both: add one part with LEA first")
	}
	return o, line.Expect("]")
}

func parseWord(line *asm.Line) (int64, error) {
	n, err := line.Integer()
	if err == nil {
		err = n.FitsBytes("a word", 2)
	}
	return int64(n.Bits()), err
}

func integer(n int64) asm.Integer {
	return asm.Integer{Negative: n < 0, Magnitude: uint64(max(n, -n))}
}

// evaluate returns an expression's value, once the labels have their addresses.
func (a *assembler) evaluate(e expression) (asm.Integer, error) {
	if e.label.Kind == asm.End {
		return e.number, nil
	}
	addr, defined := a.labels.Lookup(e.label.Text)
	if !defined {
		return e.number, a.undefined(e.label)
	}
	n := integer(int64(addr + e.number.Bits()))
	n.At = e.number.At
	return n, e.number.FitsBytes("an offset from a label", 2)
}

func (a *assembler) undefined(label asm.Token) error {
	if _, defined := a.labels.Lookup(strings.TrimLeft(label.Text, "$.")); defined {
		return label.Errorf("undefined label %s: a label is used as it is defined, so write %s", label, strings.TrimLeft(label.Text, "$."))
	}
	what := "undefined label"
	if registerAdvice.For(label.Upper()) != "" {
		what = "there is no register"
	}
	return a.source.Unknown(what, label, registerAdvice, func(yield func(string) bool) {
		a.labels.Names(yield)
		if name := likelyRegister(label); name != "" {
			yield(name)
		}
	})
}

func (a *assembler) encodeOperand(o operand, form *x366.Form, i int) (x366.Operand, error) {
	kind := form.Fields[i].Kind
	if kind == x366.Service && o.label.Kind != asm.End {
		number := slices.Index(x366.SyscallNames, o.label.Upper())
		if number < 0 {
			return x366.Operand{}, a.source.Unknown("unknown syscall", o.label, nil, slices.Values(x366.SyscallNames))
		}
		return x366.Operand{Kind: kind, Value: uint16(number)}, o.number.Within("a number after a syscall's name", 0, 0)
	}
	n, err := a.evaluate(o.expression)
	switch {
	case err != nil:
	case kind == x366.Relative && o.label.Kind != asm.End && int64(n.Bits()) > 127:
		err = o.at.Errorf("%s is at %d, and an offset must be from -128 to 127: put it in a register and write [base+index]", o.label, n.Bits())
	case kind == x366.Relative:
		err = n.Within("an offset", -128, 127)
	case kind == x366.Byte:
		err = n.Within("without a register in between, the value stored", 0, 255)
	case kind == x366.Count:
		err = n.Within("a shift count", 0, 255)
	case kind == x366.Service:
		err = n.Within("a syscall number", 0, 255)
	default:
		err = n.FitsBytes("a word", 2)
	}
	return x366.Operand{Kind: kind, Reg: o.reg, Index: o.index, Value: uint16(n.Bits())}, err
}
