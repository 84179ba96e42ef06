package opt

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// The inliner's limits, in values.
const (
	largestInlined   = 320
	largestCaller    = 1400
	largestRecursive = 500
	totalGrowth      = 4000
)

// inline copies callees into callers that may be hot, callees first. A small
// recursive function is copied into itself. Where a call stays, a test that lets
// the callee return at once is peeled into the caller.
//
// For this to be right, a body must not change while it is being copied, so a
// function that calls itself is copied from a snapshot. No frame may have been laid
// out yet. A caller's state must hold just the registers that the callee's do not.
// A function on a cycle of calls keeps its own guard on the depth of recursion.
func inline(p *ir.Program) {
	room := totalGrowth
	for _, f := range calleesFirst(p) {
		if f.Cold {
			continue
		}
		for _, call := range hotCalls(f) {
			if n := size(call.Callee.Blocks); call.Callee != f && !recurses(call.Callee) && !nestsLoops(call.Callee) &&
				n <= min(largestInlined, room, largestCaller-size(f.Blocks)) {
				expand(call, call.Callee)
				room -= n
			}
		}
		f.Tidy()
		// Inlining may just have turned a cycle of calls into a call of f by itself.
		original := snapshot(f)
		for {
			calls := slices.DeleteFunc(hotCalls(f), func(call *ir.Value) bool { return call.Callee != f })
			growth := len(calls) * size(original.Blocks)
			if len(calls) < 2 || growth > min(room, largestRecursive-size(f.Blocks)) {
				break
			}
			for _, call := range calls {
				expand(call, original)
			}
			room -= growth
			f.Tidy()
		}
		for _, call := range hotCalls(f) {
			if call.Callee == f {
				room -= peel(call, original, room)
			}
		}
		f.Tidy()
		simplify(f)
	}
	dropUncalled(p)
}

// calleesFirst orders the functions so that, recursion aside, each follows those that it calls.
func calleesFirst(p *ir.Program) (order []*ir.Func) {
	seen := map[*ir.Func]bool{}
	var visit func(*ir.Func)
	visit = func(f *ir.Func) {
		if seen[f] {
			return
		}
		seen[f] = true
		for _, call := range callsIn(f) {
			visit(call.Callee)
		}
		order = append(order, f)
	}
	for _, f := range p.Funcs {
		if f.Kind != ir.Callable || f.Exported {
			visit(f)
		}
	}
	return order
}

func dropUncalled(p *ir.Program) {
	called := map[*ir.Func]bool{}
	for _, f := range calleesFirst(p) {
		called[f] = true
	}
	p.Funcs = slices.DeleteFunc(p.Funcs, func(f *ir.Func) bool { return !called[f] })
}

func callsIn(f *ir.Func) (calls []*ir.Value) {
	for v := range f.Values {
		if v.Op == ir.Call {
			calls = append(calls, v)
		}
	}
	return calls
}

func recurses(f *ir.Func) bool {
	return slices.ContainsFunc(callsIn(f), func(call *ir.Value) bool { return call.Callee == f })
}

// nestsLoops reports whether a function has a loop in a loop. Its call then costs next to
// nothing, and its caller's values would only take the registers that the inner loop needs.
func nestsLoops(f *ir.Func) bool {
	loops := findLoops(f)
	return slices.ContainsFunc(loops.loops, func(l *loop) bool { return !l.innermost && l.fewRounds(loops) == 0 })
}

// hotCalls returns the calls that can run more than once, those in the deepest loops first.
func hotCalls(f *ir.Func) []*ir.Value {
	loops := findLoops(f)
	calls := slices.DeleteFunc(callsIn(f), func(call *ir.Value) bool { return f.Kind != ir.Callable && loops.depth(call.Block) == 0 })
	slices.SortStableFunc(calls, func(a, b *ir.Value) int { return loops.depth(b.Block) - loops.depth(a.Block) })
	return calls
}

// snapshot returns a copy of a callable, to inline from while the callable changes.
func snapshot(f *ir.Func) *ir.Func {
	if !recurses(f) {
		return f
	}
	copied := &ir.Func{Params: f.Params, Results: f.Results}
	newClone(copied).copy(f.Blocks)
	return copied
}

// expand replaces a call with a copy of body. It returns the copy and the block after it.
func expand(call *ir.Value, body *ir.Func) (*clone, *ir.Block) {
	before, state := call.Block, call.Args[0]
	index := slices.Index(before.Values, call)
	after := splitAt(before, index+1)
	before.Values = before.Values[:index]
	for _, r := range body.Results {
		after.NewPhi(r.Type, r)
	}
	for _, v := range after.Values {
		if v.Op == ir.Result && v.Args[0] == call {
			v.ReplaceWith(after.Phis[v.Imm])
		}
	}

	c := newClone(before.Func)
	for i, param := range body.Params {
		c.values[param] = call.Args[1+i]
	}
	c.copy(body.Blocks)
	(&ir.Builder{Block: before, PC: call.PC}).Jump(c.blocks[body.Blocks[0]])
	for original := range body.Values {
		switch v := c.values[original]; {
		case v.Op == ir.State:
			// Leaving the callee now leaves the caller, so it writes the caller's registers too.
			v.Regs, v.Args = append(v.Regs, state.Regs...), append(v.Args, state.Args...)
		case v.Op == ir.Guard && v.Imm == ir.BoundsRecursion:
			v.Remove()
		case v.Op == ir.Return:
			v.Block.Link(after)
			for i, phi := range after.Phis {
				phi.Args = append(phi.Args, v.Args[i])
			}
			v.Op, v.Args = ir.Jump, nil
		}
	}
	return c, after
}
