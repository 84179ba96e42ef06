package cmm

import "fmt"

func (g *generator) statement(s statement) {
	switch s := s.(type) {
	case *block:
		for _, inner := range s.statements {
			g.statement(inner)
		}
		for _, inner := range s.statements {
			if v, declares := inner.(*variable); declares && s != g.function.body {
				v.Scope.End = g.here()
			}
		}
	case *variable:
		s.Scope.Start = g.here()
		if s.value != nil || s.list != nil {
			g.mark(s.Line)
			g.initialise(s)
		}
	case *branch:
		g.branch(s)
	case *returning:
		g.mark(s.line())
		if s.value != nil {
			g.value(s.value)
		}
		if s.value != nil && g.function.result.Size() == 1 {
			g.emit("AND AX, 255")
		}
		g.leave()
	case *assignment:
		g.mark(s.line())
		g.assign(s.place, s.value)
	}
}

func (g *generator) branch(b *branch) {
	top, otherwise := g.newLabel("while"), g.newLabel("else")
	if b.loops {
		g.define(top)
	}
	g.mark(b.line())
	g.jumpIf(b.condition, false, otherwise)
	g.statement(b.then)
	switch {
	case b.loops:
		g.line, g.starts = b.line(), false
		g.plain(fmt.Sprint("; @LINE ", g.line))
		g.emit("JMP %s", top)
		g.define(otherwise)
	case b.otherwise != nil:
		done := g.newLabel("done")
		g.emit("JMP %s", done)
		g.define(otherwise)
		g.statement(b.otherwise)
		g.define(done)
	default:
		g.define(otherwise)
	}
}

func (g *generator) assign(place, value *expression) {
	g.value(value)
	switch {
	case place == nil:
	case place.form == named:
		g.storeVariable(place.variable, "AX")
	default:
		kept := g.keepDuring(place, "BX", func() { g.address(place) })
		g.emit("MOV [AX], %s", sized(kept, place.t))
	}
}

func (g *generator) initialise(v *variable) {
	content, isText := v.text()
	if !v.array {
		g.value(v.value)
		g.storeVariable(v.first, "AX")
		return
	}
	if isText {
		g.copyText(v.first, content)
	}
	for i, e := range v.list {
		g.value(e)
		g.addressOf(v.first, "BX")
		g.emit("ADD BX, %d", uint64(i)*v.Type.Size())
		g.emit("MOV [BX], %s", sized("AX", v.Type))
	}
}

// copyText fills an array with a string and zeros.
func (g *generator) copyText(v *variable, content string) {
	g.addressOf(v, "BX")
	g.emit("MOV DX, %s", g.addText(content))
	loop := func(count int, body ...string) {
		top := g.newLabel("copy")
		g.emit("MOV CX, %d", count)
		g.define(top)
		for _, text := range append(body, "MOV [BX], AL", "INC BX", "LOOP "+top) {
			g.emit("%s", text)
		}
	}
	copied := min(len(content)+1, v.room())
	loop(copied, "MOV AL, [DX]", "INC DX")
	if copied < v.room() {
		loop(v.room() - copied) // AX is still the NUL.
	}
}

// The jumps for each comparison, and the comparisons that hold when those do not.
var (
	conditions = map[string]string{"==": "E", "!=": "NE", "<": "L", ">": "G", "<=": "LE", ">=": "GE"}
	opposites  = map[string]string{"==": "!=", "!=": "==", "<": ">=", ">": "<=", "<=": ">", ">=": "<"}
)

// jumpIf jumps if a condition is as wanted, and else goes on.
func (g *generator) jumpIf(e *expression, wanted bool, label string) {
	switch {
	case e.isUnary("!"):
		g.jumpIf(e.operands[0], !wanted, label)
	case e.form == binary && (e.text == "&&" || e.text == "||"):
		decisive := e.text == "||"
		if wanted == decisive {
			g.jumpIf(e.operands[0], wanted, label)
			g.jumpIf(e.operands[1], wanted, label)
			return
		}
		skip := g.newLabel("skip")
		g.jumpIf(e.operands[0], decisive, skip)
		g.jumpIf(e.operands[1], wanted, label)
		g.define(skip)
	default:
		operator := g.compare(e)
		if !wanted {
			operator = opposites[operator]
		}
		g.emit("J%s %s", conditions[operator], label)
	}
}

// compare sets the flags, and returns the comparison that holds if e is true.
func (g *generator) compare(e *expression) (operator string) {
	if e.form != binary || conditions[e.text] == "" {
		g.value(e)
		g.emit("CMP AX, 0")
		return "!="
	}
	g.emit("CMP AX, %s", g.operands(e))
	return e.text
}
