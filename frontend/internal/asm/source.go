// Package asm is what the assemblers share: it decodes a file however it was
// saved, splits it into tokens, parses numbers, keeps labels, collects
// diagnostics, and explains the mistakes that are common to all machines.
package asm

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/vm2go/vm2go/frontend/diag"
)

// A Source is a decoded source file and the diagnostics about it.
type Source struct {
	Path  string
	lines []string

	errors, others diag.List
	// reinterpreted lists each way in which characters were taken for others, and firstOdd is the first place.
	reinterpreted []string
	firstOdd      Token
	// lenient is set if one of those is syntax that only the original accepts.
	lenient bool
	loneCR  bool
	// labels holds the labels that have a comment's mark inside, once that has been asked.
	labels map[string]bool
	// commentAt gives the offset of each line's comment, and numbers how each number that was read is written.
	commentAt map[int]int
	numbers   map[uint64]spelling
}

// Name returns the file's name without its folder.
func (s *Source) Name() string { return filepath.Base(s.Path) }

// Spelling returns a token as it was written.
func (s *Source) Spelling(t Token) string { return s.lines[t.line-1][t.start:t.end] }

// A mistake is an error at a token.
type mistake struct {
	at      Token
	message string
}

func (m *mistake) Error() string { return m.message }

// Errorf returns an error that points at the token.
func (t Token) Errorf(format string, args ...any) error {
	return &mistake{t, fmt.Sprintf(format, args...)}
}

// Report records an error, unless it is nil. Only the first ones in the file are kept.
func (s *Source) Report(err error) {
	if err == nil {
		return
	}
	m := &mistake{message: err.Error()}
	if errors.As(err, &m); s.saturated(m.at) {
		return
	}
	d := s.Diagnostic(diag.Error, m.at, m.message)
	after, _ := slices.BinarySearchFunc(s.errors, d, func(a, b diag.Diagnostic) int { return cmp.Or(byPlace(a, b), -1) })
	s.errors = slices.Insert(s.errors, after, d)
	s.errors = s.errors[:min(len(s.errors), diag.MaxErrors+1)]
}

// saturated reports whether an error at the token would come too late to be shown.
func (s *Source) saturated(at Token) bool {
	return len(s.errors) > diag.MaxErrors && at.line >= s.errors[diag.MaxErrors].Line
}

// Failed reports whether there has been an error.
func (s *Source) Failed() bool { return len(s.errors) > 0 }

// Remark records a warning or a note.
func (s *Source) Remark(severity diag.Severity, at Token, message string) {
	if len(s.others) < diag.MaxErrors {
		s.others = append(s.others, s.Diagnostic(severity, at, message))
	}
}

func (s *Source) reinterpret(at Token, how string) {
	if s.reinterpreted == nil || at.line < s.firstOdd.line {
		s.firstOdd = at
	}
	if !slices.Contains(s.reinterpreted, how) {
		s.reinterpreted = append(s.reinterpreted, how)
	}
}

// Diagnostic returns a message about a token, and does not record it.
func (s *Source) Diagnostic(severity diag.Severity, at Token, message string) diag.Diagnostic {
	d := diag.Diagnostic{Severity: severity, Message: message, File: s.Path, Line: at.line}
	if at.line > 0 {
		d.Text = s.lines[at.line-1]
		d.Column, d.Length = utf8.RuneCountInString(d.Text[:at.start])+1, utf8.RuneCountInString(d.Text[at.start:at.end])
	}
	return d
}

func byPlace(a, b diag.Diagnostic) int {
	return cmp.Or(cmp.Compare(a.Line, b.Line), cmp.Compare(a.Column, b.Column))
}

// Diagnostics returns everything that has been recorded, in the file's order.
func (s *Source) Diagnostics() diag.List {
	all := slices.Concat(s.others, s.errors[:min(len(s.errors), diag.MaxErrors)])
	if s.reinterpreted != nil {
		warning := s.Diagnostic(diag.Warning, s.firstOdd, "read "+strings.Join(s.reinterpreted, ", and "))
		warning.Lenient = s.lenient
		all = append(all, warning)
	}
	slices.SortStableFunc(all, byPlace)
	if len(s.errors) > diag.MaxErrors {
		all = append(all, s.Diagnostic(diag.Note, Token{}, fmt.Sprintf("there are more than these %d errors", diag.MaxErrors)))
	}
	return all
}

// A Fit says how well a file suits a machine. The best one is chosen.
type Fit int

// The fits, from none up.
const (
	NoFit Fit = iota
	// SharedWords is for instructions that other machines have too, and UsualExtension for a name that is the machine's by default.
	SharedWords
	UsualExtension
	OwnWords
	OwnStatements
	OwnRegisters
	OwnExtension
	// Certain is for what no other machine's file can have.
	Certain
)

// Point returns a token for some text on a line, or for the whole line if the text is not there.
func (s *Source) Point(line int, text string) Token {
	whole := s.lines[line-1]
	shown := text
	if text == "" || !strings.Contains(whole, text) {
		shown = strings.TrimSpace(whole)
	}
	start := strings.Index(whole, shown)
	return Token{Kind: Word, Text: text, line: line, start: start, end: start + len(shown)}
}

// At returns a token for some bytes of a line, for a language that has its own lexer.
func (s *Source) At(line, start, end int) Token {
	return Token{Kind: Word, Text: s.lines[line-1][start:end], line: line, start: start, end: end}
}

// After returns the rest of a token's line.
func (s *Source) After(t Token) string { return s.lines[t.line-1][t.end:] }
