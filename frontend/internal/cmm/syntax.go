package cmm

import (
	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/frontend/internal/asm"
)

// A file is a whole program.
type file struct {
	// start holds the declarations of globals and the statements outside functions, in order.
	start     []statement
	functions []*function
	globals   []*variable
	main      *function
}

type function struct {
	name       token
	result     guest.Type
	parameters []*variable
	body       *block
	// locals starts with the parameters, and frame is the bytes that they all take.
	locals []*variable
	frame  int
}

// A variable is a declaration. It is a statement where it gives a first value.
type variable struct {
	guest.Variable
	at           asm.Token
	array, local bool
	// It has at most one of value and list.
	value *expression
	list  []*expression
	// first is the variable itself, or the earlier declaration of a global that is declared twice.
	first *variable
}

// A statement is a *variable, or one of the types below.
type statement interface{ line() int }

type (
	block struct {
		at         asm.Token
		statements []statement
		closing    asm.Token
	}
	// A branch is an if, or a while if it loops.
	branch struct {
		at              asm.Token
		condition       *expression
		then, otherwise statement
		loops           bool
	}
	returning struct {
		at    asm.Token
		value *expression
	}
	// An assignment without a place only works its value out.
	assignment struct {
		at           asm.Token
		place, value *expression
	}
)

func (v *variable) line() int   { return v.Line }
func (b *block) line() int      { return b.at.Line() }
func (b *branch) line() int     { return b.at.Line() }
func (r *returning) line() int  { return r.at.Line() }
func (a *assignment) line() int { return a.at.Line() }

// A form is what sort of expression something is.
type form uint8

const (
	constant form = iota
	literal
	named
	element
	call
	unary
	binary
)

type expression struct {
	form form
	// token is its number, string, name or operator.
	token
	// operands holds an element's index, a call's arguments, or an operator's operands.
	operands []*expression

	// The checker fills in the rest. Callee is nil for a built-in.
	t        guest.Type
	variable *variable
	callee   *function
	calls    bool
}

func (e *expression) isUnary(operator string) bool { return e.form == unary && e.text == operator }
