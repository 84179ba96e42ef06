package asm

import (
	"errors"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"
)

// A Line is the tokens of one line, read on demand with two of look-ahead.
type Line struct {
	lexer lexer
	ahead [2]Token
	last  Token
	// err is the lexer's error. After it, the line seems to end.
	err error
}

// Parse calls define for each label, and statement with the first word of each statement. It reports their errors.
func (s *Source) Parse(dialect Dialect, define func(name Token) error, statement func(line *Line, word Token) error) {
	s.parseLines(dialect, func(line *Line) error {
		for name := line.label(); name.Kind != End; name = line.label() {
			s.Report(define(name))
		}
		switch next := line.Peek(); {
		case next.Kind == End:
			return nil
		case s.saturated(next):
			return next.Errorf("too many errors") // Only the labels still matter.
		case next.Kind == Word:
			return statement(line, line.Next())
		}
		return line.Unexpected("an instruction, a directive or a label")
	})
}

// parseLines calls parse for each line that has tokens, and reports its error, or what it left unread.
func (s *Source) parseLines(dialect Dialect, parse func(*Line) error) {
	line := new(Line)
	for i, text := range s.lines {
		*line = Line{lexer: lexer{source: s, dialect: dialect, text: text, line: i + 1}}
		line.Next()
		line.Next()
		var err error
		if !line.Done() || line.err != nil {
			if err = parse(line); err == nil && !line.Done() {
				err = unexpected(line.Peek(), "the end of the line")
			}
		}
		if line.err != nil {
			err = line.err
		}
		if s.Report(err); err == nil && line.lexer.number.Kind != End {
			s.warnOfComment(line.lexer.number)
		}
	}
}

// Scan visits each line, past its labels, for detection. It records nothing.
func (s *Source) Scan(dialect Dialect, visit func(*Line)) {
	(&Source{lines: s.lines}).parseLines(dialect, func(line *Line) error {
		for line.label().Kind != End {
		}
		visit(line)
		line.ahead, line.err = [2]Token{}, nil
		return nil
	})
}

// Peek returns the next token without reading it.
func (l *Line) Peek() Token { return l.ahead[0] }

// Second returns the token after the next.
func (l *Line) Second() Token { return l.ahead[1] }

// Last returns the token that was read last.
func (l *Line) Last() Token { return l.last }

// Done reports whether the line has been read.
func (l *Line) Done() bool { return l.ahead[0].Kind == End }

// Next reads a token.
func (l *Line) Next() Token {
	l.last, l.ahead[0] = l.ahead[0], l.ahead[1]
	if l.err == nil {
		l.ahead[1], l.err = l.lexer.next()
	}
	if l.err != nil {
		l.ahead[1].Kind = End
	}
	return l.last
}

// Is reports whether the token is the given punctuation.
func (t Token) Is(mark string) bool { return t.Kind == Punctuation && t.Text == mark }

// Accept reads the next token if it is the given punctuation.
func (l *Line) Accept(mark string) bool {
	if !l.Peek().Is(mark) {
		return false
	}
	l.Next()
	return true
}

// Expect reads the given punctuation.
func (l *Line) Expect(mark string) error {
	if l.Accept(mark) {
		return nil
	}
	return unexpected(l.Peek(), "'"+mark+"'")
}

// Unexpected is the error for a next token that is not what is wanted.
func (l *Line) Unexpected(want string) error { return unexpected(l.Peek(), want) }

func unexpected(t Token, want string) error {
	if err := ForeignSyntax(t); err != nil {
		return err
	}
	return t.Errorf("expected %s, found %s", want, t)
}

// label reads a label's definition. If there is none, its kind is End.
func (l *Line) label() Token {
	if kind := l.Peek().Kind; kind != Word && kind != Number || !l.Second().Is(":") {
		return Token{}
	}
	name := l.Next()
	l.Next()
	return name
}

// An Integer is a number as written, with its sign apart, so that it holds any 64-bit value.
type Integer struct {
	At        Token
	Negative  bool
	Magnitude uint64
}

// Bits returns the number in two's complement.
func (n Integer) Bits() uint64 {
	if n.Negative {
		return -n.Magnitude
	}
	return n.Magnitude
}

// Within returns an error unless the number is from low, which is not positive, to high.
func (n Integer) Within(what string, low int64, high uint64) error {
	if n.Negative && n.Magnitude <= -uint64(low) || !n.Negative && n.Magnitude <= high {
		return nil
	}
	text := strconv.FormatUint(n.Magnitude, 10)
	if n.Negative {
		text = "-" + text
	}
	return n.At.Errorf("%s does not fit: %s must be from %d to %d", text, what, low, high)
}

// FitsBytes returns an error unless the number fits in size bytes, signed or unsigned.
func (n Integer) FitsBytes(what string, size int) error {
	return n.Within(what, math.MinInt64>>(64-8*size), math.MaxUint64>>(64-8*size))
}

// AtInteger reports whether a number or a character comes next, with or without a sign.
func (l *Line) AtInteger() bool {
	t := l.Peek()
	if t.Is("-") || t.Is("+") {
		t = l.Second()
	}
	return t.Kind == Number || t.Kind == Char
}

// Integer reads a number or a character, with or without a sign.
func (l *Line) Integer() (n Integer, err error) {
	if !l.AtInteger() {
		return n, l.Unexpected("a number")
	}
	first := l.Peek()
	if n.Negative = l.Accept("-"); !n.Negative {
		l.Accept("+")
	}
	t := l.Next()
	n.At = first.Through(t)
	switch {
	case t.Kind == Number:
		n.Magnitude, err = l.lexer.dialect.ParseNumber(t)
	case len(t.Text) == 1:
		n.Magnitude = uint64(t.Text[0])
	case t.Text == `\n`:
		err = t.Errorf("this machine has no escapes; write 10, or NEWLINE to print one")
	case utf8.RuneCountInString(t.Text) == 1:
		err = t.Errorf("%s takes %d bytes in UTF-8; put it in a string, in double quotes", t, len(t.Text))
	default:
		err = t.Errorf("%s is not one character; a string takes double quotes", t)
	}
	l.lexer.source.NoteNumber(n.Magnitude, t.Kind == Char)
	return n, err
}

// ParseNumber parses a token's text as a number without a sign.
func (d Dialect) ParseNumber(t Token) (uint64, error) {
	digits, base := strings.ToLower(t.Text), 10
	if rest, ok := strings.CutPrefix(digits, "0x"); ok {
		digits, base = rest, 16
	} else if rest, ok := strings.CutPrefix(digits, "0b"); ok {
		digits, base = rest, 2
	} else if d.Octal && strings.HasPrefix(digits, "0") {
		base = 8
	}
	n, err := strconv.ParseUint(digits, base, 64)
	switch {
	case err == nil:
		return n, nil
	case errors.Is(err, strconv.ErrRange):
		return 0, t.Errorf("%s does not fit in 64 bits", t)
	case ForeignSyntax(t) != nil:
		return 0, ForeignSyntax(t)
	case base == 8:
		return 0, t.Errorf("%s is not a number: a leading 0 means octal, with the digits 0 to 7", t)
	}
	return 0, t.Errorf("%s is not a number; write one like 42 or 0x2A", t)
}
