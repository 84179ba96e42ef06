package gocode

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/backend/internal/structure"
	"github.com/vm2go/vm2go/ir"
)

// A writer writes one function.
type writer struct {
	*Generator
	f      *ir.Func
	locals *scope
	// folded and variables are by value ID.
	folded    []bool
	uses      []int
	variables []*variable
	declared  []*variable
	// live holds, for each block, the values from before it that are still needed.
	live    [][]*ir.Value
	results map[*ir.Value][]*ir.Value
	// guardOf pairs a host call with the guard on its success, where the two are one if.
	guardOf map[*ir.Value]*ir.Value
	// landings holds where such a call's results wait for that guard.
	landings  map[*ir.Value]*variable
	slots     map[*ir.Value]*constant
	slotNames []*constant
	// inMemory holds the source's locals that a lean function has left in memory.
	inMemory []memoryLocal
	// views names the variable that holds each area of a lean program.
	views map[*ir.Object]string
	// multiplies holds the shifts that are written as products.
	multiplies map[*ir.Value]bool

	usesMemory, usesOK bool
	// out holds the statements being written, and sites all that could take a comment.
	out   []structure.Stmt
	sites []site
}

// Func returns a function's declaration.
func (g *Generator) Func(f *ir.Func) string {
	w := &writer{Generator: g, f: f, results: map[*ir.Value][]*ir.Value{}, guardOf: map[*ir.Value]*ir.Value{}}
	w.survey()
	w.name(nil)
	if crowding := w.allocate(); g.Plain && len(crowding) > 0 && !f.Cold {
		// Only a guard's state may still have needed those values. It can take what is made from them instead.
		w.name(w.readersOf(crowding))
		w.allocate()
	}
	entry := w.nodes()
	doc := w.placeComments()
	body := structure.Recover(entry)
	if last, _ := body[len(body)-1].(*structure.Simple); last != nil && last.Code == "return" && (f.Kind != ir.Callable || w.lean) && last.Above == nil && last.Beside == "" {
		body = body[:len(body)-1]
	}
	if w.lean {
		w.declared = declareWhereDefined(body, w.declared)
	}

	p := printer{labels: newScope(nil)}
	if g.Directives {
		p.file = g.File
	}
	p.comment(w.summary())
	if doc != nil {
		p.comment("")
	}
	for _, text := range doc {
		p.comment(text)
	}
	if p.source = g.Line(f.Address); g.Directives && p.source > 0 {
		p.comment("")
	}
	p.line(w.signature() + " {")
	p.depth++
	w.declare(&p)
	p.statements(body)
	return p.String() + "}\n"
}

// name makes the choices that variables depend on. The values in unfolded keep their own statements.
func (w *writer) name(unfolded map[*ir.Value]bool) {
	w.locals = newScope(w.scope)
	w.slotNames = nil
	w.folded = w.foldedValues(w.f, unfolded)
	w.nameSlots()
	w.nameViews()
	w.nameLocals()
}

// readersOf returns the registers' values that are folded, and read one of the given ones.
func (w *writer) readersOf(read map[*ir.Value]bool) map[*ir.Value]bool {
	readers := map[*ir.Value]bool{}
	for v := range w.f.Values {
		if w.folded[v.ID] && v.Reg != nil {
			w.eachRead(v, func(leaf *ir.Value) { readers[v] = readers[v] || read[leaf] })
		}
	}
	return readers
}

