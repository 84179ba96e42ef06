package cmm

import (
	"fmt"
	"maps"
	"slices"

	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/frontend/internal/asm"
)

func (c *checker) expressions(all ...*expression) {
	for _, e := range all {
		if e != nil {
			c.expression(e)
		}
	}
}

// expression resolves names, and gives a type. Types are not checked: they only say how far pointers move, and how much they reach.
func (c *checker) expression(e *expression) {
	c.expressions(e.operands...)
	e.calls = e.form == call || slices.ContainsFunc(e.operands, func(o *expression) bool { return o.calls })
	switch e.form {
	case literal:
		e.t = guest.Type{Byte: true, Pointers: 1}
	case named, element:
		if e.variable = c.resolve(e); e.variable == nil {
			return
		}
		if e.t = e.variable.valueType(); e.form == element {
			e.t = e.t.Target()
		}
	case call:
		c.call(e)
	case unary:
		c.unary(e)
	case binary:
		left, right := e.operands[0].t, e.operands[1].t
		if e.text == "+" && left.Pointers == 0 && right.Pointers > 0 {
			e.t = right
		} else if left.Pointers > 0 && (e.text == "+" || e.text == "-" && right.Pointers == 0) {
			e.t = left
		}
	}
}

// valueType returns the type of a variable's name in an expression.
func (v *variable) valueType() guest.Type {
	if v.array {
		return v.Type.Pointer()
	}
	return v.Type
}

func (c *checker) unary(e *expression) {
	switch operand := e.operands[0]; {
	case e.text == "*":
		e.t = operand.t.Target()
	case e.text != "&":
	case operand.form != named && operand.form != element:
		c.errorf(e.at, "& needs a variable or an element")
	case operand.form == named && operand.variable != nil && operand.variable.array:
		e.t = operand.t
	default:
		e.t = operand.t.Pointer()
	}
}

func (c *checker) inScope(name string) *variable {
	for _, scope := range slices.Backward(c.scopes) {
		if v := scope[name]; v != nil {
			return v
		}
	}
	return c.globals[name]
}

func (c *checker) resolve(e *expression) *variable {
	v := c.inScope(e.text)
	_, isBuiltIn := builtIns[e.text]
	switch ended := c.latest[e.text]; {
	case v != nil:
	case ended != nil:
		c.warn(e.at, fmt.Sprintf("the block that declares %s, on line %d, has ended; C would refuse this", e.text, ended.Line))
		return ended
	case c.functions[e.text] != nil || isBuiltIn:
		c.errorf(e.at, "%s is a function: call it, as in %[1]s()", e.text)
	default:
		c.undefined(e, "undefined name", slices.Concat(slices.Sorted(maps.Keys(c.latest)), slices.Sorted(maps.Keys(c.globals))))
	}
	return v
}

func (c *checker) undefined(e *expression, what string, known []string) {
	if library[e.text] != "" {
		c.source.Report(lacks(e.at, e.text))
	} else if near := asm.Nearest(e.text, slices.Values(known)); near != "" {
		c.errorf(e.at, "%s %s; did you mean %s?", what, e.at, near)
	} else {
		c.errorf(e.at, "%s %s", what, e.at)
	}
}

func (c *checker) call(e *expression) {
	given := len(e.operands)
	b, isBuiltIn := builtIns[e.text]
	e.callee = c.functions[e.text]
	switch {
	case c.inScope(e.text) != nil && (e.callee == nil && !isBuiltIn || c.inScope(e.text).local):
		c.errorf(e.at, "%s is a variable here, and cannot be called", e.text)
	case given > mostArguments:
		c.errorf(e.operands[mostArguments].at, "a call has at most %d arguments", mostArguments)
	case isBuiltIn && b.arguments >= 0 && given != b.arguments:
		c.errorf(e.at, "%s takes %s, and this call has %d", e.text, arguments(b.arguments), given)
	case isBuiltIn:
	case e.callee == nil:
		c.undefined(e, "undefined function", slices.Concat(slices.Sorted(maps.Keys(c.functions)), slices.Sorted(maps.Keys(builtIns))))
	case given < len(e.callee.parameters):
		c.errorf(e.at, "too few arguments: %s takes %s, and this call has %d", e.text, arguments(len(e.callee.parameters)), given)
	case given > len(e.callee.parameters):
		c.warn(e.at, fmt.Sprintf("%s takes %s; the rest are worked out and dropped", e.text, arguments(len(e.callee.parameters))))
	}
	if e.callee != nil {
		e.t = e.callee.result
	}
}

func arguments(count int) string {
	if count == 1 {
		return "1 argument"
	}
	return fmt.Sprint(count, " arguments")
}
