package asm

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/runtime/engine"
)

// noteComment records that the rest of the lexer's line is a comment.
func (l *lexer) noteComment() {
	if l.source.commentAt == nil {
		l.source.commentAt = map[int]int{}
	}
	if _, noted := l.source.commentAt[l.line]; !noted && l.at < len(l.text) {
		l.source.commentAt[l.line] = l.at
	}
}

// A spelling says how a source writes one number, wherever it does.
type spelling struct{ digits, quotes bool }

// NoteNumber records a number of the source, and whether it is written as a character.
func (s *Source) NoteNumber(n uint64, quoted bool) {
	if s.numbers == nil {
		s.numbers = map[uint64]spelling{}
	}
	s.numbers[n] = spelling{digits: s.numbers[n].digits || !quoted, quotes: s.numbers[n].quotes || quoted}
}

// Characters returns what [ir.Notes] holds under that name.
func (s *Source) Characters() map[uint64]bool {
	characters := map[uint64]bool{}
	for n, written := range s.numbers {
		if written.quotes && n < utf8.RuneSelf {
			characters[n] = !written.digits
		}
	}
	return characters
}

// split returns a line's code and its comment, without the comment's mark.
func (s *Source) split(number int) (code, comment string, commented bool) {
	text := s.lines[number-1]
	at, commented := s.commentAt[number]
	if !commented {
		at = len(text)
	}
	return strings.TrimSpace(text[:at]), strings.TrimSpace(strings.TrimLeft(text[at:], ";；#/")), commented
}

// Notes gives each comment to the instruction or the label beside it, or else to the next one.
func (s *Source) Notes(instructions []engine.Line, labels *Labels) ir.Notes {
	addresses := map[int]uint64{}
	for _, d := range labels.byName {
		addresses[d.line] = labels.symbols[d.index].Addr
	}
	for _, line := range instructions {
		addresses[line.Number] = line.Addr
	}
	notes := ir.Notes{Numbers: map[uint64]bool{}, Characters: s.Characters(), Widths: map[uint64]uint64{}}
	for n := range s.numbers {
		notes.Numbers[n] = true
	}
	byAddress := map[uint64]ir.Comment{}
	var pending []string
	started := false
	for number := 1; number <= len(s.lines); number++ {
		code, comment, commented := s.split(number)
		addr, placed := addresses[number]
		switch {
		case code == "" && commented:
			pending = append(pending, comment)
		case placed && (comment != "" || pending != nil):
			c := byAddress[addr]
			c.Addr = addr
			c.Above = append(c.Above, pending...)
			if onlyLabel := strings.HasSuffix(code, ":"); !onlyLabel {
				c.Beside = comment
				c.Subject = firstOperand(code)
			} else if comment != "" {
				c.Above = append(c.Above, comment)
			}
			byAddress[addr] = c
			pending = nil
		case !placed && !started && notes.Heading == nil:
			notes.Heading = pending
			pending = nil
		}
		started = started || placed
	}
	notes.Comments = slices.SortedFunc(maps.Values(byAddress), func(a, b ir.Comment) int { return cmp.Compare(a.Addr, b.Addr) })
	return notes
}

func firstOperand(code string) string {
	words := strings.Fields(strings.ReplaceAll(code, ",", " "))
	words = slices.DeleteFunc(words, func(word string) bool { return strings.HasSuffix(word, ":") })
	if len(words) < 2 {
		return ""
	}
	return strings.ToLower(words[1])
}

// NoteComment records where a line's comment starts, for a language that has its own lexer.
func (s *Source) NoteComment(line, offset int) {
	(&lexer{source: s, line: line, at: offset, text: s.lines[line-1]}).noteComment()
}
