package asm

import (
	"iter"
	"regexp"
	"strings"

	"github.com/agnivade/levenshtein"
)

// A habit is a word from another assembler, and what to write instead.
type habit struct {
	pattern *regexp.Regexp
	advice  string
}

var habits = []habit{
	{regexp.MustCompile(`(?i)^0?([0-9a-f]+)h$`), "hexadecimal takes a prefix here, not an h: write 0x$1"},
	{regexp.MustCompile(`(?i)^([01]+)b$`), "binary takes a prefix here, not a b: write 0b$1"},
	{regexp.MustCompile(`^[#$]([0-9]\w*)$`), "a number takes no # or $$ here: write $1"},
	{regexp.MustCompile(`^%(\w+)$`), "a register takes no % here: write $1"},
	{regexp.MustCompile(`^(#|//|/)`), "a comment starts with ; here"},
	{regexp.MustCompile(`(?i)^(byte|word|dword|qword|ptr)$`), "there is no WORD PTR or BYTE PTR here: leave it out, as the register gives the size"},
	{regexp.MustCompile(`(?i)^offset$`), "there is no OFFSET here: a label by itself is its address"},
}

// ForeignSyntax explains a word that is written as another assembler would have it, or returns nil.
func ForeignSyntax(t Token) error {
	if t.Kind != Word && t.Kind != Number {
		return nil
	}
	for _, h := range habits {
		if match := h.pattern.FindStringSubmatchIndex(t.Text); match != nil {
			return t.Errorf("%s: %s", t, h.pattern.ExpandString(nil, h.advice, t.Text, match))
		}
	}
	return nil
}

// SizePrefix explains x86's WORD PTR and the like if they come next, or returns nil.
// A label may be named byte or offset, so it looks at what follows too.
func (l *Line) SizePrefix() error {
	switch second := l.Second(); l.Peek().Upper() {
	case "BYTE", "WORD", "DWORD", "QWORD", "OFFSET":
		if second.Kind == Word || second.Is("[") {
			return ForeignSyntax(l.Peek())
		}
	}
	return nil
}

// Advice maps words that a machine lacks, in capitals and separated by spaces, to what to write instead.
type Advice map[string]string

// For returns the advice for a word, or "".
func (a Advice) For(word string) string {
	for words, advice := range a {
		for known := range strings.FieldsSeq(words) {
			if known == word {
				return advice
			}
		}
	}
	return ""
}

// Unknown is the error for a word that is none of the known ones. It gives the
// advice for that word, or else the nearest known one.
func (s *Source) Unknown(what string, t Token, advice Advice, known iter.Seq[string]) error {
	if s.saturated(t) {
		return t.Errorf("%s", what)
	}
	if text := advice.For(t.Upper()); text != "" {
		return t.Errorf("%s %s: %s", what, t, text)
	}
	if err := ForeignSyntax(t); err != nil {
		return err
	}
	if name := Nearest(t.Text, known); name != "" {
		return t.Errorf("%s %s; did you mean %s?", what, t, name)
	}
	return t.Errorf("%s %s", what, t)
}

// Nearest returns the known word that is the fewest slips away, if that is few enough.
func Nearest(word string, known iter.Seq[string]) (best string) {
	const longest = 64
	word = strings.ToUpper(word)
	if len(word) > longest {
		return ""
	}
	// Scores count half slips, so that swapped neighbours beat any other single slip.
	bestScore := 2*max(len(word)/3, 1) + 1
	for name := range known {
		if len(name) > longest {
			continue
		}
		upper := strings.ToUpper(name)
		score := 2 * levenshtein.ComputeDistance(word, upper)
		if score == 4 && swapsNeighbours(word, upper) {
			score = 1
		}
		if score < bestScore {
			best, bestScore = name, score
		}
	}
	return best
}

func swapsNeighbours(a, b string) bool {
	for i := 0; i+1 < len(a) && len(a) == len(b); i++ {
		if a[i] != b[i] {
			return a[i] == b[i+1] && a[i+1] == b[i] && a[i+2:] == b[i+2:]
		}
	}
	return false
}
