package backend

import (
	"fmt"
	"path"

	"github.com/dave/jennifer/jen"

	"github.com/vm2go/vm2go/backend/internal/gocode"
	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/runtime/engine"
)

// programVar names the variable that ties a guest's image to its code.
const programVar = "Program"

// reserved lists the package-level names that a guest's functions must not take.
var reserved = []string{
	"engine", "interp", "process", "profile", "display", "terminal", "browser", "os", "embedded",
}

// addGuest adds a unit's code and its Program to a package. Several can share
// one if each has its own prefix for its files and names.
func (t *tree) addGuest(folder, packageName, prefix string, u Unit) {
	machine := u.Program.Machine.Package
	newFile := func() *jen.File {
		file := t.newFile(packageName)
		t.use(file, "runtime/"+machine)
		t.use(file, "runtime/engine")
		return file
	}
	g := gocode.New(u.Program, gocode.Config{
		MachinePath: t.pathOf("runtime/" + machine), EnginePath: t.pathOf("runtime/engine"),
		Reserved: append([]string{machine, prefix + programVar}, reserved...), Prefix: prefix, File: u.File, Line: u.Line,
	})

	// Several files keep the syntax trees of a large program from all being in memory at once.
	const valuesPerFile = 20_000
	for stem, cold := range map[string]bool{"code": false, "resume": true} {
		var groups [][]*ir.Func
		values := valuesPerFile
		for _, f := range u.Program.Funcs {
			if f.Cold != cold {
				continue
			}
			if values >= valuesPerFile {
				groups, values = append(groups, nil), 0
			}
			groups[len(groups)-1], values = append(groups[len(groups)-1], f), values+f.NumValues()
		}
		for i, group := range groups {
			file, name := newFile(), stem+".go"
			for _, f := range group {
				file.Add(g.Func(f)).Line()
			}
			if i > 0 {
				name = fmt.Sprintf("%s%d.go", stem, i+1)
			}
			t.add(path.Join(folder, prefix+name), file)
		}
	}

	file := newFile()
	// Go only inlines the methods of packages that are imported directly.
	file.Anon(t.pathOf("runtime/memory"), t.pathOf("runtime/host"))
	file.Comment(prefix + programVar + " is the guest: its bytes, its interpreter and its translated code.")
	file.Var().Id(prefix+programVar).Op("=").Qual(g.EnginePath, "Program").Types(g.MachineType()).
		Add(programLiteral(g, u, t.use(file, "interp/"+machine)))
	for _, check := range g.ZoneChecks() {
		file.Line().Add(check)
	}
	t.add(path.Join(folder, prefix+"program.go"), file)
}

func programLiteral(g *gocode.Generator, u Unit, interpreter string) jen.Code {
	fields := []jen.Code{
		field("Image", imageLiteral(g.EnginePath, u.Image)),
		field("New", jen.Qual(g.MachinePath, "New")),
		field("Step", jen.Qual(interpreter, "Step")),
	}
	var routines []jen.Code
	for _, f := range u.Program.Funcs {
		switch f.Kind {
		case ir.Start:
			fields = append(fields, field("Start", jen.Id(g.Name(f))))
		case ir.Routine:
			var entries []jen.Code
			for _, addr := range f.Entries {
				entries = append(entries, gocode.Address(addr))
			}
			routines = append(routines, jen.Values(
				field("Run", jen.Id(g.Name(f))),
				field("Entries", jen.Index().Uint64().Values(entries...)),
				field("Code", spansLiteral(g.EnginePath, f.Code))))
		}
	}
	if routines != nil {
		fields = append(fields, field("Routines", jen.Index().Qual(g.EnginePath, "Routine").Types(g.MachineType()).Add(lines(routines...))))
	}
	return lines(append(fields, field("Code", spansLiteral(g.EnginePath, u.Code)))...)
}

func spansLiteral(enginePath string, spans []ir.Span) jen.Code {
	if spans == nil {
		return jen.Nil()
	}
	return jen.Index().Qual(enginePath, "Span").ValuesFunc(func(group *jen.Group) {
		for _, span := range spans {
			group.Values(field("Start", gocode.Address(span.Start)), field("End", gocode.Address(span.End)))
		}
	})
}

func imageLiteral(enginePath string, image *engine.Image) jen.Code {
	var symbols []jen.Code
	for _, symbol := range image.Symbols {
		symbols = append(symbols, jen.Values(field("Addr", gocode.Address(symbol.Addr)), field("Name", jen.Lit(symbol.Name))))
	}
	return jen.Qual(enginePath, "Image").Add(lines(
		field("Bytes", jen.Lit(image.Bytes)),
		field("Entry", gocode.Address(image.Entry)),
		field("Revision", jen.Lit(image.Revision)),
		field("Original", jen.Lit(image.Original)),
		field("WordIO", jen.Lit(image.WordIO)),
		field("MaxSteps", gocode.Number(image.MaxSteps)),
		field("Source", jen.Lit(image.Source)),
		field("Lines", jen.Lit(string(image.Lines))),
		field("Symbols", jen.Qual(enginePath, "SymbolTable").Add(lines(symbols...))),
	))
}
