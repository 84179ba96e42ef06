package gocode

import (
	"fmt"
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// A labelled is the data from one label up to the next, as the source declares it.
type labelled struct {
	ir.Label
	t     ir.Type
	count uint64
}

func (g *Generator) labelledData() (all []labelled) {
	data := g.Machine.Data
	types := map[uint64]ir.Type{1: ir.U8, 2: ir.U16, 4: ir.U32, 8: ir.U64}
	for i, label := range data.Labels {
		within := slices.IndexFunc(data.Spans, func(s ir.Span) bool { return s.Start <= label.Addr && label.Addr < s.End })
		width := g.Notes.Widths[label.Addr]
		if within < 0 || width == 0 {
			continue
		}
		end := data.Spans[within].End
		if next := slices.IndexFunc(data.Labels[i:], func(l ir.Label) bool { return l.Addr > label.Addr }); next >= 0 {
			end = min(end, data.Labels[i+next].Addr)
		}
		if count := (end - label.Addr) / width; count > 0 {
			all = append(all, labelled{Label: label, t: types[width], count: count})
		}
	}
	return all
}

// writeAccessors writes the methods that get and set a label's data, and give its address.
func (g *Generator) writeAccessors(p *printer, names *scope, d labelled) {
	name := names.fresh(exported(d.Name))
	setter, pointer := names.fresh("Set"+name), names.fresh(name+"Addr")
	t, addr := goType(d.t), Address(d.Addr)
	method := func(doc, signature, result string) {
		p.comment(doc)
		p.line(fmt.Sprintf("func (%s *Machine) %s { return %s }\n", machineVar, signature, result))
	}
	get := fmt.Sprintf("library.Get[%s](%s, %s, %d)", t, calls, addr, d.count)
	set := fmt.Sprintf("library.Set(%s, %s, %d, ", calls, addr, d.count)
	if d.count == 1 {
		method(name+" returns the number at "+d.Name+".", name+"() "+t, get+"[0]")
		method(setter+" changes it.", setter+"(n "+t+") error", set+"n)")
	} else {
		method(fmt.Sprintf("%s returns a copy of the %d numbers at %s.", name, d.count, d.Name), name+"() []"+t, get)
		method(setter+" changes them, from the first on.", setter+"(numbers []"+t+") error", set+"numbers...)")
	}
	method(pointer+" returns the address of "+d.Name+", to pass to a function.", pointer+"() "+goType(g.Machine.StackPointer.Type), addr)
}

// ObjectList returns a function, of the given name, that ties a machine's variables and arrays to their addresses.
func (g *Generator) ObjectList(name string) string {
	var p printer
	p.comment(name + " lists the data that is no longer in the guest's memory.")
	p.line(fmt.Sprintf("func %s(%s %s) []library.Object {", name, machineVar, g.MachineType()))
	p.line("return []library.Object{")
	for _, o := range g.Machine.Data.Objects {
		if o.Kind == ir.Variable {
			p.line(call("library.Variable", Address(o.Start), "&"+g.Field(o)) + ",")
		} else {
			p.line(call("library.Array", Address(o.Start), g.Field(o)+"[:]") + ",")
		}
	}
	p.line("}")
	p.line("}\n")
	return p.String()
}
