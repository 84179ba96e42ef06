package cmm

import (
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/vm2go/vm2go/frontend/diag"
	"github.com/vm2go/vm2go/frontend/internal/asm"
)

var (
	wholeNumber = regexp.MustCompile(`^(0x[0-9a-f]+|\d+)$`)
	fraction    = regexp.MustCompile(`^\d*\.|^\d+e\d*$`)
)

// number returns the low 16 bits of a number.
func (s *scanner) number(at asm.Token) (n uint16) {
	digits, base := strings.ToLower(at.Text), uint16(10)
	switch {
	case fraction.MatchString(digits):
		s.source.Report(lacks(at, "fractions"))
	case strings.HasPrefix(digits, "0b") || digits == "0x":
		s.source.Report(at.Errorf("%s is not a number in C--; write one like 42 or 0x2A", at))
	case !wholeNumber.MatchString(digits):
		s.source.Report(lacks(at, "suffixes on numbers"))
	case strings.HasPrefix(digits, "0x"):
		digits, base = digits[2:], 16
	case len(digits) > 1 && digits[0] == '0':
		s.source.Remark(diag.Warning, at, at.String()+" is decimal in C--, where C would read it as octal")
	}
	for _, digit := range digits {
		n = n*base + uint16(strings.IndexRune("0123456789abcdef", digit))
	}
	s.source.NoteNumber(uint64(n), false)
	return n
}

// escape reads a backslash and what follows it on the line.
func (s *scanner) escape() string {
	rest := s.rest()
	_, size := utf8.DecodeRuneInString(rest[1:])
	at := s.take(1 + size)
	letter := at.Text[1:]
	digitFollows := len(rest) > 2 && rest[2]-'0' <= 9
	if letter == "x" || letter == "0" && digitFollows || letter >= "1" && letter <= "7" {
		s.source.Remark(diag.Warning, at, "C-- has no hex or octal escapes: the digits here are plain characters")
	}
	if i := strings.Index("ntr0abfv", letter); i >= 0 && letter != "" {
		return "\n\t\r\x00\a\b\f\v"[i : i+1]
	}
	return letter
}

// quoted reads a string, which may run over lines.
func (s *scanner) quoted() {
	t := token{kind: text, at: s.take(1)}
	var content strings.Builder
	for {
		switch rest := s.rest(); {
		case rest == "" && s.line == len(s.lines):
			s.source.Report(t.at.Errorf(`the closing " is missing`))
			s.overflowed = true // All that follows has been swallowed.
			s.line++
			return
		case rest == "":
			content.WriteByte('\n')
			s.line, s.at = s.line+1, 0
		case rest[0] == '\\':
			content.WriteString(s.escape())
		case rest[0] == '"':
			if closing := s.take(1); closing.Line() == t.at.Line() {
				t.at = t.at.Through(closing)
			}
			t.text = content.String()
			s.tokens = append(s.tokens, t)
			return
		default:
			content.WriteByte(rest[0])
			s.at++
		}
	}
}

func (s *scanner) character() {
	t := token{kind: number, at: s.take(1)}
	var content string
	if strings.HasPrefix(s.rest(), `\`) {
		content = s.escape()
	} else {
		_, size := utf8.DecodeRuneInString(s.rest())
		content = s.take(size).Text
	}
	closing := strings.IndexByte(s.rest(), '\'')
	t.at = t.at.Through(s.take(closing + 1))
	if closing == 0 && len(content) == 1 {
		t.value = uint16(content[0])
		s.source.NoteNumber(uint64(t.value), true)
	} else {
		s.source.Report(t.at.Errorf("a character is one ASCII letter or one escape, in single quotes; a string takes double quotes"))
	}
	s.tokens = append(s.tokens, t)
}
