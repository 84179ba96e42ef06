package gocode

import (
	"strconv"
	"strings"

	"github.com/vm2go/vm2go/ir"
)

// Go's precedences.
const (
	precLogic = iota + 1
	precCompare
	precSum
	precProduct
	precOperand
)

// An expr is an expression and the precedence of its outermost operator.
type expr struct {
	text string
	prec int
}

func operand(text string) expr { return expr{text: text, prec: precOperand} }

func call(function string, args ...string) string {
	return function + "(" + strings.Join(args, ", ") + ")"
}

func (e expr) atLeast(prec int) string {
	if e.prec < prec {
		return "(" + e.text + ")"
	}
	return e.text
}

func infix(left expr, operator string, prec int, right expr) expr {
	leftPrec := prec
	if prec == precCompare {
		leftPrec++
	}
	return expr{text: left.atLeast(leftPrec) + " " + operator + " " + right.atLeast(prec+1), prec: prec}
}

// An operator is how Go writes an arithmetic operation, and noun what its result is called.
type operator struct {
	symbol, noun string
	prec         int
	signed       bool
}

var operators = map[ir.Op]operator{
	ir.Add:  {symbol: "+", noun: "sum", prec: precSum},
	ir.Sub:  {symbol: "-", noun: "difference", prec: precSum},
	ir.Or:   {symbol: "|", noun: "bits", prec: precSum},
	ir.Xor:  {symbol: "^", noun: "bits", prec: precSum},
	ir.Mul:  {symbol: "*", noun: "product", prec: precProduct},
	ir.And:  {symbol: "&", noun: "masked", prec: precProduct},
	ir.Shl:  {symbol: "<<", noun: "shifted", prec: precProduct},
	ir.Shr:  {symbol: ">>", noun: "shifted", prec: precProduct},
	ir.DivU: {symbol: "/", noun: "quotient", prec: precProduct},
	ir.RemU: {symbol: "%", noun: "remainder", prec: precProduct},
	ir.DivS: {symbol: "/", noun: "quotient", prec: precProduct, signed: true},
	ir.RemS: {symbol: "%", noun: "remainder", prec: precProduct, signed: true},
}

// value returns a value as an operand: a constant, a variable, or its own expression.
func (w *writer) value(v *ir.Value) expr {
	switch {
	case v.Op == ir.Const && v.Type == ir.Bool:
		return operand(strconv.FormatBool(v.Imm != 0))
	case v.Op == ir.Const:
		return operand(w.number(v.Imm))
	case w.folded[v.ID]:
		return w.expression(v)
	}
	return operand(w.variables[v.ID].name)
}

func (w *writer) code(v *ir.Value) string { return w.value(v).text }

func (w *writer) codes(values []*ir.Value) []string {
	codes := make([]string, len(values))
	for i, v := range values {
		codes[i] = w.code(v)
	}
	return codes
}

func (w *writer) signed(v *ir.Value) expr {
	if v.Op == ir.Const && v.Type.Signed(v.Imm) < 0 {
		return operand(strconv.FormatInt(v.Type.Signed(v.Imm), 10))
	}
	if v.Op == ir.Const {
		return w.value(v)
	}
	return operand(call(signedType(v.Type), w.code(v)))
}

// as returns a value zero-extended to a type.
func (w *writer) as(t ir.Type, v *ir.Value) expr {
	if v.Type == t || v.Op == ir.Const {
		return w.value(v)
	}
	return operand(call(goType(t), w.code(v)))
}

// expression returns what computes a value.
func (w *writer) expression(v *ir.Value) expr {
	converted := func(text string) expr { return operand(call(goType(v.Type), text)) }
	switch {
	case v.Op == ir.Select:
		return operand(call(w.fromEngine("Pick["+goType(v.Type)+"]"), w.codes(v.Args)...))
	case v.Type == ir.Bool:
		return asExpr(w.condition(v))
	case v.Op.Binary():
		return w.arithmetic(v)
	case v.Op == ir.Get && v.Reg.Stored == v.Type:
		return operand(w.home(v.Reg))
	case v.Op == ir.Get:
		return converted(w.home(v.Reg))
	case v.Op == ir.Load:
		return operand(call(w.access("Load", v.Type), w.place(v)))
	case v.Op == ir.Sext:
		return converted(w.signed(v.Args[0]).text)
	case v.Args[0].Type == ir.Bool:
		return converted(call(w.fromEngine("Bit"), w.code(v.Args[0])))
	}
	return converted(w.code(v.Args[0]))
}

func isMove(v *ir.Value) bool { return (v.Op == ir.Or || v.Op == ir.Add) && v.Args[1].Is(0) }

func (w *writer) arithmetic(v *ir.Value) expr {
	x, y := v.Args[0], v.Args[1]
	switch op := operators[v.Op]; {
	case isMove(v):
		return w.value(x)
	case op.signed:
		return operand(call(goType(v.Type), infix(w.signed(x), op.symbol, op.prec, w.signed(y)).text))
	case v.Op == ir.Add && y.Op == ir.Const:
		return w.plus(w.value(x), y.Type.Signed(y.Imm), w.slots[v])
	case v.Op == ir.Sub && x.Is(0):
		return expr{text: "-" + w.value(y).atLeast(precOperand), prec: precProduct}
	default:
		return infix(w.value(x), op.symbol, op.prec, w.value(y))
	}
}

// access returns the method of the memory view that loads or stores a type.
func (w *writer) access(verb string, t ir.Type) string {
	if w.Machine.Cells(t) > 1 {
		verb += w.Machine.ByteOrder
	}
	return memoryVar + "." + verb + strconv.FormatUint(t.Bits(), 10)
}
