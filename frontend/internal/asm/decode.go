package asm

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/vm2go/vm2go/frontend/diag"
)

var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\u2028", "\n", "\u2029", "\n")

// Decode reads a source file in UTF-8, UTF-16, UTF-32 or Windows-1252, with any line ends.
func Decode(path string, data []byte) (*Source, error) {
	if wide := wideEncoding(data); wide != nil {
		var err error
		if data, err = wide.NewDecoder().Bytes(data); err != nil {
			return nil, err
		}
		// DOS tools append their Ctrl-Z as one byte, whatever the encoding.
		data = bytes.TrimSuffix(data, []byte(string(utf8.RuneError)))
	}
	text := strings.TrimRight(strings.TrimLeft(string(data), "\uFEFF"), "\x1A\x00\r\n")
	if before, _, found := strings.Cut(text, "\x00"); found {
		return nil, fmt.Errorf("line %d has a NUL byte", strings.Count(before, "\n")+1)
	}
	unified := lineEnds.Replace(text)
	if strings.Count(unified, "\n") >= mostLines {
		return nil, &TooLarge{fmt.Sprintf("the source has more than the limit of %d lines", mostLines)}
	}
	// Each of these may become a token and a datum, which take a hundred times as much memory.
	if signs := len(unified) - len(strings.Map(withoutSigns, unified)); signs > mostSigns {
		return nil, &TooLarge{fmt.Sprintf("the source has more than the limit of %d commas, brackets and other signs", mostSigns)}
	}
	words := 0
	for range strings.FieldsSeq(unified) {
		if words++; words > mostWords {
			return nil, &TooLarge{fmt.Sprintf("the source has more than the limit of %d words", mostWords)}
		}
	}
	s := &Source{Path: path, lines: strings.Split(unified, "\n")}
	s.loneCR = strings.Contains(text, "\r") && !strings.Contains(text, "\n")
	for i, line := range s.lines {
		if len(line) > longestLine {
			return nil, &TooLarge{fmt.Sprintf("line %d is longer than the limit of %d MiB", i+1, longestLine>>20)}
		}
		if !utf8.ValidString(line) {
			s.decodeLegacy(i)
		}
	}
	s.dropFences()
	return s, nil
}

// wideEncoding goes by the byte-order mark, or else by where the zero bytes of ASCII text are.
func wideEncoding(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	var zeros [2]int
	sample := data[:min(len(data), 512)]
	for i, b := range sample {
		if b == 0 {
			zeros[i%2]++
		}
	}
	mostly := func(side int) bool { return zeros[side] > len(sample)/4 && zeros[1-side] <= len(sample)/32 }
	switch {
	case starts("\xFF\xFE\x00\x00"), starts("\x00\x00\xFE\xFF"):
		return utf32.UTF32(utf32.LittleEndian, utf32.ExpectBOM)
	case starts("\xFF\xFE"), mostly(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case starts("\xFE\xFF"), mostly(0):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// decodeLegacy takes each byte that is not UTF-8 as Windows-1252, which also
// suits a file that two editors have written to.
func (s *Source) decodeLegacy(index int) {
	var decoded strings.Builder
	for rest := s.lines[index]; rest != ""; {
		r, size := utf8.DecodeRuneInString(rest)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(rest[0])
			at := Token{line: index + 1, start: decoded.Len(), end: decoded.Len() + utf8.RuneLen(r)}
			s.reinterpret(at, "the file as Windows-1252, since it is not UTF-8")
		}
		decoded.WriteRune(r)
		rest = rest[size:]
	}
	s.lines[index] = decoded.String()
}

// dropFences blanks Markdown fences and the prose outside them, keeping line numbers.
func (s *Source) dropFences() {
	isFence := func(line string) bool {
		line = strings.TrimFunc(line, isBlank)
		return strings.HasPrefix(line, "```") || strings.HasPrefix(line, "~~~")
	}
	fences := 0
	for _, line := range s.lines {
		if isFence(line) {
			fences++
		}
	}
	if fences == 0 {
		return
	}
	// A lone fence is half of a pair, and does not say which side the program is on.
	paired, inside, warned := fences%2 == 0, false, false
	for i, line := range s.lines {
		switch {
		case isFence(line):
			inside = !inside
		case inside || !paired:
			continue
		case !warned && strings.TrimFunc(line, isBlank) != "":
			s.Remark(diag.Warning, Token{line: i + 1, end: len(line)}, "ignored the text outside the Markdown fence")
			warned = true
		}
		s.lines[i] = ""
	}
}

// HasLoneCR reports whether the lines ended in CR alone.
func (s *Source) HasLoneCR() bool { return s.loneCR }

// Text visits the lines as they stand.
func (s *Source) Text(yield func(string) bool) {
	for _, line := range s.lines {
		if !yield(line) {
			return
		}
	}
}

// The limits on a source.
const (
	longestLine = 4 << 20
	mostLines   = 2_000_000
	mostWords   = 8_000_000
	mostSigns   = 4_000_000
)

// A TooLarge says which limit a source is past.
type TooLarge struct{ limit string }

func (e *TooLarge) Error() string { return e.limit }

func withoutSigns(r rune) rune {
	if r < utf8.RuneSelf && strings.IndexByte(punctuation, byte(r)) >= 0 {
		return -1
	}
	return r
}
