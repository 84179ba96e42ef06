package cmm

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/vm2go/vm2go/frontend/internal/asm"
)

type kind uint8

const (
	end kind = iota
	name
	number
	text
	// mark is punctuation or a keyword.
	mark
)

type token struct {
	kind kind
	// text is a name, a mark, or a string's content.
	text  string
	value uint16
	at    asm.Token
}

func (t token) is(marks ...string) bool { return t.kind == mark && slices.Contains(marks, t.text) }

func (t token) String() string {
	if t.kind == end {
		return "the end of the file"
	}
	return "'" + t.at.String() + "'"
}

// mostTokens is far more than a program that fits in the machine has.
const mostTokens = 500_000

var (
	keywords = []string{"int", "char", "if", "else", "while", "return"}
	// marks has C's too, so that they can be named. The longer come first.
	marks = strings.Fields("<<= >>= ++ -- += -= *= /= %= &= |= ^= << >> -> == != <= >= && || ( ) [ ] { } , ; = + - * / % < > ! & | ^ ~ ? : .")
)

type scanner struct {
	source *asm.Source
	lines  []string
	// line counts from 1, and at is an offset in it.
	line, at   int
	tokens     []token
	overflowed bool
	// lastCloser is the last line that has the end of a comment of C's.
	lastCloser int
	comments   map[int]string
	beside     map[int]bool
}

func scan(source *asm.Source) *scanner {
	s := &scanner{source: source, lines: slices.Collect(source.Text), line: 1, comments: map[int]string{}, beside: map[int]bool{}}
	for i, line := range s.lines {
		if strings.Contains(line, "*/") {
			s.lastCloser = i + 1
		}
	}
	for steps := 0; s.line <= len(s.lines) && !s.overflowed; {
		if s.at == len(s.lines[s.line-1]) {
			s.line, s.at = s.line+1, 0
			continue
		}
		if s.next() {
			steps++
		}
		if steps > mostTokens {
			s.overflowed = true
			source.Report(asm.Token{}.Errorf("the source has more than the limit of %d words and marks", mostTokens))
		}
	}
	last := len(s.lines[len(s.lines)-1])
	s.tokens = append(s.tokens, token{at: source.At(len(s.lines), last, last)})
	return s
}

func (s *scanner) rest() string { return s.lines[s.line-1][s.at:] }

// take consumes some bytes of the line.
func (s *scanner) take(length int) asm.Token {
	s.at += length
	return s.source.At(s.line, s.at-length, s.at)
}

func isWordByte(b byte) bool { return b == '_' || b-'0' <= 9 || (b|' ')-'a' < 26 }

// next reads what comes next, and reports whether that was more than white space.
func (s *scanner) next() bool {
	rest := s.rest()
	r, size := utf8.DecodeRuneInString(rest)
	switch {
	case unicode.IsSpace(r) || r == '\uFEFF':
		s.at += size
		return false
	case strings.HasPrefix(rest, "//"):
		s.comments[s.line] = strings.TrimSpace(strings.TrimLeft(rest, "/"))
		s.beside[s.line] = strings.TrimSpace(s.lines[s.line-1][:s.at]) != ""
		s.at += len(rest)
	case strings.HasPrefix(rest, "/*") && (s.line < s.lastCloser || strings.Contains(rest[2:], "*/")):
		s.skipComment()
	case r == '#':
		s.skipDirective()
	case r == '"':
		s.quoted()
	case r == '\'':
		s.character()
	case isWordByte(rest[0]) || r == '.' && len(rest) > 1 && rest[1]-'0' <= 9:
		s.word()
	default:
		s.mark(size)
	}
	return true
}

func (s *scanner) skipComment() {
	s.source.Report(lacks(s.take(2), "/*"))
	for !strings.Contains(s.rest(), "*/") {
		s.line, s.at = s.line+1, 0
	}
	s.at += strings.Index(s.rest(), "*/") + 2
}

var directive = regexp.MustCompile(`^#\s*\w*`)

func (s *scanner) skipDirective() {
	at := s.take(len(directive.FindString(s.rest())))
	name := strings.Join(strings.Fields(at.Text), "")
	s.source.Report(refusal(at, name, cmp.Or(instead[name], "leave the line out")))
	s.at += len(s.rest())
}

func (s *scanner) mark(size int) {
	i := slices.IndexFunc(marks, func(m string) bool { return strings.HasPrefix(s.rest(), m) })
	if i < 0 {
		at := s.take(size)
		advice := ""
		if strings.ContainsAny(at.Text, "“”‘’") {
			advice = "; write straight quotes"
		}
		s.source.Report(at.Errorf("the character %s has no meaning in C--%s", at.Text, advice))
		return
	}
	length := len(marks[i])
	if marks[i] == "--" && s.subtractsNegative() {
		length = 1
	}
	at := s.take(length)
	s.tokens = append(s.tokens, token{kind: mark, text: at.Text, at: at})
}

// subtractsNegative reports whether the -- that comes next is as in 5--3.
func (s *scanner) subtractsNegative() bool {
	after := strings.TrimLeftFunc(s.rest()[2:], unicode.IsSpace)
	if len(s.tokens) == 0 || after == "" || !isWordByte(after[0]) && after[0] != '(' {
		return false
	}
	last := s.tokens[len(s.tokens)-1]
	return last.kind != mark || last.is("]") || last.is(")") && !s.endsCondition()
}

// endsCondition reports whether the last token closes the brackets after if or while.
func (s *scanner) endsCondition() bool {
	const farthest = 2000
	depth := 0
	for i := len(s.tokens) - 1; i > max(len(s.tokens)-farthest, 0); i-- {
		if s.tokens[i].is(")") {
			depth++
		} else if s.tokens[i].is("(") {
			depth--
		}
		if depth == 0 {
			return s.tokens[i-1].is("if", "while")
		}
	}
	return false
}

func (s *scanner) word() {
	rest := s.rest()
	isNumber := rest[0]-'0' <= 9 || rest[0] == '.'
	length := 0
	for length < len(rest) && (isWordByte(rest[length]) || isNumber && rest[length] == '.') {
		length++
	}
	at := s.take(length)
	t := token{kind: name, text: at.Text, at: at}
	if isNumber {
		t.kind, t.value = number, s.number(at)
	} else if slices.Contains(keywords, t.text) {
		t.kind = mark
	}
	s.tokens = append(s.tokens, t)
}
