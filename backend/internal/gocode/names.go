package gocode

import (
	"go/token"
	"go/types"
	"strconv"
	"strings"
	"unicode"
)

// A scope hands out Go identifiers that clash with nothing.
type scope struct {
	outer *scope
	taken map[string]bool
	// suffixes remembers the last number used for each stem.
	suffixes map[string]int
}

func newScope(outer *scope) *scope { return &scope{outer, map[string]bool{}, map[string]int{}} }

func (s *scope) reserve(names ...string) {
	for _, name := range names {
		s.taken[name] = true
	}
}

func (s *scope) has(name string) bool {
	if s == nil {
		return name == "_" || token.IsKeyword(name) || types.Universe.Lookup(name) != nil
	}
	return s.taken[name] || s.outer.has(name)
}

// fresh returns an unused identifier as close to a guest's name as Go allows.
func (s *scope) fresh(wish string) string {
	stem := identifier(wish)
	name, separator := stem, ""
	if unicode.IsDigit(rune(stem[len(stem)-1])) {
		separator = "_"
	}
	if stem == "main" || stem == "init" {
		name = "guest" + capitalised(stem)
	}
	for s.has(name) {
		s.suffixes[stem]++
		name = stem + separator + strconv.Itoa(s.suffixes[stem]+1)
	}
	s.taken[name] = true
	return name
}

func capitalised(word string) string { return strings.ToUpper(word[:1]) + word[1:] }

// camel returns a register's name as the second word of an identifier: SP, but Depth.
func camel(name string) string {
	if len(name) <= 2 {
		return strings.ToUpper(name)
	}
	return capitalised(name)
}

// identifier keeps to ASCII, so that no Go version's idea of a letter matters.
func identifier(text string) string {
	const longest = 60
	name := strings.Map(func(r rune) rune {
		if r < unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsDigit(r)) {
			return r
		}
		return '_'
	}, strings.TrimLeft(text, ".$"))
	if name = name[:min(len(name), longest)]; name == "" || unicode.IsDigit(rune(name[0])) {
		return "_" + name
	}
	return name
}

// lineFileName makes a file's name safe inside a //line comment, where a line
// break would end the comment, a colon start the line number, and a slash a path.
func lineFileName(name string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) || strings.ContainsRune(":/\\*\uFFFD", r) {
			return '_'
		}
		return r
	}, strings.TrimSpace(name))
}
