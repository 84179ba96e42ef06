package opt

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// rotateGuards moves the top of a loop, up to its first guard, onto the edges that
// lead there, if each round would otherwise make a select only for that guard's
// state. Next to the select, the guard can leave it until it fails.
//
// For this to be right, each way into the loop must run exactly one copy of the
// prefix, and later uses must take their values from the copy that ran.
func rotateGuards(f *ir.Func) bool {
	const longestPrefix = 12
	return eachLoop(f, func(_ *nest, l *loop) bool {
		top := l.header
		guard := slices.IndexFunc(top.Values, func(v *ir.Value) bool { return v.Type == ir.Void })
		if top.Values[guard].Op != ir.Guard || guard > longestPrefix || top.Unlikely || len(top.Preds) > 2 {
			return false
		}
		needed := neededValues(f)
		if !slices.ContainsFunc(top.Phis, func(phi *ir.Value) bool {
			return !needed[phi] && slices.ContainsFunc(phi.Args, func(arg *ir.Value) bool { return arg.Op == ir.Select && !needed[arg] })
		}) {
			return false
		}
		preheader := l.preheader() // The split adds a block that the loop does not know to be its own.
		body := splitAt(top, guard+1)
		body.Label, top.Label = top.Label, ""
		(&ir.Builder{Block: top, PC: body.Values[0].PC}).Jump(body)
		copyHeader(top, preheader)
		return true
	})
}

// rotateTests moves a loop's test from its top onto the edges that lead there, if the loop stores to a slot or a global.
// Once those stores are sunk, its end then has the last round's values at hand, and no round carries them to the next.
//
// For this to be right, the same must hold as for rotateGuards.
func rotateTests(f *ir.Func) bool {
	const longestTest = 8
	return eachLoop(f, func(_ *nest, l *loop) bool {
		top := l.header
		if !l.innermost || top.Unlikely || len(l.blocks) == 1 || top.Last().Op != ir.If || len(top.Values) > longestTest ||
			l.contains(top.Succs[0]) == l.contains(top.Succs[1]) || !repeatable(top) || l.has(ir.Call, ir.Guard) {
			return false
		}
		for v := range l.values {
			if v.Op != ir.Store || v.Block == top {
				continue
			}
			// A variable of the loop is carried round in any case.
			if _, isHome := homeOf(v); isHome && !slices.ContainsFunc(top.Phis, func(phi *ir.Value) bool { return slices.Contains(phi.Args, v.Args[1]) }) {
				copyHeader(top, l.preheader())
				return true
			}
		}
		return false
	})
}

// copyHeader gives the way into a loop its own copy of the first block.
func copyHeader(top, preheader *ir.Block) {
	c := newClone(top.Func)
	c.copy([]*ir.Block{top})
	c.enter(top, preheader)
	top.DropPred(preheader)
	preheader.Succs[0] = c.blocks[top]
	c.repair()
}
