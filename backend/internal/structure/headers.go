package structure

import (
	"slices"
	"strings"
)

// newFor makes a loop of a body, and moves its test and its count into the header where it can.
func newFor(l *loop, body []Stmt, continued bool) *For {
	s := &For{Body: body}
	post := l.post
	if test := breakTest(body, 0); test != nil {
		s.Origin = test.Origin
		s.Cond = test.Cond.Not()
		s.Body = body[1:]
	} else if test := breakTest(body, len(body)-1); test != nil && test.passedOnEntry == l.header && len(l.header.preds) == 2 && !continued && post == nil {
		// A test at the bottom can go to the top if the first round would pass it.
		s.Origin = test.Origin
		s.Cond = test.Cond.Not()
		s.Body = body[:len(body)-1]
		if last := lastSimple(s.Body); last != nil && last.Counts {
			post = last
			s.Body = s.Body[:len(s.Body)-1]
		}
	}
	if post != nil {
		s.Post = post.Code
		s.Origin = s.join(post.Origin)
		if s.Line == 0 {
			s.Line = post.Line
		}
	}
	return s
}

// breakTest returns the statement at an index if it is "if cond { break }".
func breakTest(list []Stmt, at int) *If {
	if len(list) == 0 {
		return nil
	}
	if s, _ := list[at].(*If); s != nil && s.Else == nil && len(s.Then) == 1 {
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
	if before == nil || counter == "" || before.Assigns != counter {
		return false
	}
	s.Init = before.Code
	line := s.Line
	s.Origin = before.join(s.Origin)
	s.Line = line
	return true
}
