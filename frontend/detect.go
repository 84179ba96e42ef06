package frontend

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/frontend/blackbox"
	"github.com/vm2go/vm2go/frontend/bof"
	"github.com/vm2go/vm2go/frontend/internal/asm"
	"github.com/vm2go/vm2go/frontend/x366"
)

// identify returns a file's machine, and its text unless it is a binary.
func identify(path string, data []byte, given *machine) (*asm.Source, *machine, error) {
	for _, f := range foreignMagic {
		if bytes.HasPrefix(data, []byte(f.magic)) {
			return nil, nil, foreign(f.kind)
		}
	}
	extension := extensionOf(path)
	for _, m := range machines {
		// A source may start with a label that starts like a magic.
		if !bytes.HasPrefix(data, []byte(m.magic)) || startsWithLabel.Match(data[:min(len(data), 256)]) {
			continue
		}
		if given != nil && given != m {
			return nil, nil, fmt.Errorf("this is a binary for %s, not for %s", m.family(), given.family())
		}
		return nil, m, nil
	}

	source, err := asm.Decode(path, data)
	isText := err == nil && !slices.ContainsFunc(data[:min(len(data), 64)], isControl)
	for _, m := range machines {
		switch binary := extension == m.binary && given == nil || given == m && extension != m.source; {
		case binary && !isText && m.headerless:
			return nil, m, nil
		case binary && (err != nil || strings.HasPrefix(m.magic, string(data))):
			return nil, nil, fmt.Errorf("a binary for %s starts with %q, and this file is truncated or of another kind", m.family(), m.magic)
		}
	}
	if err != nil {
		return nil, nil, fmt.Errorf("this is neither text (%w) nor a binary for X366, Blackbox or BOF", err)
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

// clues are the words of a source that tell its machine.
type clues struct {
	empty, keyword                     bool
	x366Register, bofWord              bool
	blackboxSection, blackboxStatement bool
}

// gather reads a source for its clues, or if brief is set only to see whether it is empty.
func gather(source *asm.Source, brief bool) clues {
	c := clues{empty: true}
	source.Scan(asm.Dialect{OtherComments: true}, func(line *asm.Line) {
		if c.empty = false; brief {
			return
		}
		first := line.Peek().Upper()
		inBlackbox := slices.Contains(blackbox.Keywords, first)
		elsewhere := slices.Contains(x366.Keywords, first) || slices.Contains(bof.Keywords, first)
		c.keyword = c.keyword || inBlackbox || elsewhere
		c.blackboxSection = c.blackboxSection || inBlackbox && first[0] == '$' || first == "$HEADERLESS" || first == ".ASM"
		c.blackboxStatement = c.blackboxStatement || inBlackbox && !elsewhere
		for !line.Done() {
			word := line.Next()
			c.x366Register = c.x366Register || x366.NamesRegister(word)
			c.bofWord = c.bofWord || bof.Distinctive(word)
			c.blackboxStatement = c.blackboxStatement || strings.HasPrefix(word.Upper(), "R0")
		}
	})
	return c
}

func identifySource(source *asm.Source, extension string, given *machine) (*machine, error) {
	if err := foreignLanguage(source); err != nil {
		return nil, err
	}
	c := gather(source, given != nil)
	switch {
	case c.empty:
		return nil, errors.New("the file is empty, but for blank lines and comments")
	case given != nil:
		return given, nil
	case extension == ".bbx", !c.x366Register && (c.blackboxSection || c.blackboxStatement && extension != ".asm"):
		return named(blackbox.Names[0]), nil
	case !c.keyword && extension != ".asm":
		return nil, errors.New("this text has no instruction of X366, Blackbox or BOF in it")
	case c.bofWord && !c.x366Register:
		return named(bof.Name), nil
	}
	return named(x366.Name), nil
}
