package opt

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// trimSignatures stops callables from returning registers that they leave as they were or
// that no caller reads, and from taking registers that nothing needs, over the whole program.
//
// For this to be right, every call must be known, or its callee be exported, and a result
// that is dropped as preserved must be its parameter on every path. Calls may be taken to
// preserve what has not been shown to change, by induction on their depth.
func trimSignatures(p *ir.Program) {
	dropUncalled(p)
	dropPreserved(p)
	dropDead(p)
	for _, f := range p.Funcs {
		simplify(f)
	}
}

// A port is one of a callable's results.
type port struct {
	f     *ir.Func
	index int
}

func portOf(result *ir.Value) port { return port{result.Args[0].Callee, int(result.Imm)} }

func isCallResult(v *ir.Value) bool { return v.Op == ir.Result && v.Args[0].Op == ir.Call }

func returnsOf(f *ir.Func) (returns []*ir.Value) {
	for _, b := range f.Blocks {
		if b.Last().Op == ir.Return {
			returns = append(returns, b.Last())
		}
	}
	return returns
}

// callsOf returns the calls of each function.
func callsOf(p *ir.Program) map[*ir.Func][]*ir.Value {
	calls := map[*ir.Func][]*ir.Value{}
	for _, f := range p.Funcs {
		for _, call := range callsIn(f) {
			calls[call.Callee] = append(calls[call.Callee], call)
		}
	}
	return calls
}

func paramIndex(f *ir.Func, r *ir.Reg) int {
	return slices.IndexFunc(f.Params, func(param *ir.Value) bool { return param.Reg == r })
}

// dropPreserved makes callers use their own argument in place of a result that equals it. The result is then dead.
func dropPreserved(p *ir.Program) {
	changed := map[port]bool{}
	calls := callsOf(p)
	work := calleesFirst(p)
	waiting := map[*ir.Func]bool{}
	for _, f := range work {
		waiting[f] = true
	}
	for ; len(work) > 0; work = work[1:] {
		f := work[0]
		waiting[f] = false
		returns := returnsOf(f)
		news := false
		for i, r := range f.Results {
			if !changed[port{f, i}] && !preserves(f, r, returns, i, changed) {
				changed[port{f, i}], news = true, true
			}
		}
		for _, call := range calls[f] {
			if caller := call.Block.Func; news && !waiting[caller] {
				work, waiting[caller] = append(work, caller), true
			}
		}
	}
	for _, f := range p.Funcs {
		for v := range f.Values {
			if isCallResult(v) && !changed[portOf(v)] {
				v.ReplaceWith(argumentFor(v))
			}
		}
		f.Tidy()
	}
}

// argumentFor returns what a call passes in the register of one of its results.
func argumentFor(result *ir.Value) *ir.Value {
	call := result.Args[0]
	return call.Args[1+paramIndex(call.Callee, call.Callee.Results[result.Imm])]
}

func preserves(f *ir.Func, r *ir.Reg, returns []*ir.Value, result int, changed map[port]bool) bool {
	param := paramIndex(f, r)
	if param < 0 {
		return false
	}
	seen := map[*ir.Value]bool{f.Params[param]: true}
	var differs func(*ir.Value) bool
	differs = func(v *ir.Value) bool {
		if seen[v] {
			return false
		}
		seen[v] = true
		if isCallResult(v) {
			call := v.Args[0]
			return changed[portOf(v)] || paramIndex(call.Callee, call.Callee.Results[v.Imm]) < 0 || differs(argumentFor(v))
		}
		return v.Op != ir.Phi || slices.ContainsFunc(v.Args, differs)
	}
	return !slices.ContainsFunc(returns, func(v *ir.Value) bool { return differs(v.Args[result]) })
}

// A liveness finds the values, parameters and results that some effect depends on.
type liveness struct {
	calls  map[*ir.Func][]*ir.Value
	owners map[*ir.Value]*ir.Func
	values map[*ir.Value]bool
	ports  map[port]bool
	work   []*ir.Value
}

