package grade

import (
	"cmp"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/cmd/internal/classroom/handin"
	"github.com/vm2go/vm2go/frontend"
	"github.com/vm2go/vm2go/runtime/host"
)

// FilesSuffix ends the name of a case's folder of files.
const FilesSuffix = ".files"

var (
	outputSuffixes = []string{".out", ".ans"}
	resultSuffixes = slices.Concat(outputSuffixes, []string{".png", ".state"})
	inputSuffixes  = []string{".in", ".args", FilesSuffix}
	allSuffixes    = slices.Concat(resultSuffixes, inputSuffixes, []string{".status"})
)

// Teachers also say what a file is with a word before a number, after a name, or as its folder.
var (
	roleFirst  = regexp.MustCompile(`(?i)^(input|in|expected[-_]?output|output|out|expected|answer)[-_.]?(\d.*)$`)
	roleLast   = regexp.MustCompile(`(?i)^(.+?)[-_.](input|in|expected[-_]?output|output|out|expected|answer)$`)
	roleFolder = regexp.MustCompile(`(?i)(^|/)(input|output|expected)s?/$`)
)

// caseOf returns the case that a file belongs to, and the suffix that says what it is there. That is "" for other files.
func caseOf(file string) (name, suffix string) {
	if strings.EqualFold(path.Ext(file), ".txt") {
		file = file[:len(file)-len(".txt")]
	} else if !slices.Contains(allSuffixes, strings.ToLower(path.Ext(file))) {
		return "", ""
	}
	if suffix = strings.ToLower(path.Ext(file)); slices.Contains(allSuffixes, suffix) {
		return strings.TrimSuffix(file, path.Ext(file)), suffix
	}
	dir, base := path.Split(file)
	role := ""
	if parts := roleFolder.FindStringSubmatch(dir); parts != nil {
		role, dir = parts[2], roleFolder.ReplaceAllString(dir, "$1")
	}
	if parts := roleFirst.FindStringSubmatch(base); parts != nil {
		role, base = parts[1], parts[2]
	} else if parts := roleLast.FindStringSubmatch(base); parts != nil {
		role, base = parts[2], parts[1]
	}
	switch {
	case role == "":
		return "", ""
	case strings.HasPrefix(strings.ToLower(role), "in"):
		return dir + base, ".in"
	}
	return dir + base, ".out"
}

// IsCaseFile reports whether a file's name makes it part of a case.
func IsCaseFile(file string) bool {
	_, suffix := caseOf(filepath.ToSlash(file))
	return suffix != ""
}

// findCases returns the cases in a folder, in natural order and not yet read. Some may have no result.
func findCases(dir string, beneath bool) ([]*Case, error) {
	found := map[string]*Case{}
	err := fs.WalkDir(os.DirFS(dir), ".", func(file string, entry fs.DirEntry, err error) error {
		if err != nil || file == "." {
			return err
		}
		name, suffix := caseOf(file)
		if suffix != "" && !handin.IsClutter(file) && entry.IsDir() == (suffix == FilesSuffix) || suffix == FilesSuffix && entry.Type()&fs.ModeSymlink != 0 {
			if found[name] == nil {
				found[name] = newCase(dir, name)
			}
			if file == name+suffix || found[name].paths[suffix] == "" {
				found[name].paths[suffix] = filepath.Join(dir, file)
			}
		}
		if entry.IsDir() && (!beneath || handin.IsClutter(file) || suffix == FilesSuffix) {
			return fs.SkipDir
		}
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", dir, host.Cause(err))
	}
	return mergeSpellings(slices.SortedFunc(maps.Values(found), func(a, b *Case) int { return naturally(a.Name, b.Name) })), nil
}

// mergeSpellings makes one case of b.in and B.OUT, but not of two that each have an output.
func mergeSpellings(cases []*Case) []*Case {
	first := map[string]*Case{}
	return slices.DeleteFunc(cases, func(c *Case) bool {
		other := first[strings.ToLower(c.Name)]
		if other == nil || c.has(slices.Collect(maps.Keys(other.paths))) {
			first[strings.ToLower(c.Name)] = c
			return false
		}
		maps.Copy(other.paths, c.paths)
		return true
	})
}

// naturally puts 2 before 10.
func naturally(a, b string) int {
	const digits = "0123456789"
	return cmp.Or(strings.Compare(strings.TrimRight(a, digits), strings.TrimRight(b, digits)), len(a)-len(b), strings.Compare(a, b))
}

func stemOf(path string) string {
	name := strings.TrimSuffix(filepath.Base(path), ".txt")
	return strings.TrimSuffix(name, filepath.Ext(name))
}

// A folder holds programs, and cases beside them.
type folder struct {
	programs map[string]bool
	cases    []*Case
}

func readFolder(dir string) (*folder, error) {
	f := &folder{programs: map[string]bool{}}
	entries, err := os.ReadDir(dir)
	for _, entry := range entries {
		if frontend.HasExtension(entry.Name()) {
			f.programs[stemOf(entry.Name())] = true
		}
	}
	if err == nil {
		f.cases, err = findCases(dir, false)
	}
	return f, err
}

// casesOf returns the cases called stem, or stem.1, stem-big and the like unless a program has more of that name.
func (f *folder) casesOf(stem string) (cases []*Case) {
	for _, c := range f.cases {
		owner := c.Name
		for strings.HasPrefix(owner, stem) && owner != stem && !f.programs[owner] {
			owner = owner[:max(strings.LastIndexAny(owner, ".-_"), 0)]
		}
		if owner == stem {
			cases = append(cases, c)
		}
	}
	return cases
}
