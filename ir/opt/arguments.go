package opt

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// narrowByArguments is [narrow] over a whole lean program, callers first. A function's parameters start with the ranges that its calls pass.
//
// For this to be right, every call of the function must have been seen by then: it is not exported, and on no cycle of calls.
func narrowByArguments(p *ir.Program) {
	order := calleesFirst(p)
	passed := map[*ir.Value]interval{}
	waiting := map[*ir.Func]int{}
	for _, f := range order {
		for _, call := range callsIn(f) {
			waiting[call.Callee]++
		}
	}
	for _, f := range slices.Backward(order) {
		given := passed
		if waiting[f] > 0 || f.Exported {
			given = nil
		}
		calls := callsIn(f)
		if calls != nil {
			walkRangesFrom(f, given, func(r *ranges, v *ir.Value) {
				if v.Op != ir.Call {
					return
				}
				for i, param := range v.Callee.Params {
					passed[param] = passed[param].union(r.of(v.Args[1+i]))
				}
			})
		}
		for _, call := range calls {
			waiting[call.Callee]--
		}
		if narrowFrom(f, given) {
			f.Tidy()
			simplify(f)
		}
	}
}