func (l *liveness) need(v *ir.Value) {
	if v.Op != ir.Const && !l.values[v] {
		l.values[v] = true
		l.work = append(l.work, v)
	}
}

func (l *liveness) needPort(result port) {
	if l.ports[result] {
		return
	}
	l.ports[result] = true
	for _, v := range returnsOf(result.f) {
		l.need(v.Args[result.index])
	}
}

func (l *liveness) spread() {
	for len(l.work) > 0 {
		v := l.work[len(l.work)-1]
		l.work = l.work[:len(l.work)-1]
		switch {
		case v.Op == ir.Param:
			index := slices.Index(l.owners[v].Params, v)
			for _, call := range l.calls[l.owners[v]] {
				l.need(call.Args[1+index])
			}
		case v.Op == ir.Call:
			l.need(v.Args[0])
		case isCallResult(v):
			l.needPort(portOf(v))
		case v.Op != ir.Return:
			for _, arg := range v.Args {
				l.need(arg)
			}
		}
	}
}

func dropDead(p *ir.Program) {
	l := &liveness{calls: callsOf(p), owners: map[*ir.Value]*ir.Func{}, values: map[*ir.Value]bool{}, ports: map[port]bool{}}
	for _, f := range p.Funcs {
		for _, param := range f.Params {
			l.owners[param] = f
			// Outside lean, frames and summaries go by the stack pointer, and the engine gives a routine its entry.
			if p.Machine.Data == nil && (f.Kind != ir.Callable || param.Reg == f.Machine.StackPointer) {
				l.need(param)
			}
		}
		for v := range f.Values {
			if v.Type == ir.Void || v.Checked {
				l.need(v)
			}
		}
	}
	l.spread()
	for l.needExported(p) {
		l.spread()
	}
	for _, f := range p.Funcs {
		l.trim(f)
	}
	for _, f := range p.Funcs {
		f.Tidy()
	}
}

// needExported keeps what Go code gets from a call, and what the next call takes over from it. It reports whether that is news.
func (l *liveness) needExported(p *ir.Program) bool {
	lasting := map[*ir.Reg]bool{}
	for _, f := range p.Funcs {
		for _, param := range f.Params {
			lasting[param.Reg] = lasting[param.Reg] || f.Exported && l.values[param] && param.Reg.Argument == 0 && !param.Reg.Slot
		}
	}
	for _, f := range p.Funcs {
		for i, r := range f.Results {
			changes := func(v *ir.Value) bool { return v.Args[i].Op != ir.Param || v.Args[i].Reg != r }
			if f.Exported && (r.Argument == 1 || lasting[r]) && slices.ContainsFunc(returnsOf(f), changes) {
				l.needPort(port{f, i})
			}
		}
	}
	return len(l.work) > 0
}

// trim drops a function's dead parameters and results, there and at its calls.
func (l *liveness) trim(f *ir.Func) {
	liveParam := func(i int) bool { return l.values[f.Params[i]] }
	liveResult := func(i int) bool { return l.ports[port{f, i}] }
	numbers := make([]uint64, len(f.Results)+1)
	for i := range f.Results {
		numbers[i+1] = numbers[i]
		if liveResult(i) {
			numbers[i+1]++
		}
	}
	for _, call := range l.calls[f] {
		call.Args = append(call.Args[:1], keep(call.Args[1:], liveParam)...)
		for _, v := range call.Block.Values {
			if v.Op == ir.Result && v.Args[0] == call {
				v.Imm = numbers[v.Imm]
			}
		}
	}
	for _, v := range returnsOf(f) {
		v.Args = keep(v.Args, liveResult)
	}
	f.Params, f.Results = keep(f.Params, liveParam), keep(f.Results, liveResult)
}

func keep[T *ir.Value | *ir.Reg](items []T, wanted func(i int) bool) (kept []T) {
	for i, item := range items {
		if wanted(i) {
			kept = append(kept, item)
		}
	}
	return kept
}
