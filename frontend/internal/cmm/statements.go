package cmm

func (p *parser) block() *block {
	defer p.nested()()
	b := &block{at: p.peek().at}
	p.expect("{")
	if p.broken {
		return b
	}
	for !p.peek().is("}") && p.peek().kind != end {
		start := p.at
		if p.atType() {
			b.statements = append(b.statements, p.local())
		} else {
			b.statements = append(b.statements, p.statement())
		}
		p.recover(start)
	}
	b.closing = p.peek().at
	if !p.accept("}") {
		p.fail(b.at.Errorf("this { is never closed"))
	}
	return b
}

func (p *parser) local() *variable {
	line := p.peek().at.Line()
	t, name := p.typeName(), p.name()
	if p.accept("(") && p.isPrototype() {
		p.fail(lacks(name.at, "a prototype"))
	} else if p.tokens[max(p.at-1, 0)].is("(") {
		p.fail(name.at.Errorf("a function cannot be inside another; is a } missing above?"))
	}
	v := newVariable(t, name, line)
	v.local = true
	return p.variable(v)
}

func (p *parser) statement() statement {
	defer p.nested()()
	switch t := p.peek(); {
	case t.is("{"):
		return p.block()
	case t.is("if", "while"):
		return p.branch()
	case p.accept("return"):
		r := &returning{at: t.at}
		if !p.peek().is(";") {
			r.value = p.whole()
		}
		p.expect(";")
		return r
	case p.accept(";"):
		p.note(lacks(t.at, "an empty statement"))
	case p.isWordOfC(t, statementWords...):
		p.refuseStatement(t)
	case p.atType():
		p.fail(t.at.Errorf("a declaration cannot be the body of if, else or while: put it inside { }"))
	default:
		return p.assignment()
	}
	return &block{}
}

// refuseStatement goes on into the body of a loop, where there may be more to report.
func (p *parser) refuseStatement(word token) {
	p.note(lacks(p.next().at, word.text))
	switch word.text {
	case "do":
		p.statement()
		p.broken = p.broken || p.peek().is("while")
	case "for":
		depth := 0
		for first := true; (first || depth > 0) && p.peek().kind != end; first = false {
			depth += count(p.next(), "(", ")")
		}
		if !p.accept(";") {
			p.statement()
		}
	default:
		p.broken = true
	}
}

func (p *parser) branch() statement {
	word := p.next()
	b := &branch{at: word.at, loops: word.is("while")}
	p.expect("(")
	b.condition = p.whole()
	p.expect(")")
	b.then = p.statement()
	if b.loops || !p.accept("else") {
		return b
	}
	// A chain of else if is no nesting to its author.
	if p.peek().is("if") {
		p.depth--
		defer func() { p.depth++ }()
	}
	b.otherwise = p.statement()
	return b
}

func (p *parser) assignment() statement {
	a := &assignment{at: p.peek().at}
	a.value = p.expression()
	if equals := p.peek(); p.accept("=") {
		if a.place = a.value; a.place.form != named && a.place.form != element && !a.place.isUnary("*") {
			p.note(equals.at.Errorf("only a variable, an element or *p can be assigned to"))
		}
		a.value = p.value()
	}
	if p.peek().is(",") {
		p.fail(lacks(p.peek().at, "the comma operator"))
	}
	p.expect(";")
	return a
}