func (w *writer) survey() {
	w.uses = w.f.Uses()
	w.multiplies = map[*ir.Value]bool{}
	if w.lean {
		for v := range w.f.Values {
			w.noteProducts(v)
		}
	}
	for _, b := range w.f.Blocks {
		var previous *ir.Value
		for _, v := range b.Values {
			switch v.Op {
			case ir.Load, ir.Store, ir.Defer, ir.Repeat, ir.Move:
				w.usesMemory = !w.lean
			case ir.Result:
				w.results[v.Args[0]] = append(w.results[v.Args[0]], v)
			case ir.Guard:
				if ok := v.Args[0]; ok.Op == ir.Result && ok.Args[0] == previous && previous.Op == ir.Host && w.uses[ok.ID] == 1 {
					w.guardOf[previous] = v
				}
			}
			if v.Op != ir.Result && v.Type != ir.Snapshot {
				previous = v
			}
		}
	}
	for host, guard := range w.guardOf {
		if host.Host.Moves && w.usesMemory || usesResultOf(guard.Args[1], host) || guard.Target() != nil && guard.Target().Op != ir.Const {
			delete(w.guardOf, host)
		}
	}
}

// usesResultOf reports whether a state holds a result of the call just before it.
func usesResultOf(state, host *ir.Value) bool {
	return slices.ContainsFunc(state.Args, func(arg *ir.Value) bool {
		return arg.Op == ir.Result && arg.Args[0] == host || arg.Type == ir.Snapshot && usesResultOf(arg, host)
	})
}

func (w *writer) summary() string {
	position := "at " + Address(w.f.Address)
	if line := w.Line(w.f.Address); line > 0 && w.Image.Lines != "" {
		position = fmt.Sprintf("%s:%d", w.File, line)
	}
	text := w.funcs[w.f] + " is " + position
	switch {
	case w.f.Synthetic:
		return w.funcs[w.f] + " calls the function at a computed address."
	case w.f.Kind == ir.Start:
		return text + ", where the program starts."
	case w.f.Kind == ir.Callable && len(w.f.Results) > boolToInt(w.lean):
		return text + ". It returns " + registerList(w.f.Results) + "."
	case w.f.Kind == ir.Callable:
		return text + "."
	case w.f.Cold:
		return text + ". It takes over again after the run has left the other functions."
	}
	return text + ". The engine enters it."
}

// signature leaves the results blank, so that a bare return can leave.
func (w *writer) signature() string {
	if w.lean {
		return w.leanSignature()
	}
	params := machineVar + " " + w.MachineType()
	if w.f.Params != nil {
		var variables []*variable
		for _, param := range w.f.Params {
			variables = append(variables, w.variables[param.ID])
		}
		params = strings.TrimSuffix(params+", "+declarationList(variables), ", ")
	}
	text := "func " + call(w.funcs[w.f], params)
	if w.f.Kind != ir.Callable {
		return text
	}
	var results []*variable
	for _, r := range w.f.Results {
		results = append(results, &variable{name: "_", t: r.Type})
	}
	return text + " (" + declarationList(append(results, &variable{name: returnedVar, t: ir.Bool})) + ")"
}

func (w *writer) declare(p *printer) {
	switch slots := slices.DeleteFunc(w.slotNames, func(c *constant) bool { return !c.used }); len(slots) {
	case 0:
	case 1:
		p.line("const " + slots[0].name + " = " + Number(slots[0].value))
	default:
		p.closing("const (")
		for _, c := range slots {
			p.closing(c.name + " = " + Number(c.value))
		}
		p.closing(")")
	}

	if w.usesOK {
		w.declared = append(w.declared, &variable{name: okVar, t: ir.Bool})
	}
	slices.SortFunc(w.declared, func(a, b *variable) int {
		return cmp.Or(cmp.Compare(a.t, b.t), cmp.Compare(a.typeName(), b.typeName()), cmp.Compare(a.name, b.name))
	})
	for rest := w.declared; len(rest) > 0; {
		alike := 1
		for alike < len(rest) && rest[alike].typeName() == rest[0].typeName() {
			alike++
		}
		p.line("var " + declarationList(rest[:alike]))
		rest = rest[alike:]
	}
	if w.usesMemory {
		p.line(memoryVar + " := " + machineVar + ".View()")
	}
	for _, area := range slices.SortedFunc(maps.Keys(w.views), func(a, b *ir.Object) int { return cmp.Compare(a.Start, b.Start) }) {
		p.line(w.views[area] + " := " + machineVar + "." + area.Name + ".View()")
	}
}
