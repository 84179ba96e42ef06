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
	s := &Source{Path: path, lines: strings.Split(lineEnds.Replace(text), "\n")}
	for i, line := range s.lines {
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

// Text visits the lines as they stand.
func (s *Source) Text(yield func(string) bool) {
	for _, line := range s.lines {
		if !yield(line) {
			return
		}
	}
}
