package gocode

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/ir"
)

// leanStatement writes a value in its lean form, and reports whether it has one.
func (w *writer) leanStatement(v *ir.Value) bool {
	switch {
	case v.Op == ir.Store:
		w.addFor(v, w.leanStore(v))
	case v.Op == ir.Repeat:
		w.addFor(v, w.leanRepeat(v))
	case v.Op == ir.Move && v.Object != nil:
		args := w.codes(v.Args)
		w.addFor(v, fmt.Sprintf("copy(%s[%s:][:%s], %s[%s:])", w.Field(v.Object), args[0], args[2], w.Field(v.Source()), args[1]))
	case v.Op == ir.Move:
		w.addFor(v, call(machineVar+".Move", w.codes(v.Args)...))
	case v.Op == ir.Host, v.Op == ir.Call:
		w.receive(v)
	case v.Op == ir.Return:
		values := make([]string, len(v.Args))
		for i, arg := range v.Args {
			values[i] = w.valueAs(arg, w.resultIsSigned(w.f, i)).text
		}
		w.addFor(v, strings.TrimSpace("return "+strings.Join(values, ", ")))
	case v.Op == ir.Exit:
		w.addFor(v, w.ending(v))
	case v.Checked && w.uses[v.ID] == 0:
		w.addFor(v, "_ = "+w.expression(v).text)
	default:
		return false
	}
	return true
}

// ending returns the statement with which a guard or an exit ends the run.
func (w *writer) ending(v *ir.Value) string {
	if v.Ending == ir.Halts && w.f.Kind == ir.Start {
		return "return"
	}
	w.usedLean = w.usedLean || v.Ending != ir.Declines
	switch v.Ending {
	case ir.Halts:
		return "panic(lean.Exit)"
	case ir.Faults:
		return "panic(lean.Fault(" + Text(v.Text) + "))"
	}
	return "panic(" + w.reason(v.Text) + ")"
}

// receiver returns what has the methods for an access to memory, or to an area.
func (w *writer) receiver(v *ir.Value) string {
	switch {
	case v.Object == nil:
		return machineVar
	case w.views[v.Object] != "":
		return w.views[v.Object]
	}
	return machineVar + "." + v.Object.Name
}

// nameViews gives a variable to each area that a function with a loop uses, unless areas can move.
func (w *writer) nameViews() {
	w.views = map[*ir.Object]string{}
	loops := slices.ContainsFunc(w.f.Blocks, func(b *ir.Block) bool {
		return slices.ContainsFunc(b.Succs, func(succ *ir.Block) bool { return succ.ID <= b.ID })
	})
	if !w.lean || !loops || w.Machine.Data.Far {
		return
	}
	for v := range w.f.Values {
		if area := v.Object; area != nil && area.Kind == ir.Area && w.views[area] == "" {
			w.views[area] = w.locals.fresh(areaStem(area))
		}
	}
}

func areaStem(area *ir.Object) string { return unexported(strings.TrimSuffix(area.Name, "Area")) }

func (w *writer) leanRepeat(v *ir.Value) string {
	from, count := w.valueAs(v.Args[0], false).text, w.valueAs(v.Args[1], false).text
	if !isField(v.Object) {
		return call(w.receiver(v)+".Repeat", from, count, Number(v.Imm))
	}
	w.usedLean = true
	return fmt.Sprintf("lean.Fill(%s[%s:][:%s])", w.Field(v.Object), from, count)
}

// element returns the field, or the element of one, that an access is to.
func (w *writer) element(v *ir.Value) string {
	field := machineVar + "." + w.fields[v.Object]
	switch index := v.Args[0]; {
	case v.Object.Kind == ir.Variable:
		return field
	case index.Op == ir.Const:
		return fmt.Sprintf("%s[%d]", field, index.Imm)
	case w.folded[index.ID] && index.Op == ir.Zext && index.Args[0].Type != ir.Bool:
		return field + "[" + w.valueAs(index.Args[0], false).text + "]"
	case w.folded[index.ID] && index.Op.Binary():
		return field + "[" + w.arithmetic(index).text + "]"
	default:
		return field + "[" + w.code(index) + "]"
	}
}

