package cmm

// levels lists the binary operators, loosest first.
var levels = [][]string{{"||"}, {"&&"}, {"==", "!="}, {"<", ">", "<=", ">="}, {"+", "-"}, {"*", "/", "%"}}

// whole parses an expression that a comma could only follow as an operator.
func (p *parser) whole() *expression {
	e := p.value()
	if p.peek().is(",") {
		p.fail(lacks(p.peek().at, "the comma operator"))
	}
	return e
}

// value parses an expression that cannot be assigned to.
func (p *parser) value() *expression {
	e := p.expression()
	if p.peek().is("=") {
		p.fail(lacks(p.peek().at, "assignment as a value"))
	}
	return e
}

func (p *parser) expression() *expression { return p.binary(0) }

func (p *parser) binary(level int) *expression {
	if level == len(levels) {
		e := p.unary()
		p.refuseOperator()
		return e
	}
	e := p.binary(level + 1)
	for p.peek().is(levels[level]...) {
		operator := p.next()
		e = &expression{form: binary, token: operator, operands: []*expression{e, p.binary(level + 1)}}
	}
	return e
}

// refuseOperator looks at what follows an operand.
func (p *parser) refuseOperator() {
	switch t := p.peek(); {
	case t.is("++", "--", "|", "^", "<<", ">>", ".", "->", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>="):
		p.fail(lacks(t.at, t.text))
	case t.is("&"):
		p.fail(lacks(t.at, "binary &"))
	case t.is("?"):
		p.fail(lacks(t.at, "?:"))
	case t.is("[") && p.tokens[p.at-1].is("]"):
		p.fail(refusal(t.at, "two dimensions, and [] after anything but a name", instead["two dimensions"]))
	case t.is("["):
		p.fail(lacks(t.at, "[] after anything but a name"))
	}
}

func (p *parser) unary() *expression {
	defer p.nested()()
	switch t := p.peek(); {
	case t.is("-", "!", "*", "&"):
		p.next()
		return &expression{form: unary, token: t, operands: []*expression{p.unary()}}
	case t.is("++", "--", "~"), p.isWordOfC(t, "sizeof"):
		p.fail(lacks(t.at, t.text))
	case t.is("+"):
		p.fail(lacks(t.at, "unary +"))
	case t.is("(") && p.isType(p.ahead(1)):
		p.fail(lacks(t.at, "casts"))
	}
	return p.primary()
}

func (p *parser) primary() *expression {
	e := &expression{token: p.peek()}
	switch {
	case e.kind == number:
		p.next()
	case e.kind == text:
		e.form = literal
		if p.next(); p.peek().kind == text {
			p.fail(lacks(p.peek().at, "two strings side by side"))
		}
	case e.kind == name:
		p.next()
		p.afterName(e)
	case p.accept("("):
		e = p.whole()
		p.expect(")")
	default:
		p.fail(e.at.Errorf("expected a value, found %s", e.token))
	}
	return e
}

func (p *parser) afterName(e *expression) {
	switch {
	case p.accept("["):
		e.form, e.operands = element, []*expression{p.whole()}
		p.expect("]")
	case p.accept("("):
		e.form = call
		for more := !p.peek().is(")"); more; more = p.accept(",") {
			e.operands = append(e.operands, p.value())
		}
		p.expect(")")
	default:
		e.form = named
	}
}
