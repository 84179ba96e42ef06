package bof

import (
	"slices"

	"github.com/vm2go/vm2go/frontend/internal/asm"
	"github.com/vm2go/vm2go/frontend/internal/front"
)

// FrontEnd describes the machine to package frontend.
var FrontEnd = &front.End{
	Title: "BOF", Names: []string{Name}, Magic: Magic, Source: ".asm", Binary: ".bof",
	Fit: fit, Assemble: Assemble, Read: Read, Write: Write, Disassemble: Disassemble, Lift: Lift,
}

func fit(source *asm.Source, extension string) asm.Fit {
	var keyword, distinctive bool
	source.Scan(asm.Dialect{OtherComments: true}, func(line *asm.Line) {
		keyword = keyword || slices.Contains(Keywords, line.Peek().Upper())
		for !line.Done() && !distinctive {
			distinctive = Distinctive(line.Next())
		}
	})
	switch {
	case distinctive && (keyword || extension == ".asm"):
		return asm.OwnWords
	case keyword:
		return asm.SharedWords
	}
	return asm.NoFit
}
