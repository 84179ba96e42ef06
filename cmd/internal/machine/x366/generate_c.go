package x366

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// A cWriter makes a C-- program as a tree whose every node has its text and its meaning.
// The meaning follows the language's definition, and knows nothing of registers, frames or the compiler's tree.
type cWriter struct {
	*rand.Rand
	visible   []*cVariable
	functions []*cFunction
	names     int
	// calls is how many more calls the present function may have, which bounds the run.
	calls int
	// reckless lets an expression fault in several places, of which the first must be the one that ends the run.
	reckless bool
}

// A cVariable with a length is an array, or a pointer that reaches that many elements.
type cVariable struct {
	name                    string
	char, pointer, readOnly bool
	global                  bool
	length                  int
}

type cFunction struct {
	name       string
	char       bool
	parameters []*cVariable
	body       cStatement
}

// A cRun holds the storage of each variable. A pointer shares its target's.
type cRun struct {
	globals, locals map[*cVariable][]int16
	output          strings.Builder
	result          int16
}

type cExpression struct {
	text string
	// level is how tightly its outermost operator binds.
	level int
	value func(*cRun) int16
}

type cStatement struct {
	text string
	// run reports whether the function has returned.
	run func(*cRun) bool
}

// cFault is the panic of a run that faults.
type cFault struct{}

const cLength, tightest = 4, 9

func (r *cRun) cells(v *cVariable) []int16 {
	if v.global {
		return r.globals[v]
	}
	return r.locals[v]
}

func kept(char bool, value int16) int16 {
	if char {
		return value & 0xFF
	}
	return value
}

func typeName(char bool) string { return map[bool]string{false: "int", true: "char"}[char] }

func truth(holds bool) int16 { return map[bool]int16{true: 1}[holds] }

func (e cExpression) within(level int) string {
	if e.level < level {
		return "(" + e.text + ")"
	}
	return e.text
}

func (w *cWriter) newVariable() *cVariable {
	w.names++
	return &cVariable{name: fmt.Sprint([]string{"v", "ax", "loop", "Mov_"}[w.IntN(4)], w.names), char: w.IntN(3) == 0}
}

func (w *cWriter) pick(fits func(*cVariable) bool) *cVariable {
	for {
		if v := w.visible[w.IntN(len(w.visible))]; fits(v) {
			return v
		}
	}
}

func (w *cWriter) constant() cExpression {
	n := []int{0, 1, 2, 3, 4, 7, 16, 127, 128, 255, 256, 32767, 32768, 40000, 65535, w.IntN(65536), w.IntN(100)}[w.IntN(17)]
	text := fmt.Sprintf([]string{"%d", "%d", "0x%X"}[w.IntN(3)], n)
	if n >= 'a' && n <= 'z' {
		text = fmt.Sprintf("'%c'", n)
	}
	return cExpression{text, tightest, func(*cRun) int16 { return int16(n) }}
}

// place returns a variable or an element, in one of its spellings.
func (w *cWriter) place(depth int, written bool) (text string, v *cVariable, cell func(*cRun) *int16) {
	v = w.pick(func(v *cVariable) bool { return !written || !v.readOnly })
	if v.length == 0 {
		return []string{v.name, v.name, v.name, "*&" + v.name}[w.IntN(4)], v, func(r *cRun) *int16 { return &r.cells(v)[0] }
	}
	n := w.IntN(v.length)
	index := cExpression{fmt.Sprint(n), tightest, func(*cRun) int16 { return int16(n) }}
	if depth > 0 && w.IntN(2) == 0 {
		e, length := w.expression(depth-1), int16(v.length)
		index = cExpression{fmt.Sprintf("(%s %% %d + %[2]d) %% %[2]d", e.within(6), length), 6, func(r *cRun) int16 { return (e.value(r)%length + length) % length }}
	}
	text = fmt.Sprintf([]string{"%s[%s]", "%s[%s]", "*(%s + %s)", "*(%[2]s + %[1]s)", "*&%s[%s]"}[w.IntN(5)], v.name, index.text)
	return text, v, func(r *cRun) *int16 {
		i := index.value(r)
		return &r.cells(v)[i]
	}
}

func (w *cWriter) expression(depth int) cExpression {
	switch choice := w.IntN(12); {
	case w.reckless && choice < 3:
		text := fmt.Sprintf([]string{"*%d", "%d / zero"}[w.IntN(2)], 30000+w.IntN(100))
		return cExpression{"(" + text + ")", tightest, func(*cRun) int16 { panic(cFault{}) }}
	case choice < 1 || depth == 0 && choice < 4:
		return w.constant()
	case choice < 3 || depth == 0:
		text, _, cell := w.place(depth, false)
		return cExpression{text, tightest - 1, func(r *cRun) int16 { return *cell(r) }}
	case choice == 3:
		x := w.expression(depth - 1)
		if w.IntN(2) == 0 {
			return cExpression{"!" + x.within(tightest-1), tightest - 1, func(r *cRun) int16 { return truth(x.value(r) == 0) }}
		}
		return cExpression{"- " + x.within(tightest-1), tightest - 1, func(r *cRun) int16 { return -x.value(r) }}
	case choice < 6 && w.calls > 0 && w.functions != nil:
		return w.call(depth - 1)
	}
	return w.operation(w.expression(depth-1), w.expression(depth-1))
}

