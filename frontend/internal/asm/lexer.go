package asm

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Kind is a kind of token.
type Kind uint8

// The kinds. End stands for the end of the line.
const (
	End Kind = iota
	Word
	Number // a word that starts with a digit
	String
	Char
	Punctuation
)

// A Token is a piece of a line.
type Token struct {
	Kind Kind
	// Text is a string's or a character's content, with its escapes replaced.
	Text             string
	line, start, end int
}

// Line returns the token's line number.
func (t Token) Line() int { return t.line }

// Upper returns the text of a word in capitals, and "" for a string or a character.
func (t Token) Upper() string {
	if t.Kind == String || t.Kind == Char {
		return ""
	}
	return strings.ToUpper(t.Text)
}

// Through returns a token that also covers everything up to the end of last.
func (t Token) Through(last Token) Token {
	t.end = max(t.end, last.end)
	return t
}

// String describes the token in a message.
func (t Token) String() string {
	const longest = 40
	text := t.Text
	if len(text) > longest {
		text = strings.ToValidUTF8(text[:longest], "") + "..."
	}
	switch t.Kind {
	case End:
		return "the end of the line"
	case Char, Punctuation:
		return "'" + text + "'"
	case String:
		return `"` + text + `"`
	}
	return text
}

// A Dialect is how one machine's sources differ from the others'.
type Dialect struct {
	// Escapes gives a backslash its meaning from C.
	Escapes bool
	// Octal makes a number with a leading 0 octal.
	Octal bool
	// Hyphens allows '-' inside a word.
	Hyphens bool
	// OtherComments lets // and # start a comment too, with a warning.
	OtherComments bool
}

const (
	punctuation  = ",:[]()+-*"
	doubleQuotes = "\"“”„‟″«»"
	singleQuotes = "'‘’‚‛′´"
	dashes       = "−‐‑‒–—―﹣－"
)

func isInvisible(r rune) bool { return r >= utf8.RuneSelf && unicode.Is(unicode.Cf, r) }

func isBlank(r rune) bool { return unicode.IsSpace(r) || isInvisible(r) }

// plain returns the ASCII character that r stands for outside a string, and a description if it is another.
func plain(r rune) (ascii rune, how string) {
	const fullWidthShift = '！' - '!'
	switch {
	case r < utf8.RuneSelf:
		return r, ""
	case unicode.IsSpace(r):
		return ' ', "a no-break or other special space as a plain one"
	case strings.ContainsRune(dashes, r):
		return '-', "a dash as a minus"
	case strings.ContainsRune(doubleQuotes, r):
		return '"', curlyQuotes
	case strings.ContainsRune(singleQuotes, r):
		return '\'', curlyQuotes
	case r >= '！' && r <= '～':
		return r - fullWidthShift, "full-width characters as plain ones"
	}
	return r, ""
}

const curlyQuotes = "curly quotes as straight ones"

type lexer struct {
	source  *Source
	dialect Dialect
	text    string
	line    int
	at      int
	// number is a comment such as #5, which may have been meant as an operand.
	number Token
}

// peek returns the next character as it counts outside a string, and its size; 0 at the end.
func (l *lexer) peek() (r rune, size int) {
	for l.at < len(l.text) {
		raw, size := utf8.DecodeRuneInString(l.text[l.at:])
		here := Token{line: l.line, start: l.at, end: l.at + size}
		if isInvisible(raw) {
			l.source.reinterpret(here, "a zero-width character as nothing")
			l.at += size
			continue
		}
		r, how := plain(raw)
		if how != "" {
			l.source.reinterpret(here, how)
		}
		return r, size
	}
	return 0, 0
}

func (l *lexer) next() (Token, error) {
	r, size := l.peek()
	for unicode.IsSpace(r) {
		l.at += size
		r, size = l.peek()
	}
	t := Token{line: l.line, start: l.at, end: l.at + size}
	switch {
	case size == 0 || r == ';':
		l.noteComment()
		t.end = t.start
		return t, nil
	case l.atOtherComment():
		l.noteComment()
		l.skipOtherComment()
		t.end = t.start
		return t, nil
	case r == '"':
		t.Kind = String
		return l.quoted(t, doubleQuotes)
	case r == '\'':
		t.Kind = Char
		return l.quoted(t, singleQuotes)
	case strings.ContainsRune(punctuation, r):
		t.Kind, t.Text, l.at = Punctuation, string(r), t.end
		return t, nil
	}

	if t.Kind = Word; r >= '0' && r <= '9' {
		t.Kind = Number
	}
	var word strings.Builder
	for size > 0 && !unicode.IsSpace(r) && (!strings.ContainsRune(punctuation+`;"'`, r) || r == '-' && l.dialect.Hyphens) {
		if l.atOtherComment() && !l.source.definesLabel(l.text[t.start:]) {
			break
		}
		if word.WriteRune(r); unicode.IsControl(r) {
			return t, Token{line: l.line, start: l.at, end: l.at + size}.Errorf("stray control character %q", r)
		}
		l.at += size
		t.end = l.at
		r, size = l.peek()
	}
	t.Text = word.String()
	return t, nil
}

// quoted reads a string or a character. A straight quote is closed by a straight
// one and a curly by a curly where the line allows, so the other kind can be text.
func (l *lexer) quoted(t Token, quotes string) (Token, error) {
	straight, curly := quotes[:1], quotes[1:]
	order := [2]string{straight, curly}
	if l.text[t.start] != straight[0] {
		order = [2]string{curly, straight}
	}
	body := l.text[t.end:]
	for _, closers := range order {
		length := l.closing(body, closers, t.Kind)
		if length < 0 {
			continue
		}
		_, size := utf8.DecodeRuneInString(body[length:])
		t.end += length + size
		if l.at = t.end; closers == curly {
			l.source.reinterpret(t, curlyQuotes)
		}
		if t.Text = body[:length]; l.dialect.Escapes {
			return unescape(t)
		}
		return t, nil
	}
	t.end = len(l.text)
	return t, t.Errorf("the closing %s is missing", straight)
}

func (l *lexer) closing(body, closers string, kind Kind) int {
	escaped := false
	for i, r := range body {
		switch {
		case escaped:
			escaped = false
		case r == '\\' && l.dialect.Escapes:
			escaped = true
		case i == 0 && kind == Char && strings.ContainsAny(body[utf8.RuneLen(r):], closers):
			// The first character is content even if it is a quote.
		case strings.ContainsRune(closers, r):
			return i
		}
	}
	return -1
}

var escapes = map[rune]byte{'n': '\n', 't': '\t', 'r': '\r', '0': 0, '\\': '\\', '"': '"', '\'': '\''}

func unescape(t Token) (Token, error) {
	var text strings.Builder
	for rest := t.Text; ; {
		before, after, found := strings.Cut(rest, `\`)
		if text.WriteString(before); !found {
			break
		}
		raw, size := utf8.DecodeRuneInString(after)
		r, _ := plain(raw)
		b, known := escapes[r]
		if !known {
			return t, t.Errorf(`unknown escape \%c; the escapes are \n \t \r \0 \\ \" and \'`, raw)
		}
		text.WriteByte(b)
		rest = after[size:]
	}
	t.Text = text.String()
	return t, nil
}
