package blackbox

import (
	"slices"
	"strings"

	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/frontend/internal/asm"
	"github.com/vm2go/vm2go/frontend/internal/front"
)

// FrontEnd describes the machine to package frontend.
var FrontEnd = &front.End{
	Title: "Blackbox", Names: Names, Magic: Magic, Headerless: true, Source: ".bbx", Binary: ".bcx",
	Fit: fit, FitBinary: fitBinary, Assemble: Assemble, Read: Read, Write: Write, Disassemble: Disassemble, Lift: Lift,
}

// common holds the mnemonics that many assembly languages have.
var common = strings.Fields("MOV ADD SUB MUL DIV INC DEC CMP JMP JZ JNZ PUSH POP HALT")

func fit(source *asm.Source, extension string) asm.Fit {
	if extension == ".bbx" {
		return asm.OwnExtension
	}
	var keyword, section, statement bool
	source.Scan(asm.Dialect{OtherComments: true}, func(line *asm.Line) {
		first := line.Peek().Upper()
		own := slices.Contains(Keywords, first)
		keyword = keyword || own
		section = section || own && first[0] == '$' || first == "$HEADERLESS" || first == ".ASM"
		statement = statement || own && !slices.Contains(common, first)
		for !line.Done() && !statement {
			statement = strings.HasPrefix(line.Next().Upper(), "R0")
		}
	})
	switch {
	case section || statement && extension != ".asm":
		return asm.OwnStatements
	case keyword:
		return asm.SharedWords
	}
	return asm.NoFit
}

func fitBinary(data []byte) asm.Fit {
	if _, err := Read(data, guest.Options{}); err != nil {
		return asm.SharedWords
	}
	return asm.OwnWords
}
