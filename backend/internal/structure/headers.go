package structure

import (
	"cmp"
	"slices"
	"strings"
)

// newFor makes a loop of a body. A test that the body starts with, and the count that it ends with, go into the header.
func newFor(l *loop, body []Stmt) *For {
	s := &For{Body: body}
	if test := breakTest(body); test != nil {
		s.Origin = test.Origin
		s.Cond = test.Cond.Not()
		s.Body = body[1:]
	}
	if l.post != nil && len(s.Body) == 0 {
		s.Body = []Stmt{l.post}
	} else if l.post != nil {
		s.Post = l.post.Code
		s.Origin = s.join(l.post.Origin)
		s.Line = cmp.Or(s.Line, l.post.Line)
	}
	return s
}

// breakTest returns the first statement if it is "if cond { break }".
func breakTest(list []Stmt) *If {
	if s, _ := firstStmt(list).(*If); s != nil && s.Init == "" && s.Else == nil && len(s.Then) == 1 {
		if jump, _ := s.Then[0].(*Jump); jump != nil && *jump == (Jump{Keyword: "break"}) {
			return s
		}
	}
	return nil
}

func lastSimple(list []Stmt) *Simple {
	if len(list) == 0 {
		return nil
	}
	last, _ := list[len(list)-1].(*Simple)
	return last
}

// polish does what must wait until all jumps are known: it drops the labels
// that none names, and moves a counter's first value into its loop's header.
func polish(list []Stmt) (kept []Stmt) {
	for i, s := range list {
		switch s := s.(type) {
		case *Label:
			if loop, _ := firstStmt(list[i+1:]).(*For); loop != nil && !s.entered && loop.takeInit(lastSimple(kept)) {
				kept = kept[:len(kept)-1]
			}
			if !s.used {
				continue
			}
		case *If:
			s.Then = polish(s.Then)
			s.Else = polish(s.Else)
		case *For:
			s.Body = polish(s.Body)
		case *Switch:
			for i := range s.Cases {
				s.Cases[i].Body = polish(s.Cases[i].Body)
			}
		}
		kept = append(kept, s)
	}
	return slices.Clip(kept)
}

func firstStmt(list []Stmt) Stmt {
	if len(list) == 0 {
		return nil
	}
	return list[0]
}

func (s *For) takeInit(before *Simple) bool {
	counter := s.Post[:max(strings.IndexAny(s.Post, " +-"), 0)]
	if before == nil || counter == "" || before.Assigns != counter || before.Checks {
		return false
	}
	s.Init = before
	line := s.Line
	s.Origin = before.join(s.Origin)
	s.Line = line
	return true
}
