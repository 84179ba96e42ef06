package gocode

import (
	"strconv"

	"github.com/dave/jennifer/jen"

	"github.com/vm2go/vm2go/ir"
)

// Go's precedences.
const (
	precOr = iota + 1
	precAnd
	precCompare
	precSum
	precProduct
	precOperand
)

// An expr is an expression and the precedence of its outermost operator.
type expr struct {
	*jen.Statement
	prec int
}

func operand(code *jen.Statement) expr { return expr{code, precOperand} }

func (e expr) atLeast(prec int) *jen.Statement {
	if e.prec < prec {
		return jen.Parens(e.Statement)
	}
	return e.Statement
}

func infix(left expr, operator string, prec int, right expr) expr {
	leftPrec := prec
	if prec == precCompare {
		leftPrec++
	}
	return expr{jen.Add(left.atLeast(leftPrec)).Op(operator).Add(right.atLeast(prec + 1)), prec}
}

// An operator is how Go writes an arithmetic operation.
type operator struct {
	symbol string
	prec   int
	signed bool
}

var operators = map[ir.Op]operator{
	ir.Add: {symbol: "+", prec: precSum}, ir.Sub: {symbol: "-", prec: precSum},
	ir.Or: {symbol: "|", prec: precSum}, ir.Xor: {symbol: "^", prec: precSum},
	ir.Mul: {symbol: "*", prec: precProduct}, ir.And: {symbol: "&", prec: precProduct},
	ir.Shl: {symbol: "<<", prec: precProduct}, ir.Shr: {symbol: ">>", prec: precProduct},
	ir.DivU: {symbol: "/", prec: precProduct}, ir.RemU: {symbol: "%", prec: precProduct},
	ir.DivS: {symbol: "/", prec: precProduct, signed: true}, ir.RemS: {symbol: "%", prec: precProduct, signed: true},
}

var comparisons = map[ir.Op]string{ir.Eq: "==", ir.Ne: "!=", ir.LtU: "<", ir.LtS: "<", ir.LeU: "<=", ir.LeS: "<="}

var (
	mirrored = map[string]string{"==": "==", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}
	inverted = map[string]string{"==": "!=", "!=": "==", "<": ">=", "<=": ">"}
)

// value returns a value as an operand: a constant, a variable, or its own expression.
func (w *writer) value(v *ir.Value) expr {
	switch {
	case v.Op == ir.Const && v.Type == ir.Bool:
		return operand(jen.Lit(v.Imm != 0))
	case v.Op == ir.Const:
		return operand(Number(v.Imm))
	case w.inlined[v.ID]:
		return w.expression(v)
	}
	return operand(jen.Id(w.names[v.ID]))
}

func (w *writer) code(v *ir.Value) jen.Code { return w.value(v).Statement }

func (w *writer) codes(values []*ir.Value) []jen.Code {
	codes := make([]jen.Code, len(values))
	for i, v := range values {
		codes[i] = w.code(v)
	}
	return codes
}

func (w *writer) signed(v *ir.Value) expr {
	if v.Op == ir.Const {
		return operand(jen.Op(strconv.FormatInt(v.Type.Signed(v.Imm), 10)))
	}
	return operand(signedType(v.Type).Call(w.code(v)))
}

// as returns a value zero-extended to a type.
func (w *writer) as(t ir.Type, v *ir.Value) expr {
	if v.Type == t || v.Op == ir.Const {
		return w.value(v)
	}
	return operand(goType(t).Call(w.code(v)))
}