func (w *writer) leanAddress(v *ir.Value) string {
	if addr := v.Args[0]; addr.Op == ir.Const && v.Object == nil && w.Code != nil {
		if local, found := w.localAt(addr.Imm); found {
			return local.text
		}
		return w.Global(addr.Imm)
	}
	return w.valueAs(v.Args[0], false).text
}

func (w *writer) leanLoad(v *ir.Value) expr {
	if isField(v.Object) {
		return converted(operand(w.element(v)), v.Type, w.signs.objects[v.Object].signed(), w.isSigned(v))
	}
	return converted(operand(call(w.receiver(v)+"."+v.Accessor(), w.leanAddress(v))), v.Type, false, w.isSigned(v))
}

func (w *writer) leanStore(v *ir.Value) string {
	x := v.Args[1]
	if !isField(v.Object) {
		return call(w.receiver(v)+"."+v.Accessor(), w.leanAddress(v), w.valueAs(x, false).text)
	}
	place, signed := w.element(v), w.signs.objects[v.Object].signed()
	if w.folded[x.ID] && x.Op.Binary() && w.worksSigned(x) == signed {
		for i, old := range x.Args[:1+boolToInt(x.Op.Commutes())] {
			if old.Op == ir.Load && w.folded[old.ID] && w.valueAs(old, signed).text == place {
				return w.update(place, x.Op, x.Args[1-i], signed)
			}
		}
	}
	return place + " = " + w.valueAs(x, signed).text
}

// resultCount returns how many values a lean call or host call gives. A method that is Checked does not say that it succeeded.
func resultCount(v *ir.Value) int {
	if v.Op == ir.Call {
		return len(v.Callee.Results)
	}
	return max(len(v.Host.Results)-boolToInt(v.Checked), 0)
}

// leanInvocation returns a call or a host call, as an expression of the type of its results.
func (w *writer) leanInvocation(v *ir.Value) string {
	if v.Op == ir.Host {
		if v.Checked && len(v.Host.Results) > 0 {
			w.wrap(v)
		}
		if results := w.results[v]; resultCount(v) == 1 && results != nil {
			return converted(operand(w.invocation(v)), results[0].Type, false, w.isSigned(results[0])).text
		}
		return w.invocation(v)
	}
	var args []string
	if w.needsMachine[v.Callee] {
		args = append(args, machineVar)
	}
	for i, param := range v.Callee.Params {
		args = append(args, w.valueAs(v.Args[1+i], w.isSigned(param)).text)
	}
	return call(w.funcs[v.Callee], args...)
}

// receive writes a call, and assigns the results that are used.
func (w *writer) receive(v *ir.Value) {
	invocation := w.leanInvocation(v)
	if w.results[v] == nil {
		w.addFor(v, invocation)
		return
	}
	receivers := w.receivers(v, resultCount(v))
	s := w.add(v.PC, strings.Join(receivers, ", ")+" = "+invocation)
	s.Definition = strings.Join(receivers, ", ") + " := " + invocation
	s.Defines = slices.DeleteFunc(receivers, func(name string) bool { return name == "_" })
	w.locate(&s.Origin, v, nil)
}

func (w *writer) leanSignature() string {
	var params []string
	if w.needsMachine[w.f] {
		params = append(params, machineVar+" "+w.MachineType())
	}
	var variables []*variable
	for _, param := range w.f.Params {
		variables = append(variables, w.variables[param.ID])
	}
	if variables != nil {
		params = append(params, declarationList(variables))
	}
	var results []string
	for i, r := range w.f.Results {
		results = append(results, typeName(r.Type, w.resultIsSigned(w.f, i)))
	}
	text := "func " + call(w.funcs[w.f], params...)
	if len(results) > 1 {
		return text + " " + call("", results...)
	}
	return strings.TrimSpace(text + " " + strings.Join(results, ""))
}