func (w *cWriter) operation(x, y cExpression) cExpression {
	operators := [][]string{{"||"}, {"&&"}, {"==", "!="}, {"<", ">", "<=", ">="}, {"+", "-"}, {"*", "/", "%"}}
	level := []int{1, 2, 3, 4, 5, 5, 5, 6, 6}[w.IntN(9)]
	operator := operators[level-1][w.IntN(len(operators[level-1]))]
	if divisor := y; (operator == "/" || operator == "%") && w.IntN(40) > 0 {
		y = cExpression{divisor.within(6) + " * 2 + 1", 5, func(r *cRun) int16 { return divisor.value(r)*2 + 1 }}
	}
	return cExpression{x.within(level) + " " + operator + " " + y.within(level+1), level, func(r *cRun) int16 {
		a := x.value(r)
		if operator == "||" && a != 0 || operator == "&&" && a == 0 {
			return truth(a != 0)
		}
		switch b := y.value(r); {
		case level <= 2:
			return truth(b != 0)
		case level <= 4:
			return truth(map[string]bool{"==": a == b, "!=": a != b, "<": a < b, ">": a > b, "<=": a <= b, ">=": a >= b}[operator])
		case level == 5 || operator == "*":
			return map[string]int16{"+": a + b, "-": a - b, "*": a * b}[operator]
		case b == 0:
			panic(cFault{})
		default:
			return map[string]int16{"/": a / b, "%": a % b}[operator]
		}
	}}
}

func (w *cWriter) call(depth int) cExpression {
	w.calls--
	f := w.functions[w.IntN(len(w.functions))]
	var texts []string
	var arguments []func(*cRun) []int16
	for _, p := range f.parameters {
		if p.pointer {
			array := w.pick(func(v *cVariable) bool { return v.length == cLength && v.char == p.char })
			texts, arguments = append(texts, array.name), append(arguments, func(r *cRun) []int16 { return r.cells(array) })
			continue
		}
		e := w.expression(depth)
		texts, arguments = append(texts, e.text), append(arguments, func(r *cRun) []int16 { return []int16{kept(p.char, e.value(r))} })
	}
	return cExpression{f.name + "(" + strings.Join(texts, ", ") + ")", tightest, func(r *cRun) int16 {
		locals := map[*cVariable][]int16{}
		for i, p := range f.parameters {
			locals[p] = arguments[i](r)
		}
		r.locals, locals = locals, r.locals
		f.body.run(r)
		r.locals = locals
		return kept(f.char, r.result)
	}}
}

func (w *cWriter) declaration() cStatement {
	v, e := w.newVariable(), w.expression(2)
	defer func() { w.visible = append(w.visible, v) }()
	switch w.IntN(5) {
	case 0:
		v.length = cLength
		room := []int{cLength, cLength, 70}[w.IntN(3)] // What follows a long one is too far for an offset from BP.
		text := fmt.Sprintf("%s %s[%d]; %[2]s[0] = %[4]s; %[2]s[1] = 1; %[2]s[2] = 2; *(%[2]s + 3) = 3;\n", typeName(v.char), v.name, room, e.text)
		return cStatement{text, func(r *cRun) bool {
			r.locals[v] = []int16{kept(v.char, e.value(r)), 1, 2, 3}
			return false
		}}
	case 1:
		target := w.pick(func(target *cVariable) bool { return target.length > 0 })
		skipped := w.IntN(target.length)
		v.char, v.pointer, v.length = target.char, true, target.length-skipped
		text := fmt.Sprintf([]string{"%s *%s = %s + %d;\n", "%s *%s = &%s[%d];\n"}[w.IntN(2)], typeName(v.char), v.name, target.name, skipped)
		return cStatement{text + fmt.Sprintf("print_int(%s - %s);\n", v.name, target.name), func(r *cRun) bool {
			r.locals[v] = r.cells(target)[skipped:]
			fmt.Fprint(&r.output, skipped)
			return false
		}}
	}
	return cStatement{fmt.Sprintf("%s %s = %s;\n", typeName(v.char), v.name, e.text), func(r *cRun) bool {
		r.locals[v] = []int16{kept(v.char, e.value(r))}
		return false
	}}
}

