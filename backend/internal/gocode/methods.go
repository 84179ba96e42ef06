package gocode

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/vm2go/vm2go/ir"
)

// The fields of a lean package's Machine, and the receiver of its methods.
const (
	// CallsField holds the runtime's library.Lean, and StateField the guest's own struct.
	CallsField = "calls"
	StateField = "state"
	calls      = machineVar + "." + CallsField
	state      = machineVar + "." + StateField
)

// Methods returns the methods of a lean package's Machine: one for each function, and some for each label of data.
// Taken lists the methods that it has already.
func (g *Generator) Methods(funcs []*ir.Func, taken []string) string {
	var p printer
	names := newScope(nil)
	names.reserve(taken...)
	for _, f := range funcs {
		if f.Exported {
			g.writeMethod(&p, names.fresh(exported(f.Name)), f)
		}
	}
	for _, d := range g.labelledData() {
		g.writeAccessors(&p, names, d)
	}
	return p.String()
}

// exported turns print_int and PRINT_INT into PrintInt.
func exported(label string) string {
	var name string
	for word := range strings.SplitSeq(unexported(label), "_") {
		if word != "" {
			name += capitalised(word)
		}
	}
	if name == "" || !unicode.IsLetter(rune(name[0])) {
		return "X" + name
	}
	return name
}

func (g *Generator) homeInState(r *ir.Reg) string {
	return state + strings.TrimPrefix(g.home(r), machineVar)
}

// isGiven reports whether Go code passes a register, and gets it back. The others stay in the machine between calls.
func isGiven(r *ir.Reg) bool { return r.Argument > 0 || r.Slot && r.Index > 0 && r.Type != ir.Bool }

// A method is the parts of one function's method.
type method struct {
	locals *scope
	params []*variable
	// args are what it passes on, received what it assigns, and homes its statements that keep a register for the next call.
	args, received, homes []string
	results               []*variable
	returned              []string
}

func (g *Generator) writeMethod(p *printer, name string, f *ir.Func) {
	m := &method{locals: newScope(g.scope)}
	m.locals.reserve("err", "sp")
	g.passArguments(m, f)
	g.passResults(m, f)

	var outputs []string
	for _, result := range m.results {
		outputs = append(outputs, result.name)
		result.name = "_"
	}
	p.comment(fmt.Sprintf("%s calls %s, and returns %s.", name, f.Name, strings.Join(outputs, ", ")))
	for i, text := range g.commentAt(f.Address).Above {
		if i == 0 {
			p.comment("")
		}
		p.comment(text)
	}
	p.line(fmt.Sprintf("func (%s *Machine) %s(%s) (%s, err error) {", machineVar, name, declarationList(m.params), declarationList(m.results)))
	p.line("defer " + calls + ".End(&err)")
	begin := call(calls+".Begin", fmt.Sprint(g.pushedFor(f)))
	if slices.ContainsFunc(f.Params, func(v *ir.Value) bool { return v.Reg == g.Machine.StackPointer }) {
		begin = "sp := " + begin
	}
	p.line(begin)
	invocation := call(g.funcs[f], m.args...)
	if slices.ContainsFunc(m.received, func(name string) bool { return name != "_" }) {
		invocation = strings.Join(m.received, ", ") + " := " + invocation
	}
	p.line(invocation)
	for _, line := range m.homes {
		p.line(line)
	}
	p.line("return " + strings.Join(m.returned, ", ") + ", nil")
	p.line("}\n")
}

// pushedFor returns the size of a function's return address and its arguments on the stack.
func (g *Generator) pushedFor(f *ir.Func) (size uint64) {
	if sp := g.Machine.StackPointer; sp != nil {
		size = g.Machine.Cells(sp.Type)
	}
	for _, param := range f.Params {
		if param.Reg.Slot && param.Type != ir.Bool {
			size = max(size, uint64(param.Reg.Index)+g.Machine.Cells(param.Type))
		}
	}
	return size
}

func (g *Generator) passArguments(m *method, f *ir.Func) {
	if g.needsMachine[f] {
		m.args = append(m.args, state)
	}
	for _, param := range f.Params {
		r, text, t := param.Reg, "", param.Type
		switch {
		case isGiven(r):
			m.params = append(m.params, &variable{name: m.locals.fresh(cmp.Or(param.Text, r.Name)), t: t, reg: r})
			text = m.params[len(m.params)-1].name
		case r == g.Machine.StackPointer:
			text, t = "sp", ir.U64
		case r.Slot && t == ir.Bool:
			text = "true"
		case r.Slot:
			text = "0" // It is the return address, which only has to come back unchanged.
		default:
			text, t = g.homeInState(r), r.Stored
		}
		if t != param.Type || g.isSigned(param) {
			text = call(typeName(param.Type, g.isSigned(param)), text)
		}
		m.args = append(m.args, text)
	}
}

func (g *Generator) passResults(m *method, f *ir.Func) {
	first := g.Machine.Regs[slices.IndexFunc(g.Machine.Regs, func(r *ir.Reg) bool { return r.Argument == 1 })]
	if !slices.Contains(f.Results, first) {
		// The function leaves it as it was.
		text := "0"
		if len(m.params) > 0 && m.params[0].reg == first {
			text = m.params[0].name
		}
		m.results, m.returned = []*variable{{name: first.Name, t: first.Type}}, []string{text}
	}
	for i, r := range f.Results {
		if r == g.Machine.StackPointer || r.Slot && !isGiven(r) {
			m.received = append(m.received, "_")
			continue
		}
		name := m.locals.fresh("new" + camel(r.Name))
		m.received = append(m.received, name)
		if !isGiven(r) {
			m.homes = append(m.homes, g.homeInState(r)+" = "+call(goType(r.Stored), name))
			continue
		}
		m.results = append(m.results, &variable{name: r.Name, t: r.Type})
		m.returned = append(m.returned, converted(operand(name), r.Type, g.resultIsSigned(f, i), false).text)
	}
}
