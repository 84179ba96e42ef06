package gocode

import (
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
	if w.folded[v.ID] && v.Op != ir.Select {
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
	if x.Op == ir.Const {
		x, y = y, x
		symbol = mirrored[symbol]
	}
	if v.Op == ir.LtS || v.Op == ir.LeS {
		return comparison(w.signed(x), symbol, w.signed(y), false)
	}
	return comparison(w.value(x), symbol, w.value(y), y.Op == ir.Const)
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

// passesOnEntry reports whether the test that ends a loop's round would also lead to its
// header with the counter's first value. The counter must be one variable throughout.
func (w *writer) passesOnEntry(latch, header *ir.Block) bool {
	if len(header.Preds) != 2 || header.ID > latch.ID {
		return false
	}
	back := header.PredIndex(latch)
	known := map[*variable]uint64{}
	for _, phi := range header.Phis {
		if first := phi.Args[1-back]; first.Op == ir.Const && w.variables[phi.Args[back].ID] == w.variables[phi.ID] {
			known[w.variables[phi.ID]] = first.Imm
		}
	}
	holds, ok := w.evaluate(latch.Last().Args[0], known)
	return ok && (holds == 1) == (latch.Succs[0] == header)
}

// evaluate works a value's expression out from some variables, if it needs no others.
func (w *writer) evaluate(v *ir.Value, known map[*variable]uint64) (n uint64, ok bool) {
	switch {
	case v.Op == ir.Const:
		return v.Imm, true
	case !w.folded[v.ID]:
		n, ok = known[w.variables[v.ID]]
		return n, ok
	case v.Op == ir.Not:
		n, ok = w.evaluate(v.Args[0], known)
		return 1 - n, ok
	case v.Op.Binary():
		x, knowsX := w.evaluate(v.Args[0], known)
		y, knowsY := w.evaluate(v.Args[1], known)
		return ir.Eval(v.Op, v.Args[0].Type, x, y), knowsX && knowsY
	}
	return 0, false
}
