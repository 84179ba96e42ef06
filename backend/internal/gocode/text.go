package gocode

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/vm2go/vm2go/runtime/host"
)

// wrapped breaks code into lines of about lineWidth, where Go would not end the statement.
func wrapped(code string) (lines []string) {
	for len(code) > lineWidth {
		at := lastBreak(code)
		if at == 0 {
			break
		}
		lines = append(lines, strings.TrimRight(code[:at], " "))
		code = code[at:]
	}
	return append(lines, code)
}

// lastBreak returns the end of the best first line of code, or 0. A break within few brackets is best.
func lastBreak(code string) (best int) {
	const costOfBracket = 16
	var quote byte
	depth, bestScore := 0, 0
	for i := 0; i < len(code) && (i < lineWidth || best == 0); i++ {
		switch c := code[i]; {
		case quote != 0 && c == '\\':
			i++
		case quote != 0 && c == quote:
			quote = 0
		case quote != 0:
		case c == '"' || c == '\'':
			quote = c
		case c == '(':
			depth++
		case c == ')':
			depth--
		case c == ' ' && i > 1 && i+2 < len(code) && endsInOperator(code[:i]):
			if score := i - costOfBracket*depth; best == 0 || score >= bestScore {
				best, bestScore = i+1, score
			}
		}
	}
	return best
}

func endsInOperator(code string) bool {
	return strings.IndexByte(",=+-*/%&|^<>", code[len(code)-1]) >= 0 && !strings.HasSuffix(code, "++") && !strings.HasSuffix(code, "--")
}

// Text returns a string constant, as a sum of short literals if it is long.
func Text(text string) string { return sumOf(literals(text)) }

// sumOf groups a long sum, whose depth would otherwise grow with its length.
func sumOf(terms []string) string {
	const longest = 64
	for len(terms) > longest {
		var groups []string
		for group := range slices.Chunk(terms, longest) {
			groups = append(groups, "("+strings.Join(group, " + ")+")")
		}
		terms = groups
	}
	return strings.Join(terms, " + ")
}

// Wrapped returns code over as many lines as it needs.
func Wrapped(code string) string { return strings.Join(wrapped(code), "\n") }

// literals quotes text piece by piece: as characters where it reads as text, and else as bytes.
func literals(text string) (pieces []string) {
	const width = 64
	readable := isReadable(text)
	var piece strings.Builder
	for len(text) > 0 {
		size := 1
		if readable {
			_, size = utf8.DecodeRuneInString(text)
			quoted := strconv.Quote(text[:size])
			piece.WriteString(quoted[1 : len(quoted)-1])
		} else {
			fmt.Fprintf(&piece, `\x%02x`, text[0])
		}
		if text = text[size:]; piece.Len() >= width && text != "" {
			pieces = append(pieces, `"`+piece.String()+`"`)
			piece.Reset()
		}
	}
	return append(pieces, `"`+piece.String()+`"`)
}

func isReadable(text string) bool {
	text = strings.TrimRight(text, "\x00")
	odd := 0
	for _, r := range text {
		if r == utf8.RuneError || !unicode.IsPrint(r) && !strings.ContainsRune("\n\r\t", r) {
			odd++
		}
	}
	return 4*odd < len(text)
}

func character(b byte) string {
	if b >= utf8.RuneSelf {
		return Number(uint64(b))
	}
	return strconv.QuoteRune(rune(b))
}

// Comment returns a guest's text as a comment.
func Comment(text string) string { return strings.Join(commentLines(text), "\n") }

// commentLines makes comments of a guest's text. The space after each mark keeps it
// from being a directive, and what could still pass for a build constraint is quoted.
func commentLines(text string) (lines []string) {
	const width = 100
	text = host.Printable(strings.Join(strings.Fields(text), " "))
	for first := true; first || text != ""; first = false {
		end := len(text)
		if end > width {
			if end = strings.LastIndexByte(text[:width], ' '); end < width/2 {
				for end = width; !utf8.RuneStart(text[end]); end-- {
				}
			}
		}
		line := strings.TrimSpace(text[:end])
		if strings.HasPrefix(line, "+build") || strings.HasPrefix(line, "go:") {
			line = "(" + line + ")"
		}
		lines = append(lines, strings.TrimSpace("// "+line))
		text = text[end:]
	}
	return lines
}
