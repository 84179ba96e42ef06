// Package guest holds what the front ends have in common with their users: a
// loaded program, and the options for loading and lifting one.
package guest

import (
	"cmp"
	"slices"

	"github.com/vm2go/vm2go/frontend/diag"
	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/runtime/engine"
)

// MaxFileSize is the size limit for a source or a binary.
const MaxFileSize = 64 << 20

// Options are the choices that are fixed at translation.
type Options struct {
	// Machine names the machine. It is detected if empty.
	Machine  string
	Original bool
	WordIO   bool
	// Packed assembles to a machine's packed layout, if it has one.
	Packed   bool
	MaxSteps uint64
	// Confined keeps the files that a source includes within its own folder.
	Confined bool
	// Portable makes an error of each form that the machine's original tools would not take.
	Portable bool
}

// A Program is an assembled source or a binary that has been read.
type Program struct {
	// Machine is the name that Options.Machine would give.
	Machine string
	Image   engine.Image
	// Lines is Image.Lines, unpacked.
	Lines []engine.Line
	// Exports lists addresses that Go code may call, besides those that the program calls.
	Exports []uint64
	Notes   ir.Notes
	// Placed gives the address of each line of an assembly source that makes bytes, in the order of the addresses.
	Placed []engine.Line
	// Compiled is nil unless the source is in another language than assembly.
	Compiled *Compiled
	// Unportable holds a warning for each form in the source that the machine's original tools would not take.
	Unportable diag.List
}

// SetDebug records the source's name, lines and labels.
func (p *Program) SetDebug(source string, lines []engine.Line, symbols []engine.Symbol) {
	slices.SortStableFunc(lines, func(a, b engine.Line) int { return cmp.Compare(a.Addr, b.Addr) })
	slices.SortStableFunc(symbols, func(a, b engine.Symbol) int { return cmp.Compare(a.Addr, b.Addr) })
	p.Lines, p.Image.Source, p.Image.Lines, p.Image.Symbols = lines, source, engine.PackLines(lines), symbols
}

// LineAt returns the source line of the instruction at addr, or 0.
func (p *Program) LineAt(addr uint64) int {
	i, found := slices.BinarySearchFunc(p.Lines, addr, func(l engine.Line, addr uint64) int { return cmp.Compare(l.Addr, addr) })
	if !found {
		return 0
	}
	return p.Lines[i].Number
}

// LiftOptions change the code that is lifted.
type LiftOptions struct {
	// Poll makes loops and calls notice a stopped run by themselves.
	Poll bool
	// Callable lets the engine enter the optimised code of each function, for Go code to call.
	Callable bool
	// Moves gives each copy from one register to another a value of its own, x | 0, so that each can keep one name.
	Moves bool
	// Lean lifts each guest function whole, with no way back to the interpreter; see [ir.Data].
	Lean bool
}

// Lifted is a program in IR.
type Lifted struct {
	*ir.Program
	// Code covers the translated instructions, if the guest can overwrite them.
	Code []ir.Span
	// Loops covers each loop, from its first instruction to its last jump back there.
	Loops []ir.Span
	// Draws is set if the program uses the screen.
	Draws bool
	// Targets lists the addresses that are called or exported, in order.
	Targets []uint64
	// Patches lists the stores that are expected to change code.
	Patches []Patch
	// Leaks gives, for a function that may have a pointer into the stack, an instruction that makes one.
	Leaks map[*ir.Func]uint64
	// Refusal, if not nil, says why there is no lean translation. There are no functions then.
	Refusal *Refusal
}

// A Refusal is a reason, and the instruction that it is about.
type Refusal struct {
	Addr   uint64
	Reason string
}

// A Patch is the bytes of code that the instruction at By writes.
type Patch struct {
	By uint64
	ir.Span
}

// Steps names the register that counts down to a step limit, in a program that has one.
const Steps = "steps"
