package asm

import (
	"regexp"
	"strings"
)

func (l *lexer) atOtherComment() bool {
	rest := l.text[l.at:]
	return l.dialect.OtherComments && (strings.HasPrefix(rest, "#") || strings.HasPrefix(rest, "//"))
}

var hashedNumber = regexp.MustCompile(`^#(-?\d\w*|'.')`)

func (l *lexer) skipOtherComment() {
	if number := hashedNumber.FindString(l.text[l.at:]); number != "" {
		// Whether this is a comment or a mistake shows once the line has been parsed.
		l.number = Token{Kind: Word, Text: number, line: l.line, start: l.at, end: l.at + len(number)}
	} else {
		l.source.warnOfComment(Token{line: l.line, start: l.at, end: l.at + 1})
	}
	l.at = len(l.text)
}

func (s *Source) warnOfComment(at Token) {
	s.tolerate(at, "// or # as starting a comment, as ; does")
}

func (s *Source) tolerate(at Token, how string) {
	s.lenient = true
	s.reinterpret(at, how)
}

// definesLabel reports whether text starts with one of the source's labels, such as loop#2.
func (s *Source) definesLabel(text string) bool {
	if s.labels == nil {
		s.labels = map[string]bool{}
		(&Source{lines: s.lines}).parseLines(Dialect{}, func(line *Line) error {
			for name := line.label(); name.Kind != End; name = line.label() {
				s.labels[name.Text] = true
			}
			line.ahead, line.err = [2]Token{}, nil
			return nil
		})
	}
	word, _ := (&lexer{source: new(Source), text: text}).next() // A damaged word is no label.
	return s.labels[word.Text]
}

// HashedNumber is the error for a line that lacks an operand because #5 has started a comment, or nil.
func (l *Line) HashedNumber() error {
	if number := l.lexer.number; number.Kind != End {
		return number.Errorf("%s: a number takes no # or $ here: write %s", number, number.Text[1:])
	}
	return nil
}

// DropLastComma accepts, with a warning, the comma that the line has ended in.
func (l *Line) DropLastComma() error {
	if err := l.HashedNumber(); err != nil {
		return err
	}
	l.lexer.source.tolerate(l.last, "a comma after the last operand as nothing")
	return nil
}
