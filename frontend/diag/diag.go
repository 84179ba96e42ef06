// Package diag holds the messages about a guest's file, and shows them with the
// line and a caret.
package diag

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"github.com/vm2go/vm2go/runtime/host"
)

// MaxErrors is the most errors that are reported for one file.
const MaxErrors = 20

// A Severity says whether a diagnostic stops the translation.
type Severity uint8

// The severities.
const (
	Error Severity = iota
	Warning
	Note
)

var severities = [...]struct{ name, colour string }{{"error", "1;31"}, {"warning", "1;35"}, {"note", "1;36"}}

// A Diagnostic is one message. Without a Line it is about the whole file.
type Diagnostic struct {
	Severity Severity
	Message  string
	File     string
	// Line and Column count from 1. Column and Length are in characters.
	Line, Column, Length int
	// Text is the line itself.
	Text string
	// Lenient marks the warning that text outside the manual's language was passed over.
	Lenient bool
}

// A List is the diagnostics of one file, in order.
type List []Diagnostic

// Failed reports whether there is an error among them.
func (l List) Failed() bool {
	return slices.ContainsFunc(l, func(d Diagnostic) bool { return d.Severity == Error })
}

// Error returns the list without colour.
func (l List) Error() string { return strings.TrimSuffix(l.Format(false), "\n") }

// Format returns the list as it is shown to the user.
func (l List) Format(colour bool) string {
	paint := func(code, text string) string {
		if !colour {
			return text
		}
		return "\x1b[" + code + "m" + text + "\x1b[0m"
	}
	var out strings.Builder
	for _, d := range l {
		place, severity := host.Printable(d.File), severities[d.Severity]
		if d.Line > 0 {
			place += fmt.Sprintf(":%d:%d", d.Line, d.Column)
		}
		fmt.Fprintf(&out, "%s %s %s\n", paint("1", place+":"), paint(severity.colour, severity.name+":"), host.Printable(d.Message))
		if d.Line > 0 {
			text, indent, length := d.excerpt()
			fmt.Fprintf(&out, "  %s\n  %s%s\n", text, strings.Repeat(" ", indent), paint(severity.colour, "^"+strings.Repeat("~", length-1)))
		}
	}
	return out.String()
}

// excerpt returns the part of the line around the column, and the caret's place and length in cells.
func (d Diagnostic) excerpt() (text string, indent, length int) {
	const context = 100
	line := []rune(d.Text)
	start := min(d.Column-1, len(line))
	end := min(start+min(d.Length, context), len(line))
	from, to := max(start-context, 0), min(end+context, len(line))
	before, marked := visible(line[from:start]), visible(line[start:end])
	return strings.TrimRight(before+marked+visible(line[end:to]), " "), cells(before), max(cells(marked), 1)
}

func visible(text []rune) string {
	return host.Printable(strings.ReplaceAll(string(text), "\t", "    "))
}

func cells(text string) (n int) {
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case kind == width.EastAsianWide, kind == width.EastAsianFullwidth:
			n += 2
		case !unicode.Is(unicode.Mn, r):
			n++
		}
	}
	return n
}
