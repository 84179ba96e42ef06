package opt

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// trimSignatures stops callables from returning registers that they leave as they
// were, and from taking registers that they never need, not even to leave.
//
// For this to be right, every call must be known, and a result must be its parameter
// on every path. A call of the function itself may be taken to preserve it, by induction.
func trimSignatures(p *ir.Program) {
	dropUncalled(p)
	calls := map[*ir.Func][]*ir.Value{}
	for _, f := range p.Funcs {
		for _, call := range callsIn(f) {
			calls[call.Callee] = append(calls[call.Callee], call)
		}
	}
	for _, f := range calleesFirst(p) {
		if f.Tidy(); f.Kind != ir.Callable {
			continue
		}
		for i := len(f.Results) - 1; i >= 0; i-- {
			dropIfPreserved(f, i, calls[f])
		}
		f.Tidy()
		uses := f.Uses()
		for i := len(f.Params) - 1; i >= 0; i-- {
			if uses[f.Params[i].ID] == 0 && f.Params[i].Reg != f.Machine.StackPointer {
				f.Params = slices.Delete(f.Params, i, i+1)
				for _, call := range calls[f] {
					call.Args = slices.Delete(call.Args, 1+i, 2+i)
				}
			}
		}
	}
	for _, f := range p.Funcs {
		f.Tidy()
		simplify(f)
	}
}

func dropIfPreserved(f *ir.Func, result int, calls []*ir.Value) {
	param := slices.IndexFunc(f.Params, func(param *ir.Value) bool { return param.Reg == f.Results[result] })
	seen := map[*ir.Value]bool{}
	var changes func(*ir.Value) bool
	changes = func(v *ir.Value) bool {
		if v = v.Resolved(); v == f.Params[param] || seen[v] {
			return false
		}
		seen[v] = true
		if v.Op == ir.Result && v.Args[0].Callee == f && int(v.Imm) == result {
			return changes(v.Args[0].Args[1+param])
		}
		return v.Op != ir.Phi || slices.ContainsFunc(v.Args, changes)
	}
	var returns []*ir.Value
	for _, b := range f.Blocks {
		if b.Last().Op == ir.Return {
			returns = append(returns, b.Last())
		}
	}
	if slices.ContainsFunc(returns, func(v *ir.Value) bool { return changes(v.Args[result]) }) {
		return
	}

	f.Results = slices.Delete(f.Results, result, result+1)
	for _, v := range returns {
		v.Args = slices.Delete(v.Args, result, result+1)
	}
	for _, call := range calls {
		for _, v := range call.Block.Values {
			switch {
			case v.Op != ir.Result || v.Args[0] != call:
			case int(v.Imm) == result:
				v.ReplaceWith(call.Args[1+param])
			case int(v.Imm) > result:
				v.Imm--
			}
		}
	}
}
