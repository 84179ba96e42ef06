package guest

import (
	"slices"
	"sort"

	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/runtime/engine"
)

// A Compiled is what a compiler knows of a program that is not written in assembly.
type Compiled struct {
	// Assembly is the program in its machine's assembly language, and Placed gives the addresses of that text's lines.
	Assembly string
	Placed   []engine.Line
	// Statements holds the first address of each statement, in order.
	Statements []uint64
	Functions  []Function
	Globals    []Variable
}

// A Function is a compiled function.
type Function struct {
	Name string
	// Span covers its code. Its frame is complete from Body on.
	ir.Span
	Body uint64
	// Variables starts with its Parameters.
	Variables  []Variable
	Parameters int
}

// A Variable is a global, or a local of one function.
type Variable struct {
	Name string
	Line int
	// At is a global's address, or how far a local is from the frame pointer.
	At int64
	// Type is that of the variable, or of an array's elements. Length is 0 unless it is an array.
	Type   Type
	Length uint64
	// Scope covers the code that can see a local.
	Scope ir.Span
}

// A Type is a word or a byte, behind some pointers.
type Type struct {
	Byte     bool
	Pointers int
}

// Size returns the bytes that a value of the type takes.
func (t Type) Size() uint64 {
	if t.Byte && t.Pointers == 0 {
		return 1
	}
	return 2
}

// Target returns the type that a value points to. What is no pointer reaches words.
func (t Type) Target() Type {
	if t.Pointers == 0 {
		return Type{}
	}
	return Type{Byte: t.Byte, Pointers: t.Pointers - 1}
}

// Pointer returns the type of a pointer to a value.
func (t Type) Pointer() Type { return Type{Byte: t.Byte, Pointers: t.Pointers + 1} }

// Size returns the bytes that the variable takes.
func (v *Variable) Size() uint64 { return v.Type.Size() * max(v.Length, 1) }

// FunctionAt returns the function whose code holds an address, or nil.
func (c *Compiled) FunctionAt(addr uint64) *Function {
	i := sort.Search(len(c.Functions), func(i int) bool { return c.Functions[i].End > addr })
	if i == len(c.Functions) || c.Functions[i].Start > addr {
		return nil
	}
	return &c.Functions[i]
}

// StartsStatement reports whether a statement starts at an address.
func (c *Compiled) StartsStatement(addr uint64) bool {
	_, found := slices.BinarySearch(c.Statements, addr)
	return found
}
