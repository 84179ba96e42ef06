package opt

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// propagate finds the parameters, results and phis that are one constant, over the whole
// program, and replaces those that wanted picks. It reports whether there were any.
//
// It is right by induction on the run: a value is taken to be the first constant that reaches
// it, until anything else does. Every call must be known, or its callee be exported.
func propagate(p *ir.Program, wanted func(*ir.Value) bool) (changed bool) {
	order := calleesFirst(p)
	c := findConstants(order)
	for _, f := range order {
		for _, param := range f.Params {
			if known := c.of(f, param); known.reached && !known.varies && param.Reg == f.Machine.StackPointer && wanted(param) {
				f.Initial = map[*ir.Reg]uint64{param.Reg: known.n} // The back end names the locals by it.
			}
		}
		for v := range f.Values {
			for i, arg := range v.Args {
				if known := c.of(f, arg); known.reached && !known.varies && !isConstant(arg) && !arg.Op.Pure() && wanted(arg) {
					v.Args[i], changed = f.Const(arg.Type, known.n), true
				}
			}
		}
		f.Tidy()
		simplify(f)
	}
	return changed
}

// findConstants follows constants through some functions, which hold every call that counts.
func findConstants(order []*ir.Func) *constants {
	c := &constants{known: map[*ir.Func][]constancy{}, results: map[*ir.Func][]constancy{}}
	for _, f := range order {
		c.known[f] = make([]constancy, f.NumValues())
		c.results[f] = make([]constancy, len(f.Results))
		for _, param := range f.Params {
			c.known[f][param.ID] = firstConstancy(f, param)
		}
	}
	for c.changed = true; c.changed; {
		c.changed = false
		slices.Reverse(order)
		for _, f := range order {
			c.walk(f)
		}
	}
	return c
}

// firstConstancy says what Go code passes to an exported function: any number, in slots that are set.
func firstConstancy(f *ir.Func, param *ir.Value) constancy {
	switch {
	case f.Kind == ir.Callable && !f.Exported && (!f.Synthetic || f.Machine.Data != nil):
		return constancy{}
	case param.Type == ir.Bool:
		return constancy{reached: true, n: 1}
	}
	return varying
}

// propagateFlags finds the slots that every caller has set.
func propagateFlags(p *ir.Program) bool {
	return propagate(p, func(v *ir.Value) bool { return v.Type == ir.Bool })
}

// propagateStack finds the stack pointers that are constants. It leaves a function's own arguments, which a reader expects to see.
func propagateStack(p *ir.Program) {
	propagate(p, func(v *ir.Value) bool { return v.Reg != nil && v.Reg.Argument == 0 && !v.Reg.Slot })
}

func propagateAll(p *ir.Program) { propagate(p, func(*ir.Value) bool { return true }) }

// A constancy is what is known of a value: nothing yet, that it is n, or that it varies.
type constancy struct {
	reached, varies bool
	n               uint64
}

var varying = constancy{reached: true, varies: true}

type constants struct {
	// known is by value ID, and results by index.
	known, results map[*ir.Func][]constancy
	changed        bool
}

func (c *constants) of(f *ir.Func, v *ir.Value) constancy {
	if isConstant(v) {
		return constancy{reached: true, n: v.Imm}
	}
	return c.known[f][v.ID]
}

func (c *constants) meet(into *constancy, other constancy) {
	if !other.reached || into.varies || *into == other {
		return
	}
	if into.reached {
		other = varying
	}
	*into, c.changed = other, true
}

func (c *constants) walk(f *ir.Func) {
	known := c.known[f]
	for v := range f.Values {
		switch {
		case v.Op == ir.Phi:
			for _, arg := range v.Args {
				c.meet(&known[v.ID], c.of(f, arg))
			}
		case v.Op == ir.Call:
			for i, param := range v.Callee.Params {
				c.meet(&c.known[v.Callee][param.ID], c.of(f, v.Args[1+i]))
			}
		case v.Op == ir.Return:
			for i, arg := range v.Args {
				c.meet(&c.results[f][i], c.of(f, arg))
			}
		case isCallResult(v):
			c.meet(&known[v.ID], c.results[v.Args[0].Callee][v.Imm])
		case v.Op.Binary() && v.Speculable():
			x, y := c.of(f, v.Args[0]), c.of(f, v.Args[1])
			result := constancy{reached: x.reached && y.reached, n: ir.Eval(v.Op, v.Args[0].Type, x.n, y.n)}
			if x.varies || y.varies {
				result = varying
			}
			c.meet(&known[v.ID], result)
		default:
			c.meet(&known[v.ID], varying)
		}
	}
}