// expression returns what computes a value.
func (w *writer) expression(v *ir.Value) expr {
	switch {
	case v.Op == ir.Select:
		return operand(jen.Qual(w.EnginePath, "Pick").Types(goType(v.Type)).Call(w.codes(v.Args)...))
	case v.Type == ir.Bool:
		return w.condition(v, false)
	case v.Op.Binary():
		return w.arithmetic(v)
	case v.Op == ir.Get && v.Reg.Stored == v.Type:
		return operand(home(v.Reg))
	case v.Op == ir.Get:
		return operand(goType(v.Type).Call(home(v.Reg)))
	case v.Op == ir.Load:
		return operand(w.access("Load", v.Type).Call(w.address(v.Args[0], v.Imm)))
	case v.Op == ir.Sext:
		return operand(goType(v.Type).Call(w.signed(v.Args[0]).Statement))
	case v.Args[0].Type == ir.Bool:
		return operand(goType(v.Type).Call(jen.Qual(w.EnginePath, "Bit").Call(w.code(v.Args[0]))))
	}
	return operand(goType(v.Type).Call(w.code(v.Args[0])))
}

func (w *writer) arithmetic(v *ir.Value) expr {
	x, y, op := v.Args[0], v.Args[1], operators[v.Op]
	switch {
	case op.signed:
		return operand(goType(v.Type).Call(infix(w.signed(x), op.symbol, op.prec, w.signed(y)).Statement))
	case v.Op == ir.Add && y.Op == ir.Const && y.Type.Signed(y.Imm) < 0:
		return infix(w.value(x), "-", precSum, operand(Number(-y.Imm&y.Type.Mask())))
	}
	return infix(w.value(x), op.symbol, op.prec, w.value(y))
}

// test returns a condition as an operand, or its opposite.
func (w *writer) test(v *ir.Value, opposite bool) expr {
	switch {
	case w.inlined[v.ID] && v.Op != ir.Select:
		return w.condition(v, opposite)
	case opposite:
		return operand(jen.Op("!").Add(w.code(v)))
	}
	return w.value(v)
}

// condition returns what computes a condition, or its opposite.
func (w *writer) condition(v *ir.Value, opposite bool) expr {
	switch {
	case v.Op == ir.Not:
		return w.test(v.Args[0], !opposite)
	case v.Op == ir.Xor:
		return infix(w.test(v.Args[0], opposite), "!=", precCompare, w.value(v.Args[1]))
	case v.Op == ir.And && !opposite, v.Op == ir.Or && opposite:
		return infix(w.test(v.Args[0], opposite), "&&", precAnd, w.test(v.Args[1], opposite))
	case v.Op == ir.And, v.Op == ir.Or:
		return infix(w.test(v.Args[0], opposite), "||", precOr, w.test(v.Args[1], opposite))
	case v.Op == ir.Valid:
		call := jen.Id(w.zoneCheck(v.Zone)).Call(machine(), w.as(ir.U64, v.Args[0]).Statement, w.as(ir.U64, v.Args[1]).Statement)
		if opposite {
			call = jen.Op("!").Add(call)
		}
		return operand(call)
	}
	x, y, symbol := v.Args[0], v.Args[1], comparisons[v.Op]
	if opposite {
		symbol = inverted[symbol]
	}
	if x.Op == ir.Const {
		x, y, symbol = y, x, mirrored[symbol]
	}
	if v.Op == ir.LtS || v.Op == ir.LeS {
		return infix(w.signed(x), symbol, precCompare, w.signed(y))
	}
	return infix(w.value(x), symbol, precCompare, w.value(y))
}

// access returns the method of the memory view that loads or stores a type.
func (w *writer) access(verb string, t ir.Type) *jen.Statement {
	if w.f.Machine.Cells(t) > 1 {
		verb += w.f.Machine.ByteOrder
	}
	return jen.Id(memoryVar).Dot(verb + strconv.FormatUint(t.Bits(), 10))
}

func (w *writer) address(base *ir.Value, offset uint64) *jen.Statement {
	switch {
	case base.Op == ir.Const:
		return Number(base.Imm + offset)
	case int64(offset) > 0:
		return infix(w.as(ir.U64, base), "+", precSum, operand(Number(offset))).Statement
	case int64(offset) < 0:
		return infix(w.as(ir.U64, base), "-", precSum, operand(Number(-offset))).Statement
	}
	return w.as(ir.U64, base).Statement
}
