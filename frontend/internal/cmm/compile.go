// Package cmm compiles C--, the small C of the X366 course, to X366 assembly that the course's own assembler takes.
//
//	scan       text to tokens
//	parse      tokens to a syntax tree, naming what C has and C-- lacks
//	check      names to variables, a type for each expression, and a slot for each local
//	generate   the tree to assembly
package cmm

import (
	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/frontend/internal/asm"
)

// An Instruction is a line of the assembly, with what it stands for in the source.
type Instruction struct {
	Text string
	// Line is the source's line, or 0 for a comment or a directive.
	Line int
	// Starts is set on the first instruction of a statement.
	Starts bool
	// Uses names the local that it reads or writes.
	Uses string
}

// A Unit is a compiled source. Its addresses are still indexes into Code.
type Unit struct {
	Code []Instruction
	// Names gives the source's name for each label that tools should show.
	Names     map[string]string
	Functions []guest.Function
	Globals   []guest.Variable
	// Depth is the most bytes that its stack needs, unless it is Recursive.
	Depth     int
	Recursive bool
	// Comments holds the source's comments by their lines, and Beside the lines on which one follows code.
	Comments map[int]string
	Beside   map[int]bool
}

// Compile compiles a source. If that fails, it returns nil and the source says why.
func Compile(source *asm.Source) *Unit {
	s := scan(source)
	if s.overflowed {
		return nil
	}
	file := parse(source, s.tokens)
	// After a syntax error, names would seem to be missing.
	if source.Failed() {
		reportLibrary(source, s.tokens)
		return nil
	}
	if check(source, file); source.Failed() {
		return nil
	}
	unit := generate(source, file)
	unit.Comments, unit.Beside = s.comments, s.beside
	return unit
}
