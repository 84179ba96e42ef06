package gocode

import (
	"fmt"
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/vm2go/vm2go/ir"
)

// A writer writes one function.
type writer struct {
	*Generator
	f       *ir.Func
	inlined []bool
	names   []string // by value ID
	results map[*ir.Value][]*ir.Value

	// nested marks the blocks that are written inside the branch that leads to them.
	nested     []bool
	labels     []string // by block ID, for those that a goto names
	labelScope *scope
	usesMemory bool

	out []jen.Code
}

// Func returns a function's declaration.
func (g *Generator) Func(f *ir.Func) jen.Code {
	w := &writer{
		Generator: g, f: f, inlined: inlinedValues(f), names: make([]string, f.NumValues()), results: map[*ir.Value][]*ir.Value{},
		nested: make([]bool, len(f.Blocks)), labels: make([]string, len(f.Blocks)), labelScope: newScope(nil),
	}
	params, declarations := w.declare()
	body := w.blocks()

	declaration := jen.Comment(w.describe()).Line()
	if directive := w.position(f.Blocks[0].Last().PC); directive != nil {
		declaration.Comment("//").Line().Add(directive).Line()
	}
	return declaration.Func().Id(g.funcs[f]).Params(params...).Add(w.resultTypes()).Block(append(declarations, body...)...)
}

func (w *writer) describe() string {
	name := w.funcs[w.f]
	switch {
	case w.f.Kind == ir.Start:
		return name + " runs the program from its initial state."
	case w.f.Kind == ir.Callable:
		return name + " is a guest function. Unless it returned, the machine holds its registers."
	case w.f.Cold:
		return name + " takes over again after the run has left the other functions."
	}
	return name + " is entered by the engine."
}

// declare names the values that need variables, and returns the parameters and the declarations.
func (w *writer) declare() (params, declarations []jen.Code) {
	locals := newScope(w.scope)
	params = []jen.Code{machine().Add(w.MachineType())}
	for _, param := range w.f.Params {
		if w.names[param.ID] = entryVar; w.f.Kind == ir.Callable {
			w.names[param.ID] = locals.fresh(param.Reg.Name)
		}
		params = append(params, jen.Id(w.names[param.ID]).Add(goType(param.Type)))
	}

	var byType [ir.Snapshot][]jen.Code
	calls := false
	for v := range w.f.Values {
		calls = calls || v.Op == ir.Call
		w.usesMemory = w.usesMemory || slices.Contains([]ir.Op{ir.Load, ir.Store, ir.Defer, ir.Repeat, ir.Move}, v.Op)
		if v.Type == ir.Void || v.Type == ir.Snapshot || w.inlined[v.ID] {
			continue
		}
		if v.Op == ir.Result {
			w.results[v.Args[0]] = append(w.results[v.Args[0]], v)
		}
		stem := "t"
		if v.Reg != nil {
			stem = v.Reg.Name
		}
		w.names[v.ID] = locals.fresh(stem)
		byType[v.Type] = append(byType[v.Type], jen.Id(w.names[v.ID]))
	}
	if calls {
		byType[ir.Bool] = append(byType[ir.Bool], jen.Id(okVar))
	}
	const perLine = 10
	for t, names := range byType {
		for line := range slices.Chunk(names, perLine) {
			declarations = append(declarations, jen.Var().List(line...).Add(goType(ir.Type(t))))
		}
	}
	if w.usesMemory {
		declarations = append(declarations, jen.Id(memoryVar).Op(":=").Add(machine()).Dot("View").Call())
	}
	return params, declarations
}

// resultTypes are blank, so that a bare return can leave.
func (w *writer) resultTypes() jen.Code {
	if w.f.Kind != ir.Callable {
		return jen.Null()
	}
	var results []jen.Code
	for _, r := range w.f.Results {
		results = append(results, jen.Id("_").Add(goType(r.Type)))
	}
	return jen.Params(append(results, jen.Id(returnedVar).Bool())...)
}

// position returns the //line comment for an instruction, or nil.
func (w *writer) position(pc uint64) jen.Code {
	if line := w.Line(pc); line > 0 {
		return jen.Comment(fmt.Sprintf("//line %s:%d", w.File, line))
	}
	return nil
}

// add appends a statement. Each has its own //line comment, since the lines after one count on from it.
func (w *writer) add(pc uint64, statement jen.Code) {
	if directive := w.position(pc); directive != nil {
		w.out = append(w.out, directive)
	}
	w.out = append(w.out, statement)
}

// collect returns the statements that write adds.
func (w *writer) collect(write func()) []jen.Code {
	outer := w.out
	w.out = nil
	write()
	inner := w.out
	w.out = outer
	return inner
}
