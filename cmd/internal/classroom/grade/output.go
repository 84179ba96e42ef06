package grade

import (
	"bytes"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// decode returns text without its byte-order mark, as UTF-8 if that says UTF-16.
func decode(data []byte) []byte {
	if rest, marked := bytes.CutPrefix(data, []byte("\uFEFF")); marked {
		return rest
	}
	decoded, _, err := transform.Bytes(unicode.BOMOverride(encoding.Nop.NewDecoder()), data)
	if err != nil {
		return data
	}
	return decoded
}

var lineEnd = regexp.MustCompile(`\r\n?|\n`)

// splitLines returns lines with their ends.
func splitLines(text string) (lines []string) {
	for text != "" {
		end := len(text)
		if at := strings.IndexAny(text, "\r\n"); at >= 0 {
			end = at + len(lineEnd.FindString(text[at:min(at+2, len(text))]))
		}
		lines = append(lines, text[:end])
		text = text[end:]
	}
	return lines
}

// looseLines returns lines without what does not matter: their ends, the spaces before those, and blank lines at the end.
func looseLines(data []byte) []string {
	lines := splitLines(strings.TrimRight(string(decode(data)), " \t"))
	for i, line := range lines {
		lines[i] = strings.TrimRight(line, " \t\r\n")
	}
	for len(lines) > 0 && lines[len(lines)-1] == "" {
		lines = lines[:len(lines)-1]
	}
	return lines
}

// A mismatch is where an output first parts from the expected one.
type mismatch struct {
	reason, detail string
	// offset is that of the first wrong byte, or the output's length if it is too short.
	offset int
}

func compareOutput(want, got []byte, exact bool) *mismatch {
	raw := splitLines(string(got))
	expected, printed := splitLines(string(want)), raw
	if !exact {
		expected, printed = looseLines(want), looseLines(got)
	}
	line := 0
	for line < min(len(expected), len(printed)) && expected[line] == printed[line] {
		line++
	}
	if line == len(expected) && line == len(printed) {
		return nil
	}
	column := 0
	if line < min(len(expected), len(printed)) {
		for column < min(len(expected[line]), len(printed[line])) && expected[line][column] == printed[line][column] {
			column++
		}
	}
	m := &mismatch{offset: len(strings.Join(raw[:min(line, len(raw))], "")) + column}
	wantText, indent := excerpt(expected, line, column)
	gotText, _ := excerpt(printed, line, column)
	m.reason = fmt.Sprintf("wrong output in line %d: expected %s, got %s", line+1, wantText, gotText)
	const context = 2
	for before := max(line-context, 0); before < line; before++ {
		text, _ := excerpt(printed, before, 0)
		m.detail += fmt.Sprintf("%8d  %s\n", before+1, text)
	}
	m.detail += fmt.Sprintf("expected  %s\n     got  %s\n          %*s^", wantText, gotText, indent, "")
	return m
}

// excerpt quotes a line around a column, so that nothing in it is invisible. It also returns where that column is.
func excerpt(lines []string, line, column int) (text string, indent int) {
	const before, width = 30, 60
	if line >= len(lines) {
		return "the end of the output", 0
	}
	whole := lines[line]
	runeStart := func(at int) int {
		for first := max(at-utf8.UTFMax+1, 0); at > first && at < len(whole) && !utf8.RuneStart(whole[at]); {
			at--
		}
		return min(at, len(whole))
	}
	from, to := runeStart(max(column-before, 0)), runeStart(max(column-before, 0)+width)
	if from > 0 {
		text = "..."
	}
	indent = len(text) + utf8.RuneCountInString(strconv.Quote(whole[from:max(runeStart(column), from)])) - 1
	if text += strconv.Quote(whole[from:to]); to < len(whole) {
		text += "..."
	}
	return text, indent
}
