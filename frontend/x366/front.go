package x366

import (
	"slices"

	"github.com/vm2go/vm2go/frontend/internal/asm"
	"github.com/vm2go/vm2go/frontend/internal/front"
)

// FrontEnd describes the machine to package frontend.
var FrontEnd = &front.End{
	Title: "X366", Names: []string{Name}, Magic: Magic, Source: ".asm", Binary: ".bin",
	Fit: fit, Assemble: Assemble, Read: Read, Write: Write, Disassemble: Disassemble, Lift: Lift,
	Language: ".c", Compile: compile,
}

func fit(source *asm.Source, extension string) asm.Fit {
	var keyword, register bool
	source.Scan(asm.Dialect{OtherComments: true}, func(line *asm.Line) {
		keyword = keyword || slices.Contains(Keywords, line.Peek().Upper())
		for !line.Done() && !register {
			register = NamesRegister(line.Next())
		}
	})
	switch {
	case !keyword && extension != ".asm":
		return asm.NoFit
	case register:
		return asm.OwnRegisters
	}
	return asm.UsualExtension
}