func (w *cWriter) statement(depth int) cStatement {
	switch choice := w.IntN(10); {
	case choice < 2:
		return w.declaration()
	case choice < 5:
		e := w.expression(3)
		text, v, cell := w.place(2, true)
		return cStatement{text + " = " + e.text + ";\n", func(r *cRun) bool {
			value := kept(v.char, e.value(r))
			*cell(r) = value
			return false
		}}
	case choice < 7 || depth == 0:
		return printing(w.expression(3))
	case choice < 9:
		test, then, otherwise := w.expression(2), w.block(depth-1, w.IntN(6) == 0), w.block(depth-1, false)
		return cStatement{"if (" + test.text + ") " + then.text + "else " + otherwise.text, func(r *cRun) bool {
			if test.value(r) != 0 {
				return then.run(r)
			}
			return otherwise.run(r)
		}}
	}
	counter, times := w.newVariable(), int16(w.IntN(4))
	counter.char, counter.readOnly = false, true
	w.visible = append(w.visible, counter)
	body := w.block(depth-1, false)
	return cStatement{fmt.Sprintf("int %s = 0;\nwhile (%[1]s < %d) {\n%s%[1]s = %[1]s + 1;\n}\n", counter.name, times, body.text), func(r *cRun) bool {
		i := []int16{0}
		for r.locals[counter] = i; i[0] < times; i[0]++ {
			if body.run(r) {
				return true
			}
		}
		return false
	}}
}

func printing(e cExpression) cStatement {
	return cStatement{"print_int(" + e.text + "); print_char(' ');\n", func(r *cRun) bool {
		value := e.value(r)
		fmt.Fprint(&r.output, value, " ")
		return false
	}}
}

func (w *cWriter) block(depth int, returns bool) cStatement {
	defer func(outer int) { w.visible = w.visible[:outer] }(len(w.visible))
	var statements []cStatement
	for range 1 + w.IntN(4) {
		statements = append(statements, w.statement(depth))
	}
	if returns {
		w.reckless = w.IntN(20) == 0
		e := w.expression(2)
		w.reckless = false
		statements = append(statements, cStatement{"return " + e.text + ";\n", func(r *cRun) bool {
			r.result = e.value(r)
			return true
		}})
	}
	text := "{\n"
	for _, s := range statements {
		text += s.text
	}
	return cStatement{text + "}\n", func(r *cRun) bool {
		for _, s := range statements {
			if s.run(r) {
				return true
			}
		}
		return false
	}}
}

func (w *cWriter) function(name string, parameters int) (*cFunction, string) {
	defer func(outer int) { w.visible = w.visible[:outer] }(len(w.visible))
	f := &cFunction{name: name, char: w.IntN(4) == 0}
	var texts []string
	for range parameters {
		p := w.newVariable()
		star := ""
		if p.pointer = w.IntN(4) == 0; p.pointer {
			p.length, star = cLength, "*"
		}
		f.parameters, w.visible, texts = append(f.parameters, p), append(w.visible, p), append(texts, typeName(p.char)+" "+star+p.name)
	}
	w.calls = 3
	f.body = w.block(2, true)
	return f, fmt.Sprintf("%s %s(%s) %s", typeName(f.char), name, strings.Join(texts, ", "), f.body.text)
}

// compiled writes a program in C--, whose statements are lines of many instructions.
func (x *writer) compiled() {
	const longest = 3000 // That fits in the machine.
	source := ""
	for source == "" || len(source) > longest {
		source, _, _ = cProgram(x.Uint64())
	}
	x.Name = "program.c"
	x.Write(source)
}

// cProgram returns a source, what it must print, and whether it must then fault.
func cProgram(seed uint64) (source, output string, faults bool) {
	w := &cWriter{Rand: rand.New(rand.NewPCG(seed, 366))}
	r := &cRun{globals: map[*cVariable][]int16{}, locals: map[*cVariable][]int16{}}
	source = "int zero;\n"
	for i := range 5 {
		v, first := w.newVariable(), w.constant()
		v.global, v.char = true, i%2 == 0
		if r.globals[v] = []int16{kept(v.char, first.value(r))}; i < 2 {
			v.length, r.globals[v] = cLength, append(r.globals[v], 9, 0, 0)
			source += fmt.Sprintf("%s %s[4] = {%s, 9};\n", typeName(v.char), v.name, first.text)
		} else {
			source += fmt.Sprintf("%s %s = %s;\n", typeName(v.char), v.name, first.text)
		}
		w.visible = append(w.visible, v)
	}
	for i := range w.IntN(4) {
		f, text := w.function(fmt.Sprint("f", i), w.IntN(7))
		w.functions, source = append(w.functions, f), source+text
	}
	main, text := w.function("main", 0)
	source += text
	defer func() {
		failure := recover()
		if output, faults = r.output.String(), failure == (cFault{}); failure != nil && !faults {
			panic(failure)
		}
	}()
	main.body.run(r)
	return source, "", false
}
