package gocode

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/ir"
)

// leanSupport holds what the functions of a lean package share.
type leanSupport struct {
	signs *signs
	// machineType names the struct that holds the guest's data, and fields its fields.
	machineType string
	fields      map[*ir.Object]string
	// needsMachine holds the functions that take it.
	needsMachine map[*ir.Func]bool
	// areas holds a constant for the start of each area.
	areas []*constant
	// wrapped holds a call of each runtime method that reports whether the run goes on.
	wrapped []*ir.Value
	// reasons holds a constant for each way in which the run is declined, by its text.
	reasons     map[string]string
	reasonTexts []string
	usedLean    bool
}

func (g *Generator) nameLeanSupport(funcs []*ir.Func) {
	g.leanSupport = leanSupport{
		signs: chooseSigns(funcs), machineType: g.Prefix + "machine", fields: map[*ir.Object]string{},
		needsMachine: map[*ir.Func]bool{}, reasons: map[string]string{},
	}
	for _, area := range g.Machine.Data.Areas {
		name := areaStem(area) + "Start"
		g.areas = append(g.areas, &constant{name: g.scope.fresh(g.Prefix + name), value: area.Start})
	}
	fields := newScope(nil)
	for _, object := range g.Machine.Data.Objects {
		g.fields[object] = fields.fresh(unexported(object.Name))
	}
	callers := map[*ir.Func][]*ir.Func{}
	var work []*ir.Func
	for _, f := range funcs {
		uses := f.Kind == ir.Start
		for v := range f.Values {
			switch v.Op {
			case ir.Load, ir.Store, ir.Move, ir.Host, ir.Get, ir.Set:
				uses = true
			case ir.Call:
				callers[v.Callee] = append(callers[v.Callee], f)
			}
		}
		if uses {
			work = append(work, f)
		}
	}
	for ; len(work) > 0; work = work[1:] {
		if f := work[0]; !g.needsMachine[f] {
			g.needsMachine[f] = true
			work = append(work, callers[f]...)
		}
	}
}

// unexported keeps a guest's name from hiding one of the runtime's.
func unexported(name string) string {
	name = identifier(name)
	if name == strings.ToUpper(name) {
		return strings.ToLower(name)
	}
	return strings.ToLower(name[:1]) + name[1:]
}

func (g *Generator) wrap(call *ir.Value) {
	if !slices.ContainsFunc(g.wrapped, func(v *ir.Value) bool { return v.Host.Name == call.Host.Name }) {
		g.wrapped = append(g.wrapped, call)
	}
}

// reason returns the constant for a reason to decline. Its text starts with a name and a colon.
func (g *Generator) reason(text string) string {
	if g.reasons[text] == "" {
		name, _, _ := strings.Cut(text, ": ")
		g.reasons[text] = g.scope.fresh(g.Prefix + "err" + capitalised(name))
		g.reasonTexts = append(g.reasonTexts, text)
	}
	return g.reasons[text]
}

// UsedLean reports whether the code since the last call needs the package lean.
func (g *Generator) UsedLean() bool {
	used := g.usedLean
	g.usedLean = false
	return used
}

func (g *Generator) writeLeanSupport(p *printer) {
	for _, text := range g.reasonTexts {
		_, reason, _ := strings.Cut(text, ": ")
		p.line(fmt.Sprintf("const %s = lean.Dropped(%s)\n", g.reasons[text], Text(reason)))
		g.usedLean = true
	}
	for _, v := range g.wrapped {
		var params, args, results, types []string
		for i, arg := range v.Args {
			args = append(args, fmt.Sprint("a", i+1))
			params = append(params, args[i]+" "+goType(arg.Type))
		}
		if v.Host.TakesText {
			params, args = append(params, "text string"), append(args, "text")
		}
		for i, t := range v.Host.Results[:len(v.Host.Results)-1] {
			results, types = append(results, fmt.Sprint("r", i+1)), append(types, goType(t))
		}
		p.comment(v.Host.Name + " only returns if the run goes on.")
		p.line(fmt.Sprintf("func (%s %s) %s %s {", machineVar, g.MachineType(), call(v.Host.Name, params...), call("", types...)))
		p.line(strings.Join(append(results, okVar), ", ") + " := " + call(machineVar+".Lean."+v.Host.Name, args...))
		p.line("lean.Must(ok)")
		if results != nil {
			p.line("return " + strings.Join(results, ", "))
		}
		p.line("}\n")
		g.usedLean = true
	}
}

// MachineDeclaration returns the struct that holds a lean guest's data, and the function, of the given name, that makes one.
func (g *Generator) MachineDeclaration(constructor string) string {
	var p printer
	p.comment(g.machineType + " is one run of the guest: the data that it reaches by name, and the machine with the rest.")
	p.line("type " + g.machineType + " struct {")
	p.line(g.Machine.Package + ".Lean\n")
	for _, object := range g.Machine.Data.Objects {
		comment := g.commentAt(object.Start)
		p.annotated(g.fields[object]+" "+g.FieldType(object), comment.Above, comment.Beside)
	}
	p.line("}\n")
	p.line(fmt.Sprintf("func %s() %s {", constructor, g.MachineType()))
	p.line(fmt.Sprintf("%s := new(%s)", machineVar, g.machineType))
	for _, object := range g.Machine.Data.Objects {
		if values := g.firstValues(object); values != nil && object.Kind == ir.Variable {
			p.line(g.Field(object) + " = " + values[0])
		} else if values != nil {
			p.line(g.Field(object) + " = " + g.FieldType(object) + "{" + strings.Join(values, ", ") + "}")
		}
	}
	p.line("return " + machineVar)
	p.line("}\n")
	return p.String()
}

// Field returns the expression for an object.
func (g *Generator) Field(o *ir.Object) string { return machineVar + "." + g.fields[o] }

// ElementType returns the type of a variable, or of an array's elements.
func (g *Generator) ElementType(o *ir.Object) string {
	return typeName(o.Element, g.signs.objects[o].signed())
}

// FieldType returns the type of an object.
func (g *Generator) FieldType(o *ir.Object) string {
	if o.Kind == ir.Array {
		return fmt.Sprintf("[%d]%s", g.Machine.Len(o), g.ElementType(o))
	}
	return g.ElementType(o)
}

// firstValues returns what an object starts with, up to the last that is not 0.
func (g *Generator) firstValues(o *ir.Object) (values []string) {
	count := 0
	for i := range g.Machine.Len(o) {
		n := g.Machine.Number(o.Element, o.Start+i*g.Machine.Cells(o.Element))
		text := g.number(n).text
		if g.signs.objects[o].signed() && o.Element.Signed(n) < 0 {
			text = fmt.Sprint(o.Element.Signed(n))
		}
		if values = append(values, text); n != 0 {
			count = len(values)
		}
	}
	if count == 0 {
		return nil
	}
	return values[:count]
}
