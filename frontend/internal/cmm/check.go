package cmm

import (
	"cmp"
	"fmt"

	"github.com/vm2go/vm2go/frontend/diag"
	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/frontend/internal/asm"
	"github.com/vm2go/vm2go/runtime/engine"
)

// mostArguments is the number of registers that take one.
const mostArguments = 6

// A builtIn is a function that is one syscall.
type builtIn struct {
	syscall string
	// arguments is negative if it takes any number.
	arguments int
}

var builtIns = map[string]builtIn{
	"print_int": {"PRINT_INT", 1}, "print_char": {"PRINT_CHAR", 1}, "print_string": {"PRINT_STRING", 1},
	"read_int": {"READ_INT", 0}, "read_char": {"READ_CHAR", 0}, "exit": {"EXIT", -1},
}

type checker struct {
	source    *asm.Source
	functions map[string]*function
	globals   map[string]*variable
	// function is nil outside one. Scopes holds its open blocks, and latest the last local of each name.
	function *function
	scopes   []map[string]*variable
	latest   map[string]*variable
}

func (c *checker) errorf(at asm.Token, format string, args ...any) {
	c.source.Report(at.Errorf(format, args...))
}

func (c *checker) warn(at asm.Token, message string) { c.source.Remark(diag.Warning, at, message) }

func check(source *asm.Source, f *file) {
	c := &checker{source: source, functions: map[string]*function{}, globals: map[string]*variable{}}
	for _, s := range f.start {
		if v, declares := s.(*variable); declares {
			c.global(f, v)
		}
	}
	for _, fn := range f.functions {
		name := fn.name.text
		if _, isBuiltIn := builtIns[name]; isBuiltIn || c.functions[name] != nil || c.globals[name] != nil {
			c.errorf(fn.name.at, "%s is already the name of a function, a global or a built-in", name)
		}
		c.functions[name] = cmp.Or(c.functions[name], fn)
	}
	if f.main = c.functions["main"]; f.main == nil {
		c.errorf(asm.Token{}, "there is no function main: write int main() { ... }")
	}
	for _, s := range f.start {
		c.statement(s)
	}
	for _, fn := range f.functions {
		c.body(fn)
	}
}

func (c *checker) global(f *file, v *variable) {
	c.size(v)
	earlier := c.globals[v.Name]
	switch {
	case earlier == nil:
		c.globals[v.Name], f.globals = v, append(f.globals, v)
	case earlier.Type != v.Type || earlier.Length != v.Length:
		c.errorf(v.at, "%s has another type on line %d", v.Name, earlier.Line)
	default:
		v.first = earlier
		c.warn(v.at, fmt.Sprintf("%s is declared on line %d too; both are one variable", v.Name, earlier.Line))
	}
}

// text returns the string that an array starts with, if it has one.
func (v *variable) text() (content string, has bool) {
	if !v.array || v.value == nil || v.value.form != literal {
		return "", false
	}
	return v.value.text, true
}

// size checks an initialiser's kind and length, and gives [] its size.
func (c *checker) size(v *variable) {
	content, isText := v.text()
	given := uint64(len(v.list))
	switch {
	case !v.array && v.list != nil:
		c.errorf(v.at, "%s is no array, so it cannot take a list: write %[1]s[]", v.Name)
	case !v.array:
		return
	case isText && v.Type == guest.Type{Byte: true}:
		given = uint64(len(content)) + uint64(engine.Bit(v.Length == 0))
	case v.value != nil:
		c.errorf(v.at, "the array %s takes a list in { }, or a string if it is of char", v.Name)
	case v.Length == 0 && given == 0:
		c.errorf(v.at, "the array %s has no elements: give it a size", v.Name)
	}
	if v.Length = cmp.Or(v.Length, given, 1); given > v.Length {
		c.errorf(v.at, "the initialiser is too long: it has %d elements, and %s has %d", given, v.Name, v.Length)
	}
}

// room returns the bytes that a variable takes. A string that fills its array is still followed by a NUL.
func (v *variable) room() int {
	content, _ := v.text()
	return max(int(v.Size()), len(content)+1)
}

func (c *checker) body(fn *function) {
	c.function, c.latest = fn, map[string]*variable{}
	c.scopes = []map[string]*variable{{}}
	for i, v := range fn.parameters {
		if i == mostArguments {
			c.errorf(v.at, "%s has more than %d parameters; pass the rest in globals or in an array", fn.name.text, mostArguments)
		}
		v.local = true
		c.declare(v)
	}
	for _, s := range fn.body.statements {
		c.statement(s)
	}
}

// declare gives a local the next whole words of the frame. A char is the second byte of its word.
func (c *checker) declare(v *variable) {
	fn, scope := c.function, c.scopes[len(c.scopes)-1]
	if earlier := scope[v.Name]; earlier != nil {
		c.warn(v.at, fmt.Sprintf("%s is declared on line %d too; this is a new variable", v.Name, earlier.Line))
	}
	scope[v.Name], c.latest[v.Name] = v, v
	fn.frame += (v.room() + 1) &^ 1
	v.At = int64(-fn.frame)
	if !v.array && v.Type.Size() == 1 {
		v.At++
	}
	fn.locals = append(fn.locals, v)
}

func (c *checker) statement(s statement) {
	switch s := s.(type) {
	case *variable:
		if s.local && c.function == nil {
			c.errorf(s.at, "a statement outside any function cannot declare a variable")
		} else if s.local {
			c.size(s)
			c.declare(s)
		}
		c.expressions(append(s.list, s.value)...)
	case *block:
		c.scopes = append(c.scopes, map[string]*variable{})
		for _, inner := range s.statements {
			c.statement(inner)
		}
		c.scopes = c.scopes[:len(c.scopes)-1]
	case *branch:
		c.expressions(s.condition)
		c.statement(s.then)
		c.statement(s.otherwise)
	case *returning:
		if c.function == nil {
			c.errorf(s.at, "there is no function here to return from")
		}
		c.expressions(s.value)
	case *assignment:
		c.expressions(s.value, s.place)
		if p := s.place; p != nil && p.form == named && p.variable != nil && p.variable.array {
			c.errorf(p.at, "%s is an array, which cannot be assigned to: set its elements", p.text)
		}
	}
}
