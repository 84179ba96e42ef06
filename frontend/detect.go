package frontend

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/frontend/internal/asm"
)

// identify returns a file's machine, and its text unless it is a binary.
func identify(path string, data []byte, given *machine) (*asm.Source, *machine, error) {
	for _, f := range foreignMagic {
		if bytes.HasPrefix(data, []byte(f.magic)) {
			return nil, nil, foreign(f.kind)
		}
	}
	if strings.EqualFold(filepath.Ext(path), ".bbs") {
		return nil, nil, errBasic
	}
	extension := extensionOf(path)
	if m := identifyBinary(data, given); m != nil && given != nil && given != m {
		return nil, nil, fmt.Errorf("this is a binary for %s, not for %s", m.Family(), given.Family())
	} else if m != nil {
		return nil, m, nil
	}
	source, err := asm.Decode(path, data)
	isText := err == nil && !slices.ContainsFunc(data[:min(len(data), 64)], isControl)
	for _, m := range machines {
		switch binary := extension == m.Binary && given == nil || given == m && extension != m.Source; {
		case binary && !isText && m.Headerless:
			return nil, m, nil
		case binary && (err != nil || strings.HasPrefix(m.Magic, string(data))):
			return nil, nil, fmt.Errorf("a binary for %s starts with %q, and this file is truncated or of another kind", m.Family(), m.Magic)
		}
	}
	if errors.As(err, new(*asm.TooLarge)) {
		return nil, nil, err
	} else if err != nil {
		return nil, nil, fmt.Errorf("this is neither text (%w) nor a binary for %s", err, titles())
	}
	m, err := identifySource(source, extension, given)
	return source, m, err
}

var startsWithLabel = regexp.MustCompile(`^\w+:`)

// isControl reports whether a byte is one that no encoding of a source starts with.
func isControl(b byte) bool {
	return b > 0 && b < ' ' && !strings.ContainsRune("\t\n\f\r\x1A", rune(b))
}

// HasExtension reports whether a file is named like a source or a binary.
func HasExtension(path string) bool {
	return extensionOf(path) != "" && slices.Contains(append(Extensions(), ".txt"), strings.ToLower(filepath.Ext(path)))
}

// extensionOf returns the last extension that is one of ours, in lower case, so that x.ASM.txt is .asm.
func extensionOf(path string) string {
	parts := strings.Split(strings.ToLower(filepath.Base(path)), ".")
	for _, part := range slices.Backward(parts[1:]) {
		if slices.Contains(Extensions(), "."+part) {
			return "." + part
		}
	}
	return ""
}

// identifySource asks each machine how well a source fits, unless one is given.
func identifySource(source *asm.Source, extension string, given *machine) (best *machine, err error) {
	for _, m := range machines {
		if isCompiled(source, m) && (given == nil || given == m) {
			return m, nil
		}
	}
	if err := foreignLanguage(source); err != nil {
		return nil, err
	}
	empty := true
	source.Scan(asm.Dialect{OtherComments: true}, func(*asm.Line) { empty = false })
	switch {
	case empty:
		return nil, errors.New("the file is empty, but for blank lines and comments")
	case given != nil:
		return given, nil
	}
	bestFit := asm.NoFit
	for _, m := range machines {
		if fit := m.Fit(source, extension); fit > bestFit {
			best, bestFit = m, fit
		}
	}
	if best == nil {
		return nil, errors.New("this text has no instruction of " + titles() + " in it")
	}
	return best, nil
}

var definesMain = regexp.MustCompile(`^\s*int\s+main\s*\(`)

// isCompiled reports whether a source is in a machine's higher language: by its name, or by its text if the name says nothing.
func isCompiled(source *asm.Source, m *machine) bool {
	extension := extensionOf(source.Path)
	return m.Language != "" && (extension == m.Language || extension == "" && slices.ContainsFunc(slices.Collect(source.Text), definesMain.MatchString))
}

// identifyBinary returns the machine whose binary some data is, or nil. Machines may share a magic.
func identifyBinary(data []byte, given *machine) (best *machine) {
	// A source may start with a label that starts like a magic.
	if startsWithLabel.Match(data[:min(len(data), 256)]) {
		return nil
	}
	bestFit := asm.NoFit
	for _, m := range machines {
		if !bytes.HasPrefix(data, []byte(m.Magic)) {
			continue
		}
		fit := asm.OwnWords
		if m == given {
			return m
		} else if m.FitBinary != nil {
			fit = m.FitBinary(data)
		}
		if fit > bestFit {
			best, bestFit = m, fit
		}
	}
	return best
}
