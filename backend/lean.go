package backend

import (
	"bytes"
	"cmp"
	"fmt"
	"go/format"
	"maps"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/vm2go/vm2go/backend/internal/gocode"
	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/lean"
)

// constructor names the function that makes a lean guest's machine.
const constructor = "newMachine"

// addLean adds the files of a lean guest. All its code is in one, so that one table leads from its lines to the source's.
func (p *part) addLean(u *Unit, withMethods bool) {
	name := func(stem string) string { return path.Join(p.folder, p.Prefix+stem+".go") }
	funcs := slices.SortedStableFunc(slices.Values(u.Program.Funcs), func(a, b *ir.Func) int { return cmp.Compare(a.Kind, b.Kind) })
	p.addFuncs(path.Base(name("code")), funcs)
	file, lines := p.File, engine.LineTable("")
	if u.NoLineDirectives {
		file, lines = path.Base(name("code")), p.takeDirectives(name("code"))
	}
	if withMethods {
		p.addMethods(u)
	}
	machine := p.MachineDeclaration(p.Prefix + constructor)
	p.addSupport(path.Base(name("support")), "")
	image := p.imageDeclaration(p.Prefix+imageVar, withoutObjects(u))
	p.addText(name("data"), p.name, []string{"engine", p.machine}, machine+p.Globals()+image)

	var out strings.Builder
	layout := LayoutOf(u.Program)
	fmt.Fprintf(&out, "// %s is the guest: its bytes, what has been taken out of them, and its code.\n", p.Prefix+u.programName())
	fmt.Fprintf(&out, "var %s = lean.Program[%s]{\nImage: %s,\n", p.Prefix+u.programName(), p.MachineType(), p.Prefix+imageVar)
	fmt.Fprintf(&out, "Layout: lean.Layout{\nCode: %#v,\nConstant: %#v,\nObjects: %#v,\n",
		spansLiteral(u.Code), spansLiteral(u.Program.Machine.Data.Constant), spansLiteral(objectSpans(u.Program.Machine)))
	fmt.Fprintf(&out, "Stack: engine.Span{Start: %s, End: %s},\nDeepest: %s,\n",
		gocode.Address(layout.Stack.Start), gocode.Address(layout.Stack.End), gocode.Address(layout.Deepest))
	if len(layout.Pushes) > 0 {
		fmt.Fprintf(&out, "Pushes: %s,\n", pushesLiteral(layout.Pushes))
	}
	fmt.Fprintf(&out, "},\nNew: %s,\nStart: %s,\n", p.Prefix+constructor, p.Name(funcs[0]))
	fmt.Fprintf(&out, "File: %s,\nLines: %s,\n}\n", gocode.Wrapped(gocode.Text(file)), gocode.Wrapped(gocode.Text(string(lines))))
	p.addText(name("program"), p.name, []string{"engine", "lean"}, out.String())
}

// withoutObjects returns the image with zeros for what is now in variables and arrays.
func withoutObjects(u *Unit) *engine.Image {
	image := *u.Image
	bytes := []byte(image.Bytes)
	for _, object := range u.Program.Machine.Data.Objects {
		clear(bytes[object.Start:object.End])
	}
	image.Bytes = string(bytes)
	return &image
}

func objectSpans(m *ir.Machine) (spans []ir.Span) {
	for _, object := range m.Data.Objects {
		spans = append(spans, object.Span)
	}
	return spans
}

// LayoutOf returns what the runtime must know of a lean program's memory.
func LayoutOf(program *ir.Program) lean.Layout {
	m := program.Machine
	convert := func(spans []ir.Span) (converted []engine.Span) {
		for _, span := range spans {
			converted = append(converted, engine.Span(span))
		}
		return converted
	}
	layout := lean.Layout{Code: convert(m.Fixed), Constant: convert(m.Data.Constant), Objects: convert(objectSpans(m)), Deepest: m.Data.Deepest}
	if m.Stack != nil {
		layout.Stack = engine.Span(m.Stack.Regions[0].Span)
	}
	layout.Pushes = map[uint64][]lean.Push{}
	for _, f := range program.Funcs {
		for v := range f.Values {
			// An inlined copy of a check has the same pushes.
			if v.Op != ir.Host || len(layout.Pushes[v.PC]) >= len(v.Cases)/2 {
				continue
			}
			layout.Pushes[v.PC] = nil
			for pair := range slices.Chunk(v.Cases, 2) {
				layout.Pushes[v.PC] = append(layout.Pushes[v.PC], lean.Push{At: pair[0], Depth: pair[1]})
			}
		}
	}
	return layout
}

func pushesLiteral(pushes map[uint64][]lean.Push) string {
	var out strings.Builder
	for _, pc := range slices.Sorted(maps.Keys(pushes)) {
		var items []string
		for _, push := range pushes[pc] {
			items = append(items, fmt.Sprintf("{At: %s, Depth: %d}", gocode.Address(push.At), push.Depth))
		}
		out.WriteString(gocode.Wrapped(gocode.Address(pc)+": {"+strings.Join(items, ", ")+"},") + "\n")
	}
	return "map[uint64][]lean.Push{\n" + out.String() + "}"
}

// takeDirectives takes the //line comments out of a file, and returns what they said of each line that is left.
func (t *tree) takeDirectives(name string) engine.LineTable {
	var kept []string
	var table []engine.Line
	for line := range strings.Lines(string(t.files[name])) {
		position, isDirective := strings.CutPrefix(line, "//line ")
		if !isDirective {
			kept = append(kept, line)
			continue
		}
		if kept[len(kept)-1] == "//\n" {
			kept = kept[:len(kept)-1] // It only set the directive off from a doc comment.
		}
		number, _ := strconv.Atoi(strings.TrimSpace(position[strings.LastIndexByte(position, ':')+1:])) // We wrote it.
		table = append(table, engine.Line{Addr: uint64(len(kept) + 1), Number: number})
	}
	t.files[name] = []byte(strings.Join(kept, ""))
	// This only aligns comments that the directives had kept apart.
	if formatted, err := format.Source(t.files[name]); !t.raw && err == nil && bytes.Count(formatted, []byte("\n")) == len(kept) {
		t.files[name] = formatted
	}
	return engine.PackLines(table)
}
