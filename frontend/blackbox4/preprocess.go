package blackbox4

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"unicode"

	"github.com/vm2go/vm2go/frontend/diag"
	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/frontend/internal/asm"
	"github.com/vm2go/vm2go/runtime/host"
)

// The preprocessor's limits.
const (
	deepestNesting = 32
	mostLines      = 2_000_000
	mostBytes      = guest.MaxFileSize
)

// A line is code without its comment, and where it came from.
type line struct {
	code string
	// number is that of a line in the main file, and within names the included one, if any.
	number int
	within string
}

// A preprocessor pastes includes, and then replaces defines and expands macros.
type preprocessor struct {
	source   *asm.Source
	confined bool
	// lines and bytes count all that has been produced, which a few lines can make huge.
	lines, bytes int
	overflowed   bool
}

func (l line) errorf(source *asm.Source, text, format string, args ...any) error {
	return source.Point(l.number, text).Errorf("%s%s", l.within, fmt.Sprintf(format, args...))
}

func (l line) warn(source *asm.Source, text, message string) {
	source.Remark(diag.Warning, source.Point(l.number, text), l.within+message)
}

var quoted = regexp.MustCompile(`^(?:"[^"]*"|'(?:\\.|[^\\])')`)

// indexOutsideQuotes finds a byte that is in no string and no character.
func indexOutsideQuotes(text string, b byte) int {
	for i := 0; i < len(text); i++ {
		if text[i] == b {
			return i
		}
		if text[i] == '"' || text[i] == '\'' {
			i += max(len(quoted.FindString(text[i:]))-1, 0)
		}
	}
	return -1
}

// cutComment returns a line's code, and where its comment starts, or -1.
func cutComment(text string) (code string, comment int) {
	if comment = indexOutsideQuotes(text, ';'); comment >= 0 {
		text = text[:comment]
	}
	return strings.TrimSpace(text), comment
}

// cutWord returns the first word, and the rest.
func cutWord(code string) (word, rest string) {
	if i := strings.IndexFunc(code, unicode.IsSpace); i >= 0 {
		return code[:i], strings.TrimSpace(code[i:])
	}
	return code, ""
}

func (p *preprocessor) run() []line {
	var lines []line
	number := 0
	for text := range p.source.Text {
		number++
		code, comment := cutComment(text)
		if comment >= 0 {
			p.source.NoteComment(number, comment)
		}
		lines = p.paste(lines, line{code: code, number: number}, filepath.Dir(p.source.Path), 0)
	}
	return p.expandMacros(p.replaceDefines(lines))
}

// fits counts a line of some size, and reports once that the text has grown too large.
func (p *preprocessor) fits(l line, size int) bool {
	p.lines++
	p.bytes += size
	if !p.overflowed && (p.lines > mostLines || p.bytes > mostBytes) {
		p.overflowed = true
		p.source.Report(l.errorf(p.source, "", "with its includes, defines and macros, the source passes the limit of %d lines or %d MiB",
			mostLines, mostBytes>>20))
	}
	return !p.overflowed
}

func (p *preprocessor) paste(lines []line, l line, folder string, depth int) []line {
	word, rest := cutWord(l.code)
	if !p.fits(l, len(l.code)) || l.code == "" {
		return lines
	}
	if !strings.EqualFold(word, ".include") {
		return append(lines, l)
	}
	name, _, err := cutString(rest)
	path := filepath.Join(folder, name)
	if filepath.IsAbs(name) {
		path = name
	}
	var included *asm.Source
	if err == nil && depth == deepestNesting {
		err = fmt.Errorf("includes are nested more than %d deep; does a file include itself?", deepestNesting)
		p.overflowed = true // Two such lines would double the work at each level.
	} else if err == nil {
		included, err = p.open(path)
	}
	if err != nil {
		p.source.Report(l.errorf(p.source, rest, "cannot include %s: %v", rest, err))
		return lines
	}
	number := 0
	for text := range included.Text {
		number++
		code, _ := cutComment(text)
		lines = p.paste(lines, line{code: code, number: l.number, within: fmt.Sprintf("in %s:%d: ", name, number)}, filepath.Dir(path), depth+1)
	}
	return lines
}

func (p *preprocessor) open(path string) (*asm.Source, error) {
	if p.confined {
		top, _ := filepath.EvalSymlinks(filepath.Dir(p.source.Path)) // A failure leaves no path within it.
		target, _ := filepath.EvalSymlinks(path)
		if below, err := filepath.Rel(top, target); err != nil || target == "" || !filepath.IsLocal(below) {
			return nil, errors.New("there is no such file in the program's own folder")
		}
	}
	switch info, err := os.Stat(path); {
	case err != nil:
		return nil, host.Cause(err)
	case !info.Mode().IsRegular() || info.Size() > int64(mostBytes-p.bytes):
		return nil, fmt.Errorf("it is not a regular file within the limit of %d MiB", mostBytes>>20)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, host.Cause(err)
	}
	p.bytes += len(data)
	return asm.Decode(path, data)
}

// cutString returns the content of the string that text starts with, and what follows it.
func cutString(text string) (content, rest string, err error) {
	inner, opened := strings.CutPrefix(text, `"`)
	content, rest, closed := strings.Cut(inner, `"`)
	if !opened || !closed {
		return "", "", errors.New("want a string in double quotes")
	}
	return content, strings.TrimSpace(rest), nil
}
