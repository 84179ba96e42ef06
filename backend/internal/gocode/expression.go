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
	case v.Op == ir.Const && w.lean && v.Type == ir.U8 && w.isQuoted(v.Imm):
		return operand(character(byte(v.Imm)))
	case v.Op == ir.Const:
		return w.amount(v.Imm)
	case w.folded[v.ID]:
		return w.expression(v)
	}
	return operand(w.variables[v.ID].name)
}

func (w *writer) code(v *ir.Value) string { return w.value(v).text }

// codes returns values as unsigned numbers.
func (w *writer) codes(values []*ir.Value) []string {
	codes := make([]string, len(values))
	for i, v := range values {
		codes[i] = w.valueAs(v, false).text
	}
	return codes
}

// valueAs returns a value as a signed number, or as an unsigned one.
func (w *writer) valueAs(v *ir.Value, signed bool) expr {
	switch {
	case v.Op == ir.Const && signed && v.Type.Signed(v.Imm) < 0:
		return operand(strconv.FormatInt(v.Type.Signed(v.Imm), 10))
	case v.Op == ir.Const || w.isSigned(v) == signed:
		return w.value(v)
	case w.folded[v.ID] && v.Op.Binary():
		return converted(w.arithmetic(v), v.Type, w.worksSigned(v), signed)
	}
	return operand(call(typeName(v.Type, signed), w.code(v)))
}

// converted changes the sign of an expression's type, if it must.
func converted(e expr, t ir.Type, from, to bool) expr {
	if from == to {
		return e
	}
	return operand(call(typeName(t, to), e.text))
}

// worksSigned reports whether an operation is carried out on signed numbers.
func (w *writer) worksSigned(v *ir.Value) bool {
	return operators[v.Op].signed || w.isSigned(v) && !v.Op.Divides() && v.Op != ir.Shr
}

// as returns a value zero-extended to a type.
func (w *writer) as(t ir.Type, v *ir.Value) expr {
	if v.Type == t || v.Op == ir.Const {
		return w.valueAs(v, false)
	}
	return operand(call(goType(t), w.valueAs(v, false).text))
}

// expression returns what computes a value.
func (w *writer) expression(v *ir.Value) expr {
	signed := w.isSigned(v)
	toOwnType := func(text string) expr { return operand(call(typeName(v.Type, signed), text)) }
	switch {
	case v.Op == ir.Select:
		pick := w.fromEngine("Pick[" + typeName(v.Type, signed) + "]")
		return operand(call(pick, w.code(v.Args[0]), w.valueAs(v.Args[1], signed).text, w.valueAs(v.Args[2], signed).text))
	case v.Op == ir.Result:
		return operand(w.leanInvocation(v.Args[0]))
	case v.Type == ir.Bool:
		return asExpr(w.condition(v))
	case v.Op.Binary():
		return converted(w.arithmetic(v), v.Type, w.worksSigned(v), signed)
	case v.Op == ir.Get && v.Reg.Stored == v.Type && !signed:
		return operand(w.home(v.Reg))
	case v.Op == ir.Get:
		return toOwnType(w.home(v.Reg))
	case v.Op == ir.Load && w.lean:
		return w.leanLoad(v)
	case v.Op == ir.Load:
		return operand(call(w.access("Load", v.Type), w.place(v)))
	case v.Args[0].Type == ir.Bool:
		return toOwnType(call(w.fromEngine("Bit"), w.code(v.Args[0])))
	case v.Op == ir.Trunc:
		return toOwnType(w.code(v.Args[0]))
	}
	return toOwnType(w.valueAs(v.Args[0], v.Op == ir.Sext).text)
}

func isMove(v *ir.Value) bool { return (v.Op == ir.Or || v.Op == ir.Add) && v.Args[1].Is(0) }

// arithmetic returns an operation in the type that it works in.
func (w *writer) arithmetic(v *ir.Value) expr {
	x, y := v.Args[0], v.Args[1]
	signed := w.worksSigned(v)
	switch op := operators[v.Op]; {
	case isMove(v):
		return w.valueAs(x, signed)
	case v.Op == ir.Add && y.Op == ir.Const && w.namesAddress(y.Imm) && w.valueAs(x, signed).prec > precSum:
		return infix(w.value(y), "+", precSum, w.valueAs(x, signed))
	case v.Op == ir.Add && y.Op == ir.Const && (!signed || !isLeast(y)):
		return w.plus(w.valueAs(x, signed), y.Type.Signed(y.Imm), w.slots[v])
	case w.multiplies[v]:
		return infix(w.valueAs(x, signed), "*", precProduct, operand(Number(1<<y.Imm)))
	case v.Op == ir.Sub && x.Is(0):
		return expr{text: "-" + w.valueAs(y, signed).atLeast(precOperand), prec: precProduct}
	default:
		return infix(w.valueAs(x, signed), op.symbol, op.prec, w.valueAs(y, signed))
	}
}

// noteProducts finds the shifts of a lean function that stand for multiplications: those of signed numbers, and the terms of sums.
func (w *writer) noteProducts(user *ir.Value) {
	const largestShift = 6
	for _, v := range user.Args {
		if v.Op == ir.Shl && v.Args[1].Imm <= largestShift && (user.Op == ir.Add || user.Op == ir.Sub || w.isSigned(v)) {
			w.multiplies[v] = true
		}
	}
}

// isLeast reports whether a constant is the one negative number that has no opposite.
func isLeast(v *ir.Value) bool { return v.Imm == 1<<(v.Type.Bits()-1) }

// access returns the method of the memory view that loads or stores a type.
func (w *writer) access(verb string, t ir.Type) string {
	if w.Machine.Cells(t) > 1 {
		verb += w.Machine.ByteOrder
	}
	return memoryVar + "." + verb + strconv.FormatUint(t.Bits(), 10)
}
