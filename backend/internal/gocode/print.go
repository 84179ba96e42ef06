package gocode

import (
	"strconv"
	"strings"

	"github.com/vm2go/vm2go/backend/internal/structure"
)

// With the deepest nesting and gofmt's alignment, these keep a line under 200 characters.
const (
	lineWidth   = 120
	codeWidth   = 96 // of a line that has a comment beside it
	besideWidth = 60
)

// A printer writes statements as lines.
type printer struct {
	strings.Builder
	depth  int
	labels *scope
	// file is set if each line gets a //line comment, since those after one would count on from it. Source is its line.
	file   string
	source int
}

func (p *printer) indent() {
	for range p.depth {
		p.WriteByte('\t')
	}
}

// line writes code, over several lines if it is long.
func (p *printer) line(code string) { p.lineAnd(code, "") }

// lineAnd is line, with a comment after the code.
func (p *printer) lineAnd(code, comment string) {
	for _, piece := range wrapped(code) {
		if p.file != "" && p.source > 0 {
			p.WriteString("//line " + p.file + ":" + strconv.Itoa(p.source) + "\n")
		}
		p.indent()
		p.WriteString(piece + comment + "\n")
	}
}

func (p *printer) comment(text string) {
	for _, line := range commentLines(text) {
		p.indent()
		p.WriteString(line + "\n")
	}
}

// annotated writes code with its comments. One that does not fit beside it goes above.
func (p *printer) annotated(code string, above []string, beside string) {
	for _, text := range above {
		p.comment(text)
	}
	if lines := commentLines(beside); beside != "" && len(code) <= codeWidth && len(lines) == 1 && len(lines[0]) <= besideWidth {
		p.lineAnd(code, " "+lines[0])
		return
	}
	if beside != "" {
		p.comment(beside)
	}
	p.line(code)
}

func (p *printer) located(code string, origin structure.Origin) {
	if origin.Line > 0 {
		p.source = origin.Line
	}
	p.annotated(code, origin.Above, origin.Beside)
}

func (p *printer) closing(text string) {
	p.indent()
	p.WriteString(text + "\n")
}

func (p *printer) block(list []structure.Stmt) {
	p.depth++
	p.statements(list)
	p.depth--
}

func (p *printer) statements(list []structure.Stmt) {
	for _, s := range list {
		switch s := s.(type) {
		case *structure.Simple:
			p.located(s.Code, s.Origin)
		case *structure.If:
			p.conditional("", s)
		case *structure.For:
			p.located(loopHeader(s), s.Origin)
			p.block(s.Body)
			p.closing("}")
		case *structure.Switch:
			p.choice(s)
		case *structure.Label:
			p.closing(p.nameOf(s) + ":")
		case *structure.Jump:
			if s.To == nil {
				p.line(s.Keyword)
			} else {
				p.line(s.Keyword + " " + p.nameOf(s.To))
			}
		}
	}
}

func (p *printer) nameOf(label *structure.Label) string {
	if label.Name == "" {
		label.Name = p.labels.fresh(label.Wish)
	}
	return label.Name
}

func (p *printer) conditional(before string, s *structure.If) {
	header := before + "if "
	if s.Init != "" {
		header += s.Init + "; "
	}
	p.located(header+s.Cond.String()+" {", s.Origin)
	p.block(s.Then)
	switch inner := s.ElseIf(); {
	case inner != nil:
		p.conditional("} else ", inner)
		return
	case s.Else != nil:
		p.closing("} else {")
		p.block(s.Else)
	}
	p.closing("}")
}

func loopHeader(s *structure.For) string {
	cond := ""
	if s.Cond != nil {
		cond = s.Cond.String()
	}
	switch {
	case s.Init != nil:
		return "for " + s.Init.Code + "; " + cond + "; " + s.Post + " {"
	case s.Post != "":
		return "for ; " + cond + "; " + s.Post + " {"
	case cond != "":
		return "for " + cond + " {"
	}
	return "for {"
}

func (p *printer) choice(s *structure.Switch) {
	p.located("switch "+s.Subject+" {", s.Origin)
	for _, c := range s.Cases {
		if c.Values == nil {
			p.closing("default:")
		} else {
			p.line("case " + strings.Join(c.Values, ", ") + ":")
		}
		p.block(c.Body)
		if len(c.Body) > 0 {
			if _, bare := c.Body[len(c.Body)-1].(*structure.Label); bare {
				p.line("break") // A label needs a statement before the next case.
			}
		}
	}
	p.closing("}")
}
