package backend

import (
	"bytes"
	"errors"
	"fmt"
	"go/format"
	"io/fs"
	"path"
	"regexp"
	"strings"

	"github.com/vm2go/vm2go/interp"
	"github.com/vm2go/vm2go/runtime"
)

const ourModule = "github.com/vm2go/vm2go/"

var (
	ourImport       = regexp.MustCompile(`"` + regexp.QuoteMeta(ourModule) + `([\w/]+)"`)
	buildConstraint = regexp.MustCompile(`^//go:build (.*)\n\n`)
	// A file that differs between plain modules and the others starts its constraint with this tag.
	plainConstraint = regexp.MustCompile(`^//go:build (!?)plain(?: (&&|\|\|) (.*))?\n\n`)
)

// copyPackage copies a folder such as runtime/host into the tree, with all that it imports.
func (t *tree) copyPackage(folder string) {
	if t.copied[folder] {
		return
	}
	t.copied[folder] = true
	top, name, _ := strings.Cut(folder, "/")
	sources := runtime.Sources
	if top == "interp" {
		sources = interp.Sources
	}
	entries, err := fs.ReadDir(sources, name)
	t.err = errors.Join(t.err, err)
	for _, entry := range entries {
		if strings.HasSuffix(entry.Name(), "_test.go") {
			continue
		}
		data, err := sources.ReadFile(path.Join(name, entry.Name()))
		t.err = errors.Join(t.err, err)
		// A checkout on Windows may have changed the line ends, which must not show in the output.
		data = bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n"))
		if data = t.chooseVariant(data); data == nil {
			continue
		}
		switch path.Ext(entry.Name()) {
		case ".go":
			data = t.relocate(data)
		case ".js":
			data = append([]byte("// "+marker+"\n"), data...)
		default:
			data = append([]byte("<!-- "+marker+" -->\n"), data...)
		}
		t.files[path.Join("internal", folder, entry.Name())] = data
	}
}

// chooseVariant returns a file without its condition on the tag plain, or nil if the tree does not meet that.
func (t *tree) chooseVariant(source []byte) []byte {
	match := plainConstraint.FindSubmatch(source)
	if match == nil {
		return source
	}
	holds := t.plain == (len(match[1]) == 0)
	operator, rest, body := string(match[2]), match[3], source[len(match[0]):]
	switch {
	case holds && operator != "&&":
		return body
	case !holds && operator != "||":
		return nil
	case rest[0] == '(':
		rest = rest[1 : len(rest)-1]
	}
	return fmt.Appendf(nil, "//go:build %s\n\n%s", rest, body)
}

// relocate marks a Go file as generated, and points its imports into the tree.
func (t *tree) relocate(source []byte) []byte {
	source = ourImport.ReplaceAllFunc(source, func(quoted []byte) []byte {
		folder := string(ourImport.FindSubmatch(quoted)[1])
		t.copyPackage(folder)
		return []byte(`"` + t.pathOf(folder) + `"`)
	})
	header := "// " + marker + "\n\n"
	if t.constraint == "" {
		return append([]byte(header), source...)
	}
	constraint := t.constraint
	if own := buildConstraint.FindSubmatch(source); own != nil {
		constraint, source = constraint+" && ("+string(own[1])+")", source[len(own[0]):]
	}
	formatted, err := format.Source(append([]byte(header+"//go:build "+constraint+"\n\n"), source...))
	t.err = errors.Join(t.err, err)
	return formatted
}
