package backend

import (
	"github.com/dave/jennifer/jen"

	"github.com/vm2go/vm2go/backend/internal/gocode"
	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/runtime/engine"
)

// programLiteral returns the tables that the engine runs a guest from.
func programLiteral(g *gocode.Generator, u *Unit, interpreter string, references map[*ir.Func]jen.Code) jen.Code {
	fields := []jen.Code{
		field("Image", imageLiteral(g.EnginePath, u.Image)),
		field("New", jen.Qual(g.MachinePath, "New")),
		field("Step", jen.Qual(interpreter, "Step")),
	}
	var routines []jen.Code
	for _, f := range u.Program.Funcs {
		switch f.Kind {
		case ir.Start:
			fields = append(fields, field("Start", references[f]))
		case ir.Routine:
			var entries []jen.Code
			for _, addr := range f.Entries {
				entries = append(entries, gocode.Address(addr))
			}
			routines = append(routines, jen.Values(
				field("Run", references[f]),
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
