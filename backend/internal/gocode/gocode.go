// Package gocode turns IR into Go declarations that read as the guest's source does.
//
// A function goes through these steps, a file for each:
//
//	folding     which values are written where they are used
//	reads       which loads and calls are too, in the order that Go evaluates them
//	places      names for globals and stack slots
//	locals      names for the source's locals that stay in memory, in a lean translation
//	liveness    where each of the other values is still needed
//	variables   one variable for all of a register's values that do not overlap
//	control     a node of statements for each block and each edge
//	switches    tables for the cases that are scattered
//	comments    the author's comments, beside their statements
//	declare     short declarations, in a lean translation
//	print       the text of what package structure makes of the nodes
//
// Other variables are declared at the top, so no goto can pass a declaration. A lean translation
// also has signed types, chosen in signs, and a struct for the guest's data, written in machine.
package gocode

import (
	"fmt"
	"strconv"

	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/runtime/engine"
)

// A Config says where the code lives and what it came from.
type Config struct {
	Machine *ir.Machine
	// Reserved lists the package-level names that are already taken.
	Reserved []string
	// Prefix starts each package-level name.
	Prefix string
	// Plain is set if the IR is as it was lifted. Each instruction then keeps its own statement where it can.
	Plain bool

	// File and Line give the guest's position. Line may return 0. Directives asks for them in //line comments.
	File       string
	Line       func(pc uint64) int
	Directives bool
	Image      *engine.Image
	// Code covers the instructions, if they are in the same memory as the data.
	Code  []ir.Span
	Notes ir.Notes
}

// A Generator writes the functions of one package.
type Generator struct {
	Config
	scope *scope
	funcs map[*ir.Func]string
	// memoryMoves is set if a call can leave memory somewhere else.
	memoryMoves bool
	// usedEngine is set once code has named the package engine.
	usedEngine bool
	lean       bool
	support
	leanSupport
}

// New names the functions of one Go package. It must have all that they call.
func New(funcs []*ir.Func, config Config) *Generator {
	g := &Generator{Config: config, scope: newScope(nil), funcs: map[*ir.Func]string{}}
	g.File = lineFileName(g.File)
	g.lean = g.Machine.Data != nil
	g.scope.reserve(config.Reserved...)
	g.scope.reserve("main", "init", machineVar, memoryVar, okVar, entryVar, returnedVar)
	for _, f := range funcs {
		name := f.Name
		if g.lean {
			name = unexported(name)
		}
		g.funcs[f] = g.scope.fresh(g.Prefix + name)
		for v := range f.Values {
			g.memoryMoves = g.memoryMoves || v.Op == ir.Resume || v.Op == ir.Host && v.Host.Moves
		}
	}
	g.nameSupport(funcs)
	if g.lean {
		g.nameLeanSupport(funcs)
	}
	return g
}

// The names that every function may use.
const (
	machineVar  = "m"
	memoryVar   = "mem"
	okVar       = "ok"
	entryVar    = "entry"
	returnedVar = "returned"
)

// Name returns a function's Go name.
func (g *Generator) Name(f *ir.Func) string { return g.funcs[f] }

// MachineType returns the type of a running machine.
func (g *Generator) MachineType() string {
	if g.lean {
		return "*" + g.machineType
	}
	return "*" + g.Machine.Package + ".Machine"
}

// UsedEngine reports whether the code since the last call needs the package engine.
func (g *Generator) UsedEngine() bool {
	used := g.usedEngine
	g.usedEngine = false
	return used
}

func (g *Generator) fromEngine(name string) string {
	g.usedEngine = true
	return "engine." + name
}

// Number returns an untyped constant: small ones in decimal, and the rest, mostly addresses and masks, in hex.
func Number(n uint64) string {
	if n < 256 || n%100 == 0 && n < 1e10 {
		return strconv.FormatUint(n, 10)
	}
	return Address(n)
}

// Address returns an untyped constant in hex.
func Address(n uint64) string { return fmt.Sprintf("0x%04X", n) }

func goType(t ir.Type) string {
	if t == ir.Bool {
		return "bool"
	}
	return "u" + signedType(t)
}

func signedType(t ir.Type) string { return "int" + strconv.FormatUint(t.Bits(), 10) }
