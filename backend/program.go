package backend

import (
	"fmt"
	"path"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/vm2go/vm2go/backend/internal/gocode"
	"github.com/vm2go/vm2go/ir"
)

// addProgram adds the tables that the engine runs a guest from.
func (p *part) addProgram(prefix string, u *Unit, references map[*ir.Func]jen.Code) {
	file := p.newFile(p.name)
	engine := p.use(file, "runtime/engine")
	machine := p.use(file, "runtime/"+p.machine)
	machineType := jen.Op("*").Qual(machine, "Machine")
	fields := []jen.Code{
		field("Image", jen.Id(prefix+imageVar)),
		field("New", jen.Qual(machine, "New")),
		field("Step", jen.Qual(p.use(file, "interp/"+p.machine), "Step")),
	}
	var routines []jen.Code
	for _, f := range u.Program.Funcs {
		switch f.Kind {
		case ir.Start:
			fields = append(fields, field("Start", references[f]))
		case ir.Routine:
			routines = append(routines, lines(field("Run", references[f]), field("Entries", entriesLiteral(f.Entries)), field("Code", spansLiteral(f.Code))))
		}
	}
	if routines != nil {
		fields = append(fields, field("Routines", jen.Index().Qual(engine, "Routine").Types(machineType).Add(lines(routines...))))
	}
	fields = append(fields, field("Code", spansLiteral(u.Code)))
	file.Comment(prefix + programVar + " is the guest: its bytes, its interpreter and its translated code.")
	file.Var().Id(prefix+programVar).Op("=").Qual(engine, "Program").Types(machineType).Add(lines(fields...))
	p.add(path.Join(p.folder, prefix+"program.go"), file)
}

func entriesLiteral(entries []uint64) jen.Code {
	items := make([]string, len(entries))
	for i, addr := range entries {
		items[i] = gocode.Address(addr)
	}
	return jen.Op(gocode.Wrapped("[]uint64{" + strings.Join(items, ", ") + "}"))
}

func spansLiteral(spans []ir.Span) jen.Code {
	if spans == nil {
		return jen.Nil()
	}
	items := make([]jen.Code, len(spans))
	for i, span := range spans {
		items[i] = jen.Op(fmt.Sprintf("{Start: %s, End: %s}", gocode.Address(span.Start), gocode.Address(span.End)))
	}
	if len(items) == 1 {
		return jen.Op("[]engine.Span").Values(items...)
	}
	return jen.Op("[]engine.Span").Add(lines(items...))
}
