package blackbox4

import (
	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/runtime/blackbox4"
)

// An exact translation leaves every fault to the interpreter. A lean one ends the run, or goes to the handler itself.

var (
	raise   = &ir.HostFunc{Name: "Raise", Results: []ir.Type{ir.Bool}, TakesText: true}
	deliver = &ir.HostFunc{Name: "Deliver", Results: []ir.Type{ir.U64, ir.Bool}}
)

const resumesInside = "ResumesInside: under --original, a fault's handler goes back into the middle of an instruction"

// require faults unless cond holds.
func (l *lifter) require(cond *ir.Value, fault uint64, cause string) {
	if !l.followsFaults {
		l.Require(cond, cause)
		return
	}
	l.When(l.Not(cond), func() {
		l.Host(raise, cause, l.Const(ir.U8, fault))
		l.deliver()
	})
}

// fail ends an instruction that always faults.
func (l *lifter) fail(cause string) {
	if !l.followsFaults {
		l.Fail(cause)
		return
	}
	l.Host(raise, cause, l.Const(ir.U8, blackbox4.Invalid))
	l.deliver()
}

// attempt calls a runtime method whose last result says whether its instruction has succeeded, and returns the others.
func (l *lifter) attempt(fn *ir.HostFunc, text string, args ...*ir.Value) []*ir.Value {
	results := l.Host(fn, text, args...)
	if ok := results[len(results)-1]; l.Lean() {
		l.When(l.Not(ok), l.deliver)
	} else {
		l.Guard(ok)
	}
	return results[:len(results)-1]
}

func (l *lifter) deliver() {
	handler := l.Try(deliver, "", l.quad(l.Next))[0]
	switch {
	case !l.followsFaults:
		l.Halt() // Without a handler, the run has ended already.
	case l.image.Original:
		l.Decline(resumesInside)
	default:
		l.GotoAmong(handler, l.faultHandlers)
	}
}
