package gocode

import (
	"cmp"

	"github.com/vm2go/vm2go/backend/internal/structure"
	"github.com/vm2go/vm2go/ir"
)

var (
	comparisons = map[ir.Op]string{ir.Eq: "==", ir.Ne: "!=", ir.LtU: "<", ir.LtS: "<", ir.LeU: "<=", ir.LeS: "<="}
	mirrored    = map[string]string{"==": "==", "!=": "!=", "<": ">", "<=": ">="}
	inverted    = map[string]string{"==": "!=", "!=": "==", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}
)

func asExpr(c *structure.Cond) expr {
	switch {
	case c.IsCompound():
		return expr{text: c.String(), prec: precLogic}
	case c.Fails == "!"+c.Holds, c.Holds == "!"+c.Fails:
		return operand(c.Holds)
	}
	return expr{text: c.Holds, prec: precCompare}
}

func truthOf(text string) *structure.Cond { return &structure.Cond{Holds: text, Fails: "!" + text} }

// test returns a value as a condition.
func (w *writer) test(v *ir.Value) *structure.Cond {
	if w.folded[v.ID] && v.Op != ir.Select && v.Op != ir.Result {
		return w.condition(v)
	}
	return truthOf(w.code(v))
}

// condition returns what computes a condition.
func (w *writer) condition(v *ir.Value) *structure.Cond {
	switch v.Op {
	case ir.Not:
		return w.test(v.Args[0]).Not()
	case ir.And:
		if v.Args[0].Is(1) {
			return w.test(v.Args[1])
		}
		return w.test(v.Args[0]).And(w.test(v.Args[1]))
	case ir.Or:
		return w.test(v.Args[0]).Or(w.test(v.Args[1]))
	case ir.Xor:
		return comparison(w.value(v.Args[0]), "!=", w.value(v.Args[1]), v.Args[1].Op == ir.Const)
	case ir.Valid:
		return truthOf(call(w.zoneCheck(v.Zone), machineVar, w.as(ir.U64, v.Args[0]).text, w.as(ir.U64, v.Args[1]).text))
	}
	x, y := v.Args[0], v.Args[1]
	symbol := comparisons[v.Op]
	if isMirrored(v) {
		x, y = y, x
		symbol = mirrored[symbol]
	}
	if v.Op == ir.LtS || v.Op == ir.LeS {
		return comparison(w.valueAs(x, true), symbol, w.valueAs(y, true), false)
	}
	signed := v.Op.Commutes() && w.isSigned(x)
	return comparison(w.valueAs(x, signed), symbol, w.valueAs(y, signed), y.Op == ir.Const)
}

// isMirrored reports whether a comparison is written with its second argument first. The IR only has < and <=, and a
// person puts first what varies most: i < n, and a[i] > limit. Otherwise the older value comes first, as it did in the source.
func isMirrored(v *ir.Value) bool {
	if !v.Op.Compares() {
		return false
	}
	x, y := v.Args[0], v.Args[1]
	if v.Block.Func.Machine.Data == nil {
		return x.Op == ir.Const
	}
	return cmp.Or(cmp.Compare(variability(x), variability(y)), cmp.Compare(y.ID, x.ID)) < 0
}

func variability(v *ir.Value) int {
	if addsConstant(v) {
		v = v.Args[0]
	}
	switch {
	case v.Op == ir.Const:
		return 0
	case v.Op == ir.Param:
		return 1
	case v.Op == ir.Phi && isCounter(v):
		return 3 + v.Block.ID
	}
	return 2
}

func comparison(x expr, symbol string, y expr, withConstant bool) *structure.Cond {
	c := &structure.Cond{
		Holds: infix(x, symbol, precCompare, y).text,
		Fails: infix(x, inverted[symbol], precCompare, y).text,
	}
	if withConstant {
		c.Subject = x.atLeast(precSum)
	}
	return c
}
