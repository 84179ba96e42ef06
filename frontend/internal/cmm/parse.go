package cmm

import (
	"slices"

	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/frontend/internal/asm"
	"github.com/vm2go/vm2go/runtime/engine"
)

// deepest bounds the nesting of blocks, statements, brackets and unary operators.
const deepest = 200

type parser struct {
	source   *asm.Source
	tokens   []token
	at       int
	depth    int
	declared map[string]bool
	// broken is set from an error up to the start of the next statement. Nothing is read or reported meanwhile.
	broken bool
}

func parse(source *asm.Source, tokens []token) *file {
	p := &parser{source: source, tokens: tokens, declared: declaredNames(tokens)}
	f := new(file)
	for p.peek().kind != end {
		start := p.at
		if p.atType() {
			p.topLevel(f)
		} else {
			f.start = append(f.start, p.statement())
		}
		p.recover(start)
	}
	return f
}

// peek returns the next token. After an error it is the end, so that every loop stops.
func (p *parser) peek() token {
	if p.broken {
		return token{}
	}
	return p.tokens[p.at]
}

func (p *parser) ahead(n int) token { return p.tokens[min(p.at+n, len(p.tokens)-1)] }

func (p *parser) next() token {
	t := p.peek()
	if t.kind != end {
		p.at++
	}
	return t
}

func (p *parser) accept(mark string) bool {
	found := p.peek().is(mark)
	if found {
		p.at++
	}
	return found
}

// note reports an error that parsing can go on after.
func (p *parser) note(err error) {
	if !p.broken {
		p.source.Report(err)
	}
}

func (p *parser) fail(err error) {
	p.note(err)
	p.broken = true
}

func (p *parser) expect(mark string) {
	if p.accept(mark) || p.broken {
		return
	}
	t, last := p.peek(), p.tokens[max(p.at-1, 0)]
	if mark == ";" && t.at.Line() > last.at.Line() {
		p.note(last.at.Errorf("a ; is missing after this"))
		return
	}
	p.fail(t.at.Errorf("expected '%s', found %s", mark, t))
}

// recover skips the statement that started at a token, if it is broken.
func (p *parser) recover(start int) {
	if !p.broken {
		return
	}
	p.broken = false
	failed, brackets, braces := p.at, 0, 0
	for p.at = start; p.peek().kind != end; {
		t := p.peek()
		if t.is("}") && braces == 0 && p.at > start {
			return
		}
		p.at++
		brackets += count(t, "(", ")")
		braces += count(t, "{", "}")
		ended := t.is(";") && (brackets <= 0 || p.tokens[start].text != "for") || t.is("}") && !p.peek().is(";", "else")
		if ended && braces <= 0 && p.at >= failed {
			return
		}
	}
}

func count(t token, opening, closing string) int {
	return int(engine.Bit(t.is(opening))) - int(engine.Bit(t.is(closing)))
}

// nested counts a level, and returns what undoes that.
func (p *parser) nested() (leave func()) {
	p.depth++
	if p.depth > deepest && !p.broken {
		p.fail(p.peek().at.Errorf("this is nested more than the limit of %d deep", deepest))
	}
	return func() { p.depth-- }
}

// isWordOfC reports whether a token is one of some words that the program has not made its own.
func (p *parser) isWordOfC(t token, words ...string) bool {
	return t.kind == name && slices.Contains(words, t.text) && !p.declared[t.text]
}

func (p *parser) isType(t token) bool { return t.is("int", "char") || p.isWordOfC(t, typeWords...) }

func (p *parser) atType() bool { return p.isType(p.peek()) }

func (p *parser) typeName() (t guest.Type) {
	for words := 0; p.atType(); words++ {
		word := p.next()
		t.Byte = t.Byte || word.is("char")
		switch {
		case slices.Contains([]string{"struct", "union", "enum", "typedef"}, word.text):
			p.fail(lacks(word.at, word.text))
		case word.kind == name:
			p.note(lacks(word.at, word.text))
		case p.peek().is("int", "char"):
			p.fail(p.peek().at.Errorf("expected a name, found %s", p.peek()))
		}
	}
	if p.accept("*") {
		t.Pointers = 1
	}
	for p.peek().is("*") {
		p.note(lacks(p.next().at, "int**"))
	}
	return t
}

func (p *parser) name() token {
	if t := p.peek(); t.kind != name {
		p.fail(t.at.Errorf("expected a name, found %s", t))
	}
	return p.next()
}

func newVariable(t guest.Type, name token, line int) *variable {
	v := &variable{Variable: guest.Variable{Name: name.text, Type: t, Line: line}, at: name.at}
	v.first = v
	return v
}

func (p *parser) topLevel(f *file) {
	line := p.peek().at.Line()
	t, name := p.typeName(), p.name()
	if !p.accept("(") {
		f.start = append(f.start, p.variable(newVariable(t, name, line)))
		return
	}
	fn := &function{name: name, result: t}
	for more := !p.peek().is(")"); more; more = p.accept(",") {
		fn.parameters = append(fn.parameters, p.parameter())
	}
	p.expect(")")
	if p.accept(";") {
		p.note(lacks(name.at, "a prototype"))
		return
	}
	fn.body = p.block()
	f.functions = append(f.functions, fn)
}

func (p *parser) parameter() *variable {
	first := p.peek()
	if !p.atType() {
		p.fail(first.at.Errorf("expected a parameter's type, int or char, found %s", first))
	}
	t := p.typeName()
	if first.text == "void" && p.peek().is(")") || p.peek().is(",", ")") && p.isPrototype() {
		return newVariable(t, first, first.at.Line())
	}
	v := newVariable(t, p.name(), first.at.Line())
	if p.peek().is("[") {
		p.note(lacks(p.next().at, "a parameter int a[]"))
		if !p.peek().is("]") {
			p.expression()
		}
		p.expect("]")
	}
	return v
}

// isPrototype reports whether the parameters that are being read end in a semicolon.
func (p *parser) isPrototype() bool {
	const farthest = 40
	for n := range farthest {
		if p.ahead(n).is(")") {
			return p.ahead(n + 1).is(";")
		}
	}
	return false
}

// variable parses what follows a variable's name.
func (p *parser) variable(v *variable) *variable {
	if v.array = p.accept("["); v.array {
		p.size(v)
	}
	if p.accept("=") {
		p.initialiser(v)
	}
	if p.peek().is(",") {
		p.fail(lacks(p.peek().at, "int a, b;"))
	}
	p.expect(";")
	return v
}

func (p *parser) size(v *variable) {
	switch t := p.peek(); {
	case t.kind == number && p.ahead(1).is("]"):
		if v.Length = uint64(p.next().value); v.Length == 0 {
			p.note(t.at.Errorf("an array needs at least one element"))
		}
	case !t.is("]"):
		p.fail(lacks(t.at, "a size that is not one number"))
	}
	p.expect("]")
	if p.peek().is("[") {
		p.fail(lacks(p.peek().at, "two dimensions"))
	}
}

func (p *parser) initialiser(v *variable) {
	if !p.peek().is("{") {
		v.value = p.value()
		return
	}
	if opening := p.next(); v.local {
		p.note(lacks(opening.at, "a list for a local"))
	}
	v.list = []*expression{}
	for more := !p.peek().is("}"); more; more = p.accept(",") {
		if p.peek().is("}") {
			p.note(lacks(p.tokens[p.at-1].at, "a comma that ends a list"))
			break
		}
		v.list = append(v.list, p.value())
	}
	p.expect("}")
}
