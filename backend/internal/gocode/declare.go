package gocode

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/backend/internal/structure"
)

// declareWhereDefined turns assignments into short declarations where that is right, and returns the variables that are left.
//
// A variable is declared in each list of statements that defines it before anything else there mentions
// it, if every mention is in such a list. No value can then reach a use from outside its scope.
func declareWhereDefined(body []structure.Stmt, variables []*variable) (left []*variable) {
	d := &declarer{mentions: map[structure.Stmt]map[string]bool{}}
	if d.survey(body); d.hasGoto {
		return variables // A goto may not pass a declaration.
	}
	for _, v := range variables {
		definitions, closed := d.definitions(body, v.name, true)
		if !closed {
			left = append(left, v)
			continue
		}
		for _, s := range definitions {
			s.Code = s.Definition
		}
	}
	return left
}

type declarer struct {
	// mentions holds the names in each statement, and in those inside it.
	mentions map[structure.Stmt]map[string]bool
	hasGoto  bool
}

// names finds the identifiers that are no field, after the literals that might look like one.
var names = regexp.MustCompile(`"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\.?\w+`)

func mentionsName(code, name string) bool {
	return slices.Contains(names.FindAllString(code, -1), name)
}

// parts returns a statement's own code, and the lists inside it.
func parts(s structure.Stmt) (code string, lists [][]structure.Stmt) {
	switch s := s.(type) {
	case *structure.Simple:
		return s.Code, nil
	case *structure.If:
		return s.Init + " " + s.Cond.String(), [][]structure.Stmt{s.Then, s.Else}
	case *structure.For:
		return loopHeader(s), [][]structure.Stmt{s.Body}
	case *structure.Switch:
		for _, c := range s.Cases {
			lists = append(lists, c.Body)
		}
		return s.Subject, lists
	}
	return "", nil
}

func (d *declarer) survey(list []structure.Stmt) {
	for _, s := range list {
		if jump, _ := s.(*structure.Jump); jump != nil && jump.Keyword == "goto" {
			d.hasGoto = true
		}
		code, lists := parts(s)
		mentioned := map[string]bool{}
		for _, name := range names.FindAllString(code, -1) {
			mentioned[name] = true
		}
		for _, inner := range lists {
			d.survey(inner)
			for _, below := range inner {
				maps.Copy(mentioned, d.mentions[below])
			}
		}
		d.mentions[s] = mentioned
	}
}

// definitions returns the statements that would declare a variable, and whether they cover all its mentions in a list.
func (d *declarer) definitions(list []structure.Stmt, name string, outermost bool) (found []*structure.Simple, closed bool) {
	for _, s := range list {
		if !d.mentions[s][name] {
			continue
		}
		if simple, _ := s.(*structure.Simple); simple != nil {
			return append(found, simple), defines(simple, name, outermost)
		}
		if loop, _ := s.(*structure.For); loop != nil && loop.Init != nil && defines(loop.Init, name, false) {
			found = append(found, loop.Init)
			continue
		}
		code, lists := parts(s)
		if mentionsName(code, name) {
			return nil, false
		}
		for _, inner := range lists {
			below, closed := d.definitions(inner, name, false)
			if !closed {
				return nil, false
			}
			found = append(found, below...)
		}
	}
	return found, true
}

// defines reports whether a statement can declare a variable. Inside a block, := would declare its other variables anew too.
func defines(s *structure.Simple, name string, outermost bool) bool {
	_, right, _ := strings.Cut(s.Definition, " := ")
	return slices.Contains(s.Defines, name) && (outermost || len(s.Defines) == 1) && !mentionsName(right, name)
}
